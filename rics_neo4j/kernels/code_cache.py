"""A cache of machine code that loads half a second faster than numba's own.

It rests on numba's internals. If one of them is missing, importing this fails, and numba's own cache is used.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, Self

import xxhash
from llvmlite import binding as llvm
from numba.core import caching, codegen, serialize
from numba.core.runtime import rtsys

from rics_neo4j.kernels.fingerprint import cache_folder
from rics_neo4j.util.clock import pauses

_INTERNALS = (
    caching.FunctionCache._impl_class,
    caching.FunctionCache._load_overload,
    caching.CompileResultCacheImpl._locator_classes,
    codegen.CPUCodeLibrary._get_module_for_linking,
    codegen.JitEngine(None)._defined_symbols,
)


class _Locator(caching.UserProvidedCacheLocator):  # type: ignore[misc]
    """Finds a kernel's code by its module and name, so that equal installations share their code.

    The folder's fingerprint covers all that matters of the source, so its path, time and line numbers have no part.
    """

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        super().__init__(function, file)
        self._cache_path = str(cache_folder() / function.__module__.rpartition(".")[0])

    def get_source_stamp(self) -> str:
        return ""

    def get_disambiguator(self) -> str:
        return ""

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self:
        """Unlike numba's own, this serves from a folder that can only be read."""
        return cls(function, file)


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    """Stores a kernel with a checksum, and leaves its bitcode unparsed until another kernel is compiled against it.

    Parsing the bitcode is half of the time of loading.
    """

    _locator_classes = (_Locator,)

    def reduce(self, compiled: Any) -> Any:
        (name, kind, (machine_code, bitcode)), *rest = super().reduce(compiled)
        module = llvm.parse_bitcode(bitcode)
        symbols = {value.name for value in (*module.functions, *module.global_variables) if not value.is_declaration}
        no_bitcode = llvm.parse_assembly("").as_bitcode()
        data = serialize.dumps((((name, kind, (machine_code, no_bitcode)), *rest), symbols, bitcode))
        return xxhash.xxh3_128_digest(data), data

    def rebuild(self, context: Any, stored: Any) -> Any:
        checksum, data = stored
        if xxhash.xxh3_128_digest(data) != checksum:
            raise ValueError("The machine code is damaged.")
        payload, symbols, bitcode = pickle.loads(data)
        context.codegen()._engine._defined_symbols |= symbols
        compiled = super().rebuild(context, payload)
        compiled.library._get_module_for_linking = cache(lambda: llvm.parse_bitcode(bitcode))
        return compiled


class QuickCache(caching.FunctionCache):  # type: ignore[misc]
    """Loads cached code with numba's runtime alone, where numba would import its whole compiler and SciPy."""

    _impl_class = _Storage

    def load_overload(self, signature: Any, context: Any) -> Any:
        with pauses.stopping_the_clocks():
            rtsys.initialize(context)
            try:
                return self._load_overload(signature, context)
            except Exception:  # A damaged pickle can raise anything. Forget it, and the kernel is compiled again.
                with suppress(OSError):
                    self.flush()
                return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        from filelock import FileLock

        # Two processes that saved a kernel for different types at once could pick the same file.
        # A full disk is no reason to fail.
        with suppress(OSError), FileLock(cache_folder() / "saving.lock"):
            super().save_overload(signature, compiled)
