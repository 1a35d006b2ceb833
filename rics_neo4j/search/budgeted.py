"""The best sets when no ties are asked for, but a budget or required members are."""

import math

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.knapsack import Knapsack, Packings, best_sets
from rics_neo4j.search.pool import members_of, total
from rics_neo4j.search.relaxed import RelaxedSearch
from rics_neo4j.search.terms import budget_left
from rics_neo4j.util.clock import Clock

_NO_TIME = Clock(deadline=0.0)
"""With it, the knapsack gets only its first, quick run."""


class BudgetedSearch(RelaxedSearch):
    """Solves the knapsack by upper bounds, and makes its members exact, until those who win are exact already."""

    def _rank(self) -> Ints:
        context, weights, required = self._context, self._context.weights, self._context.terms.required
        weights.settle(required, required[:0])
        hoped_for, packings = self._best_by(weights.upper, _NO_TIME)
        if packings.missed and weights.are_exact(members_of(hoped_for)).all():  # Only now is a proof worth its time.
            hoped_for, packings = self._best_by(weights.upper, context.clock)
        self.bound = max([packings.missed + math.fsum(weights.upper[required]), *self._scores(hoped_for)])
        doubtful = np.union1d(packings.contenders, members_of(hoped_for))
        self._finished = bool(weights.are_exact(members_of(hoped_for)).all())
        self.proven = self._finished and not packings.missed
        self.communities = hoped_for if self._finished else self._best_by(weights.lower, _NO_TIME)[0]
        members = members_of(self.communities)
        context.centers.append(members[context.vet(members, 0.0)])
        return doubtful[~weights.are_exact(doubtful)]

    def _scores(self, sets: list[FoundCommunity]) -> list[float]:
        return [total(self._context.weights.upper, community) for community in sets]

    def _best_by(self, weights: Floats, clock: Clock) -> tuple[list[FoundCommunity], Packings]:
        context, terms = self._context, self._context.terms
        others = weights * self._eligible
        others[terms.required] = 0.0
        knapsack = Knapsack(others, terms.costs, context.rules.size - len(terms.required), budget_left(terms))
        packings = best_sets(knapsack, self._top, clock)
        sets = (tuple(sorted([*terms.required.tolist(), *taken])) for taken in packings.sets)
        return [FoundCommunity(members, None) for members in sets if weights[list(members)].any()], packings
