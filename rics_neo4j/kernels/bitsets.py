"""Small sets of small numbers as arrays of 64-bit words, for kernels. To visit a set:

item = first(bits)
while item != END:
    ...
    item = after(bits, item)
"""

import numpy as np

from rics_neo4j.kernels.arrays import Words
from rics_neo4j.kernels.jit import count_bits, inline, lowest_bit

END = -1
_ONE = np.uint64(1)


@inline
def contains(bits: Words, item: int) -> bool:
    return bool(bits[np.uint64(item >> 6)] >> np.uint64(item & 63) & _ONE)


@inline
def include(bits: Words, item: int) -> None:
    bits[np.uint64(item >> 6)] |= _ONE << np.uint64(item & 63)


@inline
def exclude(bits: Words, item: int) -> None:
    bits[np.uint64(item >> 6)] &= ~(_ONE << np.uint64(item & 63))


@inline
def first(bits: Words) -> int:
    for word in range(len(bits)):
        if bits[word]:
            return int(64 * word + lowest_bit(bits[word]))
    return END


@inline
def after(bits: Words, item: int) -> int:
    word = np.uint64(item >> 6)
    rest = bits[word] & ~_ONE << np.uint64(item & 63)
    while rest == 0:
        word += _ONE
        if word == np.uint64(len(bits)):
            return END
        rest = bits[word]
    return int(64 * np.int64(word) + lowest_bit(rest))


@inline
def count_common(bits: Words, others: Words) -> int:
    count = count_bits(bits[0] & others[0])
    for word in range(1, len(bits)):
        count += count_bits(bits[word] & others[word])
    return int(count)


@inline
def count_of(bits: Words) -> int:
    return count_common(bits, bits)


@inline
def intersect(result: Words, bits: Words, others: Words) -> None:
    result[0] = bits[0] & others[0]
    for word in range(1, len(bits)):
        result[word] = bits[word] & others[word]


@inline
def assign(result: Words, bits: Words) -> None:
    intersect(result, bits, bits)


@inline
def clear(bits: Words) -> None:
    for word in range(len(bits)):
        bits[word] = 0
