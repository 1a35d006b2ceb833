"""Whether a set that the user brings is a community, and why not."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from rics_neo4j.index.packed import Packed
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.query import Query, barred_sources
from rics_neo4j.search.matching import Roles
from rics_neo4j.util import figures
from rics_neo4j.util.errors import full_stop, listing
from rics_neo4j.util.spelling import param


class Evaluation(NamedTuple):
    why_not: tuple[str, ...]
    center: int | None


def evaluate(packed: Packed, query: Query, roles: Roles, weights: dict[int, float]) -> Evaluation:
    """Check a user's own set against the query's rules. `weights` has its members."""
    faults = barred_users(packed, query, roles, weights)
    required = set(roles.terms.required.tolist())
    if query.relaxed and (idle := {user for user, weight in weights.items() if not weight} - required):
        faults.append(naming(packed, idle, "Without any path into the target"))
    if missing := required - weights.keys():
        faults.append(naming(packed, missing, "Required, but not in it"))
    if query.budget is not None and (cost := roles.terms.costs[list(weights)].sum()) > roles.terms.budget:
        faults.append(f"It costs {figures.exact(cost)}, and the budget is {figures.exact(query.budget)}.")
    if len(weights) > query.size:
        faults.insert(
            0,
            f"It has {len(weights):,} members, and the size is {query.size:,}. "
            f"For a fair match, add {param('size', len(weights))}.",
        )
    if query.relaxed:
        return Evaluation(tuple(faults), None)
    loose, center = _cohesion(packed, query, sorted(weights, key=lambda user: (-weights[user], packed.id_of(user))))
    return Evaluation((*faults, *loose), center)


def barred_users(packed: Packed, query: Query, roles: Roles, users: Iterable[int]) -> list[str]:
    """A sentence for each rule that keeps some of these users from being members."""
    asked, sentences = set(map(fold, query.keywords)), []
    barred = {user for user in users if not roles.candidates[user]}
    for some, what in (
        (set(roles.target.tolist() if query.min_distance else ()), "In the target itself"),
        (
            barred - set(packed.positions(query.shortlist).tolist()) if query.shortlist else set(),
            "Not on the shortlist",
        ),
        (
            {user for user in barred if asked and asked.isdisjoint(map(fold, packed.keywords_of(user)))},
            "Without any of the keywords",
        ),
        (set(packed.positions(query.exclude).tolist()), "Excluded"),
        (set(packed.positions(barred_sources(query)).tolist()), "A source of the outbreak"),
        (barred, f"Fewer than {query.min_distance} hops from the target"),
    ):
        sentences += [naming(packed, some & barred, what)] if some & barred else []
        barred -= some
    return sentences


def _cohesion(packed: Packed, query: Query, members: list[int]) -> tuple[list[str], int | None]:
    """What is wrong with the ties among the members, or else the first of them who can be the center."""
    import networkx as nx

    ties, own = packed.ties, set(members)
    graph: Any = nx.Graph(
        {user: own.intersection(ties.neighbors[ties.starts[user] : ties.starts[user + 1]].tolist()) for user in members}
    )
    if query.structure == "core":
        loose = {user for user in members if graph.degree[user] < query.k}
        what = f"With fewer than {query.k} ties in the set"
    else:
        graph = nx.k_truss(graph, query.k)
        loose, what = own - set(graph), f"In no {query.k}-truss of the set"
    if loose:
        return [naming(packed, loose, what)], None
    if (parts := nx.number_connected_components(graph)) > 1:
        return [f"Its {query.k}-{query.structure} falls into {parts:,} parts."], None
    if nx.eccentricity(graph, members[0]) <= 2 * query.radius:
        for user in members:
            if len(nx.single_source_shortest_path_length(graph, user, query.radius)) == len(members):
                return [], user
    return [f"No member has all the others within radius {query.radius}."], None


def naming(packed: Packed, users: Iterable[int], what: str) -> str:
    """A sentence that says what is true of these users."""
    ids = sorted(map(packed.id_of, users))
    return full_stop(f"{what} ({len(ids):,}): {listing(ids, 5)}")
