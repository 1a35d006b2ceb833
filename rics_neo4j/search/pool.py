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
from rics_neo4j.search.incumbents import FoundCommunity, cutoff_of, incumbents_of
from rics_neo4j.util.clock import Clock


class Pool:
    def __init__(self, weights: Weights, top: int, size: int) -> None:
        self._weights, self._top, self._size = weights, top, size
        self.best: list[FoundCommunity] = []
        """The incumbents, best first."""
        self.rivals: list[FoundCommunity] = []
        self.incumbents = incumbents_of([], [], top, size)

    @property
    def cutoff(self) -> float:
        return cutoff_of(self.incumbents)

    @property
    def doubt(self) -> float:
        """How far the cutoff or the best score could still rise if the weights were settled."""
        lower, upper = self._weights.lower, self._weights.upper
        return max(
            (total(upper, community) - total(lower, community) for community in self.best + self.rivals), default=0.0
        )

    @property
    def bound(self) -> float:
        """An upper bound on the score of any community in the pool."""
        return max((total(self._weights.upper, community) for community in self.best + self.rivals), default=0.0)

    def add(self, found: Iterable[FoundCommunity]) -> None:
        """Take in communities, and rank all again by the weights as they now are."""
        known: dict[tuple[int, ...], FoundCommunity] = {}
        for community in (*self.best, *self.rivals, *found):
            known.setdefault(community.members, community)
        scores = {community: total(self._weights.lower, community) for community in known.values()}
        ranked = sorted(scores, key=lambda community: -scores[community])
        self.best = [community for community in ranked[: self._top] if scores[community] > 0]
        self.incumbents = incumbents_of(
            self.best, [scores[community] for community in self.best], self._top, self._size
        )
        self.rivals = [
            community for community in ranked[len(self.best) :] if total(self._weights.upper, community) > self.cutoff
        ]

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


def total(weights: Floats, community: FoundCommunity) -> float:
    return math.fsum(weights[list(community.members)].tolist())


def members_of(communities: list[FoundCommunity]) -> Ints:
    """The communities' members, each once and in order."""
    return np.array(list(dict.fromkeys(member for community in communities for member in community.members)), np.int32)
