"""Every user's weight, their summed influence on the target, between a lower and an upper bound.

A path from u to the target user v either stays inside a region, or leaves it and comes in again. So
inf(u, v) is at least its value inside, and at most the larger of that and u's best way out times the
best way in to v. Near the target the two agree long before the region is the whole network.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints
from rics_neo4j.clock import THREADS, Clock
from rics_neo4j.index.packed import Packed
from rics_neo4j.jit import kernel
from rics_neo4j.search import region
from rics_neo4j.search.lanes import LANES, Arcs, new_rows, propagate
from rics_neo4j.search.meeting import Paths, meet

_GROUPS = 8
"""Batches are summed in this many fixed groups, so that rounding does not depend on the number of threads."""
_KEPT_BYTES = 512 << 20
"""A region's rows are kept for `meet` if they fit in this."""


@dataclass(frozen=True)
class Weights:
    """Bounds for the listed `users`. Nobody else weighs more than `beyond`."""

    users: Ints
    lower: Floats
    upper: Floats
    beyond: float
    inside: int = 0
    """The size of the region."""
    exact: bool = False
    """Whether the bounds agree for everyone."""
    complete: bool = False
    """False if time ran out before every target user was counted."""
    paths: Paths | None = None


def weigh(packed: Packed, target: Ints, limit: int, clock: Clock) -> Weights:
    """Weights from a region of about `limit` users."""
    limit = max(limit, len(target))
    if limit >= len(packed):
        area, sources = _everyone(packed), target
    else:
        inside = clock.run(region.grow, packed.ties, packed.inward, target, limit)
        if clock.expired:
            return Weights(target[:0], np.zeros(0), np.zeros(0), float(len(target)))
        area = region.cut_out(packed.ties, packed.inward, packed.outward, packed.strongest, inside)
        sources = np.arange(len(target), dtype=np.int32)
    batches, places = -(-len(target) // LANES), len(area.users)
    keep = places > len(area.arcs.exits) and batches * places * LANES * 8 <= _KEPT_BYTES
    kept = new_rows(keep * batches * places).reshape(keep * batches, places, LANES)
    way_in = np.zeros((batches, LANES))

    def weigh_group(group: int, stop: Bytes) -> tuple[Floats, Floats, int]:
        lower, upper, counted = np.zeros(places), np.zeros(places), 0
        scratch = new_rows(0 if keep else places)
        for batch in range(group, batches, _GROUPS):
            own, rows = sources[batch * LANES : (batch + 1) * LANES], kept[batch] if keep else scratch
            if stop[0] or not propagate(area.arcs, own, rows, stop):
                break
            add_up(rows, len(area.arcs.exits), area.way_out, way_in[batch], lower, upper)
            counted += len(own)
        return lower, upper, counted

    (lower, upper, counted), *others = clock.run_all(partial(weigh_group, g) for g in range(min(_GROUPS, batches)))
    for more in others:
        lower += more[0]
        upper += more[1]
        counted += more[2]
    missed = len(target) - counted
    if missed:  # Any path starts with an arc, so that arc bounds the influence on a target user not yet counted.
        upper += missed * packed.strongest[area.users]
    # Past the rim, a path needs one more arc before it can take a way in.
    beyond = packed.highest_probability * float(way_in.sum() + missed) if places < len(packed) else 0.0
    paths = Paths(area.slot, kept, way_in, area.way_out) if keep and not missed else None
    return Weights(
        area.users, lower, upper, beyond, len(area.arcs.exits), not (missed or way_in.any()), not missed, paths
    )


def sharpen(packed: Packed, paths: Paths, users: Ints, clock: Clock) -> Floats:
    """The exact weights of a few users, where that is cheaper than a wider region. NaN for the others."""
    search = partial(meet, packed.ties, packed.outward, packed.strongest, paths)
    shares = np.array_split(users, min(THREADS, 1 + len(users) // 8))
    return np.concatenate(clock.run_all(partial(search, share, 4 * len(paths.way_out)) for share in shares))


def influences(packed: Packed, users: Ints, target: Ints, clock: Clock) -> Floats:
    """inf(u, v), a row for each of a few users and a column a target user, found forwards. NaN where time ran out."""
    arcs = Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, packed.outward)

    def batch(sources: Ints, stop: Bytes) -> Floats:
        rows = new_rows(len(packed))
        if stop[0] or not propagate(arcs, sources, rows, stop):
            return np.full((len(sources), len(target)), np.nan)
        return rows[target].T[: len(sources)]

    return np.concatenate(clock.run_all(partial(batch, users[i : i + LANES]) for i in range(0, len(users), LANES)))


def _everyone(packed: Packed) -> region.Region:
    arcs = Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, packed.inward)
    users = np.arange(len(packed), dtype=np.int32)
    return region.Region(users, users + 1, arcs, np.zeros(len(packed)))


@kernel
def add_up(rows: Floats, inside: int, way_out: Floats, way_in: Floats, lower: Floats, upper: Floats) -> None:
    """Find the best way in to each lane, and add the rows to the bounds."""
    best = np.zeros(LANES)
    for user in range(inside, len(rows)):
        for lane in range(LANES):
            best[lane] = max(best[lane], rows[user, lane])
    for lane in range(LANES):
        way_in[lane] = best[lane]
    for user in range(len(rows)):
        low = high = 0.0
        for lane in range(LANES):
            low += rows[user, lane]
            high += max(rows[user, lane], way_out[user] * best[lane])
        lower[user] += low
        upper[user] += high
