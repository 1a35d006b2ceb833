"""The bounds by which a walk judges an entry. They follow from the packed arrays, and so can be checked."""

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bytes
from rics_neo4j.model.keywords import bit_of


def own_bits(packed: Packed, bits: int) -> Bytes:
    """Each user's keyword bit vector."""
    starts, numbers = packed.keyword_lists
    places = np.array([bit_of(keyword, bits) for keyword in packed.vocabulary], np.int32)[numbers]
    vectors = np.zeros((len(packed), bits // 8), np.uint8)
    owners = np.repeat(np.arange(len(packed)), np.diff(starts))
    np.bitwise_or.at(vectors, (owners, places >> 3), (1 << (places & 7)).astype(np.uint8))
    return vectors


def bounds_over(packed: Packed, bits: Bytes, users: slice) -> dict[str, object]:
    """Bounds that hold for each of these users. `bits` is from `own_bits`."""
    return {
        "bits": np.bitwise_or.reduce(bits[users]).tobytes(),
        "pivots_min": packed.rows("user_pivots")[users].min(axis=0).tolist(),
        "pivots_max": packed.rows("user_pivots")[users].max(axis=0).tolist(),
        "trussness": int(packed.cohesion("truss")[users].max()),
        "coreness": int(packed.cohesion("core")[users].max()),
        "boundary": packed.rows("user_boundary")[users].max(axis=0).tolist(),
    }
