"""Planning: a good allowed set if each user simply added their weight.

The local search gives a planner the marginal worths as weights, and some users to keep. Planners know the rules, and
nothing of cascades. They look only at a shortlist, `users`, so that a plan costs little on any network.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, largest
from rics_neo4j.kernels.ties import Filter
from rics_neo4j.search.bnb.stack import new_search
from rics_neo4j.search.context import Context
from rics_neo4j.search.finds import Finds, new_finds, record
from rics_neo4j.search.heuristics.annealing import anneal
from rics_neo4j.search.heuristics.group import new_group
from rics_neo4j.search.heuristics.moves import new_scratch
from rics_neo4j.search.heuristics.neighborhood import complete
from rics_neo4j.search.heuristics.restarts import MAX_ANNEALED_SIZE, ball_around, run_work
from rics_neo4j.search.incumbents import FoundCommunity, communities_of, new_incumbents
from rics_neo4j.search.knapsack import Knapsack, good_set, shortlist
from rics_neo4j.search.subgraph import build_subgraph

SHORTLIST = 2000
SHORTLIST_PER_PLACE = 20
_MORE_UNDER_A_BUDGET = 8
_TEMPERATURE = 0.3
_RUNS = 2
_EXACT_WORK_PER_PLACE = 5000
_STEPS_PER_ITEM = 12
"""Converts the search's work to steps. It counts double, since a planner leaves the other cores idle."""
_PLAN_WORK = 500_000


def shortlisted(
    context: Context, eligible: Bools, ceilings: Floats, known: Iterable[FoundCommunity], *, ties: bool
) -> Ints:
    """The users with the highest ceilings, also for their cost; and the required, and the members of `known` sets."""
    terms, count = context.terms, SHORTLIST + SHORTLIST_PER_PLACE * context.rules.size
    if ties and terms.budget > 0:  # Cheap users who are worth nothing may then be the best helpers.
        count *= _MORE_UNDER_A_BUDGET
    users = shortlist(ceilings, terms.costs, np.flatnonzero(eligible).astype(np.int32), count)
    members = np.array([member for community in known for member in community.members], np.int32)
    return np.unique(np.concatenate([users, members, terms.required]))


class RelaxedPlanner:
    steps = 16
    """Greedy choice keeps one newcomer at a time, and one more for every so many that a plan has."""

    def __init__(self, context: Context, users: Ints) -> None:
        self.users, self.work, self.size = users, 0, context.rules.size
        self._rules, self._costs = context.rules, context.terms.costs[users]

    def plan(self, weights: Floats, kept: Sequence[int], near: FoundCommunity | None) -> FoundCommunity | None:
        """A heavy set with the `kept` users. `weights` go by place in `users`."""
        places, others = np.searchsorted(self.users, kept), weights.copy()
        others[places] = 0.0
        room, left = self._rules.size - len(kept), self._rules.budget - self._costs[places].sum()
        self.work += _PLAN_WORK * (1 + 3 * (left > 0))
        if room < 0 or left < 0:
            return None
        members = [*kept, *self.users[good_set(Knapsack(others, self._costs, room, left))].tolist()]
        return FoundCommunity(tuple(sorted(members)), None) if members else None


class CommunityPlanner:
    """Anneals from a community at hand, and then searches exactly around the center of the result."""

    steps = 4
    """As for `RelaxedPlanner`. These plans are dearer."""

    def __init__(self, context: Context, admitted: Filter, users: Ints) -> None:
        """`context.weights` rank the users."""
        rules = self._rules = context.rules
        self._clock, self._calls, self.size = context.clock, 0, rules.size
        subgraph = context.clock.run(
            build_subgraph, context.packed.ties, admitted, context.weights, context.terms, users, rules
        )
        self._subgraph = subgraph
        tied = np.flatnonzero(np.diff(subgraph.ties.starts)).astype(np.int32)
        self._ranks = np.union1d(tied, subgraph.required)
        self._ranks = self._ranks[np.argsort(subgraph.users[self._ranks])]
        self.users: Ints = subgraph.users[self._ranks]
        self._search = new_search(subgraph, rules)
        self._group = new_group(subgraph, rules, seed=0) if rules.size <= MAX_ANNEALED_SIZE else None
        self._ball_around = lru_cache(64)(partial(ball_around, subgraph, rules))

    @property
    def work(self) -> int:
        items = self._search.node.count.work + (self._group.state.work if self._group else 0)
        return int(_STEPS_PER_ITEM * items + _PLAN_WORK * self._calls)

    def plan(self, weights: Floats, kept: Sequence[int], near: FoundCommunity | None) -> FoundCommunity | None:
        """A heavy community with the `kept` users, from one that is `near`. `weights` go by place in `users`."""
        self._calls += 1
        if not len(self.users):
            return None
        if near is not None:
            start = self._ranks_of([near.center, *(user for user in near.members if user != near.center)])
        else:
            start = self._ranks_of(kept[-1:]) if kept else largest(self._ranks, self._subgraph.lower, 1)
        by_rank = np.zeros(len(self._subgraph.users))
        by_rank[self._ranks] = weights
        finds = new_finds(new_incumbents(1, self._rules.size))
        self._clock.run(self._search_from, start, by_rank, self._ranks_of(kept), finds)
        return next(iter(communities_of(finds.sure)), None)

    def _search_from(self, start: Ints, weights: Floats, kept: Ints, finds: Finds, stop: Bytes) -> None:
        subgraph = self._subgraph._replace(lower=weights, upper=weights, required=kept)
        rules, center = self._rules, start[0]
        if len(start) > 1:
            record(subgraph, rules, finds, start, int(center))
        if self._group is not None:
            ball, scratch, work = self._ball_around(int(center)), new_scratch(self._group), _RUNS * run_work(rules)
            best = anneal(subgraph, rules, self._group, scratch, ball, start, _TEMPERATURE, work, finds, stop)
            center = best[0] if len(best) else center
        work = float(_EXACT_WORK_PER_PLACE * rules.size)
        complete(subgraph, rules, self._search, int(center), kept[:0], finds, work, stop)

    def _ranks_of(self, users: Sequence[int | None]) -> Ints:
        return np.asarray(self._ranks[np.searchsorted(self.users, np.array(users, np.int32))])


Planner = RelaxedPlanner | CommunityPlanner
