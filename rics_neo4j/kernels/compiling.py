"""Compiling with numba: where the machine code is kept, how it is loaded, and what the user is told."""

import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

from rics_neo4j.kernels.fingerprint import fingerprint
from rics_neo4j.util import folders
from rics_neo4j.util.clock import pauses
from rics_neo4j.util.progress import log, task


def compiled(function: Callable[..., Any], **options: bool | str) -> Any:
    """The function, compiled on first use to run without the GIL."""
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def kept_on_disk(dispatcher: Any) -> Any:
    """Have a compiled function's machine code cached, together with that of all it calls."""
    with suppress(RuntimeError):  # No folder can be written, so every process compiles for itself.
        dispatcher._cache = _QuickCache(dispatcher.py_func)
    return dispatcher


def compile_once(name: str, call_each_kernel: Callable[[], None]) -> None:
    """Compile a set of kernels in one go, unless an earlier process has. They are then loaded only when needed."""
    marker = _cache_folder() / f"{name}.compiled"
    if not marker.exists():
        call_each_kernel()
        with suppress(OSError):
            marker.touch()


@cache
def _cache_folder() -> Path:
    versions = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    return folders.shared_cache() / "kernels" / f"{versions}-{fingerprint(folders.PACKAGE)}"


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Names a kernel's folder after its module, and not its path, so that equal installations share their code."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._cache_path = str(_cache_folder() / function.__module__.rpartition(".")[0])

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self | None:
        locator = cls(function, file)
        return locator if _is_writable(locator.get_cache_path()) else None


@cache
def _is_writable(folder: str) -> bool:
    with suppress(OSError):
        Path(folder).mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK)


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba imports its whole compiler, and SciPy, before it loads cached code. That code needs only the runtime.

    This saves half a second a process. It rests on numba's internals, hence the cap on its version.
    """

    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        with pauses.stopping_the_clocks(), suppress(OSError):
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None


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
