"""The paths behind a score: shortest paths, when an arc's length is minus the logarithm of its probability."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csgraph, csr_array

from rics_neo4j.influence.exact import influences
from rics_neo4j.insight.labels import Labels
from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.model.answer import Arc, Community, Explanation, Reach, Route
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.progress import task

_BEST_REACHED = 200
"""Of a target that is too large to list, so many are explained."""


class Explainer:
    """Explains communities made of `members`, which must be in rising order."""

    def __init__(self, labels: Labels, roles: Roles, members: Ints) -> None:
        self._labels, self._packed, self._members, target = labels, labels.packed, members, roles.target
        with task("Finding paths"):
            self._influence = influences(self._packed, members, target)
            self._onward = self._tree(self._packed.inward, target, self._influence.max(axis=1))
        if not roles.lists_target:
            best_reached = np.argsort(-self._influence.sum(axis=0), kind="stable")[: len(members) + _BEST_REACHED]
            target, self._influence = target[best_reached], self._influence[:, best_reached]
        self._target = target

    def explain(self, community: Community, members: Ints) -> Community:
        id_of = self._labels.id_of
        influence = self._influence[np.searchsorted(self._members, members)]
        strongest = influence.max(axis=0)
        paths = [_follow(self._onward, member) for member in members[influence.any(axis=1)].tolist()]
        routes = {
            id_of(path[0]): Route(
                users=tuple(map(id_of, path)),
                probability=math.prod(self._arc(*step).probability for step in pairwise(path)),
            )
            for path in paths
        }
        backward = self._tree(self._packed.outward, members, strongest)
        paths += [_follow(backward, user)[::-1] for user in self._target[strongest > 0].tolist()]
        arcs = [self._arc(*step) for step in {step for path in paths for step in pairwise(path)}]
        columns = zip(self._target.tolist(), influence.sum(axis=0).tolist(), strongest.tolist(), strict=True)
        reach = [Reach(id=id_of(user), influence=total, strongest=best) for user, total, best in columns]
        return replace(
            community,
            members=tuple(replace(member, path=routes.get(member.id)) for member in community.members),
            explanation=Explanation(
                reach=tuple(sorted(reach, key=lambda user: (-user.influence, user.id))),
                arcs=tuple(sorted(arcs, key=lambda arc: (arc.source, arc.target))),
            ),
        )

    def _tree(self, probabilities: Floats, roots: Ints, wanted: Floats) -> Ints:
        """Each user's next step towards the nearest root, as far out as the least of the `wanted` probabilities."""
        ties = self._packed.ties
        with np.errstate(divide="ignore"):
            lengths = csr_array(
                (np.abs(np.log(probabilities)), ties.neighbors, ties.starts.astype(np.int32)),
                shape=(len(self._packed),) * 2,
            )
        limit = 1e-6 - math.log(wanted[wanted > 0].min(initial=1.0))
        return np.asarray(
            csgraph.dijkstra(lengths, indices=roots, min_only=True, return_predecessors=True, limit=limit)[1]
        )

    def _arc(self, source: int, target: int) -> Arc:
        first, end = self._packed.ties.starts[source : source + 2]
        tie = first + np.searchsorted(self._packed.ties.neighbors[first:end], target)
        return Arc(self._labels.id_of(source), self._labels.id_of(target), float(self._packed.outward[tie]))


def _follow(tree: Ints, user: int) -> list[int]:
    path = [user]
    while tree[path[-1]] >= 0:
        path.append(int(tree[path[-1]]))
    return path
