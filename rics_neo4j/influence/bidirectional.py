"""Exact weights for a few users, by searching forwards from each until it meets the region.

The region's rows already hold the best paths that stay inside it. From a user x reached with
probability f, any better path must leave the region and come in again, so it is worth at most
f × way_out(x) × way_in. The search goes on from x only while that could still improve on some target user.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import without_negligible
from rics_neo4j.influence.rows import BATCH_SIZE, relax
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints
from rics_neo4j.kernels.jit import halted, kernel
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.util.clock import THREADS, Clock


class Paths(NamedTuple):
    """What a region knows of the paths into the target."""

    slot: Ints
    """By position, 1 + the user's place in the region and its rim; else 0."""
    rows: Floats
    """By batch of target users, place and column."""
    way_in: Floats
    """By batch and column."""
    way_out: Floats
    """By place."""


def bidirectional_influences(packed: Packed, paths: Paths, users: Ints, budget: float) -> Floats:
    """Each user's exact influence on each target user. NaN for one whose search would pass over `budget` arcs."""
    search = partial(_search_forwards, packed.ties, packed.outward, packed.strongest, paths)
    shares = np.array_split(users, min(THREADS, 1 + len(users) // 8))
    influence = np.concatenate(Clock().run_all(partial(search, share, int(budget)) for share in shares))
    return without_negligible(influence.reshape(len(users), paths.way_in.size))


@kernel
def _search_forwards(
    ties: Ties, outward: Floats, strongest: Floats, paths: Paths, users: Ints, budget: int, stop: Bytes
) -> Floats:
    influence = np.empty((len(users), len(paths.way_in), BATCH_SIZE))
    reached = np.zeros(len(strongest))
    queue, values = np.empty(budget + 1, np.int32), np.empty(budget + 1)
    for i in range(len(users)):
        best = influence[i]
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
                    for column in range(BATCH_SIZE):
                        promising |= leaving * paths.way_in[batch, column] > best[batch, column]
                left -= promising * (ties.starts[user + 1] - ties.starts[user])
                if left < 0:
                    break
                for tie in range(ties.starts[user], ties.starts[user + 1] if promising else 0):
                    if value * outward[tie] > reached[ties.neighbors[tie]]:
                        queue[back] = ties.neighbors[tie]
                        values[back] = reached[ties.neighbors[tie]] = value * outward[tie]
                        back += 1
            front += 1
        if front < back:
            best.fill(np.nan)
        for user in queue[:back]:
            reached[user] = 0.0
    return influence
