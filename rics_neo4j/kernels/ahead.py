"""Compiling sets of kernels ahead of their use, on several cores.

Numba compiles one function at a time, so the other cores take helper processes. A set is named by a function that calls
each of its kernels, as `module:function`. Whoever compiles one holds its lock, and leaves a mark in the cache.
"""

import atexit
import gc
import os
import pkgutil
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from rics_neo4j.kernels.compiling import announce
from rics_neo4j.kernels.fingerprint import cache_folder, processor
from rics_neo4j.util.clock import THREADS
from rics_neo4j.util.interruption import allow_interruption
from rics_neo4j.util.progress import task

_MAX_HELPERS = 3
"""Each takes up to 700 MB."""
_helpers: list[subprocess.Popen[bytes]] = []


def start_compiling(sets: Sequence[str]) -> None:
    """Have helpers compile whichever sets are missing, in this order. They end with this process at the latest."""
    missing = [name for name in sets if not _mark(name).exists()]
    count = min(THREADS, _MAX_HELPERS, len(missing)) - sum(helper.poll() is None for helper in _helpers)
    if count <= 0 or not sys.executable or not announce():
        return
    command = [sys.executable, "-P", "-m", __name__, *missing]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with suppress(OSError):
        for _ in range(count):
            _helpers.append(subprocess.Popen(command, env=environment, **pipes))  # type: ignore[call-overload]
            atexit.register(_helpers[-1].communicate)


def compile_once(sets: Sequence[str]) -> None:
    """Return once these sets are compiled. What no helper has done is done here, and so shows its own errors."""
    if all(_mark(name).exists() for name in sets):
        return
    start_compiling(sets)
    with task("Compiling"):
        while any(helper.poll() is None for helper in _helpers) and not all(_mark(name).exists() for name in sets):
            time.sleep(0.1)
            allow_interruption()
    for name in sets:
        _compile(name, wait=True)


def _compile(name: str, *, wait: bool) -> None:
    """Compile a set unless that was done. If another process is at it, wait for that or leave it."""
    from filelock import FileLock, Timeout

    lock = FileLock(_mark(name).with_suffix(".lock"))
    try:
        lock.acquire(blocking=wait)
    except Timeout:
        return
    except OSError:  # The cache can only be read.
        pass
    try:
        if not _mark(name).exists():
            pkgutil.resolve_name(name)()
            with suppress(OSError):
                _mark(name).touch()
    finally:
        lock.release()


def _mark(name: str) -> Path:
    return cache_folder() / f"{name.partition(':')[2]}-{processor()}.compiled"


def _end_with_the_parent() -> None:
    """The parent holds the other end of standard input, so that ends even if the parent is killed."""
    os.read(0, 1)
    os._exit(1)


if __name__ == "__main__":
    gc.disable()  # Compiling makes millions of objects, and this process is short-lived.
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    for set_name in sys.argv[1:]:
        _compile(set_name, wait=False)
    os._exit(0)
