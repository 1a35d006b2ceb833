"""Finding many ids at once among the packed ones."""

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints, Longs
from rics_neo4j.kernels.jit import inline, kernel

NOT_FOUND = -1


@kernel
def find_texts(in_order: Ints, text: Bytes, starts: Longs, wanted: Bytes, wanted_starts: Longs) -> tuple[Ints, Ints]:
    """For each wanted text, whose it is, and its rank. A binary search, since UTF-8 sorts as Python's strings do."""
    found, ranks = np.full(len(wanted_starts) - 1, NOT_FOUND, np.int32), np.empty(len(wanted_starts) - 1, np.int32)
    for i in range(len(found)):
        low, high = 0, len(in_order)
        while low < high:
            middle = (low + high) >> 1
            user = in_order[middle]
            order = _compare(text[starts[user] : starts[user + 1]], wanted[wanted_starts[i] : wanted_starts[i + 1]])
            if order == 0:
                found[i], low = user, middle
                break
            low, high = (middle + 1, high) if order < 0 else (low, middle)
        ranks[i] = low
    return found, ranks


@inline
def _compare(one: Bytes, other: Bytes) -> int:
    for i in range(min(len(one), len(other))):
        if one[i] != other[i]:
            return -1 if one[i] < other[i] else 1
    return len(one) - len(other)
