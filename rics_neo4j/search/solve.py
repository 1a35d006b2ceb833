"""Answer a query on the packed network.

The search runs on upper bounds of the weights. If its winners' weights turn out exact, no other set
can beat them, since no set's true score exceeds the one it was given. Otherwise the weights are
improved, in the end to exact ones for everybody, and the search runs again.
"""

import math
from dataclasses import dataclass

import numpy as np

from rics_neo4j.arrays import Bools, Ints
from rics_neo4j.clock import Clock
from rics_neo4j.index.packed import MOST, Packed
from rics_neo4j.query import Query
from rics_neo4j.search.arena import Rules
from rics_neo4j.search.board import Board, Seeds, entries, new_board
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.relaxed import best_subsets
from rics_neo4j.search.scales import Scales
from rics_neo4j.search.strict import StrictSearch, Vet, enter, heaviest
from rics_neo4j.ties import Filter, only, within

_WEIGHING_SHARE = 0.7
"""The part of the time limit after which the weights are no longer improved."""


@dataclass(frozen=True)
class Solution:
    communities: list[Seeds]
    weights: dict[int, float]
    """Exact, for every member."""
    optimal: bool
    upper_bound: float

    def score(self, seeds: Seeds) -> float:
        return math.fsum(self.weights[member] for member in seeds.members)


class Solver:
    """One query. `scales` and `strict` record the work."""

    def __init__(self, packed: Packed, query: Query, roles: Roles, vet: Vet, clock: Clock) -> None:
        self._packed, self._query, self._roles, self._clock = packed, query, roles, clock
        size = min(query.size, len(packed))
        truss = query.structure == "truss"
        # No path within a community is longer than size - 1.
        self._rules = Rules(query.k - truss, (query.k - 2) * truss, max(1, min(query.radius, size - 1)), size)
        self.scales = Scales(packed, roles.target, clock)
        self.strict = StrictSearch(packed.ties, self._rules, vet, clock)
        self.eligible = roles.candidates.copy()
        if size <= self._rules.degree and not query.relaxed:
            self.eligible.fill(False)
        elif not query.relaxed:  # Support rule: a community's truss or core is also one of the whole network.
            self.eligible &= packed.cohesion(query.structure) >= min(query.k, MOST)

    def solve(self) -> Solution:
        query = self._query
        found: list[Seeds] = []
        bounds: list[float] = []
        eligible = self.eligible.copy()
        for turn in range(query.top if query.disjoint else 1):
            if not eligible.any():
                break
            # A hard community must leave some time for those after it.
            more = query.disjoint and turn < query.top - 1
            deadline = query.time_limit - more * 0.25 * (query.time_limit - self._clock.elapsed)
            sets, bound = self._best(eligible, 1 if query.disjoint else query.top, deadline)
            found += sets
            bounds.append(bound)
            if not sets:
                break
            eligible[list(sets[0].members)] = False
        return self._scored(found, bounds)

    def _best(self, eligible: Bools, count: int, deadline: float) -> tuple[list[Seeds], float]:
        """The best sets, and 0 if that is proven, else a bound on all the others."""
        scales, clock = self.scales, self._clock
        clock.deadline = min(deadline, _WEIGHING_SHARE * self._query.time_limit)
        if not scales.weights.inside and not scales.final:
            scales.widen()
        met: list[Seeds] = []
        while True:
            if scales.final:
                clock.deadline = deadline
            sets, bound = self._relaxed(eligible, count) if self._query.relaxed else self._strict(eligible, count, met)
            members = _members(sets)
            if not bound and scales.weights.complete and scales.exact[members].all():
                return sets, 0.0
            if scales.final:
                searched = max([bound, *(float(scales.guide[list(seeds.members)].sum()) for seeds in sets)])
                return sets, min(
                    scales.ceiling(eligible, self._rules.size), searched if scales.weights.complete else math.inf
                )
            met += sets
            if bound:
                scales.widen()
            else:
                scales.improve(members, self._runners_up(eligible, members))

    def _runners_up(self, eligible: Bools, members: Ints) -> Ints:
        """Who would most likely take a place if some of these members turned out lighter."""
        relaxed = self._query.relaxed
        near = self.scales.listed(eligible) if relaxed else within(self._packed.ties, only(eligible), members, 1)[0]
        return heaviest(near, self.scales.guide, 3 * len(members))

    def _relaxed(self, eligible: Bools, count: int) -> tuple[list[Seeds], float]:
        size, guide, beyond = self._rules.size, self.scales.guide, self.scales.weights.beyond
        listed = self.scales.listed(eligible)
        # The `count` best sets use nobody below rank size + count - 1: each step down is one more set ahead.
        ranked = heaviest(listed[guide[listed] > 0], guide, size + count - 1)
        ranked = ranked[self.strict.vet(ranked, 0.0)]
        self.strict.centers.append(ranked)
        sets = [
            Seeds(tuple(sorted(ranked[list(ranks)].tolist())), None)
            for ranks in best_subsets(guide[ranked], size, count)
        ]
        settled = not beyond or (len(ranked) == size + count - 1 and guide[ranked[-1]] >= beyond)
        return sets, 0.0 if settled else math.inf

    def _strict(self, eligible: Bools, count: int, met: list[Seeds]) -> tuple[list[Seeds], float]:
        scales = self.scales
        rest = scales.weights.beyond if scales.weights.complete else 0.0
        unlisted = self._rules.size * rest  # What a set of users beyond the rim might score.
        board = new_board(count, self._rules.size, 0.0 if scales.final else unlisted)
        enter(board, met, scales.guide)
        truss = self._query.structure == "truss"
        admitted = Filter(eligible, self._packed.columns["tie_trussness"], min(self._query.k, MOST) * truss)
        # Loose weights can make a search hard. Past the cost of widening, widening is the better bet.
        patience = math.inf if scales.final else 4 * scales.weights.inside
        bound = self.strict.run(admitted, scales.guide, scales.listed(eligible), rest, board, patience)
        if not bound and self._query.pruning != "influence" and scales.exact[_members(entries(board))].all():
            bound = self._search_pruned(admitted, board)
        if unlisted and (not board.sizes[-1] or board.scores[-1] < unlisted):
            bound = max(bound, unlisted)
        return entries(board), bound

    def _search_pruned(self, admitted: Filter, board: Board) -> float:
        """For an ablation: also search the centres that the rules not in use would have spared."""
        if self._query.pruning == "keyword":
            admitted = only(admitted.allowed | (self._roles.candidates & ~self.eligible))
        centers = np.flatnonzero(admitted.allowed).astype(np.int32)
        return self.strict.search(admitted, self.scales.guide, centers, np.full(len(centers), np.inf), board, math.inf)

    def _scored(self, found: list[Seeds], bounds: list[float]) -> Solution:
        """Give the sets exact scores. Only an answer cut short has members whose weights are still open."""
        members = _members(found)
        self._clock.deadline = self._query.time_limit + max(0.5, 0.05 * self._query.time_limit)
        weights = dict(zip(members.tolist(), self.scales.settle(members).tolist(), strict=True))
        scores = {seeds: math.fsum(weights[member] for member in seeds.members) for seeds in found}
        ranked = sorted((seeds for seeds in found if scores[seeds] > 0), key=lambda seeds: -scores[seeds])
        upper_bound = max([0.0, *bounds[:1], *(scores[seeds] for seeds in ranked)])
        return Solution(ranked, weights, not any(bounds), upper_bound)


def _members(sets: list[Seeds]) -> Ints:
    return np.array(sorted({member for seeds in sets for member in seeds.members}), np.int32)
