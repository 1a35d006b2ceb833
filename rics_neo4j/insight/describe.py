"""The search's sets of positions, as communities that a person can read."""

from dataclasses import replace

import numpy as np

from rics_neo4j.insight.labels import Labels
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.model.answer import Arc, Community, Member
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.query import Query
from rics_neo4j.search.incumbents import Seeds
from rics_neo4j.search.solve import Solution


def describe(labels: Labels, query: Query, target: Ints, solution: Solution) -> tuple[Community, ...]:
    communities = [
        _community(labels, query, seeds, score, solution.weights)
        for seeds, score in zip(solution.communities, solution.scores, strict=True)
    ]
    groups = [np.array(seeds.members, np.int32) for seeds in solution.communities]
    if query.explain and groups:
        from rics_neo4j.insight.explain import Explainer

        explainer = Explainer(labels, target, np.unique(np.concatenate(groups)))
        communities = list(map(explainer.explain, communities, groups))
    if query.simulate:
        from rics_neo4j.insight.cascade import simulate

        estimates = (simulate(labels.packed, group, target, query.simulate, query.seed) for group in groups)
        communities = [replace(community, simulation=next(estimates)) for community in communities]
    return tuple(communities)


def _community(labels: Labels, query: Query, seeds: Seeds, score: float, weights: dict[int, float]) -> Community:
    asked = set(map(fold, query.keywords))
    members = [
        Member(
            id=labels.id_of(user),
            influence=weights[user],
            name=labels.names.get(labels.id_of(user)),
            keywords=tuple(
                keyword for keyword in labels.packed.keywords_of(user) if not asked or fold(keyword) in asked
            ),
            share=weights[user] / score,
        )
        for user in seeds.members
    ]
    return Community(
        score=score,
        center=None if seeds.center is None else labels.id_of(seeds.center),
        members=tuple(sorted(members, key=lambda member: (-member.influence, member.id))),
        ties=_ties(labels, set(seeds.members)),
    )


def _ties(labels: Labels, members: set[int]) -> tuple[Arc, ...]:
    packed, arcs = labels.packed, []
    for user in members:
        own = slice(packed.ties.starts[user], packed.ties.starts[user + 1])
        columns = (column[own].tolist() for column in (packed.ties.neighbors, packed.outward, packed.inward))
        for other, out, back in zip(*columns, strict=True):
            if other in members and (out, labels.id_of(other)) > (back, labels.id_of(user)):
                arcs.append((labels.id_of(user), labels.id_of(other), out))
    return tuple(Arc(*arc) for arc in sorted(arcs))
