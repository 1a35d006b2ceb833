"""Many runs of annealing: fresh ones from users whom the caller finds promising, and more from the best results.

One run sticks to one cluster of the network, and the best cluster often shows only after polishing. So half of
the work goes to each.
"""

import math
from collections import Counter
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.ties import EVERYONE, within
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.finds import Finds, record
from rics_neo4j.search.heuristics.annealing import Ball, anneal
from rics_neo4j.search.heuristics.greedy import heaviest_that_fit
from rics_neo4j.search.heuristics.group import new_group
from rics_neo4j.search.heuristics.moves import new_scratch
from rics_neo4j.search.subgraph import Subgraph

MAX_ANNEALED_SIZE = 256
"""A move's cost grows with the square of the size. Larger communities are left to `heaviest_that_fit`."""
_FRESH_TEMPERATURE = 0.3
_POLISHING_TEMPERATURE = 0.5
_ELITE = 2
_GREEDY_SIZE = 32
"""From this size on, a first run starts from `heaviest_that_fit`, as growing a community would take too long."""
_KEPT_BALLS = 16
_BALL_USERS_PER_PLACE = 20


class _Result(NamedTuple):
    score: float
    members: Ints
    """By rank, the center first."""


def run_work(rules: Rules) -> float:
    """The work of the shortest run that is any use."""
    return 1000.0 * math.pow(min(rules.size, MAX_ANNEALED_SIZE), 1.5)


class Restarts:
    """Annealing from many centers, with the best results polished.

    All that it does follows from `seed` and the calls made.
    """

    def __init__(self, subgraph: Subgraph, rules: Rules, seed: int) -> None:
        self._subgraph, self._rules = subgraph, rules
        self._group = new_group(subgraph, rules, seed) if rules.size <= MAX_ANNEALED_SIZE else None
        self._slot = np.zeros(len(subgraph.users), np.int32)
        self._elite: list[_Result] = []
        self._ball_of = lru_cache(_KEPT_BALLS)(partial(ball_around, subgraph, rules))
        self._runs: Counter[tuple[int, bool]] = Counter()

    def adopt(self, members: Ints) -> None:
        """Keep a community for polishing, if it is among the best. It is given by rank, its center first."""
        score = float(np.sort(self._subgraph.lower[members]).sum())
        if len(members) and all(score != known.score for known in self._elite):
            self._elite = sorted([*self._elite, _Result(score, members)], key=lambda result: -result.score)[:_ELITE]

    def run(self, centers: Ints, heavy: Ints, count: int, work: float, finds: Finds, stop: Bytes) -> None:
        """Make `count` fresh runs, and polish the best results.

        A run from one of the `centers` keeps it as the center, or all would drift to the same hub. Every third
        starts from one of the `heavy` users instead, and is free to move. Both lists have the best first.
        """
        for turn in range(count):
            pinned = len(centers) > 0 and (turn % 3 > 0 or not len(heavy))
            user = self._next_of(centers if pinned else heavy, pinned)
            if user is not None and not stop[0]:
                self.adopt(self._fresh_run(user, pinned, work / 2 / count, finds, stop))
        for result in list(self._elite):
            polished = self._anneal(result.members, False, _POLISHING_TEMPERATURE, work / 2 / _ELITE, finds, stop)
            if len(polished):
                self._elite = [known for known in self._elite if known is not result]
                self.adopt(polished)

    def _next_of(self, users: Ints, pinned: bool) -> int | None:
        """Whose turn it is. The user in place n gets about 1/n as many runs as the first."""
        places = enumerate(users[: len(self._runs) + 1].tolist(), 1)
        due = {user: place * (self._runs[user, pinned] + 0.25) for place, user in places}
        return min(due, key=due.__getitem__, default=None)

    def _fresh_run(self, user: int, pinned: bool, work: float, finds: Finds, stop: Bytes) -> Ints:
        start = np.array([user], np.int32)
        if not self._runs[user, pinned] and self._rules.size >= _GREEDY_SIZE:
            greedy = heaviest_that_fit(self._subgraph.ties, self._rules, user, self._slot, stop)
            record(self._subgraph, self._rules, finds, greedy, user)
            start = greedy if len(greedy) else start
        self._runs[user, pinned] += 1
        return self._anneal(start, pinned, _FRESH_TEMPERATURE, work, finds, stop)

    def _anneal(self, start: Ints, pinned: bool, temperature: float, work: float, finds: Finds, stop: Bytes) -> Ints:
        if self._group is None:
            return start[:0]
        self._group.state.pinned = pinned
        ball, scratch = self._ball_of(int(start[0])), new_scratch(self._group)
        return anneal(self._subgraph, self._rules, self._group, scratch, ball, start, temperature, work, finds, stop)


def ball_around(subgraph: Subgraph, rules: Rules, center: int) -> Ball:
    users, hops = within(subgraph.ties, EVERYONE, np.array([center], np.int32), rules.radius)
    return Ball(np.sort(users)[: _BALL_USERS_PER_PLACE * rules.size], hops)
