"""Compiling with numba: where the machine code is kept, how it is loaded, and what the user is told."""

import hashlib
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

from rics_neo4j import folders
from rics_neo4j.progress import log, task


def compiled(function: Callable[..., Any], **options: bool | str) -> Any:
    """The function, compiled on first use to run without the GIL, and kept on disk."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder()
    try:
        with suppress(RuntimeError):  # No folder can be written, so every process compiles for itself.
            dispatcher._cache = _QuickCache(function)
    finally:
        numba.config.CACHE_DIR = usual
    return dispatcher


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
        rtsys.initialize(context)
        with suppress(OSError):
            return self._load_overload(signature, context)
        return None


class _Watch(event.Listener):  # type: ignore[misc]
    """Announces compilation, and counts its seconds so that no time limit pays for them."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.depth = 0
        self._since = 0.0
        self._shown = ExitStack()

    def on_start(self, started: Any) -> None:
        if not _ours(started):
            return
        if not self._since:
            log.info("Compiling for this processor. That takes a minute or two, and is kept for next time.")
        if not self.depth:
            self._since = time.perf_counter()
            self._shown.enter_context(task("Compiling"))
        self.depth += 1

    def on_end(self, ended: Any) -> None:
        if not _ours(ended):
            return
        if self.depth == 1:
            self.seconds += time.perf_counter() - self._since
            self._shown.close()
        self.depth -= 1


def _ours(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("rics_neo4j.")


watch = _Watch()
event.register("numba:compile", watch)
