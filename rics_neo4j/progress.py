"""How the library tells its caller what it is doing.

Notes and warnings go to the `rics_neo4j` logger. Long work runs inside `task`, which is silent
until a front end installs a display.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

log = logging.getLogger("rics_neo4j")

Advance = Callable[[int], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]


@contextmanager
def _silent(description: str, total: int | None) -> Iterator[Advance]:
    yield lambda steps: None


_display: Display = _silent


def show_with(display: Display) -> None:
    global _display
    _display = display


def task(description: str, total: int | None = None) -> AbstractContextManager[Advance]:
    """A stretch of long work. The context gives a function to call with each number of steps done."""
    return _display(description, total)
