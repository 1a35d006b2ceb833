"""Answer a query on the packed network.

The search runs on upper bounds of the weights. If its winners' weights turn out exact, no other set
can beat them, since no set's true score exceeds the one it was given. Otherwise the region from
which the weights come is widened, in the end to the whole network.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from rics_neo4j.arrays import Bools, Floats, Ints
from rics_neo4j.index.packed import MOST, Packed
from rics_neo4j.jit import Clock
from rics_neo4j.query import Query
from rics_neo4j.search.arena import Rules
from rics_neo4j.search.board import Board, Seeds, entries, new_board
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.relaxed import best_subsets
from rics_neo4j.search.strict import StrictSearch, Vet, enter, heaviest
from rics_neo4j.search.weights import Weights, exact_weights, weigh
from rics_neo4j.ties import Filter, only

FIRST_REGION = 2048
_REGION_PER_TARGET = 64
_GROWTH = 4
_WHOLE_SHARE = 1 / 3
"""A region this large gives way to the whole network, which needs no copy and lies closer in memory."""
_WEIGHING_SHARE = 0.7
"""The part of the time limit after which the region is no longer widened."""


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
    """Holds one query's weights while they are refined. `seconds`, `strict` and `weights` record the work."""

    weights: Weights

    def __init__(self, packed: Packed, query: Query, roles: Roles, vet: Vet, clock: Clock) -> None:
        self._packed, self._query, self._roles, self._clock = packed, query, roles, clock
        size = min(query.size, len(packed))
        truss = query.structure == "truss"
        # No path within a community is longer than size - 1.
        self._rules = Rules(query.k - truss, (query.k - 2) * truss, max(1, min(query.radius, size - 1)), size)
        self.strict = StrictSearch(packed.ties, self._rules, vet, clock)
        self.seconds = {"influence": 0.0, "search": 0.0}
        self.eligible = roles.candidates.copy()
        if not query.relaxed:
            # Support rule: a member's truss or core is also one of the whole network, and has more than `degree` users.
            self.eligible &= (packed.cohesion(query.structure) >= min(query.k, MOST)) & (size > self._rules.degree)
        self._limit = max(FIRST_REGION, _REGION_PER_TARGET * len(roles.target)) // _GROWTH
        self._adopt(Weights(roles.target[:0], np.zeros(0), np.zeros(0), math.inf, 0, exact=False))
        self._widening = True

    def solve(self) -> Solution:
        query = self._query
        found: list[Seeds] = []
        bounds: list[float] = []
        eligible = self.eligible.copy()
        if eligible.any():
            self._widen()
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
        sets: list[Seeds] = []
        while True:
            last = self.weights.exact or not self._widening
            self._clock.deadline = deadline if last else min(deadline, _WEIGHING_SHARE * self._query.time_limit)
            listed = self.weights.users[eligible[self.weights.users] & (self.weights.upper > 0)]
            with self._timing("search"):
                if self._query.relaxed:
                    sets, bound = self._relaxed(listed, count)
                else:
                    sets, bound = self._strict(eligible, listed, count, sets, last)
            if not bound and self.weights.complete and all(self._known(seeds.members).all() for seeds in sets):
                return sets, 0.0
            if last:
                ceiling = self._ceiling(listed)
                searched = max([bound, *(float(self._guide[list(seeds.members)].sum()) for seeds in sets)])
                return sets, min(ceiling, searched) if self.weights.complete else ceiling
            self._widen()

    def _relaxed(self, listed: Ints, count: int) -> tuple[list[Seeds], float]:
        size = self._rules.size
        # The `count` best sets use nobody below rank size + count - 1: each step down is one more set ahead.
        ranked = heaviest(listed[self._guide[listed] > 0], self._guide, size + count - 1)
        ranked = ranked[self.strict.vet(ranked, 0.0)]
        self.strict.centers.append(ranked)
        subsets = best_subsets(self._guide[ranked], size, count)
        sets = [Seeds(tuple(sorted(ranked[list(ranks)].tolist())), None) for ranks in subsets]
        beyond = self.weights.beyond
        settled = not beyond or (len(ranked) == size + count - 1 and self._guide[ranked[-1]] >= beyond)
        return sets, 0.0 if settled else math.inf

    def _strict(
        self, eligible: Bools, listed: Ints, count: int, known: list[Seeds], last: bool
    ) -> tuple[list[Seeds], float]:
        rest = self.weights.beyond if self.weights.complete else 0.0
        unlisted = self._rules.size * rest  # What a set of users beyond the rim might score.
        board = new_board(count, self._rules.size, 0.0 if last else unlisted)
        enter(board, known, self._guide)
        truss = self._query.structure == "truss"
        admitted = Filter(eligible, self._packed.columns["tie_trussness"], min(self._query.k, MOST) * truss)
        # Loose weights can make a search hard. Past the cost of widening, widening is the better bet.
        bound = self.strict.run(
            admitted, self._guide, listed, rest, board, math.inf if last else 4 * self.weights.inside
        )
        if not bound and self._query.pruning != "influence":
            bound = self._search_pruned(admitted, board)
        if unlisted and (not board.sizes[-1] or board.scores[-1] < unlisted):
            bound = max(bound, unlisted)
        return entries(board), bound

    def _search_pruned(self, admitted: Filter, board: Board) -> float:
        """For an ablation: also search the centres that the rules not in use would have spared."""
        if self._query.pruning == "keyword":
            admitted = only(admitted.allowed | (self._roles.candidates & ~self.eligible))
        centers = np.flatnonzero(admitted.allowed).astype(np.int32)
        return self.strict.search(admitted, self._guide, centers, np.full(len(centers), np.inf), board, math.inf)

    def _widen(self) -> None:
        self._limit *= _GROWTH
        if self._limit > _WHOLE_SHARE * len(self._packed):
            self._limit = len(self._packed)
        self._clock.deadline = _WEIGHING_SHARE * self._query.time_limit
        with self._timing("influence"):
            wider = weigh(self._packed, self._roles.target, self._limit, self._clock)
            self._widening = wider.complete
            if wider.complete or not self.weights.inside:
                self._adopt(wider)

    def _adopt(self, weights: Weights) -> None:
        """Spread the weights out by position. Unfinished ones are best searched by what has been counted."""
        self.weights = weights
        self._guide: Floats = np.full(len(self._packed), weights.beyond if weights.complete else 0.0)
        self._guide[weights.users] = weights.upper if weights.complete else weights.lower
        self._exact: Bools = np.full(len(self._packed), not weights.beyond and weights.complete)
        self._exact[weights.users] = weights.upper <= weights.lower * (1 + 1e-12)

    def _known(self, users: tuple[int, ...] | list[int]) -> Bools:
        return self._exact[list(users)]

    def _ceiling(self, listed: Ints) -> float:
        """The `size` highest upper weights, which bound any set."""
        upper = self.weights.upper[np.isin(self.weights.users, listed, kind="table")]
        size = self._rules.size
        return float(np.sort(np.append(upper, np.full(size, self.weights.beyond)))[-size:].sum())

    def _scored(self, found: list[Seeds], bounds: list[float]) -> Solution:
        """Give the sets exact scores. Only an answer cut short has members whose weights are still open."""
        members = list(dict.fromkeys(member for seeds in found for member in seeds.members))
        values, open_ = self._guide[members], ~self._known(members)
        if open_.any():
            self._clock.deadline = self._query.time_limit + max(0.5, 0.05 * self._query.time_limit)
            with self._timing("influence"):
                values[open_] = exact_weights(
                    self._packed, np.array(members, np.int32)[open_], self._roles.target, self._clock
                )
        weights = dict(zip(members, values.tolist(), strict=True))
        scores = {seeds: math.fsum(weights[member] for member in seeds.members) for seeds in found}
        ranked = sorted((seeds for seeds in found if scores[seeds] > 0), key=lambda seeds: -scores[seeds])
        upper_bound = max([0.0, *bounds[:1], *(scores[seeds] for seeds in ranked)])
        return Solution(ranked, weights, not any(bounds), upper_bound)

    @contextmanager
    def _timing(self, phase: str) -> Iterator[None]:
        start = self._clock.elapsed
        yield
        self.seconds[phase] += self._clock.elapsed - start
