"""Names for the array types that pass between modules."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Words = NDArray[np.uint64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Records = NDArray[Any]
Record = Any
"""Named numbers that a kernel can change in place, which those of a named tuple are not."""


def new_record(**fields: float) -> Record:
    """A record with these fields, each of the type of its first value."""
    return np.rec.array([tuple(fields.values())], [(name, type(value)) for name, value in fields.items()])[0]


def starts_of(counts: Ints | Longs) -> Longs:
    """Where each of a run of lists with these lengths begins, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=starts[1:])
    return starts


def over_lists(combine: np.ufunc, starts: Longs, values: NDArray[Any]) -> NDArray[Any]:
    """For each of a run of lists, such as the users' ties, the combination of its values; 0 if it is empty."""
    filled = np.flatnonzero(np.diff(starts))
    combined = np.zeros((len(starts) - 1, *values.shape[1:]), values.dtype)
    combined[filled] = combine.reduceat(values, starts[filled])
    return combined


def largest(items: Ints, values: NDArray[Any], count: int) -> Ints:
    """The `count` items whose `values[item]` is largest, the largest first. Equals keep their order."""
    own = values[items]
    if 0 < count < len(items):
        kept = own >= np.partition(own, -count)[-count]
        items, own = items[kept], own[kept]
    return items[np.argsort(-own, kind="stable")[:count]]
