"""The bounds by which a walk judges an entry. They follow from the packed arrays, and so can be checked."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index.packed import Columns, Packed
from rics_neo4j.kernels.arrays import Bytes
from rics_neo4j.model.keywords import bit_of

_BITS = ("bits", "ball_bits")


def own_bits(packed: Packed, bits: int) -> Bytes:
    """Each user's keyword bit vector."""
    starts, numbers = packed.keyword_lists
    places = np.array([bit_of(keyword, bits) for keyword in packed.vocabulary], np.int32)[numbers]
    vectors = np.zeros((len(packed), bits // 8), np.uint8)
    owners = np.repeat(np.arange(len(packed)), np.diff(starts))
    np.bitwise_or.at(vectors, (owners, places >> 3), (1 << (places & 7)).astype(np.uint8))
    return vectors


def user_bounds(packed: Packed, bits: Bytes) -> dict[str, NDArray[Any]]:
    """By the name of an entry's bound, what it must cover of each user. `bits` is from `own_bits`."""
    return {
        "bits": bits,
        "pivots_min": packed.rows("user_pivots"),
        "pivots_max": packed.rows("user_pivots"),
        "trussness": packed.cohesion("truss"),
        "coreness": packed.cohesion("core"),
        "boundary": packed.rows("user_boundary"),
    }


def bounds_over(values: Columns, users: slice) -> dict[str, object]:
    """An entry's bounds on these users' values, as they are stored."""
    return {name: _as_stored(name, _combine(name).reduce(column[users])) for name, column in values.items()}


def widened(entry: Mapping[str, Any], values: Columns, users: slice) -> dict[str, object]:
    """Widen those of an entry's bounds that do not cover these users' values. A ValueError if one is malformed."""
    wider = {}
    for name, column in values.items():
        needed = _combine(name).reduce(column[users])
        stored = np.frombuffer(entry[name], np.uint8) if isinstance(entry[name], bytes) else np.array(entry[name])
        if stored.shape != needed.shape or stored.dtype.kind not in ("iu" if name in _BITS else "iuf"):
            raise ValueError(name)
        if not np.array_equal(both := _combine(name)(stored, needed), stored):
            wider[name] = _as_stored(name, both)
    return wider


def _combine(name: str) -> np.ufunc:
    return np.bitwise_or if name in _BITS else np.minimum if name == "pivots_min" else np.maximum


def _as_stored(name: str, bound: NDArray[Any]) -> object:
    return bound.tobytes() if name in _BITS else bound.tolist()
