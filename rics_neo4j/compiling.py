"""Compiling with numba: where the machine code is kept, how it is loaded, and what the user is told."""

import hashlib
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

from rics_neo4j import folders
from rics_neo4j.progress import log, task


def compiled(function: Callable[..., Any], **options: bool | str) -> Any:
    """The function, compiled on first use to run without the GIL."""
    return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)


def kept_on_disk(dispatcher: Any) -> Any:
    """Have a compiled function's machine code cached, together with that of all it calls."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder()
    try:
        with suppress(RuntimeError):  # No folder can be written, so every process compiles for itself.
            dispatcher._cache = _QuickCache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = usual
    return dispatcher


def compile_once(name: str, call_each_kernel: Callable[[], None]) -> None:
    """Compile a set of kernels in one go, unless an earlier process has. They are then loaded only when needed."""
    marker = Path(_cache_folder(), f"{name}.compiled")
    if not marker.exists():
        call_each_kernel()
        with suppress(OSError):
            marker.touch()


@cache
def _cache_folder() -> str:
    """Numba misses a change to a kernel that another file calls, so the folder is named after all their sources."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    marks = (b"\n@kernel", b"\n@step", b"\n@inline", b"\n@view", b"\n@instruction")
    digest = hashlib.sha256(b"".join(text for text in sources if any(mark in text for mark in marks)))
    return str(folders.shared_cache() / "kernels" / digest.hexdigest()[:16])


class _QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba imports its whole compiler, and SciPy, before it loads cached code. That code needs only the runtime.

    This saves half a second a process. It rests on numba's internals, hence the cap on its version.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        with watch.stopping_the_clocks(), suppress(OSError):
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None


class _Watch(event.Listener):  # type: ignore[misc]
    """Announces compilation, and counts the seconds spent compiling or loading, so that no time limit pays for them."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.depth = 0
        self._announced = False
        self._compilations: list[ExitStack] = []

    @contextmanager
    def stopping_the_clocks(self) -> Iterator[None]:
        """Numba compiles and loads under one lock, so these nest and never overlap."""
        since = time.perf_counter()
        self.depth += 1
        try:
            yield
        finally:
            if self.depth == 1:
                self.seconds += time.perf_counter() - since
            self.depth -= 1

    def on_start(self, started: Any) -> None:
        if not _ours(started):
            return
        if not self._announced:
            log.info("Compiling for this processor. That takes a minute or two, and is kept for next time.")
            self._announced = True
        compilation = ExitStack()
        if not self._compilations:
            compilation.enter_context(self.stopping_the_clocks())
            compilation.enter_context(task("Compiling"))
        self._compilations.append(compilation)

    def on_end(self, ended: Any) -> None:
        if _ours(ended):
            self._compilations.pop().close()


def _ours(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("rics_neo4j.")


watch = _Watch()
event.register("numba:compile", watch)
