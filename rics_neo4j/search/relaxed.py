"""The best sets when no ties are asked for: the heaviest users, then swaps and drops near rank `size`."""

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Ints, largest
from rics_neo4j.search.context import Context
from rics_neo4j.search.incumbents import TIE, FoundCommunity

_SETTLED_AT_ONCE = 64
_SETTLED_IN_ANY_CASE = 256
"""So many of the heaviest users are made exact even after the deadline."""


class RelaxedSearch:
    """Makes the users who seem heaviest exact, and then all who could still be heavier."""

    def __init__(self, context: Context, eligible: Bools, top: int) -> None:
        self._context, self._eligible, self._top = context, eligible, top
        self.communities: list[FoundCommunity] = []
        self.proven = False
        self._finished = False
        """Whether tighter weights can change nothing more."""
        self.bound = math.inf
        """No set scores more."""

    def steps(self) -> Iterator[None]:
        """Go on until the answer is proven or the time is up, pausing after each step."""
        weights, clock = self._context.weights, self._context.clock
        while True:
            doubtful = self._rank()
            yield
            if self._finished or clock.expired:
                return
            if weights.settling_cost(len(doubtful)) <= weights.tightening_cost(doubtful):
                count = min(max(_SETTLED_AT_ONCE, self._context.rules.size), _SETTLED_IN_ANY_CASE)
                weights.settle(largest(doubtful, weights.upper, count), doubtful[:0])
                continue
            if 4 * weights.settling_cost(_SETTLED_AT_ONCE) <= weights.tightening_cost(doubtful):
                # Time may run out during so dear a pass, so the likeliest rivals get their chance first.
                weights.settle(largest(doubtful, weights.lower, _SETTLED_AT_ONCE), doubtful[:0])
            weights.tighten(doubtful)

    def _rank(self) -> Ints:
        """Choose the best sets as far as is known. Returns the others who could belong in them."""
        context, weights, size = self._context, self._context.weights, self._context.rules.size
        # The `top` best sets use nobody below rank size + top - 1: each step down is one more set ahead.
        needed = size + self._top - 1
        known = np.flatnonzero(self._eligible & (weights.lower > 0)).astype(np.int32)
        ranked = largest(known, weights.lower, needed + _SETTLED_AT_ONCE)
        for first in range(0, needed, _SETTLED_IN_ANY_CASE):
            if first and context.clock.expired:  # Those who are exact by now still make valid sets.
                break
            end = min(first + _SETTLED_IN_ANY_CASE, needed)
            weights.settle(ranked[first:end], ranked[end : end + _SETTLED_AT_ONCE])
        ranked = largest(np.sort(ranked[weights.are_exact(ranked)]), weights.lower, needed)
        lightest = weights.lower[ranked[-1]] * (1 + TIE) if len(ranked) == needed else 0.0
        rivals = np.setdiff1d(np.flatnonzero(self._eligible & (weights.upper > lightest)), ranked).astype(np.int32)
        self.proven = self._finished = not len(rivals)
        self.bound = math.fsum(weights.upper[largest(np.concatenate([ranked, rivals]), weights.upper, size)])
        ranked = ranked[context.vet(ranked, 0.0)]
        context.centers.append(ranked)
        self.communities = [
            FoundCommunity(tuple(sorted(ranked[list(ranks)].tolist())), None)
            for ranks in best_subsets(weights.lower[ranked], size, self._top)
        ]
        return rivals[~weights.are_exact(rivals)]


def best_subsets(weights: Floats, size: int, top: int) -> list[tuple[int, ...]]:
    """The `top` heaviest non-empty sets of at most `size` ranks, given positive weights in falling order.

    Every set arises from the first by moving members one rank down at a time, the last rank moving
    out altogether. No move gains weight, so a best-first search meets the sets in order.
    """
    values = weights.tolist()
    first = tuple(range(min(size, len(values))))
    heap, met = [(-math.fsum(values[: len(first)]), first)], {first}
    found: list[tuple[int, ...]] = []
    while heap and len(found) < top and first:
        ranks = heapq.heappop(heap)[1]
        found.append(ranks)
        unmoved = bisect_left(range(len(ranks)), True, key=lambda i: ranks[i] > i)
        for i in range(max(unmoved - 1, 0), len(ranks)):
            if ranks[i + 1 : i + 2] != (ranks[i] + 1,):
                moved = ranks[:i] + ((ranks[i] + 1,) if ranks[i] + 1 < len(values) else ()) + ranks[i + 1 :]
                if moved and moved not in met:
                    met.add(moved)
                    heapq.heappush(heap, (-math.fsum(values[rank] for rank in moved), moved))
    return found
