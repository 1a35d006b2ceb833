"""Compute a whole index in memory."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index import coarse, cost_model, metis
from rics_neo4j.index.adjacency import renumbered, thinned, ties_of
from rics_neo4j.index.balls import Balls, balls_of
from rics_neo4j.index.bounds import HEADROOM, tightest_bounds
from rics_neo4j.index.cohesion import check_density
from rics_neo4j.index.packed import LAYOUT, Columns, Packed, with_derived
from rics_neo4j.index.partition import Entry, Splitter, partition
from rics_neo4j.index.pivots import pivot_distances
from rics_neo4j.index.users import pack_users
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.network import Network
from rics_neo4j.util.background import in_background, result_of
from rics_neo4j.util.progress import task

MANY_TIES = 4_000_000
_KEPT_TIES = 3
"""A network with many ties is partitioned by so many of each user's, which saves most of the time and memory."""


@dataclass(frozen=True)
class Index:
    """A built index, before it is stored.

    `order` gives the network's number for the user at each position. All other arrays go by position.
    """

    settings: IndexSettings
    order: Ints
    entries: list[Entry]
    packed: Packed
    balls: Balls
    partition_cost: float


def build_index(network: Network, settings: IndexSettings, of_nodes: Columns | None = None) -> Index:
    """Partition a network, and compute its bounds.

    `of_nodes` has further columns to store, with a value for each user of the network.
    """
    order, entries, ties, columns = _arrange(network, settings)
    sizes = [entry.end - entry.first for entry in entries if entry.leaf]
    leaf_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    # These use one core each, as do the packing and the peeling that they overlap.
    pivots = in_background(partial(pivot_distances, ties, settings.pivots))
    cost = in_background(partial(cost_model.cost, ties, leaf_of, settings.max_radius))
    with task("Packing the graph"):
        columns |= _pack_users(network, order) | {name: values[order] for name, values in (of_nodes or {}).items()}
    columns |= tightest_bounds(ties, columns["outward"], columns["strongest"], settings.max_radius)
    with task("Measuring balls"):
        columns["user_boundary"] *= HEADROOM
        columns["user_pivots"] = result_of(pivots).ravel()
        unused = {name: np.empty(0, kind) for name, (kind, _) in LAYOUT.items()}
        packed = Packed(with_derived(unused | columns), list(network.vocabulary.values()))
        return Index(settings, order, entries, packed, balls_of(packed, settings), result_of(cost))


def _arrange(network: Network, settings: IndexSettings) -> tuple[Ints, list[Entry], Ties, dict[str, NDArray[Any]]]:
    """The users in the order of the hierarchy, its entries, and the ties in that order with their columns."""
    with task("Listing the ties"):
        ties = ties_of(len(network.ids), network.sources, network.targets)
        check_density(ties, network.ids.__getitem__)
    large = len(ties.neighbors) > MANY_TIES
    split: Splitter = coarse.split if large else metis.split
    if settings.partitioner == "cost-model":
        split = partial(cost_model.split, radius=settings.max_radius)
    with task("Partitioning", len(network.ids)) as advance:
        order, entries = partition(thinned(ties, _KEPT_TIES) if large else ties, settings, split, advance)
    with task("Ordering the ties"):
        adjacency = renumbered(network, ties, order)
        columns = adjacency.columns()
        if network.weights is not None:
            columns["weights"] = renumbered(replace(network, probabilities=network.weights), ties, order).outward
        return order, entries, adjacency.ties, columns


def _pack_users(network: Network, order: Ints) -> dict[str, NDArray[Any]]:
    users, numbers = order.tolist(), {keyword: number for number, keyword in enumerate(network.vocabulary)}
    ids, names = [network.ids[user] for user in users], [network.names[user] for user in users]
    return {"id_ranks": order, **pack_users(ids, names, [network.keywords[user] for user in users], numbers)}
