"""Compiling kernels with numba, and running them so that a deadline or Ctrl-C can stop them."""

import hashlib
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

from rics_neo4j import folders
from rics_neo4j.arrays import Bytes
from rics_neo4j.progress import log

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

THREADS: int = numba.config.NUMBA_NUM_THREADS

wide = cast(Callable[[Any], int], np.int64)
"""An array's item or a literal as a plain integer. Numba compiles a kernel anew for each type that it is given."""


@cache
def _cache_folder() -> str:
    """Numba misses a change to a kernel that another file calls, so the folder is named after all their sources."""
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    digest = hashlib.sha256(b"".join(text for text in sources if b"@kernel" in text or b"@step" in text))
    return str(folders.shared_cache() / "kernels" / digest.hexdigest()[:16])


def _compile(function: F, **options: bool) -> F:
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_folder()
    try:
        return cast(
            F, numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
        )
    finally:
        numba.config.CACHE_DIR = usual


def kernel(function: F) -> F:
    """Compile on first use, and keep the machine code on disk. Kernels run without the GIL."""
    return _compile(function, _nrt=True)


def step(function: F) -> F:
    """A part of a kernel that allocates nothing, and so can skip the reference counting of its arrays."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """An operation written in LLVM's own terms."""
    return cast(Callable[..., Any], intrinsic(function))


@instruction
def halted(typing: Any, flag: Any) -> Any:
    """Whether a `Clock` has raised its flag. The load is atomic, so it cannot be hoisted out of a loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(flag)(context, builder, arguments[0]).data
        return builder.trunc(builder.load_atomic(data, "monotonic", 1), context.get_value_type(numba.boolean))

    return numba.boolean(flag), generate


@instruction
def count_bits(typing: Any, word: Any) -> Any:
    return numba.int64(word), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@instruction
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start loading the cache line of `array.flat[index]`. An index out of range does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        item = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
        pointer, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [pointer, number, number, number])
        hint = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(hint, [builder.bitcast(item, pointer), number(0), number(3), number(1)])  # Read, keep, data.

    return numba.void(array, numba.int64), generate


class _Compiling(event.Listener):  # type: ignore[misc]
    """Announces compilation once, and counts its seconds so that no time limit pays for them."""

    seconds = 0.0
    depth = 0
    _since = 0.0

    def on_start(self, started: Any) -> None:
        if not self._ours(started):
            return
        if not self._since:
            log.info("Compiling for this processor. That takes up to a minute, and is kept for next time.")
        if not self.depth:
            self._since = time.perf_counter()
        self.depth += 1

    def on_end(self, ended: Any) -> None:
        if self._ours(ended):
            self.seconds += time.perf_counter() - self._since if self.depth == 1 else 0.0
            self.depth -= 1

    @staticmethod
    def _ours(compilation: Any) -> bool:
        return str(compilation.data["dispatcher"].py_func.__module__).startswith("rics_neo4j.")


_compiling = _Compiling()
event.register("numba:compile", _compiling)


@cache
def _workers() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, "rics")


class Clock:
    """Runs kernels on worker threads while the caller's thread stays free to notice a deadline or Ctrl-C.

    A kernel takes a flag as its last argument, polls it with `halted`, and returns early once it is raised.
    """

    def __init__(self, deadline: float = float("inf")) -> None:
        self.deadline = deadline
        self._origin = time.perf_counter() - _compiling.seconds

    @property
    def elapsed(self) -> float:
        """Seconds since the clock was made, less those spent compiling."""
        return time.perf_counter() - _compiling.seconds - self._origin

    @property
    def expired(self) -> bool:
        return not _compiling.depth and self.elapsed >= self.deadline

    def run(self, function: Callable[..., T], *arguments: object) -> T:
        return self.run_all([partial(function, *arguments)])[0]

    def run_all(self, jobs: Iterable[Callable[[Bytes], T]]) -> list[T]:
        """The jobs' results, in order."""
        flag = np.full(1, self.expired, np.uint8)
        try:
            futures = [_workers().submit(job, flag) for job in jobs]
            while wait(futures, timeout=0.02).not_done:
                flag[0] |= self.expired
            return [future.result() for future in futures]
        finally:
            flag[0] = 1
