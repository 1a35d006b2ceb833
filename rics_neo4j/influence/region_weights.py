"""Bounds on the weights from a region around the target. This route suits a target that lies together.

A path from u to the target user v either stays inside the region, or leaves it and comes in again. So
inf(u, v) is at least its value inside, and at most the larger of that and u's best way out times the
best way in to v. Near the target the two agree long before the region is the whole network.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import NEGLIGIBLE, Arcs, propagate
from rics_neo4j.influence.bidirectional import Paths
from rics_neo4j.influence.bounds import Bounds, summed_in_groups
from rics_neo4j.influence.region_growth import Region, cut_out, grow
from rics_neo4j.influence.rows import BATCH_SIZE, new_rows
from rics_neo4j.influence.target import Target, values_by_batch
from rics_neo4j.kernels.arrays import Bytes, Floats
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.util.clock import Clock

_MAX_KEPT_BYTES = 512 << 20
"""A region's rows are kept for the bidirectional search if they fit in this."""


class RegionalBounds(NamedTuple):
    bounds: Bounds
    inside: int
    """The size of the region."""
    paths: Paths | None

    @property
    def exact(self) -> bool:
        """Whether no path comes in from outside the region, so that every weight is known."""
        return self.bounds.beyond == 0


def weigh_region(packed: Packed, target: Target, limit: int, clock: Clock) -> RegionalBounds | None:
    """Bounds from a region of about `limit` users; exact weights if that is everyone. None if time ran out."""
    limit = max(limit, len(target.users))
    if limit >= len(packed):
        area, sources = _everyone(packed), target.users
    else:
        grown = clock.run(grow, packed.ties, packed.inward, target.users, limit)
        area = clock.run(cut_out, packed.ties, packed.inward, packed.outward, packed.strongest, grown)
        if clock.expired:
            return None
        sources = np.arange(len(target.users), dtype=np.int32)
    values = values_by_batch(target)
    batches, places, inside = len(values), len(area.users), len(area.arcs.exits)
    keep_rows = places > inside and batches * places * BATCH_SIZE * 8 <= _MAX_KEPT_BYTES
    kept = new_rows(batches * places).reshape(batches, places, BATCH_SIZE) if keep_rows else None
    way_in = np.zeros((batches, BATCH_SIZE))

    def add_batches(own: Sequence[int], sums: Floats, stop: Bytes) -> None:
        scratch = new_rows(0 if keep_rows else places)
        for batch in own:
            rows = scratch if kept is None else kept[batch]
            if stop[0] or not propagate(area.arcs, sources[batch * BATCH_SIZE : (batch + 1) * BATCH_SIZE], rows, stop):
                return
            add_up(rows, values[batch], inside, area.way_out, way_in[batch], *sums)

    sums = summed_in_groups(add_batches, range(batches), places, clock)
    if sums is None:
        return None
    lower, upper = sums
    # Past the rim, a path needs one more arc before it can take a way in.
    beyond = packed.highest_probability * float((way_in * values).sum())
    paths = None if kept is None else Paths(area.slot, kept, way_in, area.way_out)
    return RegionalBounds(Bounds(area.users, lower, upper, beyond), inside, paths)


def _everyone(packed: Packed) -> Region:
    arcs = Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, packed.inward)
    users = np.arange(len(packed), dtype=np.int32)
    return Region(users, users + 1, arcs, np.zeros(len(packed)))


@kernel
def add_up(
    rows: Floats, values: Floats, inside: int, way_out: Floats, way_in: Floats, lower: Floats, upper: Floats
) -> None:
    """Find the best way in to each column, and add the rows to the bounds, each column times its value."""
    best = np.zeros(BATCH_SIZE)
    for user in range(inside, len(rows)):
        for column in range(BATCH_SIZE):
            best[column] = max(best[column], rows[user, column])
    for column in range(BATCH_SIZE):
        way_in[column] = best[column]
    for user in range(len(rows)):
        low = high = 0.0
        for column in range(BATCH_SIZE):
            low += values[column] * (rows[user, column] if rows[user, column] >= NEGLIGIBLE else 0.0)
            most = max(rows[user, column], way_out[user] * best[column])
            high += values[column] * (most if most >= NEGLIGIBLE else 0.0)
        lower[user] += low
        upper[user] += high
