"""Notes, errors and progress, all on standard error. Bars appear only on a terminal."""

import io
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import TYPE_CHECKING

from rics_neo4j.util import progress
from rics_neo4j.util.escaping import printable

if TYPE_CHECKING:
    from rich.progress import Progress

INTERRUPTED = 130
"""The exit code after Ctrl-C."""


def note(text: str) -> None:
    # Looked up each time: while a bar is drawn, rich stands in for the stream and prints above the bar.
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr, flush=True)


def complain(text: str) -> None:
    note(f"Error: {text}")


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


@cache
def set_up() -> None:
    progress.log.addHandler(_Notes())
    progress.log.setLevel(logging.INFO)
    logging.getLogger().addHandler(logging.NullHandler())  # The driver logs failures that we report in one line.
    if isinstance(sys.stdout, io.TextIOWrapper):
        # What is redirected is data, and must not lose characters to the locale's code page.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    if sys.stderr.isatty():
        progress.show_with(_bar)


@cache
def _bars() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    return Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)


@contextmanager
def _bar(description: str, total: int | None) -> Iterator[progress.Bar]:
    bars = _bars()
    task = bars.add_task(printable(description), total=total)
    bars.start()
    try:
        yield progress.Bar(lambda steps: bars.advance(task, steps), lambda text: bars.update(task, description=text))
    finally:
        bars.remove_task(task)
        if not bars.tasks:
            bars.stop()
