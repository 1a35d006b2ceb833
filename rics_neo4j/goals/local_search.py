"""The search for the set that is worth most on some samples.

Worth does not add up over members, but near a given set it nearly does, with each user's marginal worth as their
weight. So every move takes marginals from the samples, has a planner make an allowed set of them, and asks the samples
what that set is really worth. Greedy choice and swaps are such moves.
"""

import itertools
import math
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from rics_neo4j.diffusion.estimate import Estimate
from rics_neo4j.goals.planners import Planner
from rics_neo4j.goals.samples import OutOfTime, Samples
from rics_neo4j.kernels.arrays import Floats, largest
from rics_neo4j.model.goal import SearchEffort
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.util.clock import Clock

_BETTER = 1 + 1e-9
_PROMISING = 0.9
"""A restart is polished if it is worth this share of the best."""
_LOYALTIES = (1.0, 1.25)
"""When all members are planned anew, their weights are multiplied by each of these in turn."""
_CEILING_SHARE = 1e-3
"""Two users may block together what neither does alone. This share of their ceilings keeps them in sight."""
_LONG_SHOTS = 64
_TEAMS_WEIGHED, _TEAMS_TRIED = 30, 2


class _Spent(Exception):
    """The work that was allowed is done."""


class LocalSearch:
    def __init__(
        self, samples: Samples, planner: Planner, ceilings: Floats, required: Sequence[int], clock: Clock
    ) -> None:
        self._samples, self._planner, self._required, self._clock = samples, planner, list(required), clock
        self._ceilings = ceilings[planner.users]
        self._draw = random.Random(len(samples))
        self._tried: dict[tuple[int, ...], tuple[FoundCommunity, Estimate]] = {}
        self._polished: set[tuple[int, ...]] = set()
        self._limit, self._highest = math.inf, 0.0

    @property
    def ranking(self) -> list[tuple[FoundCommunity, Estimate]]:
        """The sets that were tried and are worth anything, best first. Of equals, the smaller is better."""
        worthy = (entry for entry in self._tried.values() if entry[1].mean > 0)
        return sorted(worthy, key=lambda entry: (-entry[1].mean, len(entry[0].members)))

    def run(self, starts: Iterable[FoundCommunity], effort: SearchEffort) -> None:
        """Try the `starts`, or else choose greedily, whatever that takes. Then go on, within the effort."""
        with suppress(_Spent, OutOfTime):
            limit = self._work + effort.work
            for start in starts:
                self._worth(start)
            if not self._highest:
                self._complete(self._required, None)
            self._limit = limit
            for community, _ in self.ranking[:1]:
                self._polish(community)
            if effort.patience:
                self._try_teams()
            failures, restarts = 0, self._restarts()
            while failures < effort.patience:
                before, found = self._highest, next(restarts)
                if found and self._worth(found) >= _PROMISING * self._highest:
                    self._polish(found)
                failures = 0 if self._highest > before * _BETTER else failures + 1

    def drop_the_idle(self) -> None:
        """Try the best set without the members who add nothing to it. That must be allowed."""
        with suppress(OutOfTime):
            for community, estimate in self.ranking[:1]:
                kept = list(community.members)
                own = self._samples.marginals(kept, np.array(kept, np.int32))[1]
                for member in np.setdiff1d(np.array(kept)[own == 0], self._required).tolist():
                    fewer = [other for other in kept if other != member]
                    if not self._clock.expired and self._samples.estimate(fewer).mean * _BETTER >= estimate.mean:
                        kept = fewer
                self._tried[tuple(kept)] = FoundCommunity(tuple(kept), None), estimate

    @property
    def _work(self) -> int:
        return self._samples.work + self._planner.work

    def _try_teams(self) -> None:
        """Build sets around the best teams. Their members do little one by one, so greedy choice passes them over."""
        teams = self._samples.teams(self._planner.users, self._planner.size)
        worths = {team: self._samples.estimate(team).mean / len(team) for team in teams[:_TEAMS_WEIGHED]}
        for team in sorted(worths, key=worths.__getitem__, reverse=True)[:_TEAMS_TRIED]:
            found = self._complete(sorted({*self._required, *team}), None)
            if found and self._worth(found) >= self._highest:
                self._polish(found)

    def _restarts(self) -> Iterator[FoundCommunity | None]:
        """Further sets to polish, without end."""
        yield self._complete(self._required, None)
        yield self._planner.plan(self._ceilings, self._required, None)
        moves = (self._grow_from_a_newcomer, self._choose_a_part_again, self._long_shot, self._plan_with_a_newcomer)
        for move in itertools.cycle(moves):
            best = next((community for community, _ in self.ranking), None)
            yield move(best) if best else self._long_shot(None)

    def _long_shot(self, best: FoundCommunity | None) -> FoundCommunity | None:
        """Choose greedily, starting from an outsider with a high ceiling."""
        return self._complete(self._with_an_outsider(self._ceilings, best), None)

    def _grow_from_a_newcomer(self, best: FoundCommunity) -> FoundCommunity | None:
        """The same from one who would add much to the best set. They may lie in another part of the network."""
        return self._complete(self._with_an_outsider(self._weights(best.members)[1], best), None)

    def _plan_with_a_newcomer(self, best: FoundCommunity) -> FoundCommunity | None:
        weights = self._weights(best.members)[1]
        return self._planner.plan(weights, self._with_an_outsider(weights, best), best)

    def _choose_a_part_again(self, best: FoundCommunity) -> FoundCommunity | None:
        free = [member for member in best.members if member not in self._required]
        dropped = self._draw.sample(free, min(len(free), self._draw.randint(2, 3 + len(free) // 4)))
        return self._complete([member for member in best.members if member not in dropped], best, dropped[:1])

    def _with_an_outsider(self, weights: Floats, best: FoundCommunity | None) -> list[int]:
        """The required users and one more, the heavier the likelier."""
        users = self._planner.users
        outside = (weights > 0) & ~np.isin(users, best.members if best else self._required)
        heavy = largest(np.flatnonzero(outside).astype(np.int32), weights, _LONG_SHOTS)
        place = int((len(heavy) + 1) ** self._draw.random()) - 1
        return [*self._required, *users[heavy[place : place + 1]].tolist()]

    def _polish(self, community: FoundCommunity) -> None:
        """Improve a set until neither a new plan for all its members helps, nor replacing any one of them."""
        kept_so_far: set[int] = set(self._required)
        while community.members not in self._polished:
            self._polished.add(community.members)
            community = self._replan(community) or self._swap(community, kept_so_far) or community

    def _replan(self, community: FoundCommunity) -> FoundCommunity | None:
        worth, weights = self._weights(community.members)
        members = np.isin(self._planner.users, community.members)
        for loyalty in _LOYALTIES:
            plan = self._planner.plan(np.where(members, loyalty * weights, weights), self._required, community)
            if plan and self._worth(plan) > worth * _BETTER:
                return plan
        return None

    def _swap(self, community: FoundCommunity, kept_so_far: set[int]) -> FoundCommunity | None:
        """The first better set without one of the members, the least useful first. Each gets one turn."""
        worth, weights = self._weights(community.members)
        own = weights[np.searchsorted(self._planner.users, community.members)]
        for member in np.array(community.members)[np.argsort(own, kind="stable")].tolist():
            if member not in kept_so_far:
                kept_so_far.add(member)
                plan = self._complete(
                    [other for other in community.members if other != member], community, [member], worth
                )
                if plan and self._worth(plan) > worth * _BETTER:
                    return plan
        return None

    def _complete(
        self, kept: list[int], near: FoundCommunity | None, barred: Sequence[int] = (), to_beat: float = 0.0
    ) -> FoundCommunity | None:
        """Greedy choice: plan the rest of the set, keep the heaviest newcomers, and plan again.

        The plan shows that the users so far can still become an allowed set. It stops at one below `to_beat`.
        """
        users, plans = self._planner.users, []
        while True:
            worth, weights = self._weights(kept)
            weights[np.searchsorted(users, barred)] = 0.0
            near = self._planner.plan(weights, kept, near)
            newcomers = np.searchsorted(users, np.setdiff1d(near.members if near else kept, kept)).astype(np.int32)
            if near is None or worth + weights[newcomers].sum() <= to_beat:
                break
            plans.append(near)
            if not self._highest:  # So that there is an answer when the time runs out.
                self._worth(near)
            if len(newcomers) <= 1:
                break
            step = 1 + len(newcomers) // self._planner.steps
            kept = kept + users[largest(newcomers, weights, step)].tolist()
        if plans:
            self._worth(plans[-1])
        return next(reversed(plans), None)

    def _weights(self, members: Sequence[int]) -> tuple[float, Floats]:
        """A set's worth, and the weights to plan by near it."""
        self._check_limits()
        estimate, marginals = self._samples.marginals(members, self._planner.users)
        return (
            estimate.mean,
            marginals if self._samples.goal.diminishing else marginals + _CEILING_SHARE * self._ceilings,
        )

    def _worth(self, community: FoundCommunity) -> float:
        if community.members not in self._tried:
            self._tried[community.members] = community, self._samples.estimate(community.members)
        worth = self._tried[community.members][1].mean
        self._highest = max(self._highest, worth)
        return worth

    def _check_limits(self) -> None:
        if self._clock.expired and self._highest:
            raise OutOfTime
        if self._work > self._limit:
            raise _Spent
