"""One question for a goal, and the best sets for it so far, as the samples grow from stage to stage."""

import math
from dataclasses import replace

import numpy as np

from rics_neo4j.diffusion.estimate import Estimate
from rics_neo4j.goals.bound import bound_in_samples, true_bound
from rics_neo4j.goals.local_search import LocalSearch
from rics_neo4j.goals.planners import CommunityPlanner, Planner, RelaxedPlanner, shortlisted
from rics_neo4j.goals.samples import Samples
from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.refine import Weights
from rics_neo4j.kernels.arrays import Bools, Floats
from rics_neo4j.model.goal import SearchEffort
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import Context, Vet
from rics_neo4j.search.eligibility import admitting, all_eligible, eligibility, excluding
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.strict import StrictSearch
from rics_neo4j.util.clock import Clock

EXACT_WORK = 20_000_000
"""For the exact search by ceilings, once it has found a community. In its own units."""
_MORE_FOR_TIES = 0.3e9
"""Steps added to each search for a community, whose plans are dear."""
_RUNNERS_UP = 3
"""So many sets beside the best are tried again on the next stage's samples."""
_ENOUGH_SAMPLES = 2000
_HITS_PER_MEMBER, _RARE = 20, 0.01
"""A winner must count in so many samples for each member, or else in this share of all."""
_SETS_AT_FULL_EFFORT = 3
"""Each of so many disjoint sets gets a whole search's work. If more are asked for, that total is divided among them."""


class Contest:
    """A query's best sets by its goal, and a bound on what any allowed set is worth."""

    def __init__(self, packed: Packed, query: Query, roles: Roles, vet: Vet, clock: Clock) -> None:
        self.query = query
        rules, self.eligible = eligibility(packed, query, roles)
        # The index's bounds are on scores, so only its rules for keywords and support apply here.
        weights = Weights(packed, roles.valued, clock)
        self.context = Context(packed, rules, roles.terms, weights, lambda centers, _: vet(centers, 0.0), clock)
        self.winners: list[FoundCommunity] = []
        """One set, or disjoint ones."""
        self.estimate = Estimate(0.0, 0.0, 0, 0)
        """Of the first winner, on the samples that chose it."""
        self.bound = float(roles.valued.values.sum()) if self.eligible.any() else 0.0
        """No allowed set is really worth more, with 99% confidence."""
        self._runners_up: list[FoundCommunity] = []
        self._bound_by_ties = math.inf

    @property
    def is_decided(self) -> bool:
        """Whether there were enough samples, and the winner counts in enough of them, to trust the choice."""
        members, (_, _, hits, draws, _) = len(self.winners[0].members) if self.winners else 0, self.estimate
        return draws >= _ENOUGH_SAMPLES and hits > min(_HITS_PER_MEMBER * members, _RARE * draws)

    def advance(
        self, samples: Samples, ceilings: Floats, effort: SearchEffort, starts: list[FoundCommunity], *, last: bool
    ) -> None:
        """Search on larger samples, from the sets found so far and from `starts`, which must be allowed."""
        self.context.weights.fix(ceilings)
        self._bound_by_ties, earlier, found = math.inf, self.winners, list[FoundCommunity]()
        work = effort.work + (_MORE_FOR_TIES if effort.work and not self.query.relaxed else 0.0)
        effort = effort._replace(work=work * min(1.0, _SETS_AT_FULL_EFFORT / self.query.top))
        while len(found) < self.query.top and (eligible := excluding(self.eligible, found)).any():
            known = all_eligible(eligible, earlier)[:1] + ([] if found else self._runners_up + starts)
            ranking = self._search(samples, eligible, known, effort, exactly=last and not found)
            if not ranking:
                break
            if not found:
                self.estimate = ranking[0][1]
                self._runners_up = [community for community, _ in ranking[1 : 1 + _RUNNERS_UP]]
            found.append(ranking[0][0])
            self.winners = (found + all_eligible(excluding(eligible, found), earlier))[: self.query.top]
            if self.context.clock.expired:
                break

    def improve(self, samples: Samples, start: FoundCommunity, effort: SearchEffort) -> FoundCommunity:
        """Search briefly from an allowed set, without the exact search that `advance` starts with."""
        self.context.weights.fix(samples.ceilings())
        self.winners = [start]
        ranking = self._search(samples, self.eligible, self.winners, effort, exactly=False)
        return ranking[0][0] if ranking else start

    def tighten_bound(self, samples: Samples, ceilings: Floats, stage: int) -> None:
        """Lower the bound with the samples of the last `advance`."""
        if self.eligible.any():
            members = self.winners[0].members if self.winners else ()
            in_samples = bound_in_samples(self.context, samples, self.eligible, ceilings, members)
            in_samples = min(in_samples, self._bound_by_ties)
            self.bound = min(self.bound, true_bound(self.context, samples, self.eligible, in_samples, stage))

    def _search(
        self, samples: Samples, eligible: Bools, starts: list[FoundCommunity], effort: SearchEffort, *, exactly: bool
    ) -> list[tuple[FoundCommunity, Estimate]]:
        context, ceilings = self.context, self.context.weights.upper
        planner: Planner
        if self.query.relaxed:
            starts = [community._replace(center=None) for community in starts]
            planner = RelaxedPlanner(
                context, shortlisted(context, eligible & (ceilings > 0), ceilings, starts, ties=False)
            )
        else:
            if exactly or not self.winners or not starts:
                starts = starts + self._best_by_ceilings(eligible)
            if not starts:
                return []
            users = shortlisted(context, eligible, ceilings, starts, ties=True)
            planner = CommunityPlanner(context, admitting(context.packed, self.query, eligible), users)
        search = LocalSearch(samples, planner, ceilings, context.terms.required.tolist(), context.clock)
        search.run(starts, effort)
        if self.query.relaxed and effort.work:
            search.drop_the_idle()
        if self.query.relaxed and context.clock.expired:  # Worth only grows with the set, so fill any free places.
            kept, estimate = next(iter(search.ranking), (None, self.estimate))
            members = kept.members if kept else context.terms.required.tolist()
            return [(filled, estimate) for filled in [planner.plan(ceilings[planner.users], members, None)] if filled]
        return search.ranking

    def _best_by_ceilings(self, eligible: Bools) -> list[FoundCommunity]:
        """The exact search's community, which may lie beyond any shortlist. Its bound holds for worth too."""
        context = replace(self.context, work=0.0)
        search = StrictSearch(context, admitting(context.packed, self.query, eligible), 1)
        for _ in search.steps():
            if search.communities and context.work > EXACT_WORK:
                break
        self.context.nodes = context.nodes
        if np.array_equal(eligible, self.eligible):
            self._bound_by_ties = search.bound
        return search.communities
