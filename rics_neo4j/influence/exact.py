"""The exact influence of a few users on the target. Only Ctrl-C stops these searches, not a deadline."""

from collections.abc import Callable
from functools import partial

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import Arcs, propagate, without_negligible
from rics_neo4j.influence.bidirectional import bidirectional_influences
from rics_neo4j.influence.region_weights import weigh_region
from rics_neo4j.influence.rows import BATCH_SIZE, new_rows
from rics_neo4j.influence.sweeps import sweep_from
from rics_neo4j.influence.target import Target, part_of, valued_alike
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints
from rics_neo4j.util.clock import Clock

LARGE_NETWORK = 100_000
"""From so many users on, their rows are far larger than the processor's cache."""
SMALL_TARGET = 1 / 1000
"""Up to this share of the network, searching from both ends beats searching all of it, unless hubs are in the way."""
_SMALL_IF_FADING = 1 / 8
"""Of that, where influence fades. Each search then passes far more arcs."""
_REGION_SHARE = 1 / 16
_TRIAL_USERS = 4


def influences(packed: Packed, users: Ints, target: Ints) -> Floats:
    """Each user's exact influence on each target user, with a row for each user."""
    return _search_forwards(packed, users, lambda rows: without_negligible(rows[target]).T)


def exact_weights(packed: Packed, users: Ints, target: Target) -> Floats:
    small = SMALL_TARGET * len(packed) * (_SMALL_IF_FADING if packed.fades and len(packed) >= LARGE_NETWORK else 1)
    if len(users) <= 2 * BATCH_SIZE and len(target.users) <= small:
        weights = _from_both_ends(packed, users, target)
        if weights is not None:
            return weights
    return _search_forwards(
        packed, users, lambda rows: (without_negligible(rows[target.users]) * target.values[:, None]).sum(axis=0)
    )


def _search_forwards(packed: Packed, users: Ints, by_source: Callable[[Floats], Floats]) -> Floats:
    if len(packed) >= LARGE_NETWORK:
        batches = (users[i : i + BATCH_SIZE] for i in range(0, len(users), BATCH_SIZE))
        rows_of = partial(sweep_from, packed.ties, packed.outward, packed.inward)
        return np.concatenate([by_source(rows_of(sources))[: len(sources)] for sources in batches])
    arcs = Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, packed.outward)

    def batch(sources: Ints, stop: Bytes) -> Floats:
        rows = new_rows(len(packed))
        if not stop[0]:
            propagate(arcs, sources, rows, stop)
        return by_source(rows)[: len(sources)]

    return np.concatenate(
        Clock().run_all(partial(batch, users[i : i + BATCH_SIZE]) for i in range(0, len(users), BATCH_SIZE))
    )


def _from_both_ends(packed: Packed, users: Ints, target: Target) -> Floats | None:
    """Compute influences from a region around the users, which a search from each target user meets.

    None if some search grows too long, as it does for users who lie far apart.
    """
    region = weigh_region(packed.reversed, valued_alike(users), int(_REGION_SHARE * len(packed)), Clock())
    if region is None or region.paths is None:
        return None
    weights = np.zeros(len(users))
    for part in (part_of(target, slice(_TRIAL_USERS)), part_of(target, slice(_TRIAL_USERS, None))):
        influence = bidirectional_influences(packed.reversed, region.paths, part.users, len(packed) / 4)
        weights += (influence[:, : len(users)] * part.values[:, None]).sum(axis=0)
        if np.isnan(weights).any():
            return None
    return weights
