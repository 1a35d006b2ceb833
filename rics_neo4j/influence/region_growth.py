"""The part of the network with the most influence on the target, as a graph of its own.

Any region gives valid bounds, so it is grown by a bucket queue that is only roughly in order.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.influence.bellman_ford import Arcs
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Longs
from rics_neo4j.kernels.jit import halted, kernel, prefetch, step
from rics_neo4j.kernels.ties import Ties

_BUCKETS = 1024  # Eight for each halving of the probability.


class Region(NamedTuple):
    """The part of the network around a target.

    `users` lists the target, the rest of the inside, then the rim: outsiders with an arc to the inside.
    """

    users: Ints
    slot: Ints
    """By position, 1 + the place in `users`; else 0."""
    arcs: Arcs
    """Reversed, since values flow from the target. Users go by their place."""
    way_out: Floats
    """For those inside, their best probability of reaching an outsider; for the rim, their strongest arc."""


@kernel
def grow(ties: Ties, inward: Floats, target: Ints, limit: int, stop: Bytes) -> Ints:
    """Grow a region from the target, in falling order of best influence on any of it, to `limit` users at most."""
    closeness = np.zeros(len(ties.starts) - 1, np.float32)  # Above 1 once a user is inside.
    inside = np.empty(limit, np.int32)
    # Each bucket is a stack of (user, the item below), kept in one list.
    top = np.full(_BUCKETS, -1, np.int64)
    items = np.empty((len(inward), 2), np.int32)
    count = bucket = pushed = 0
    for user in target:
        closeness[user] = 1.0
    while count < limit and bucket < _BUCKETS and not halted(stop):
        if count < len(target):
            user = target[count]
        elif top[bucket] < 0:
            bucket += 1
            continue
        else:
            user, top[bucket] = items[top[bucket], 0], items[top[bucket], 1]
            _fetch_ties(ties.starts, ties.neighbors, inward, items[max(top[bucket], 0), 0])
        own = closeness[user]
        if own > 1:
            continue
        closeness[user] = 2.0
        inside[count] = user
        count += 1
        for tie in range(np.uint64(ties.starts[user]), np.uint64(ties.starts[user + 1])):
            other, value = np.uint32(ties.neighbors[tie]), np.float32(own * inward[tie])
            if value > closeness[other]:
                closeness[other] = value
                place = min(max(bucket, (0x3F800000 - int(value.view(np.int32))) >> 20), _BUCKETS - 1)
                items[pushed, 0], items[pushed, 1] = other, top[place]
                top[place] = pushed
                pushed += 1
    return inside[:count]


@step
def _fetch_ties(starts: Longs, neighbors: Ints, probabilities: Floats, user: int) -> None:
    """Start loading the ties of a user whose turn comes soon."""
    prefetch(neighbors, starts[user])
    prefetch(probabilities, starts[user])
    prefetch(probabilities, starts[user] + 8)


@kernel
def cut_out(ties: Ties, inward: Floats, outward: Floats, strongest: Floats, inside: Ints, stop: Bytes) -> Region:
    """The region of these users. If it was stopped, its ways out are too low to be bounds."""
    slot = np.zeros(len(strongest), np.int32)
    room = 0
    for i in range(len(inside)):
        slot[inside[i]] = i + 1
        room += ties.starts[inside[i] + 1] - ties.starts[inside[i]]
    users = np.empty(min(len(strongest), len(inside) + room) + 1, np.int32)
    way_out = np.zeros(len(users))
    starts, exits = np.zeros(len(inside) + 1, np.int64), np.empty(len(inside), np.int64)
    heads, probabilities = np.empty(room, np.int32), np.empty(room)
    count = len(inside)
    for i in range(len(inside)):
        _fetch_ties(ties.starts, ties.neighbors, inward, inside[min(i + 4, len(inside) - 1)])
        user = users[i] = inside[i]
        # Arcs to the inside fill the user's range from the front, and the others from the back.
        front = starts[i]
        back = starts[i + 1] = front + ties.starts[user + 1] - ties.starts[user]
        leaving = 0.0
        for tie in range(np.uint64(ties.starts[user]), np.uint64(ties.starts[user + 1])):
            other = np.uint32(ties.neighbors[tie])
            new = (slot[other] == 0) & (inward[tie] > 0)
            users[count] = other
            count += new
            place = slot[other] = count if new else slot[other]
            within = (place > 0) & (place <= len(inside))
            leaving = max(leaving, 0.0 if within else outward[tie])
            back -= not within
            arc = front if within else back
            front += within
            heads[arc], probabilities[arc] = max(place - 1, 0), inward[tie]  # Without a place, the probability is 0.
        exits[i], way_out[i] = front, leaving
    for i in range(len(inside), count):
        way_out[i] = strongest[users[i]]
    arcs = Arcs(starts, exits, heads, probabilities)
    _pass_inward(arcs, way_out, stop)
    return Region(users[:count], slot, arcs, way_out[:count])


@kernel
def _pass_inward(arcs: Arcs, way_out: Floats, stop: Bytes) -> None:
    """Extend the one-arc ways out to paths."""
    queue = np.arange(len(arcs.exits) - 1, -1, -1)
    waiting = np.ones(len(queue), np.bool_)
    front, back = 0, len(queue)
    while front < back and not halted(stop):
        user = queue[front % len(queue)]
        front += 1
        waiting[user] = False
        for arc in range(arcs.starts[user], arcs.exits[user]):
            head, value = arcs.heads[arc], arcs.probabilities[arc] * way_out[user]
            if value > way_out[head]:
                way_out[head] = value
                if not waiting[head]:
                    waiting[head], queue[back % len(queue)] = True, head
                    back += 1
