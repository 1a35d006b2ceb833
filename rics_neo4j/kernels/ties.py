"""Adjacency lists in compressed rows, and the operations on them that index and search share."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Bytes, Ints, Longs
from rics_neo4j.kernels.jit import kernel, prefetch, step

NO_TIE = -1


class Ties(NamedTuple):
    """A network's ties, as compressed sparse rows.

    User u is tied to `neighbors[starts[u]:starts[u + 1]]`, in rising order. Each tie is listed at both ends.
    """

    starts: Longs
    neighbors: Ints


class Filter(NamedTuple):
    """Admits the `allowed` users, and the ties whose `trussness` is at least `k`. An empty array admits all."""

    allowed: Bools
    trussness: Bytes
    k: int


def only(allowed: Bools) -> Filter:
    return Filter(allowed, np.zeros(0, np.uint8), 0)


EVERYONE = only(np.zeros(0, np.bool_))


@kernel
def no_filter() -> Filter:
    """The filter that admits all, for kernels, which cannot use `EVERYONE`."""
    return Filter(np.zeros(0, np.bool_), np.zeros(0, np.uint8), 0)


@step
def admits(admitted: Filter, tie: int, neighbor: int) -> bool:
    if admitted.k > 0 and admitted.trussness[tie] < admitted.k:
        return False
    return len(admitted.allowed) == 0 or bool(admitted.allowed[neighbor])


@step
def find_tie(ties: Ties, user: int, other: int) -> int:
    """The place of `other` in the list of `user`, or `NO_TIE`."""
    low, high = ties.starts[user], ties.starts[user + 1]
    while low < high:
        middle = (low + high) >> 1
        if ties.neighbors[middle] < other:
            low = middle + 1
        else:
            high = middle
    return int(low) if low < ties.starts[user + 1] and ties.neighbors[low] == other else NO_TIE


@step
def breadth_first(ties: Ties, admitted: Filter, radius: int, found: Ints, count: int, seen: Ints) -> int:
    """Breadth-first search from `found[:count]`, which it extends. Returns the new count.

    `seen` must be 0 on entry, and ends as 1 + hops for everyone found.
    """
    for i in range(count):
        seen[found[i]] = 1
    head = 0
    while head < count and seen[found[head]] <= radius:
        user = found[head]
        head += 1
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            other = ties.neighbors[tie]
            if admits(admitted, tie, other) and seen[other] == 0:
                seen[other] = seen[user] + 1
                found[count] = other
                count += 1
    return count


@kernel
def within(ties: Ties, admitted: Filter, sources: Ints, radius: int) -> tuple[Ints, Ints]:
    """The users within `radius` hops of the distinct `sources`, nearest first; and 1 + hops by user, else 0."""
    found = np.empty(len(ties.starts) - 1, np.int32)
    seen = np.zeros(len(found), np.int32)
    for i in range(len(sources)):
        found[i] = sources[i]
    return found[: breadth_first(ties, admitted, radius, found, len(sources), seen)], seen


@kernel
def induce(ties: Ties, admitted: Filter, members: Ints, slot: Ints) -> Ties:
    """The admitted ties among `members`, who are renumbered by their place in it.

    The members must be admitted themselves. `slot` is scratch, all 0.
    """
    room = 0
    for i in range(len(members)):
        slot[members[i]] = i + 1
        room += ties.starts[members[i] + 1] - ties.starts[members[i]]
    starts = np.zeros(len(members) + 1, np.int64)
    unsorted = np.empty(room + 1, np.int32)
    count = 0
    for i in range(len(members)):
        # The members may lie anywhere, so start loading the lists of those whose turn comes soon.
        prefetch(ties.starts, members[min(i + 12, len(members) - 1)])
        soon = ties.starts[members[min(i + 6, len(members) - 1)]]
        prefetch(ties.neighbors, soon)
        prefetch(admitted.trussness, soon)
        for tie in range(np.uint64(ties.starts[members[i]]), np.uint64(ties.starts[members[i] + 1])):
            # Without a branch, which the processor could not predict.
            close = admitted.k == 0 or admitted.trussness[tie] >= admitted.k
            place = slot[np.uint32(ties.neighbors[tie] * close)]
            unsorted[count] = place - 1
            count += close & (place > 0)
        starts[i + 1] = count
    # Ties are symmetric, so transposing the lists changes nothing but sorts them.
    neighbors = np.empty(count, np.int32)
    filled = starts.copy()
    for i in range(len(members)):
        slot[members[i]] = 0
        for tie in range(starts[i], starts[i + 1]):
            prefetch(neighbors, filled[unsorted[min(tie + 16, count - 1)]])
            neighbors[filled[unsorted[tie]]] = i
            filled[unsorted[tie]] += 1
    return Ties(starts, neighbors)
