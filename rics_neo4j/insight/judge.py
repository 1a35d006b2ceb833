"""Whether a set that the user brings is a community, and why not."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import networkx as nx

from rics_neo4j.index.packed import Packed
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.errors import full_stop, listing
from rics_neo4j.util.spelling import param


class Judgment(NamedTuple):
    why_not: tuple[str, ...]
    center: int | None


def judge(packed: Packed, query: Query, roles: Roles, weights: dict[int, float]) -> Judgment:
    """`weights` has the members."""
    faults = [_sentence(packed, users, what) for users, what in _barred(packed, query, roles, weights) if users]
    if len(weights) > query.size:
        faults.insert(
            0,
            f"It has {len(weights):,} members, and the size is {query.size:,}. "
            f"For a fair match, add {param('size', len(weights))}.",
        )
    if query.relaxed:
        return Judgment(tuple(faults), None)
    loose, center = _cohesion(packed, query, sorted(weights, key=lambda user: (-weights[user], packed.id_of(user))))
    return Judgment((*faults, *loose), center)


def _barred(packed: Packed, query: Query, roles: Roles, weights: dict[int, float]) -> Iterator[tuple[set[int], str]]:
    asked = set(map(fold, query.keywords))
    barred = {user for user in weights if not roles.candidates[user]}
    for users, what in (
        (set(roles.target.tolist()), "In the target itself"),
        (
            {user for user in barred if asked and asked.isdisjoint(map(fold, packed.keywords_of(user)))},
            "Without any of the keywords",
        ),
        (set(packed.positions(query.exclude).tolist()), "Excluded"),
    ):
        yield users & barred, what
        barred -= users
    yield barred, f"Fewer than {query.min_distance} hops from the target"
    if query.relaxed:
        yield {user for user, weight in weights.items() if not weight}, "Without any path into the target"


def _cohesion(packed: Packed, query: Query, members: list[int]) -> tuple[list[str], int | None]:
    """What is wrong with the ties among the members, or else the first of them who can be the center."""
    ties, own = packed.ties, set(members)
    graph: Any = nx.Graph(
        {user: own.intersection(ties.neighbors[ties.starts[user] : ties.starts[user + 1]].tolist()) for user in members}
    )
    if query.structure == "core":
        loose, what = (
            {user for user in members if graph.degree[user] < query.k},
            f"With fewer than {query.k} ties in the set",
        )
    else:
        graph = nx.k_truss(graph, query.k)
        loose, what = own - set(graph), f"In no {query.k}-truss of the set"
    if loose:
        return [_sentence(packed, loose, what)], None
    if (parts := nx.number_connected_components(graph)) > 1:
        return [f"Its {query.k}-{query.structure} falls into {parts:,} parts."], None
    if nx.eccentricity(graph, members[0]) <= 2 * query.radius:
        for user in members:
            if len(nx.single_source_shortest_path_length(graph, user, query.radius)) == len(members):
                return [], user
    return [f"No member has all the others within radius {query.radius}."], None


def _sentence(packed: Packed, users: Iterable[int], what: str) -> str:
    ids = sorted(map(packed.id_of, users))
    return full_stop(f"{what} ({len(ids):,}): {listing(ids, 5)}")
