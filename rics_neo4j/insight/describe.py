"""The search's sets of positions, as communities that a person can read."""

import math
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from rics_neo4j.diffusion.forward import simulate
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.shield import Shielding
from rics_neo4j.model.amounts import DEFAULT_AMOUNT
from rics_neo4j.model.answer import Arc, Community, Member, Simulation
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.query import Query, goal_of
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Solution

_Ties = dict[int, dict[int, Arc]]
"""Each tie as the stronger of its arcs, by that arc's source and target."""


def describe(labels: Labels, query: Query, solution: Solution) -> tuple[Community, ...]:
    arcs = _ties_among(labels, set(solution.weights))
    return tuple(
        _community(labels, query, community, score, solution.weights, arcs)
        for community, score in zip(solution.communities, solution.scores, strict=True)
    )


def elaborate(labels: Labels, query: Query, roles: Roles, communities: Sequence[Community]) -> tuple[Community, ...]:
    """Add the explanations and the simulations that the query asks for."""
    if not (query.explain or query.simulate or query.shield):
        return tuple(communities)
    groups = [np.sort(labels.packed.positions([member.id for member in one.members])) for one in communities]
    if query.explain and groups:
        from rics_neo4j.insight.explain import Explainer

        explainer = Explainer(labels, roles, np.unique(np.concatenate(groups)))
        communities = list(map(explainer.explain, communities, groups))
    if query.simulate:
        estimates = (simulate(labels.packed, group, roles, query.simulate, query.seed) for group in groups)
        communities = [replace(community, simulation=next(estimates)) for community in communities]
    with_risks = query.explain and goal_of(query).immunizes
    if (query.shield or with_risks) and groups:
        shielding = Shielding(labels, query, roles)
        if query.shield:
            communities = [
                replace(one, shield=shielding.shield(own)) for one, own in zip(communities, groups, strict=True)
            ]
        if with_risks:
            communities = list(map(shielding.with_risks, communities, groups))
    return tuple(communities)


def joint_simulation(
    labels: Labels, query: Query, roles: Roles, communities: tuple[Community, ...]
) -> Simulation | None:
    """Simulate the members of all the communities at once.

    The communities for several sizes are alternatives, so they have none.
    """
    if not query.simulate or not communities or query.sizes:
        return None
    if len(communities) == 1:
        return communities[0].simulation
    members = labels.packed.positions(list({member.id for community in communities for member in community.members}))
    return simulate(labels.packed, members, roles, query.simulate, query.seed)


def _community(
    labels: Labels, query: Query, community: FoundCommunity, score: float, weights: dict[int, float], arcs: _Ties
) -> Community:
    asked = set(map(fold, query.keywords))
    costs, priced = query.costs or {}, query.costs is not None or query.budget is not None
    members = [
        Member(
            id=labels.id_of(user),
            influence=weights[user],
            name=labels.names.get(labels.id_of(user)),
            keywords=tuple(word for word in labels.packed.keywords_of(user) if not asked or fold(word) in asked),
            share=weights[user] / score if score else 0.0,
            cost=costs.get(labels.id_of(user), DEFAULT_AMOUNT) if priced else None,
            gain=weights[user],
            details=(query.shortlist_details or {}).get(labels.id_of(user), {}),
        )
        for user in community.members
    ]
    own = set(community.members)
    ties = [arcs[user][other] for user in own for other in arcs[user].keys() & own]
    return Community(
        score=score,
        center=None if community.center is None else labels.id_of(community.center),
        members=tuple(sorted(members, key=lambda member: (-member.influence, member.id))),
        ties=tuple(sorted(ties, key=attrgetter("source", "target"))),
        cost=math.fsum(member.cost or 0.0 for member in members) if priced else None,
    )


def _ties_among(labels: Labels, users: set[int]) -> _Ties:
    packed = labels.packed
    arcs: _Ties = {user: {} for user in users}
    for user in users:
        own = slice(packed.ties.starts[user], packed.ties.starts[user + 1])
        columns = (column[own].tolist() for column in (packed.ties.neighbors, packed.outward, packed.inward))
        for other, out, back in zip(*columns, strict=True):
            if other in users and (out, labels.id_of(other)) > (back, labels.id_of(user)):
                arcs[user][other] = Arc(labels.id_of(user), labels.id_of(other), out)
    return arcs
