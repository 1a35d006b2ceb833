"""Compiling with numba: the options, when it happens, and what the user is told."""

import os
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from typing import Any

import numba
from numba.core import event

from rics_neo4j.kernels.fingerprint import cache_folder
from rics_neo4j.util.clock import pauses
from rics_neo4j.util.progress import log, task


def compiled(function: Callable[..., Any], **options: bool | str) -> Any:
    """The function, compiled on first use to run without the GIL."""
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def kept_on_disk(dispatcher: Any) -> Any:
    """Have a compiled function's machine code cached, together with that of all it calls."""
    with suppress(RuntimeError, OSError):  # Without a folder to write or a source file, every process compiles anew.
        if (quick := _quick_cache()) and hasattr(dispatcher, "_cache"):
            dispatcher._cache = quick(dispatcher.py_func)
        else:
            _cache_as_numba_does(dispatcher)
    return dispatcher


@cache
def _quick_cache() -> Any:
    """The class of our own cache. None if numba's internals are not those that it was written for."""
    try:
        from rics_neo4j.kernels.code_cache import QuickCache
    except (ImportError, AttributeError, TypeError):
        return None
    return QuickCache


def _cache_as_numba_does(dispatcher: Any) -> None:
    """Use numba's own cache, but in our folder, whose name covers all that a kernel calls."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual


@cache
def announce() -> bool:
    """Tell the user, once, that compiling has begun. Returns whether the code can be kept."""
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    is_kept = os.access(cache_folder(), os.W_OK)
    lost = f"cannot be kept, since {cache_folder()} cannot be written. Prepare it as its owner, or set RICS_CACHE"
    log.info(
        "Compiling for this processor. That takes about a minute, and %s.", "is kept for next time" if is_kept else lost
    )
    return is_kept


class _Watch(event.Listener):  # type: ignore[misc]
    """Announces compilation, and stops the clocks for it, so that no time limit pays."""

    def __init__(self) -> None:
        self._compilations: list[ExitStack] = []

    def on_start(self, started: Any) -> None:
        if not _ours(started):
            return
        announce()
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
