"""Two ways to split all of a subgraph's communities into roots.

*By center*, a root holds the communities around one user. The radius then prunes hard, but where hubs put everyone
within it, thousands of roots repeat the same work. *By anchor*, a root holds the communities whose highest-ranked
member is one user. Each set is then met once, but the radius prunes little.
"""

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.search.bnb.tree import Tree
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph, ranks_of

_TREES = 2


class Forest:
    """The roots, dealt out to a fixed number of trees that can advance at the same time."""

    def __init__(self, subgraph: Subgraph, rules: Rules, roots: Ints, bounds: Floats, *, by_center: bool) -> None:
        self._trees = [
            Tree(subgraph, rules, roots[i::_TREES].copy(), bounds[i::_TREES].copy(), by_center=by_center)
            for i in range(min(_TREES, len(roots)))
        ]

    @property
    def bound(self) -> float:
        """An upper bound on the score of any community that is yet to be met."""
        return max((tree.bound for tree in self._trees), default=0.0)

    @property
    def nodes(self) -> int:
        return sum(tree.nodes for tree in self._trees)

    @property
    def work(self) -> int:
        return sum(tree.work for tree in self._trees)

    def unfinished(self, cutoff: float) -> list[Tree]:
        return [tree for tree in self._trees if tree.bound > cutoff]

    def unsurveyed(self, cutoff: float) -> int:
        """How many roots have never been bounded."""
        return sum(tree.unsurveyed(cutoff) for tree in self._trees)

    def promising(self, cutoff: float) -> Ints:
        """The roots that may beat the cutoff, the highest bound first. Those yet to be bounded come last."""
        roots = np.concatenate([np.zeros(0, np.int32), *(tree.roots.users for tree in self._trees)])
        bounds = np.concatenate([np.zeros(0), *(tree.roots.bounds for tree in self._trees)])
        prices = np.concatenate([np.zeros(0), *(tree.roots.prices for tree in self._trees)])
        order = np.lexsort((roots, -bounds, np.isnan(prices)))
        return roots[order[bounds[order] > cutoff]]


def by_center(subgraph: Subgraph, rules: Rules, centers: Ints, bounds: Floats) -> Forest:
    """A forest with a root for each center. `centers` go by position, and must be in the subgraph."""
    ranks = ranks_of(subgraph, centers)
    degrees = np.diff(subgraph.ties.starts)[ranks]
    order = np.lexsort((-degrees, -bounds))
    order = order[degrees[order] > 0]
    return Forest(subgraph, rules, ranks[order], bounds[order], by_center=True)


def by_anchor(subgraph: Subgraph, rules: Rules, cutoff: float) -> Forest:
    ranks = np.flatnonzero(np.diff(subgraph.ties.starts)).astype(np.int32)
    # No member weighs more than the heaviest from the anchor's rank down, nor more for their cost than the best there.
    upper, costs = subgraph.upper[ranks], subgraph.costs[ranks]
    bounds = rules.size * _highest_from_here(upper)
    if costs.any():
        with np.errstate(over="ignore"):
            for_the_budget = np.divide(upper * rules.budget, costs, out=np.full(len(ranks), np.inf), where=costs > 0)
        bounds = np.minimum(bounds, _highest_from_here(for_the_budget))
    # Nobody outranks their anchor, not even a required member.
    kept = (bounds > cutoff) & (ranks <= subgraph.required.min(initial=len(subgraph.users)))
    return Forest(subgraph, rules, ranks[kept], bounds[kept], by_center=False)


def _highest_from_here(values: Floats) -> Floats:
    return np.maximum.accumulate(values[::-1])[::-1]
