"""The best communities among some eligible users: scout for good ones, then prove that there are none better.

All that is pruned is pruned by upper bounds on the weights, and so stays pruned when those get tighter.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Ints, largest
from rics_neo4j.kernels.ties import Filter, within
from rics_neo4j.search.bnb.forest import by_anchor, by_center
from rics_neo4j.search.centers import ball_bounds, near_all
from rics_neo4j.search.context import Context
from rics_neo4j.search.finds import MAX_DOUBTFUL, new_finds
from rics_neo4j.search.heuristics.restarts import Restarts, run_work
from rics_neo4j.search.incumbents import FoundCommunity, communities_of
from rics_neo4j.search.pool import Pool, members_of
from rics_neo4j.search.rounds import Rounds
from rics_neo4j.search.subgraph import Subgraph, build_subgraph, load_bounds, ranks_of

SCOUTS = 8
CROWD = 500
"""So many centers are worth scouting among first: a higher cutoff shrinks the subgraph."""
WHOLE_SHARE = 0.6
"""Balls that hold this share of the eligible users give way to one subgraph of everyone, which is built only once."""
_TIES_PER_RUN = 30_000
_SCOUTING_SHARE = 0.01
"""Of the weights' cost so far."""
_MAX_SCOUTS = 512
_LIGHT_MARGIN = 0.85
_SLACK_SAMPLE = 1000
_WORK_PER_ARC = 5
"""Converts the weights' costs to the search's work."""
_URGENCY = 20
"""Decides when to pause the search and tighten the weights. Tightening may cost as much as all the work so far if it
removes an error of 5% of the score, and more or less in proportion."""
_QUICK_PASS = 20_000_000
"""A pass over the target that costs less is made without scouting first."""


