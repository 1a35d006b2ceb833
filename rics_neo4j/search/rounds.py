"""The exact search and the heuristic, side by side in one subgraph.

Two forests split the same communities in different ways, and either one's bound holds. Which is quicker depends on
the network, so both run. A round gives each task a fixed amount of counted work and its own copy of the
incumbents, and what they find is pooled only afterwards. So nothing depends on the number or speed of threads.
"""

from functools import partial

import numpy as np

from rics_neo4j.search.bnb.forest import Forest
from rics_neo4j.search.context import Context
from rics_neo4j.search.finds import all_seeds, new_finds
from rics_neo4j.search.heuristics.restarts import Restarts, run_work
from rics_neo4j.search.incumbents import Incumbents, Seeds, cutoff_of, seeds_of
from rics_neo4j.search.subgraph import Subgraph, load_bounds, ranks_of

FIRST_WORK = 500_000
_MAX_WORK = 80_000_000
_GROWTH = 1.5
_TRAILING_SHARE = 0.2
"""The work of each tree of the forest that is behind, where each of the leader's gets 1."""
_HEURISTIC_SHARE = 0.6
_MAX_FRESH_RUNS = 12
_SMALL_BALL = 0.25
"""A ball is small if bounding it takes less work than this share of the subgraph's ties."""


class Rounds:
    def __init__(self, context: Context, subgraph: Subgraph, forests: list[Forest]) -> None:
        """`forests` has the one by center, and perhaps then the one by anchor."""
        self._context, self._subgraph, self._forests = context, subgraph, forests
        self._restarts: Restarts | None = None
        self._work = float(FIRST_WORK)
        self._weights_cost = context.weights.cost

    @property
    def bound(self) -> float:
        """No community that is yet to be met scores more."""
        return min(forest.bound for forest in self._forests)

    def run(self, incumbents: Incumbents) -> list[Seeds]:
        """One round. Returns the communities met that may belong among the incumbents."""
        context, cutoff = self._context, cutoff_of(incumbents)
        if self._weights_cost != context.weights.cost:
            self._weights_cost = context.weights.cost
            load_bounds(self._subgraph, context.weights)
        leader, *others = self._forests if self._centers_lead(cutoff) else reversed(self._forests)
        shares = [(tree, 1.0) for tree in leader.unfinished(cutoff)]
        shares += [(tree, _TRAILING_SHARE) for forest in others for tree in forest.unfinished(cutoff)]
        finds, guesses = [new_finds(incumbents) for _ in shares], new_finds(incumbents)
        tasks = [
            partial(tree.advance, own, share * self._work) for (tree, share), own in zip(shares, finds, strict=True)
        ]
        work = _HEURISTIC_SHARE * self._work
        if fresh_runs := min(int(work / 2 / run_work(context.rules)), _MAX_FRESH_RUNS):
            promising = [forest.promising(cutoff) for forest in self._forests]
            heuristic = partial(self._heuristic(incumbents).run, promising, fresh_runs, work, guesses)
            tasks.insert(len(leader.unfinished(cutoff)), heuristic)  # The longest tasks start first.
        nodes_before, work_before = self._totals()
        context.clock.run_all(tasks)
        nodes, work = self._totals()
        context.nodes += nodes - nodes_before
        context.work += work - work_before
        self._work = min(self._work * _GROWTH, _MAX_WORK)
        return [seeds for own in finds for seeds in all_seeds(own)] + seeds_of(guesses.sure)

    def _centers_lead(self, cutoff: float) -> bool:
        """Whether the forest by center looks the quicker one."""
        centers, anchors = self._forests[0], self._forests[-1]
        if not centers.unsurveyed(cutoff):
            return centers.bound <= anchors.bound
        work_per_center = centers.work / max(centers.nodes, 1)
        balls_are_small = work_per_center < _SMALL_BALL * len(self._subgraph.ties.neighbors)
        return balls_are_small or work_per_center * centers.unsurveyed(cutoff) < anchors.work

    def _totals(self) -> tuple[int, int]:
        return sum(forest.nodes for forest in self._forests), sum(forest.work for forest in self._forests)

    def _heuristic(self, incumbents: Incumbents) -> Restarts:
        self._restarts = self._restarts or Restarts(self._subgraph, self._context.rules, seed=1 << 40)
        for members, center in seeds_of(incumbents)[:1]:
            ranks = ranks_of(self._subgraph, np.array(sorted(members, key=lambda user: user != center), np.int32))
            if len(ranks) == len(members):
                self._restarts.adopt(ranks)
        return self._restarts
