"""How the library tells its caller what it is doing.

Notes and warnings go to the `rics_neo4j` logger. Long work runs inside `task`, which is silent
until a front end installs a display.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

log = logging.getLogger("rics_neo4j")

Advance = Callable[[int], None]


class Bar(NamedTuple):
    advance: Advance
    describe: Callable[[str], None]


Display = Callable[[str, int | None], AbstractContextManager[Bar]]


@contextmanager
def _silent(description: str, total: int | None) -> Iterator[Bar]:
    yield Bar(lambda steps: None, lambda text: None)


_display: Display = _silent


def show_with(display: Display) -> None:
    global _display
    _display = display


@contextmanager
def task(description: str, total: int | None = None) -> Iterator[Advance]:
    """A stretch of long work. The context gives a function to call with each number of steps done."""
    with _display(description, total) as bar:
        yield bar.advance


@contextmanager
def running_account(description: str) -> Iterator[Callable[[str], None]]:
    """Long work that has no steps to count. The context gives a function that replaces the description."""
    with _display(description, None) as bar:
        yield bar.describe
