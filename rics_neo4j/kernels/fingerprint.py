"""The folder of cached machine code, whose name changes with anything that could be compiled into it.

Numba checks only a kernel's own file. But it also builds in the kernels that this one calls, and the value of
every constant, wherever they were defined.
"""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

import numba

from rics_neo4j.util import folders

_IMPORTED = re.compile(rb"\n(?:from|import) rics_neo4j\.([\w.]+)")
_USES_JIT = b"\nfrom rics_neo4j.kernels.jit import "


@cache
def cache_folder() -> Path:
    versions = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    return folders.shared_cache() / "kernels" / f"{versions}-{fingerprint(folders.PACKAGE)}"


def fingerprint(package: Path) -> str:
    """A hash of the modules that have kernels, and of all that they import from the package, however indirectly."""
    sources = {path.relative_to(package).as_posix(): path.read_bytes() for path in package.rglob("*.py")}
    pending = [file for file, source in sources.items() if _USES_JIT in source]
    reached = set(pending)
    while pending:
        for name in _IMPORTED.findall(sources[pending.pop()]):
            new = _files_of(name.decode().replace(".", "/"), sources) - reached
            reached |= new
            pending += new
    return hashlib.sha256(b"".join(sources[file] for file in sorted(reached))).hexdigest()[:16]


def _files_of(name: str, sources: dict[str, bytes]) -> set[str]:
    """A module's file, or all of a room's."""
    if f"{name}.py" in sources:
        return {f"{name}.py"}
    return {file for file in sources if file.startswith(f"{name}/")}
