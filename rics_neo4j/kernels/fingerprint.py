"""The folder of cached machine code, whose name changes with anything that could be compiled into it.

Numba checks only a kernel's own file. But it also builds in the kernels that this one calls, the fields of its named
tuples and the value of every constant, wherever they were defined.
"""

import ast
import hashlib
import sys
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numba
from llvmlite import binding as llvm

from rics_neo4j.util import folders
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.output import replacing

_JIT = "rics_neo4j.kernels.jit"
_DECORATORS = {"kernel", "step", "inline", "view"}


@cache
def cache_folder() -> Path:
    """Where this installation's machine code is kept. Parsing is slow, so each state of the source is parsed once."""
    kernels, sources = folders.shared_cache() / "kernels", sources_in(folders.PACKAGE)
    versions = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    note = kernels / "fingerprints" / f"{versions}-{_hash(b''.join(sources.values()))}"
    try:
        found = note.read_text(encoding="ascii", errors="ignore")
    except OSError:
        found = fingerprint(sources)
        with suppress(RicsError), replacing(note) as draft:
            draft.write_text(found, encoding="ascii")
    return kernels / f"{versions}-{found}"


@cache
def processor() -> str:
    """A name for the kind of processor that is compiled for. One folder holds the code for several."""
    asked_for = numba.config.CPU_NAME, numba.config.CPU_FEATURES
    with suppress(RuntimeError):  # Not every system tells the features.
        return _hash(repr((asked_for, llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten())).encode())
    return _hash(repr((asked_for, llvm.get_host_cpu_name())).encode())


def sources_in(package: Path) -> dict[str, bytes]:
    """Each module's source, by its full name."""
    files = sorted(package.rglob("*.py"))
    return {".".join(["rics_neo4j", *file.relative_to(package).parts])[:-3]: file.read_bytes() for file in files}


def fingerprint(sources: dict[str, bytes]) -> str:
    """A hash of the kernels, and of all the definitions that they name, however indirectly. Docstrings have no part."""
    definitions = cache(partial(_definitions, sources))
    with_kernels = (module for module, source in sources.items() if f"\nfrom {_JIT} import ".encode() in source)
    pending = [(module, name) for module in with_kernels for name, node in definitions(module).items() if _jitted(node)]
    reached: dict[tuple[str, str], str] = {}
    while pending:
        module, name = key = pending.pop()
        if key in reached or (node := definitions(module).get(name)) is None:
            continue
        reached[key] = ast.dump(node)
        if not isinstance(node, ast.ImportFrom):
            pending += [(module, used) for used in _names_in(node)]
        elif (whole := f"{node.module}.{node.names[0].name}") in sources:
            pending += [(whole, own) for own in definitions(whole)]
        else:
            pending.append((str(node.module), node.names[0].name))
    return _hash(repr(sorted(reached.items())).encode())


def _definitions(sources: dict[str, bytes], module: str) -> dict[str, ast.AST]:
    """By name, the statements at a module's top level that define something or import it by name."""
    found: dict[str, ast.AST] = {}
    for node in _WithoutDocstrings().visit(ast.parse(sources.get(module, b""))).body:
        if isinstance(node, ast.ImportFrom):
            found |= {alias.asname or alias.name: ast.ImportFrom(node.module, [alias], 0) for alias in node.names}
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            found[node.name] = node
        else:
            found |= dict.fromkeys(_names_in(node, ast.Store), node)
    return found


def _names_in(node: ast.AST, use: type = ast.Load) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, use)}


def _jitted(node: ast.AST) -> bool:
    parts = node.decorator_list if isinstance(node, ast.FunctionDef) else [node] * isinstance(node, ast.Assign)
    return any(_names_in(part) & _DECORATORS for part in parts)


class _WithoutDocstrings(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
