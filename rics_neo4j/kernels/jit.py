"""What kernels are written with: their decorators, and a few instructions that numba lacks."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from rics_neo4j.kernels.compiling import compiled, kept_on_disk

F = TypeVar("F", bound=Callable[..., Any])


as_int = cast(Callable[[Any], int], np.int64)
"""An array's item or a literal as a plain integer. Numba compiles a kernel anew for each type that it is given."""


def kernel(function: F) -> F:
    """Compile a function that Python may call, and that may allocate."""
    return cast(F, kept_on_disk(compiled(function, _nrt=True)))


def step(function: F) -> F:
    """Compile a part of a kernel that allocates nothing, and so can skip the reference counting of its arrays."""
    return cast(F, compiled(function, _nrt=False, no_cpython_wrapper=True))


def inline(function: F) -> F:
    """Compile a `step` so small and frequent that it is always copied into its callers."""
    return cast(F, compiled(function, _nrt=False, no_cpython_wrapper=True, forceinline=True))


def view(function: F) -> F:
    """Have a function's source pasted into its callers, so that it may return a slice, as a `step` may not."""
    return cast(F, compiled(function, inline="always"))


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation that is written in LLVM's own terms."""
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
def lowest_bit(typing: Any, word: Any) -> Any:
    """The place of the lowest bit that is set, in a word that has one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return numba.int64(word), generate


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
