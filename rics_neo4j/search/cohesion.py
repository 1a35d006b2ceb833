"""What holds a community together, and the ties of a graph that can be part of one."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Bytes, Ints
from rics_neo4j.kernels.jit import as_int, halted, inline, kernel, step
from rics_neo4j.kernels.ties import NO_TIE, Ties, find_tie
from rics_neo4j.model.query import Query


class Rules(NamedTuple):
    """What makes a community."""

    degree: int
    """The ties that each member needs."""
    support: int
    """The triangles that each of those ties needs."""
    radius: int
    size: int
    budget: float = 0.0
    """The most that the members may cost. Where the query has none, everyone is free."""


def rules_of(query: Query, users: int, budget: float = 0.0) -> Rules:
    """`users` is the most that a community could have."""
    size = max(1, min(query.size, users))
    radius = max(1, min(query.radius, size - 1))  # No path within a community is longer.
    if query.structure == "truss":
        return Rules(query.k - 1, query.k - 2, radius, size, budget)
    return Rules(query.k, 0, radius, size, budget)


@kernel
def peel(ties: Ties, rules: Rules, stop: Bytes) -> Ties:
    """Peel down to the maximal truss or core. No community can use any other tie, since its own lies within.

    If stopped, it has merely dropped fewer ties.
    """
    users = len(ties.starts) - 1
    kept, unchecked = np.ones(len(ties.neighbors), np.bool_), np.ones(len(ties.neighbors), np.bool_)
    shaken, marked = np.ones(users, np.bool_), np.full(users, -1, np.int32)
    again = True
    while again and not halted(stop):
        again = False
        for user in range(users - 1, -1, -1):
            if shaken[user] and not halted(stop):
                shaken[user] = False
                again |= _check_ties(ties, rules, kept, unchecked, shaken, marked, user)
    starts, neighbors = np.zeros(users + 1, np.int64), np.empty(len(kept) + 1, np.int32)
    count = 0
    for user in range(users):
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            neighbors[count] = ties.neighbors[tie]
            count += kept[tie]
        starts[user + 1] = count
    return Ties(starts, neighbors[:count])


@step
def _check_ties(
    ties: Ties, rules: Rules, kept: Bools, unchecked: Bools, shaken: Bools, marked: Ints, user: int
) -> bool:
    """Drop the user's ties that cannot serve, and have those that they supported checked again. True if any went."""
    degree, dropped = 0, False
    for tie in range(ties.starts[user], ties.starts[user + 1]):
        marked[ties.neighbors[tie]] = user if kept[tie] else -1
        degree += kept[tie]
    for tie in range(ties.starts[user], ties.starts[user + 1]):
        other = as_int(ties.neighbors[tie])
        if not kept[tie]:
            continue
        if degree >= rules.degree:
            if not unchecked[tie] or not _checks(ties, user, other):
                continue
            unchecked[tie] = False
            if _has_support(ties, kept, marked, user, other, rules.support):
                continue
        kept[tie] = kept[find_tie(ties, other, user)] = False
        marked[other] = -1
        shaken[user] = shaken[other] = dropped = True
        # The triangles on this tie are gone, so their other two ties have lost support.
        few, many = (other, user) if _checks(ties, user, other) else (user, other)
        for side in range(ties.starts[few], ties.starts[few + 1] if rules.support else 0):
            third = as_int(ties.neighbors[side])
            if kept[side] and marked[third] == user and find_tie(ties, many, third) != NO_TIE:
                for end in (user, other):
                    unchecked[find_tie(ties, end, third)] = unchecked[find_tie(ties, third, end)] = True
                shaken[third] = True
    return dropped


@inline
def _checks(ties: Ties, user: int, other: int) -> bool:
    """Whether a tie is checked from this end: the one with more ties, so that the shorter list is the one walked."""
    own, theirs = ties.starts[user + 1] - ties.starts[user], ties.starts[other + 1] - ties.starts[other]
    return bool(own > theirs or (own == theirs and user < other))


@inline
def _has_support(ties: Ties, kept: Bools, marked: Ints, user: int, other: int, missing: int) -> bool:
    """Whether the tie lies in so many triangles of kept ties. The kept neighbors of `user` are marked with `user`."""
    tie, end = np.uint64(ties.starts[other]), np.uint64(ties.starts[other + 1])
    while missing > 0 and tie < end:
        missing -= kept[tie] & (marked[np.uint32(ties.neighbors[tie])] == user)
        tie += np.uint64(1)
    return missing == 0
