"""Whether a set is a community, and the largest community within one."""

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.jit import as_int, halted, kernel
from rics_neo4j.kernels.ties import Ties, induce, no_filter, within
from rics_neo4j.search.cohesion import Rules, peel

NO_CENTER = -1


@kernel
def ball_of(ties: Ties, user: int, radius: int) -> Ints:
    """The user, and those within `radius` hops, nearest first."""
    return within(ties, no_filter(), np.full(1, user, np.int32), radius)[0]


@kernel
def center_of(ties: Ties, rules: Rules, members: Ints, slot: Ints, stop: Bytes) -> int:
    """The first of the members around whom they are a community, or `NO_CENTER`. `slot` is scratch, all 0."""
    truss = peel(induce(ties, no_filter(), members, slot), rules, stop)
    if len(members) == 1 or len(ball_of(truss, as_int(0), 2 * rules.radius)) < len(members):
        return NO_CENTER
    for i in range(len(members)):
        if halted(stop):  # The peeling may then be unfinished.
            break
        if len(ball_of(truss, i, rules.radius)) == len(members):
            return as_int(members[i])
    return NO_CENTER


@kernel
def largest_community(ties: Ties, rules: Rules, members: Ints, slot: Ints, stop: Bytes) -> Ints:
    """The largest community of any size within `members`, around the first of them. Empty if there is none."""
    while True:
        reached = ball_of(peel(induce(ties, no_filter(), members, slot), rules, stop), as_int(0), rules.radius)
        if len(reached) == 1 or halted(stop):
            return members[:0]
        if len(reached) == len(members):
            return members
        for i in range(len(reached)):
            reached[i] = members[reached[i]]
        members = reached
