"""The part of the network with the most influence on the target, as a graph of its own.

Any region gives valid bounds, so it is grown by a bucket queue that is only roughly in order.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints
from rics_neo4j.jit import halted, kernel
from rics_neo4j.search.lanes import Arcs
from rics_neo4j.ties import Ties

_BUCKETS = 1024  # Eight for each halving of the probability.


class Region(NamedTuple):
    """`users` lists the target, the rest of the inside, then the rim: outsiders with an arc to the inside."""

    users: Ints
    arcs: Arcs
    """Reversed, since values flow from the target. Users go by their place in `users`."""
    way_out: Floats
    """For those inside, their best probability of reaching an outsider; for the rim, their strongest arc."""


@kernel
def grow(ties: Ties, inward: Floats, target: Ints, limit: int, stop: Bytes) -> Ints:
    """The target, then others in falling order of their best influence on any of it: `limit` users at most."""
    closeness = np.zeros(len(ties.starts) - 1, np.float32)
    inside = np.empty(limit, np.int32)
    taken = np.zeros(len(closeness), np.bool_)
    top = np.full(_BUCKETS, -1, np.int64)
    below = np.empty(len(inward), np.int32)  # Each bucket is a stack of ties, linked through this.
    count = bucket = 0
    for user in target:
        closeness[user] = 1.0
    while count < limit and bucket < _BUCKETS and not halted(stop):
        if count < len(target):
            user = target[count]
        elif top[bucket] < 0:
            bucket += 1
            continue
        else:
            user = ties.neighbors[top[bucket]]
            top[bucket] = below[top[bucket]]
        if taken[user]:
            continue
        taken[user] = True
        inside[count] = user
        count += 1
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            value = np.float32(closeness[user] * inward[tie])
            if value > closeness[ties.neighbors[tie]]:
                closeness[ties.neighbors[tie]] = value
                place = min(max(bucket, (0x3F800000 - int(value.view(np.int32))) >> 20), _BUCKETS - 1)
                below[tie] = top[place]
                top[place] = tie
    return inside[:count]


@kernel
def cut_out(ties: Ties, inward: Floats, outward: Floats, strongest: Floats, inside: Ints) -> Region:
    users = np.empty(len(strongest), np.int32)
    slot = np.zeros(len(strongest), np.int32)
    room = 0
    for i in range(len(inside)):
        users[i] = inside[i]
        slot[inside[i]] = i + 1
        room += ties.starts[inside[i] + 1] - ties.starts[inside[i]]
    arcs = Arcs(
        np.zeros(len(inside) + 1, np.int64), np.empty(len(inside), np.int64), np.empty(room, np.int32), np.empty(room)
    )
    way_out = np.zeros(min(len(strongest), len(inside) + room))
    count, filled = len(inside), 0
    for i in range(len(inside)):
        for to_rim in (False, True):
            arcs.exits[i] = filled
            for tie in range(ties.starts[inside[i]], ties.starts[inside[i] + 1]):
                other = ties.neighbors[tie]
                if to_rim == (0 < slot[other] <= len(inside)):
                    continue
                if to_rim:
                    way_out[i] = max(way_out[i], outward[tie])
                if inward[tie] > 0:
                    if slot[other] == 0:
                        users[count], way_out[count] = other, strongest[other]
                        slot[other] = count = count + 1
                    arcs.heads[filled], arcs.probabilities[filled] = slot[other] - 1, inward[tie]
                    filled += 1
        arcs.starts[i + 1] = filled
    _pass_inward(arcs, way_out)
    return Region(users[:count], arcs, way_out[:count])


@kernel
def _pass_inward(arcs: Arcs, way_out: Floats) -> None:
    """Extend the one-arc ways out to paths. Sweeps start at the edge, so few are needed."""
    fresh = np.ones(len(arcs.exits), np.bool_)
    again = True
    while again:
        again = False
        for user in range(len(fresh) - 1, -1, -1):
            if fresh[user]:
                fresh[user] = False
                for arc in range(arcs.starts[user], arcs.exits[user]):
                    value = arcs.probabilities[arc] * way_out[user]
                    if value > way_out[arcs.heads[arc]]:
                        way_out[arcs.heads[arc]] = value
                        fresh[arcs.heads[arc]] = again = True
