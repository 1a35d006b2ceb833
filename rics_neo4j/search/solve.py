"""Answer a query on the packed network, as a series of ever better drafts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.refine import Weights
from rics_neo4j.kernels.arrays import Bools, largest
from rics_neo4j.kernels.ties import Filter, only
from rics_neo4j.model.query import Query
from rics_neo4j.search.budgeted import BudgetedSearch
from rics_neo4j.search.context import Context, Vet
from rics_neo4j.search.eligibility import admitting, affordable, all_eligible, eligibility, excluding
from rics_neo4j.search.incumbents import FoundCommunity, Members
from rics_neo4j.search.knapsack import Knapsack, good_set
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.pool import members_of, total
from rics_neo4j.search.relaxed import RelaxedSearch
from rics_neo4j.search.strict import StrictSearch
from rics_neo4j.search.terms import budget_left
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

HARD_WORK = 30_000_000
"""After so much work on one of several disjoint communities, those that follow it get a first look."""
_MAX_LOOKED_AHEAD = 20
MAX_LISTED_MEMBERS = 250_000
"""Over all communities of an answer. No time limit can cut the listing of an answer short."""


@dataclass(frozen=True)
class Draft:
    """Where the search stands."""

    communities: list[FoundCommunity]
    score: float
    """The best of them scores at least this."""
    proven: bool
    """Whether no allowed set is better than these; or, if there are none, that none exists."""
    upper_bound: float
    slack: float
    """For a strict search, about how much of the upper bound is due to loose weights."""


@dataclass(frozen=True)
class Solution:
    communities: list[FoundCommunity]
    scores: list[float]
    weights: dict[int, float]
    """Exact, for every member."""
    proven: bool
    upper_bound: float
    slack: float

    def ranked_by(self, worth: Callable[[FoundCommunity], float]) -> "Solution":
        """The same communities in falling order of another measure."""
        ranked = sorted(zip(self.communities, self.scores, strict=True), key=lambda pair: -worth(pair[0]))
        return replace(self, communities=[community for community, _ in ranked], scores=[score for _, score in ranked])


class Solver:
    """Solves one query.

    `context` records the work. `weights` are those of an earlier one with this target and clock.
    """

    def __init__(
        self, packed: Packed, query: Query, roles: Roles, vet: Vet, clock: Clock, weights: Weights | None = None
    ) -> None:
        self._query, self._roles = query, roles
        rules, self.eligible = eligibility(packed, query, roles)
        self.context = Context(packed, rules, roles.terms, weights or Weights(packed, roles.valued, clock), vet, clock)
        _check_length(query, int(self.eligible.sum()))

    def nothing_yet(self) -> Draft:
        """The draft before any search, whose bound is the weight of the heaviest users."""
        upper = self.context.weights.upper
        heaviest = largest(np.flatnonzero(self.eligible).astype(np.int32), upper, self.context.rules.size)
        return Draft([], score=0.0, proven=False, upper_bound=float(upper[heaviest].sum()), slack=0.0)

    def finish(self, draft: Draft) -> Solution:
        """Score a draft's communities exactly. However late it is, none is thrown away for that."""
        members, weights = members_of(draft.communities), self.context.weights
        weights.settle(members, likely=members[:0])
        scores = {community: total(weights.lower, community) for community in draft.communities}
        ranked = sorted(scores, key=lambda community: -scores[community])
        return Solution(
            communities=ranked,
            scores=[scores[community] for community in ranked],
            weights=dict(zip(members.tolist(), weights.lower[members].tolist(), strict=True)),
            proven=draft.proven,
            upper_bound=max([draft.upper_bound, *scores.values()]),
            slack=draft.slack,
        )

    def scored(self, members: Members) -> Solution:
        """Any one set as a solution, whether or not it is allowed."""
        return self.finish(replace(self.nothing_yet(), communities=[FoundCommunity(members, None)]))

    def without_ties(self, solution: Solution) -> float:
        """What as many users as the best community has would score without ties, at least. It computes no weights."""
        lower, terms, members = self.context.weights.lower, self.context.terms, list(solution.communities[0].members)
        lightest = lower[members].min() if self._query.budget is None else 0.0
        others = np.flatnonzero(lower >= lightest if lightest else lower)
        others = others[self._roles.candidates[others] & ~np.isin(others, terms.required)]
        places = len(members) - len(terms.required)
        taken = others[good_set(Knapsack(lower[others], terms.costs[others], places, budget_left(terms)))]
        return max(float(lower[taken].sum() + lower[terms.required].sum()), solution.scores[0])

    def drafts(self) -> Iterator[Draft]:
        """Run the search, and yield a draft after each step.

        Any of them can be finished into a valid answer. The last one is the best.
        """
        query, clock = self._query, self.context.clock
        if not self.eligible.any():
            yield Draft([], score=0.0, proven=True, upper_bound=0.0, slack=0.0)
            return
        clock.deadline = query.time_limit
        if not self.context.weights.cost:
            self.context.weights.tighten(np.flatnonzero(self.eligible).astype(np.int32))
        if query.disjoint and query.top > 1:
            yield from self._disjoint()
            return
        search = self._new_search(self.eligible, query.top)
        for _ in self._steps(search, self.eligible):
            yield self._draft(search.communities, search, proven=search.proven)

    def _disjoint(self) -> Iterator[Draft]:
        """Find disjoint communities by one search after another, each among those whom the earlier ones left."""
        query, clock, eligible = self._query, self.context.clock, self.eligible.copy()
        first: StrictSearch | RelaxedSearch | None = None
        taken: list[FoundCommunity] = []
        ahead: list[FoundCommunity] = []
        all_proven, next_look = True, float(HARD_WORK)
        for turns_left in reversed(range(query.top)):
            search = self._new_search(eligible, 1)
            first = first or search
            if isinstance(search, StrictSearch):
                search.pool.add(all_eligible(eligible, ahead))
            for _ in self._steps(search, eligible):
                left = excluding(eligible, search.communities)
                later = all_eligible(left, ahead)[:turns_left]
                if len(later) < turns_left and self.context.work > next_look:
                    ahead = later = self._look_ahead(left, turns_left)
                    next_look = 4 * self.context.work
                finished = not turns_left or not search.communities
                yield self._draft(
                    taken + search.communities + later, first, proven=all_proven and search.proven and finished
                )
                if search.communities:  # Half of the time is shared out evenly, so a hard search leaves some.
                    clock.deadline = query.time_limit * (1 - turns_left / query.top / 2)
            clock.deadline = query.time_limit
            if not search.communities or clock.expired:
                return
            taken += search.communities
            all_proven &= search.proven
            eligible = excluding(eligible, search.communities)

    def _look_ahead(self, eligible: Bools, count: int) -> list[FoundCommunity]:
        """Good disjoint communities, to have an answer in hand."""
        found: list[FoundCommunity] = []
        for _ in range(min(count, _MAX_LOOKED_AHEAD)):
            search = StrictSearch(self.context, self._admitting(excluding(eligible, found)), 1)
            search.scout()
            found += search.communities
        return found

    def _new_search(self, eligible: Bools, top: int) -> StrictSearch | RelaxedSearch:
        if not self._query.relaxed:
            return StrictSearch(self.context, self._admitting(eligible), top)
        plain = self._query.budget is None and not self._query.include
        return (RelaxedSearch if plain else BudgetedSearch)(self.context, eligible, top)

    def _admitting(self, eligible: Bools) -> Filter:
        return admitting(self.context.packed, self._query, eligible)

    def _steps(self, search: StrictSearch | RelaxedSearch, eligible: Bools) -> Iterator[None]:
        """The search's steps; and for an ablation, also those around the centers that the rules not in use spared."""
        yield from search.steps()
        if isinstance(search, StrictSearch) and search.proven and self._query.pruning != "influence":
            unsupported = affordable(self._roles) & ~self.eligible
            search.search_again(
                only(eligible | unsupported) if self._query.pruning == "keyword" else self._admitting(eligible)
            )
        yield

    def _draft(self, communities: list[FoundCommunity], first: StrictSearch | RelaxedSearch, *, proven: bool) -> Draft:
        """The draft for the searches as they stand. `first` is the search among everyone."""
        score = max((total(self.context.weights.lower, community) for community in communities), default=0.0)
        slack = first.slack if isinstance(first, StrictSearch) else 0.0
        return Draft(communities, score, proven, score if first.proven else first.bound, slack)


def _check_length(query: Query, eligible: int) -> None:
    size = min(query.size, eligible)
    if query.top > 1 and not query.disjoint and query.top * size > MAX_LISTED_MEMBERS:
        raise ParameterError(
            f"{query.top:,} communities of up to {size:,} would list {query.top * size:,} members, and the limit is "
            f"{MAX_LISTED_MEMBERS:,}. Lower {param('top')} to {max(1, MAX_LISTED_MEMBERS // size):,}, or lower "
            f"{param('size')}."
        )
