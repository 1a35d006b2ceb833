"""Running kernels so that a deadline or Ctrl-C can stop them."""

import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache, partial
from typing import TypeVar

import numba
import numpy as np
from numpy.typing import NDArray

from rics_neo4j.util.interruption import allow_interruption

T = TypeVar("T")

THREADS: int = numba.config.NUMBA_NUM_THREADS


@cache
def _workers() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(THREADS, "rics")


class _Pauses:
    """The time that no clock counts: that of compiling and loading kernels."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.active = False

    @contextmanager
    def stopping_the_clocks(self) -> Iterator[None]:
        """Pause every clock for the block.

        Numba compiles and loads under one lock, so pauses may nest but never overlap.
        """
        if self.active:
            yield
            return
        self.active, since = True, time.perf_counter()
        try:
            yield
        finally:
            self.seconds += time.perf_counter() - since
            self.active = False


pauses = _Pauses()


class Clock:
    """Runs kernels on worker threads while the caller's thread stays free to notice a deadline or Ctrl-C.

    A kernel takes a flag as its last argument, polls it with `halted`, and returns early once it is raised.
    """

    def __init__(self, deadline: float = float("inf")) -> None:
        self.deadline = deadline
        self._reached = 0.0
        self._origin = time.perf_counter() - pauses.seconds

    @property
    def elapsed(self) -> float:
        """Seconds since the clock was made, less those spent compiling."""
        return time.perf_counter() - pauses.seconds - self._origin

    @property
    def expired(self) -> bool:
        """Whether the time is up.

        Once true it stays true for this deadline, so a caller can always tell that a kernel was stopped.
        """
        if not pauses.active:
            self._reached = max(self._reached, self.elapsed)
        return self._reached >= self.deadline

    def run(self, function: Callable[..., T], *arguments: object) -> T:
        return self.run_all([partial(function, *arguments)])[0]

    def run_all(self, jobs: Iterable[Callable[[NDArray[np.uint8]], T]]) -> list[T]:
        """Run the jobs on all cores, and return their results in order."""
        allow_interruption()
        flag = np.full(1, self.expired, np.uint8)
        try:
            futures = [_workers().submit(job, flag) for job in jobs]
            while wait(futures, timeout=0.02).not_done:
                flag[0] |= self.expired
                allow_interruption()
            return [future.result() for future in futures]
        finally:
            flag[0] = 1
