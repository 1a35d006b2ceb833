"""Work on a thread of its own. Ctrl-C then lands in the wait for it, and never inside the work."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import copy_context
from typing import TypeVar

T = TypeVar("T")


def in_background(work: Callable[[], T]) -> Future[T]:
    """Start the work on a thread. Unlike an executor's, this thread does not keep the process alive."""
    future: Future[T] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=copy_context().run, args=[run], name="rics-background", daemon=True).start()
    return future


def result_of(future: Future[T]) -> T:
    while wait([future], timeout=0.1).not_done:  # On Windows, Ctrl-C cannot end a wait without a timeout.
        pass
    return future.result()
