"""Every user's weight, their summed influence on the target, between a lower and an upper bound.

A path from u to the target user v either stays inside a region, or leaves it and comes in again. So
inf(u, v) is at least its value inside, and at most the larger of that and u's best way out times the
best way in to v. Near the target the two agree long before the region is the whole network.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints
from rics_neo4j.index.packed import Packed
from rics_neo4j.jit import Clock, kernel
from rics_neo4j.search import region
from rics_neo4j.search.lanes import LANES, Arcs, new_rows, propagate

_GROUPS = 8
"""Batches are summed in this many fixed groups, so that rounding does not depend on the number of threads."""


@dataclass(frozen=True)
class Weights:
    """Bounds for the listed `users`. Nobody else weighs more than `beyond`."""

    users: Ints
    lower: Floats
    upper: Floats
    beyond: float
    inside: int
    """The size of the region."""
    exact: bool
    """Whether the bounds agree for everyone."""
    complete: bool = True
    """False if time ran out before every target user was counted."""


def weigh(packed: Packed, target: Ints, limit: int, clock: Clock) -> Weights:
    """Weights from a region of about `limit` users."""
    limit = max(limit, len(target))
    if limit >= len(packed):
        area, sources = _everyone(packed), target
    else:
        inside = clock.run(region.grow, packed.ties, packed.inward, target, limit)
        if clock.expired:
            return Weights(target[:0], np.zeros(0), np.zeros(0), float(len(target)), 0, exact=False, complete=False)
        area = region.cut_out(packed.ties, packed.inward, packed.outward, packed.strongest, inside)
        sources = np.arange(len(target), dtype=np.int32)
    batches = [sources[first : first + LANES] for first in range(0, len(sources), LANES)]
    groups = clock.run_all(partial(_weigh_group, area, batches[g::_GROUPS]) for g in range(min(_GROUPS, len(batches))))
    lower, upper, ways_in, counted = groups[0]
    for more in groups[1:]:
        lower += more[0]
        upper += more[1]
        ways_in += more[2]
        counted += more[3]
    missed = len(target) - counted
    if missed:  # Any path starts with an arc, so that arc bounds the influence on a target user not yet counted.
        upper += missed * packed.strongest[area.users]
    # Past the rim, a path needs one more arc before it can take a way in.
    beyond = packed.highest_probability * (ways_in + missed) if len(area.users) < len(packed) else 0.0
    exact = not missed and ways_in == 0
    return Weights(area.users, lower, upper, beyond, len(area.arcs.exits), exact, complete=not missed)


def exact_weights(packed: Packed, users: Ints, target: Ints, clock: Clock) -> Floats:
    """The weights of a few users, found forwards over the whole network. NaN where time ran out."""
    arcs = Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, packed.outward)

    def batch(sources: Ints, stop: Bytes) -> Floats:
        rows = new_rows(0 if stop[0] else len(packed))
        if not len(rows) or not propagate(arcs, sources, rows, stop):
            return np.full(len(sources), np.nan)
        return np.asarray(rows[target].sum(axis=0)[: len(sources)])

    return np.concatenate(clock.run_all(partial(batch, users[i : i + LANES]) for i in range(0, len(users), LANES)))


def _everyone(packed: Packed) -> region.Region:
    arcs = Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, packed.inward)
    return region.Region(np.arange(len(packed), dtype=np.int32), arcs, np.zeros(len(packed)))


def _weigh_group(area: region.Region, batches: list[Ints], stop: Bytes) -> tuple[Floats, Floats, float, int]:
    rows = new_rows(len(area.users))
    lower, upper = np.zeros(len(rows)), np.zeros(len(rows))
    ways_in, counted = 0.0, 0
    for sources in batches:
        if not propagate(area.arcs, sources, rows, stop):
            break
        ways_in += add_up(rows, len(area.arcs.exits), area.way_out, lower, upper)
        counted += len(sources)
    return lower, upper, ways_in, counted


@kernel
def add_up(rows: Floats, inside: int, way_out: Floats, lower: Floats, upper: Floats) -> float:
    """Add the rows to the bounds and clear them. Returns the sum of the best ways in."""
    way_in = np.zeros(LANES)
    for user in range(inside, len(rows)):
        for lane in range(LANES):
            way_in[lane] = max(way_in[lane], rows[user, lane])
    for user in range(len(rows)):
        low = high = 0.0
        for lane in range(LANES):
            low += rows[user, lane]
            high += max(rows[user, lane], way_out[user] * way_in[lane])
            rows[user, lane] = 0.0
        lower[user] += low
        upper[user] += high
    total = 0.0
    for lane in range(LANES):
        total += way_in[lane]
    return total
