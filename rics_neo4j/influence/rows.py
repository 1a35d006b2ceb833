"""A row of lanes for each user, so that one arc serves many sources in a few vector instructions.

Three kinds trade precision for the number of sources:

    16 floats     the best product of probabilities
    64 bytes      the shortest length, where an arc's length is -log p in whole units, and sums stop at 255
    512 bits      whether there is a path
"""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numpy.typing import DTypeLike, NDArray

from rics_neo4j.kernels.jit import instruction, prefetch, step

BATCH_SIZE, BYTE_LANES, WORDS = 16, 64, 8
_WIDTHS = {"float64": BATCH_SIZE, "uint8": BYTE_LANES, "uint64": WORDS}
_CACHE_LINE = 64

Rows = NDArray[Any]


def new_rows(users: int, kind: DTypeLike = np.float64, *, zeroed: bool = False) -> Rows:
    """Allocate rows that start on a cache line."""
    width = _WIDTHS[np.dtype(kind).name]
    flat = (np.zeros if zeroed else np.empty)((users + 1) * width, kind)
    skip = -flat.ctypes.data % _CACHE_LINE // flat.itemsize
    return flat[skip : skip + users * width].reshape(users, width)


@step
def fetch_row(rows: Rows, user: int) -> None:
    width = rows.shape[1]
    prefetch(rows, user * width)
    prefetch(rows, user * width + (width >> 1))


@instruction
def relax(typing: Any, rows: Any, head: Any, others: Any, tail: Any, arc: Any) -> Any:
    """Improve `rows[head]` by `others[tail]` and an arc's probability or length. Returns 1 if any lane improved.

    Written in LLVM's vector types because its loop vectorizer cannot tell that two rows never overlap.
    """
    width, improve = _WIDTHS[rows.dtype.name], _IMPROVEMENTS[rows.dtype.name]

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(context.get_data_type(rows.dtype), width)
        tables = (context.make_array(rows)(context, builder, table).data for table in arguments[0:3:2])
        to, origin = (
            builder.gep(builder.bitcast(table, vector.as_pointer()), [row])
            for table, row in zip(tables, arguments[1:4:2], strict=True)
        )
        old = builder.load(to, align=8)
        new, better = improve(builder, old, builder.load(origin, align=8), arguments[4])
        builder.store(builder.select(better, new, old), to, align=8)
        mask = builder.bitcast(better, ir.IntType(width))
        return builder.zext(builder.icmp_unsigned("!=", mask, mask.type(0)), ir.IntType(8))

    return numba.uint8(rows, numba.int64, rows, numba.int64, arc), generate


def _in_every_lane(builder: Any, vector: Any, value: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def _multiply(builder: Any, old: Any, other: Any, probability: Any) -> tuple[Any, Any]:
    new = builder.fmul(other, _in_every_lane(builder, old.type, probability))
    return new, builder.fcmp_ordered(">", new, old)


def _add(builder: Any, old: Any, other: Any, length: Any) -> tuple[Any, Any]:
    shape = ir.FunctionType(old.type, [old.type, old.type])
    saturating = cgutils.get_or_insert_function(builder.module, shape, f"llvm.uadd.sat.v{BYTE_LANES}i8")
    new = builder.call(saturating, [other, _in_every_lane(builder, old.type, length)])
    return new, builder.icmp_unsigned("<", new, old)


def _unite(builder: Any, old: Any, other: Any, probability: Any) -> tuple[Any, Any]:
    passable = builder.sext(builder.fcmp_ordered(">", probability, probability.type(0)), old.type.element)
    new = builder.or_(old, builder.and_(other, _in_every_lane(builder, old.type, passable)))
    return new, builder.icmp_unsigned("!=", new, old)


_IMPROVEMENTS = {"float64": _multiply, "uint8": _add, "uint64": _unite}
