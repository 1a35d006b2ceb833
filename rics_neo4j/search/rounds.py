"""The exact search and the heuristics, side by side in one subgraph.

Two forests split the same communities in different ways, and either one's bound holds. Which is quicker depends on
the network, so both run. A round gives each task a fixed amount of counted work and its own copy of the
incumbents, and what they find is pooled only afterwards. So nothing depends on the number or speed of threads.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.search.bnb.forest import Forest
from rics_neo4j.search.context import Context
from rics_neo4j.search.finds import Finds, all_seeds, new_finds
from rics_neo4j.search.heuristics.neighborhood import WORK_PER_PLACE, Neighborhoods
from rics_neo4j.search.heuristics.restarts import Restarts, run_work
from rics_neo4j.search.incumbents import FoundCommunity, Incumbents, communities_of, cutoff_of
from rics_neo4j.search.subgraph import Subgraph, load_bounds, ranks_of

OPENING_WORK = 1_000_000
FIRST_WORK = 300_000
_MAX_WORK = 50_000_000
_GROWTH = 1.5
_TRAILING_SHARE = 0.2
"""The work of each tree of the forest that is behind, where each of the leader's gets 1."""
_ANNEALING_SHARE_PER_PLACE, _MAX_ANNEALING_SHARE = 0.04, 1.8
"""The larger a community, the less likely a proof, and the more there is for annealing to gain."""
_NEIGHBORHOOD_SHARE = 0.4
_MAX_FRESH_RUNS = 8
_SMALL_BALL = 0.25
"""A ball is small if bounding it takes less work than this share of the subgraph's ties."""


class Task(NamedTuple):
    run: Callable[[float, Finds, Bytes], None]
    work: float


class Rounds:
    def __init__(self, context: Context, subgraph: Subgraph, forests: list[Forest]) -> None:
        """`forests` has the one by center, and perhaps then the one by anchor."""
        self._context, self._subgraph, self._forests = context, subgraph, forests
        self._opened = False
        self._work = float(FIRST_WORK)
        self._weights_cost = context.weights.cost

    @property
    def bound(self) -> float:
        """An upper bound on the score of any community that is yet to be met."""
        return min(forest.bound for forest in self._forests)

    def run(self, incumbents: Incumbents) -> list[FoundCommunity]:
        """Run one round. Returns the communities met that may belong among the incumbents."""
        context = self._context
        if self._weights_cost != context.weights.cost:
            self._weights_cost = context.weights.cost
            load_bounds(self._subgraph, context.weights)
        trees, heuristics = self._plan(incumbents)
        finds, guesses = [new_finds(incumbents) for _ in trees], [new_finds(incumbents) for _ in heuristics]
        tasks = sorted(zip(trees + heuristics, finds + guesses, strict=True), key=lambda entry: -entry[0].work)
        nodes_before, work_before = self._totals()
        context.clock.run_all(partial(task.run, task.work, own) for task, own in tasks)  # The longest start first.
        nodes, work = self._totals()
        context.nodes += nodes - nodes_before
        context.work += work - work_before
        # The trees' doubtful finds are part of the proof. The heuristics' are not worth making exact.
        met = [all_seeds(own) for own in finds] + [communities_of(own.sure) for own in guesses]
        return list(chain.from_iterable(met))

    def _plan(self, incumbents: Incumbents) -> tuple[list[Task], list[Task]]:
        """The next round's tasks for the trees, and for the heuristics."""
        cutoff = cutoff_of(incumbents)
        if not self._opened:  # Most searches are easy, and would only wait for the others' tasks.
            self._opened = True
            return [Task(tree.advance, OPENING_WORK) for tree in self._forests[0].unfinished(cutoff)], []
        self._work = min(self._work * _GROWTH, _MAX_WORK)
        leader, *others = self._forests if self._centers_lead(cutoff) else reversed(self._forests)
        trees = [Task(tree.advance, self._work) for tree in leader.unfinished(cutoff)]
        for forest in others:
            trees += [Task(tree.advance, _TRAILING_SHARE * self._work) for tree in forest.unfinished(cutoff)]
        return trees, list(self._heuristics(incumbents))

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

    def _heuristics(self, incumbents: Incumbents) -> Iterator[Task]:
        """The heuristics' tasks that a round of this length has room for."""
        rules, cutoff = self._context.rules, cutoff_of(incumbents)
        share = min(_ANNEALING_SHARE_PER_PLACE * rules.size, _MAX_ANNEALING_SHARE)
        fresh_runs = min(int(share * self._work / 2 / run_work(rules)), _MAX_FRESH_RUNS)
        if not fresh_runs:
            return
        centers, heavy = self._forests[0].promising(cutoff), self._forests[-1].promising(cutoff)
        best = self._best_by_rank(incumbents)
        self._restarts.adopt(best)
        yield Task(partial(self._restarts.run, centers, heavy, fresh_runs), share * self._work)
        if len(best) and _NEIGHBORHOOD_SHARE * self._work > WORK_PER_PLACE * rules.size:
            yield Task(partial(self._neighborhoods.run, best, centers), _NEIGHBORHOOD_SHARE * self._work)

    def _best_by_rank(self, incumbents: Incumbents) -> Ints:
        """The best community, its center first. Empty if it is not in the subgraph."""
        members = incumbents.members[0, : incumbents.sizes[0]]
        ranks = ranks_of(self._subgraph, members[np.argsort(members != incumbents.centers[0], kind="stable")])
        return ranks if len(ranks) == len(members) else ranks[:0]

    @cached_property
    def _restarts(self) -> Restarts:
        return Restarts(self._subgraph, self._context.rules, seed=1 << 40)

    @cached_property
    def _neighborhoods(self) -> Neighborhoods:
        return Neighborhoods(self._subgraph, self._context.rules)
