"""Compute a whole index in memory."""

from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index import coarse, cost_model, metis
from rics_neo4j.index.adjacency import Adjacency, renumbered, thinned, ties_of
from rics_neo4j.index.aggregates import own_bits
from rics_neo4j.index.boundary import boundary_bounds
from rics_neo4j.index.cohesion import check_density, core_numbers, truss_numbers
from rics_neo4j.index.packed import UNREACHABLE, Packed, with_derived
from rics_neo4j.index.partition import Entry, Splitter, partition
from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.ties import EVERYONE, Ties, over_ties, within
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.network import Network
from rics_neo4j.util.background import in_background, result_of
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import task

MANY_TIES = 4_000_000
_KEPT_TIES = 3
"""A network with many ties is partitioned by so many of each user's, which saves most of the time and memory."""


@dataclass(frozen=True)
class Index:
    """`order` gives the network's number for the user at each position. All other arrays go by position."""

    settings: IndexSettings
    order: Ints
    entries: list[Entry]
    packed: Packed
    bits: Bytes
    """Keyword bit vectors by user and radius, from 0: the user's own."""
    support: Ints
    """By user and radius from 1, a bound on the triangles of any tie in the ball."""
    partition_cost: float


def build_index(network: Network, settings: IndexSettings) -> Index:
    clock = Clock()
    order, entries, (ties, outward, inward) = _arrange(network, settings)
    sizes = [entry.end - entry.first for entry in entries if entry.leaf]
    leaf_of = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
    # These use one core each, as do the packing and the peeling that they overlap.
    pivots = in_background(partial(_pivot_distances, ties, settings.pivots))
    cost = in_background(partial(cost_model.cost, ties, leaf_of, settings.max_radius))
    with task("Packing the graph"):
        degrees = np.diff(ties.starts).astype(np.int32)
        vocabulary, users = _pack_users(network, order)
        strongest = over_ties(np.maximum, ties, outward)
    tie_support, tie_trussness = truss_numbers(ties, clock)
    with task("Computing bounds"):
        columns = {
            **users,
            "degrees": degrees,
            "neighbors": ties.neighbors,
            "outward": outward,
            "inward": inward[:0] if np.array_equal(inward, outward) else inward,
            "tie_trussness": tie_trussness,
            "strongest": strongest,
            "user_trussness": over_ties(np.maximum, ties, tie_trussness),
            "user_coreness": core_numbers(ties, degrees.copy()),
            "user_pivots": result_of(pivots).ravel(),
            "user_boundary": boundary_bounds(ties, outward, strongest, settings.max_radius, clock).ravel(),
        }
        packed = Packed(with_derived(columns), vocabulary)
        bits = _over_balls(np.bitwise_or, ties, own_bits(packed, settings.bits), settings.max_radius)
        support = _over_balls(np.maximum, ties, over_ties(np.maximum, ties, tie_support), settings.max_radius)[:, 1:]
        return Index(settings, order, entries, packed, bits, support, result_of(cost))


def _arrange(network: Network, settings: IndexSettings) -> tuple[Ints, list[Entry], Adjacency]:
    """The users in the order of the hierarchy, its entries, and the ties in that order."""
    with task("Listing the ties"):
        ties = ties_of(len(network.ids), network.sources, network.targets)
        check_density(ties, network.ids)
    large = len(ties.neighbors) > MANY_TIES
    split: Splitter = coarse.split if large else metis.split
    if settings.partitioner == "cost-model":
        split = partial(cost_model.split, radius=settings.max_radius)
    with task("Partitioning", len(network.ids)) as advance:
        order, entries = partition(thinned(ties, _KEPT_TIES) if large else ties, settings, split, advance)
    with task("Ordering the ties"):
        return order, entries, renumbered(network, ties, order)


def _pack_users(network: Network, order: Ints) -> tuple[list[str], dict[str, NDArray[Any]]]:
    users = order.tolist()
    columns: dict[str, NDArray[Any]] = {"id_ranks": order}
    for what, texts in (("id", network.ids), ("name", network.names)):
        encoded = [texts[user].encode() for user in users]
        columns[f"{what}_lengths"] = np.fromiter(map(len, encoded), np.int32)
        columns[f"{what}_text"] = np.frombuffer(bytearray().join(encoded), np.uint8)
    folded = {keyword: number for number, keyword in enumerate(network.vocabulary)}
    numbers = {spelling: folded[fold(spelling)] for spelling in set(chain.from_iterable(network.keywords))}
    columns["keyword_counts"] = np.fromiter((len(network.keywords[user]) for user in users), np.int32)
    columns["keyword_numbers"] = np.fromiter((numbers[word] for u in users for word in network.keywords[u]), np.int32)
    return list(network.vocabulary.values()), columns


def _over_balls(combine: np.ufunc, ties: Ties, own: NDArray[Any], max_radius: int) -> NDArray[Any]:
    """By user and radius from 0, the combination of `own` over the ball. `combine` must ignore repeats."""
    balls = np.stack([own] * (max_radius + 1), axis=1)
    block = 1 << 15  # Users at a time: a value for every tie of the network at once may not fit in memory.
    for radius in range(1, max_radius + 1):
        smaller = np.ascontiguousarray(balls[:, radius - 1])
        for first in range(0, len(own), block):
            starts = ties.starts[first : first + block + 1]
            part = Ties(starts - starts[0], ties.neighbors[starts[0] : starts[-1]])
            around = over_ties(combine, part, smaller.take(part.neighbors, axis=0))
            balls[first : first + block, radius] = combine(smaller[first : first + block], around)
    return balls


def _pivot_distances(ties: Ties, pivots: int) -> NDArray[np.int16]:
    """Hops to each pivot. The first has the most ties; each next one is the farthest reached from those before.

    Capped at `UNREACHABLE`, the distances of tied users stay within 1 of each other, which is all the bound needs.
    """
    degrees = np.diff(ties.starts)
    distances = np.empty((len(degrees), pivots), np.int16)
    pivot = degrees.argmax()
    for column in range(pivots):
        seen = within(ties, EVERYONE, np.array([pivot], np.int32), UNREACHABLE)[1]
        distances[:, column] = np.where(seen > 0, seen - 1, UNREACHABLE)
        nearest = distances[:, : column + 1].min(axis=1)
        pivot = np.where(nearest == UNREACHABLE, 0, nearest).argmax()
    return distances
