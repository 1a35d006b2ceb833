"""Compiling with numba: the options, when it happens, and what the user is told."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

import numba
from numba.core import event

from rics_neo4j.kernels.code_cache import QuickCache, cache_folder
from rics_neo4j.util.clock import pauses
from rics_neo4j.util.progress import log, task


def compiled(function: Callable[..., Any], **options: bool | str) -> Any:
    """The function, compiled on first use to run without the GIL."""
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def kept_on_disk(dispatcher: Any) -> Any:
    """Have a compiled function's machine code cached, together with that of all it calls."""
    with suppress(RuntimeError):  # No folder can be written, so every process compiles for itself.
        dispatcher._cache = QuickCache(dispatcher.py_func)
    return dispatcher


def compile_once(name: str, call_each_kernel: Callable[[], None]) -> None:
    """Compile a set of kernels in one go, unless an earlier process has. They are then loaded only when needed."""
    marker = cache_folder() / f"{name}.compiled"
    if not marker.exists():
        call_each_kernel()
        with suppress(OSError):
            marker.touch()


class _Watch(event.Listener):  # type: ignore[misc]
    """Announces compilation, and stops the clocks for it, so that no time limit pays."""

    def __init__(self) -> None:
        self._announced = False
        self._compilations: list[ExitStack] = []

    def on_start(self, started: Any) -> None:
        if not _ours(started):
            return
        if not self._announced:
            log.info("Compiling for this processor. That takes a minute or two, and is kept for next time.")
            self._announced = True
        compilation = ExitStack()
        if not self._compilations:
            compilation.enter_context(pauses.stopping_the_clocks())
            compilation.enter_context(task("Compiling"))
        self._compilations.append(compilation)

    def on_end(self, ended: Any) -> None:
        if _ours(ended):
            self._compilations.pop().close()


def _ours(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("rics_neo4j.")


event.register("numba:compile", _Watch())
