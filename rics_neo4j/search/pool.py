"""The communities met so far that may belong in the answer, while their members' weights are not all exact.

Making a weight exact can cost a search of the whole network, and most communities are overtaken soon. So the
incumbents are chosen by lower bounds, which gives a safe cutoff, and their rivals are kept as long as upper bounds
leave them a chance. `settle` decides between them.
"""

import math
from collections.abc import Iterable

import numpy as np

from rics_neo4j.influence.refine import Weights
from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.search.incumbents import Seeds, cutoff_of, incumbents_of
from rics_neo4j.util.clock import Clock


class Pool:
    def __init__(self, weights: Weights, top: int, size: int) -> None:
        self._weights, self._top, self._size = weights, top, size
        self.best: list[Seeds] = []
        """The incumbents, best first."""
        self.rivals: list[Seeds] = []
        self.incumbents = incumbents_of([], [], top, size)

    @property
    def cutoff(self) -> float:
        return cutoff_of(self.incumbents)

    @property
    def doubt(self) -> float:
        """How far the cutoff or the best score could still rise if the weights were settled."""
        lower, upper = self._weights.lower, self._weights.upper
        return max((total(upper, seeds) - total(lower, seeds) for seeds in self.best + self.rivals), default=0.0)

    @property
    def bound(self) -> float:
        """An upper bound on the score of any community in the pool."""
        return max((total(self._weights.upper, seeds) for seeds in self.best + self.rivals), default=0.0)

    def add(self, found: Iterable[Seeds]) -> None:
        """Take in communities, and rank all again by the weights as they now are."""
        known: dict[tuple[int, ...], Seeds] = {}
        for seeds in (*self.best, *self.rivals, *found):
            known.setdefault(seeds.members, seeds)
        scores = {seeds: total(self._weights.lower, seeds) for seeds in known.values()}
        ranked = sorted(scores, key=lambda seeds: -scores[seeds])
        self.best = [seeds for seeds in ranked[: self._top] if scores[seeds] > 0]
        self.incumbents = incumbents_of(self.best, [scores[seeds] for seeds in self.best], self._top, self._size)
        self.rivals = [seeds for seeds in ranked[len(self.best) :] if total(self._weights.upper, seeds) > self.cutoff]

    def rank_again(self) -> None:
        """Rank the communities again, after the weights have narrowed."""
        self.add([])

    @property
    def is_settled(self) -> bool:
        return not self.rivals and bool(self._weights.are_exact(members_of(self.best)).all())

    def settle(self, clock: Clock) -> None:
        """Make the incumbents exact and leave no rival, time allowing. The likeliest may spare the rest."""
        self.rank_again()
        rivals_at_once = 0
        while not self.is_settled and not (rivals_at_once and clock.expired):
            needed = members_of(self.best + self.rivals[:rivals_at_once])
            self._weights.settle(needed, likely=members_of(self.rivals))
            self.rank_again()
            rivals_at_once = 2 * rivals_at_once + 1


def total(weights: Floats, seeds: Seeds) -> float:
    return math.fsum(weights[list(seeds.members)].tolist())


def members_of(communities: list[Seeds]) -> Ints:
    """The communities' members, each once and in order."""
    return np.array(list(dict.fromkeys(member for seeds in communities for member in seeds.members)), np.int32)
