"""The best communities for given weights: choose centres, have the index vet them, and search each."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from rics_neo4j.arrays import Bools, Bytes, Floats, Ints
from rics_neo4j.clock import Clock
from rics_neo4j.search.arena import Arena, Rules, build_arena
from rics_neo4j.search.board import Board, Seeds, copy_board, entries, offer, threshold
from rics_neo4j.search.branching import search_centers
from rics_neo4j.search.centers import ball_bounds
from rics_neo4j.ties import Filter, Ties

Vet = Callable[[Ints, float], Bools]
"""The index's verdict on some centres: which of them may hold a community that beats this score."""

_SCOUTS = 8
_CROWD = 1000
_FIRST_EFFORT = 200
_GROUPS = 8
"""Hard centres are searched in this many fixed groups, so that the answer does not depend on the threads."""


@dataclass
class StrictSearch:
    """One query's search. `centers` and `nodes` record its work."""

    ties: Ties
    rules: Rules
    vet: Vet
    clock: Clock
    centers: list[Ints] = field(default_factory=list)
    nodes: int = 0

    def run(self, admitted: Filter, weights: Floats, listed: Ints, rest: float, board: Board, patience: float) -> float:
        """Fill the board. Returns 0 if it is proven best, else a bound on the sets that were not examined.

        Only the `listed` users weigh more than `rest`, and sets without any of them are not sought. The
        search gives up after about `patience` nodes.
        """
        give_up = self.nodes + patience
        if not board.sizes[-1]:  # A first score to beat makes all that follows local.
            scouts = heaviest(listed, weights, _SCOUTS)
            self.search(admitted, weights, scouts, np.full(len(scouts), np.inf), board, give_up=0)
        # A set that beats the threshold has a member above its average. Listing some more tightens the bounds.
        rest = max(rest, 0.85 * threshold(board) / self.rules.size)
        heavy = heaviest(listed[weights[listed] > rest], weights, len(listed))
        centers, bounds = self.clock.run(ball_bounds, self.ties, admitted, heavy, weights, rest, self.rules)
        if self.clock.expired:
            return np.inf
        promising = np.flatnonzero(bounds > threshold(board))
        promising = promising[np.lexsort((-weights[centers[promising]], -bounds[promising]))]
        centers, bounds = centers[promising], bounds[promising]
        if len(centers) > _CROWD:  # The best few may well raise the threshold, and so shrink the arena for the rest.
            self.search(admitted, weights, centers[:_SCOUTS], bounds[:_SCOUTS], board, give_up=0)
        promising = np.flatnonzero(bounds > threshold(board))
        return self.search(admitted, weights, centers[promising], bounds[promising], board, give_up)

    def search(
        self, admitted: Filter, weights: Floats, centers: Ints, bounds: Floats, board: Board, give_up: float
    ) -> float:
        """Search those centres that the index passes: all briefly, then the unfinished ones ever longer."""
        passed = self.vet(centers, threshold(board))
        centers, bounds = centers[passed], bounds[passed]
        if not len(centers):
            return 0.0
        self.centers.append(centers)
        arena = self.clock.run(build_arena, self.ties, admitted, weights, centers, self.rules)
        by_position = np.argsort(arena.users)
        ranks = by_position[np.searchsorted(arena.users, centers, sorter=by_position)].astype(np.int32)
        effort, groups = _FIRST_EFFORT, 1
        while True:
            shares = [(ranks[group::groups].copy(), bounds[group::groups].copy()) for group in range(groups)]
            results = self.clock.run_all(partial(self._search_share, arena, *share, board, effort) for share in shares)
            for group, (found, nodes) in enumerate(results):
                bounds[group::groups] = shares[group][1]
                self.nodes += nodes
                enter(board, found, weights)
            unfinished = bounds > threshold(board)
            ranks, bounds = ranks[unfinished], bounds[unfinished]
            if not len(ranks) or self.nodes >= give_up or self.clock.expired:
                return float(bounds.max(initial=0.0))
            effort, groups = effort * 8, min(_GROUPS, len(ranks))

    def _search_share(
        self, arena: Arena, ranks: Ints, bounds: Floats, board: Board, effort: int, stop: Bytes
    ) -> tuple[list[Seeds], int]:
        own, work = copy_board(board), np.zeros(1, np.int64)
        search_centers(arena, self.rules, ranks, bounds, own, effort, work, stop)
        return entries(own), int(work[0])


def enter(board: Board, sets: list[Seeds], weights: Floats) -> None:
    for seeds in sets:
        members = np.array(seeds.members, np.int32)
        offer(board, members, seeds.center or 0, float(weights[members].sum()))


def heaviest(users: Ints, weights: Floats, count: int) -> Ints:
    """The `count` heaviest of `users`, heaviest first; equals keep their order."""
    own = weights[users]
    if 0 < count < len(users):
        kept = own >= np.partition(own, -count)[-count]
        users, own = users[kept], own[kept]
    return users[np.argsort(-own, kind="stable")[:count]]
