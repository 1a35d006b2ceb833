"""The graph in which communities are sought: candidates ranked by weight, with only the ties that can serve."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Bools, Bytes, Floats, Ints, Words
from rics_neo4j.jit import halted, kernel, step, wide
from rics_neo4j.ties import Filter, Ties, find_tie, induce, no_filter, within

_TABLED = 2048


class Rules(NamedTuple):
    """What makes a community. A k-truss has degree k - 1 and support k - 2; a k-core, degree k and support 0."""

    degree: int
    support: int
    radius: int
    size: int


class Arena(NamedTuple):
    """Candidates go by rank, the heaviest first, so every list of ties is in falling order of weight."""

    users: Ints
    weights: Floats
    ties: Ties
    table: Words
    """The ties among the heaviest, as a bit matrix."""


@step
def tied(arena: Arena, u: int, v: int) -> bool:
    if u < len(arena.table) and v < len(arena.table):
        return bool(arena.table[u, v >> 6] >> np.uint64(v & 63) & np.uint64(1))
    return find_tie(arena.ties, u, v) >= 0


@kernel
def new_arena(users: Ints, weights: Floats, ties: Ties) -> Arena:
    tabled = min(len(users), _TABLED)
    table = np.zeros((tabled, (tabled + 63) >> 6), np.uint64)
    for u in range(tabled):
        for v in ties.neighbors[ties.starts[u] : ties.starts[u + 1]]:
            if v < tabled:
                table[u, v >> 6] |= np.uint64(1) << np.uint64(v & 63)
    return Arena(users, weights, ties, table)


@kernel
def narrow(arena: Arena, ranks: Ints, rules: Rules, slot: Ints, stop: Bytes) -> Arena:
    """The arena of the given ranks alone, which must rise."""
    users, weights = np.empty(len(ranks), np.int32), np.empty(len(ranks))
    for i in range(len(ranks)):
        users[i], weights[i] = arena.users[ranks[i]], arena.weights[ranks[i]]
    return new_arena(users, weights, peel(induce(arena.ties, no_filter(), ranks, slot), rules, stop))


@kernel
def peel(ties: Ties, rules: Rules, stop: Bytes) -> Ties:
    """The maximal truss or core. No community can use any other tie, since its own truss or core lies within.

    If stopped, it has merely dropped fewer ties.
    """
    users = len(ties.starts) - 1
    kept = np.ones(len(ties.neighbors), np.bool_)
    marked = np.full(users, -1, np.int32)
    # Dropping u-v can weaken only ties at u or v, so only users who lost a tie are looked at again.
    shaken = np.ones(users, np.bool_)
    again = True
    while again and not halted(stop):
        again = False
        for u in range(users - 1, -1, -1):
            if not shaken[u] or halted(stop):
                continue
            shaken[u] = False
            degree = 0
            for tie in range(ties.starts[u], ties.starts[u + 1]):
                marked[ties.neighbors[tie]] = u if kept[tie] else -1
                degree += kept[tie]
            for tie in range(ties.starts[u], ties.starts[u + 1]):
                v = wide(ties.neighbors[tie])
                if kept[tie] and (degree < rules.degree or not _supported(ties, kept, marked, u, v, rules.support)):
                    kept[tie] = kept[find_tie(ties, v, u)] = False
                    marked[v] = -1
                    shaken[u] = shaken[v] = again = True
    starts, neighbors = np.zeros(users + 1, np.int64), np.empty(len(kept) + 1, np.int32)
    count = 0
    for u in range(users):
        for tie in range(ties.starts[u], ties.starts[u + 1]):
            neighbors[count] = ties.neighbors[tie]
            count += kept[tie]
        starts[u + 1] = count
    return Ties(starts, neighbors[:count])


@step
def _supported(ties: Ties, kept: Bools, marked: Ints, u: int, v: int, wanted: int) -> bool:
    """Whether u-v lies in `wanted` triangles of kept ties. The kept neighbours of u are marked with u."""
    if wanted == 0:
        return True
    hub = ties.starts[v + 1] - ties.starts[v] > 16 * (ties.starts[u + 1] - ties.starts[u])
    walked = u if hub else v
    for tie in range(ties.starts[walked], ties.starts[walked + 1]):
        if kept[tie] and marked[ties.neighbors[tie]] == u:
            other = find_tie(ties, v, wide(ties.neighbors[tie])) if hub else tie
            wanted -= other >= 0 and kept[other]
            if wanted == 0:
                return True
    return False


@kernel
def hops_from(ties: Ties, user: int, radius: int) -> tuple[Ints, Ints]:
    """As `within`, from one user."""
    return within(ties, no_filter(), np.full(1, user, np.int32), radius)


def build_arena(ties: Ties, admitted: Filter, weights: Floats, centers: Ints, rules: Rules, stop: Bytes) -> Arena:
    """The arena that holds every community around these centres. `weights` goes by position."""
    users = np.sort(within(ties, admitted, centers, rules.radius)[0])
    users = users[np.argsort(-weights[users], kind="stable")]
    among = induce(ties, admitted, users, np.zeros(len(weights), np.int32))
    return new_arena(users, weights[users], peel(among, rules, stop))
