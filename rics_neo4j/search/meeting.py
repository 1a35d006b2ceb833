"""Exact weights for a few users, by searching forwards from each until it meets the region.

The region's rows already hold the best paths that stay inside it. From a user x reached with
probability f, any better path must leave the region and come in again, so it is worth at most
f × way_out(x) × way_in. The search goes on from x only while that could still improve a lane.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints
from rics_neo4j.jit import halted, kernel
from rics_neo4j.search.lanes import LANES, relax
from rics_neo4j.ties import Ties


class Paths(NamedTuple):
    """What a region knows of the paths into the target."""

    slot: Ints
    """By position, 1 + the user's place in the region and its rim; else 0."""
    rows: Floats
    """By batch of target users, place and lane."""
    way_in: Floats
    """By batch and lane."""
    way_out: Floats
    """By place."""


@kernel
def meet(ties: Ties, outward: Floats, strongest: Floats, paths: Paths, users: Ints, budget: int, stop: Bytes) -> Floats:
    """The users' weights; NaN for any whose search would pass more than `budget` arcs."""
    weights = np.full(len(users), np.nan)
    reached = np.zeros(len(strongest))
    queue, values = np.empty(budget + 1, np.int32), np.empty(budget + 1)
    best = np.empty((len(paths.way_in), LANES))
    for i in range(len(users)):
        best.fill(0.0)
        queue[0], values[0], reached[users[i]] = users[i], 1.0, 1.0
        front, back, left = 0, 1, budget
        while front < back and not halted(stop):
            user, value = queue[front], values[front]
            place = paths.slot[user] - 1
            if value == reached[user]:  # Else a better path to this user is further back in the queue.
                for batch in range(len(best) if place >= 0 else 0):
                    relax(best, batch, paths.rows[batch], place, value)
                leaving = value * (paths.way_out[place] if place >= 0 else strongest[user])
                promising = False
                for batch in range(len(best)):
                    for lane in range(LANES):
                        promising |= leaving * paths.way_in[batch, lane] > best[batch, lane]
                left -= promising * (ties.starts[user + 1] - ties.starts[user])
                if left < 0:
                    break
                for tie in range(ties.starts[user], ties.starts[user + 1] if promising else 0):
                    if value * outward[tie] > reached[ties.neighbors[tie]]:
                        queue[back] = ties.neighbors[tie]
                        values[back] = reached[ties.neighbors[tie]] = value * outward[tie]
                        back += 1
            front += 1
        if front == back:
            weights[i] = 0.0
            for total in best.ravel():
                weights[i] += total
        for user in queue[:back]:
            reached[user] = 0.0
    return weights