class StrictSearch:
    def __init__(self, context: Context, admitted: Filter, top: int) -> None:
        self._context, self._weights, self._admitted = context, context.weights, admitted
        self.pool = Pool(context.weights, top, context.rules.size)
        self._possible_centers = near_all(context.packed.ties, admitted, context.terms.required, context.rules.radius)
        self._heavy: Ints = np.zeros(0, np.int32)
        self._rivals = self._heavy
        """Those who may outweigh the average member of a community at the cutoff."""
        self._whole: Subgraph | None = None
        self._unmet = math.inf
        """No community that is yet to be met scores more."""
        self.slack = 0.0
        """By about how much the weights' upper bounds overrate a good community."""
        self.proven = False

    @property
    def communities(self) -> list[FoundCommunity]:
        return self.pool.best

    @property
    def bound(self) -> float:
        """An upper bound on the score of any community."""
        return max(self._unmet, self.pool.bound)

    def steps(self) -> Iterator[None]:
        """Search until the answer is proven or the time is up, pausing after each step."""
        clock, weights = self._context.clock, self._weights
        self.scout()
        yield
        while self._needs_tighter_weights(weights.cost) and not clock.expired:
            self._tighten()
            self._whole = None  # Its ranks are out of date.
            yield
            dear_pass_next = weights.tightening_cost(self._rivals) > _QUICK_PASS and self._needs_tighter_weights(
                weights.cost
            )
            if dear_pass_next or not self.pool.best:
                self.scout()
                yield
        if not self._all_met and not clock.expired:
            yield from self._prove(*self._promising_centers())
        if self._all_met:
            self.pool.settle(clock)
            self.proven = self.pool.is_settled

    def scout(self) -> None:
        """Look for communities around the heaviest users, and around more of them while there is none."""
        lower = self._weights.lower
        known = np.flatnonzero(self._possible_centers & (lower > 0)).astype(np.int32)
        count = SCOUTS
        self._scout_around(largest(known, lower, count))
        while not self.pool.best and count < min(len(known), _MAX_SCOUTS):
            count *= 8
            self._scout_around(largest(known, lower, count))
        self._list_the_heavy()

    def search_again(self, admitted: Filter) -> None:
        """Search around every one of these users, for an ablation."""
        unmet, self._unmet = self._unmet, math.inf
        self._admitted, self._whole = admitted, None
        centers = np.flatnonzero(admitted.allowed).astype(np.int32)
        for _ in self._prove(centers, np.full(len(centers), np.inf), anchors=False):
            pass
        self.pool.settle(self._context.clock)
        self._unmet = unmet

    @property
    def _all_met(self) -> bool:
        return self._unmet <= self.pool.cutoff

    @property
    def _light(self) -> float:
        """The weight up to which a user cannot carry a set over the cutoff.

        A set that beats the cutoff has a member who weighs more than this. The margin tightens the balls' bounds.
        """
        return _LIGHT_MARGIN * self.pool.cutoff / self._context.rules.size

    def _list_the_heavy(self) -> None:
        upper, size = self._weights.upper, self._context.rules.size
        self._heavy = np.flatnonzero(self._admitted.allowed & (upper > self._light)).astype(np.int32)
        self._rivals = self._heavy[upper[self._heavy] > self.pool.cutoff / size]
        heaviest = largest(self._heavy, upper, max(size, _SLACK_SAMPLE))
        light_places = max(0, size - len(heaviest))
        self._unmet = min(self._unmet, math.fsum(upper[heaviest[:size]]) + light_places * self._light)
        # A pass may have narrowed the rivals alone. Those just below them then say little about a good community.
        gaps = (upper[users] - self._weights.lower[users] for users in (heaviest, self._rivals))
        self.slack = size * min((float(own[own > 0].mean()) for own in gaps if own.any()), default=0.0)

    def _tighten(self) -> None:
        self._weights.tighten(self._rivals)
        self.pool.rank_again()
        self._list_the_heavy()

    def _needs_tighter_weights(self, spent: float) -> bool:
        weights = self._weights
        cost = weights.tightening_cost(self._rivals)
        # Where weights are nearly equal, the search would end up making every rival exact, one community at a time.
        foreseen = min(cost, weights.settling_cost(int(np.sum(~weights.are_exact(self._rivals)))))
        return not self._all_met and self._is_worth(cost, self.slack, max(spent, foreseen))

    def _is_worth(self, cost: float, error: float, spent: float) -> bool:
        """Whether to spend `cost` on the weights, to remove so large an error from a score."""
        score = self.pool.incumbents.scores[0] or self._unmet
        return error > 0 and cost < math.inf and bool(spent * _URGENCY * error >= cost * score)

    def _scout_around(self, users: Ints) -> None:
        context = self._context
        users = users[self._vet(users)]
        if not len(users) or context.clock.expired:
            return
        subgraph = self._subgraph_around(users)
        ranks = ranks_of(subgraph, users)
        ranks = ranks[np.diff(subgraph.ties.starts)[ranks] > 0]
        # A small subgraph is soon searched exactly. After a dear pass over the target, the next may not finish.
        runs = min(1 + len(subgraph.ties.neighbors) // _TIES_PER_RUN, SCOUTS // 2)
        work = max(runs * run_work(context.rules), _SCOUTING_SHARE * self._weights.cost * _WORK_PER_ARC)
        finds = [new_finds(self.pool.incumbents) for _ in range(2)]
        context.clock.run_all(
            partial(Restarts(subgraph, context.rules, seed=half << 32).run, ranks[:0], ranks[half::2], runs, work, own)
            for half, own in enumerate(finds)
        )
        self.pool.add(community for own in finds for community in communities_of(own.sure))

    def _promising_centers(self) -> tuple[Ints, Floats]:
        """The centers whose balls could beat the cutoff, and their bounds."""
        context = self._context
        self._list_the_heavy()
        heavy = largest(self._heavy, self._weights.upper, len(self._heavy))
        centers, bounds = context.clock.run(
            ball_bounds, context.packed.ties, self._admitted, heavy, self._weights.upper, self._light, context.rules
        )
        centers, bounds = centers[self._possible_centers[centers]], bounds[self._possible_centers[centers]]
        if np.count_nonzero(bounds > self.pool.cutoff) > CROWD and self._whole is None:
            self._scout_around(centers[largest(np.arange(len(centers), dtype=np.int32), bounds, SCOUTS)])
        promising = bounds > self.pool.cutoff
        return centers[promising], bounds[promising]

    def _prove(self, centers: Ints, bounds: Floats, *, anchors: bool = True) -> Iterator[None]:
        context, pool = self._context, self.pool
        if context.clock.expired:  # The list of centers may then be cut short.
            return
        passed = self._vet(centers)
        centers, bounds = centers[passed], bounds[passed]
        self._unmet = min(self._unmet, float(bounds.max(initial=pool.cutoff)))
        if self._all_met:
            return
        subgraph = self._subgraph_around(centers)
        forests = [by_center(subgraph, context.rules, centers, bounds)]
        if anchors and context.rules.radius > 1:  # At radius 1 no two centers share a ball.
            forests.append(by_anchor(subgraph, context.rules, pool.cutoff))
        rounds = Rounds(context, subgraph, forests)
        while not self._all_met and not context.clock.expired:
            pool.add(rounds.run(pool.incumbents))
            self._unmet = min(self._unmet, max(rounds.bound, pool.cutoff))
            yield
            if context.clock.expired:
                break
            searched = context.work / _WORK_PER_ARC
            cost = self._weights.settling_cost(len(members_of(pool.best)))
            if len(pool.rivals) >= MAX_DOUBTFUL or self._is_worth(cost, pool.doubt, self._weights.cost + searched):
                pool.settle(context.clock)
                self._list_the_heavy()
            if self._needs_tighter_weights(searched):
                self._tighten()

    def _vet(self, centers: Ints) -> Bools:
        passed = self._context.vet(centers, self.pool.cutoff)
        self._context.centers.append(centers[passed])
        return passed

    def _subgraph_around(self, centers: Ints) -> Subgraph:
        context, allowed = self._context, self._admitted.allowed
        if self._whole is not None:
            load_bounds(self._whole, self._weights)
            return self._whole
        users = within(context.packed.ties, self._admitted, centers, context.rules.radius)[0]
        everyone = len(users) > WHOLE_SHARE * np.count_nonzero(allowed)
        if everyone:
            users = np.flatnonzero(allowed).astype(np.int32)
        subgraph = context.clock.run(
            build_subgraph, context.packed.ties, self._admitted, self._weights, context.terms, users, context.rules
        )
        self._whole = subgraph if everyone else None
        return subgraph
