"""A binary heap for kernels, the highest key on top. The caller keeps its length."""

from typing import NamedTuple

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.kernels.jit import step


class Heap(NamedTuple):
    keys: Floats
    items: Ints


@step
def push(heap: Heap, length: int, key: float, item: int) -> int:
    """Add an item. Returns the new length."""
    keys, items = heap
    place = length
    while place > 0 and keys[(place - 1) >> 1] < key:
        parent = (place - 1) >> 1
        keys[place], items[place] = keys[parent], items[parent]
        place = parent
    keys[place], items[place] = key, item
    return length + 1


@step
def pop(heap: Heap, length: int) -> int:
    """Remove the item on top. Returns the new length."""
    keys, items = heap
    last, place, child = length - 1, 0, 1
    while child < last:
        child += (child + 1 < last) & (keys[child + 1] > keys[child])
        if keys[child] <= keys[last]:
            break
        keys[place], items[place] = keys[child], items[child]
        place, child = child, 2 * child + 1
    keys[place], items[place] = keys[last], items[last]
    return last
