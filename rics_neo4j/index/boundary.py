"""The boundary-influence bound of every user's ball, for each radius.

It is the sum, over the ball's members, of each one's best probability of reaching anyone outside
the ball. Every path from a member to a user outside starts with such a way out, so no community in
the ball has more than this much influence on any one outside user.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Floats, Ints
from rics_neo4j.kernels.jit import halted, kernel, step
from rics_neo4j.kernels.ties import Ties, breadth_first, no_filter
from rics_neo4j.util.clock import THREADS, Clock

EXACT_TIES = 1500
"""A ball whose members have more ties than this gets the loose bound, which keeps the build linear."""
_EXACT_WORK = 400_000_000
"""In a large network the limit is lower, so that all balls together have no more ties than this."""


def boundary_bounds(ties: Ties, outward: Floats, strongest: Floats, max_radius: int, clock: Clock) -> Floats:
    """For each ball, a bound on its members' influence on anyone outside it.

    A row a user, a column a radius from 1. `strongest` is each user's highest outgoing probability.
    """
    bounds = np.empty((len(strongest), max_radius))
    # Loose: a member d hops from the center needs radius - d + 1 arcs to leave. Adding that up over all
    # walks from the center counts every member at least once. The same sum over walks gives a ball's cost.
    loose, degrees = strongest, np.diff(ties.starts).astype(np.float64)
    cost = degrees
    for radius in range(1, max_radius + 1):
        loose = strongest * strongest.max(initial=0.0) ** radius + _neighbor_sums(ties, loose)
        bounds[:, radius - 1] = loose = np.minimum(loose, strongest.sum())
        cost = degrees + _neighbor_sums(ties, cost)
        limit = min(EXACT_TIES, _EXACT_WORK / len(cost))
        cheap = np.flatnonzero(np.minimum(cost, len(outward)) <= limit).astype(np.int32)
        cuts = np.linspace(0, len(cheap), THREADS + 1).astype(int)
        clock.run_all(partial(_fill_exact, ties, outward, cheap[a:b], radius, bounds) for a, b in pairwise(cuts))
    return bounds


@kernel
def _neighbor_sums(ties: Ties, values: Floats) -> Floats:
    sums = np.zeros(len(values))
    for user in range(len(values)):
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            sums[user] += values[ties.neighbors[tie]]
    return sums


@kernel
def _fill_exact(ties: Ties, outward: Floats, centers: Ints, radius: int, bounds: Floats, stop: Bytes) -> None:
    ball = np.empty(len(bounds), np.int32)
    seen = np.zeros(len(bounds), np.int32)
    way_out = np.ones(len(bounds))
    everyone = no_filter()
    for center in centers:
        if halted(stop):
            return
        ball[0] = center
        count = breadth_first(ties, everyone, radius, ball, 1, seen)
        bounds[center, radius - 1] = _leaving(ties, outward, ball[:count], way_out)
        for member in ball[:count]:
            seen[member] = 0
            way_out[member] = 1.0


@step
def _leaving(ties: Ties, outward: Floats, ball: Ints, way_out: Floats) -> float:
    """The sum, over a ball's members, of the best product on a path to the outside.

    Bellman-Ford, rim first, which settles in two or three sweeps. `way_out` is 1 outside the ball.
    """
    for member in ball:
        way_out[member] = 0.0
    total, changed = 0.0, True
    while changed:
        total, changed = 0.0, False
        for i in range(len(ball) - 1, -1, -1):
            best = way_out[ball[i]]
            for tie in range(ties.starts[ball[i]], ties.starts[ball[i] + 1]):
                best = max(best, outward[tie] * way_out[ties.neighbors[tie]])
            changed |= best > way_out[ball[i]]
            way_out[ball[i]] = best
            total += best
    return total
