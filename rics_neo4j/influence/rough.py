"""Which rough pass to make next, for a long list at high probabilities.

Lengths bound everyone to a few percent. Hops are eight times as cheap, but far looser, and only serve where the
probabilities are alike. So after hops, lengths are searched forwards, from just those who could still matter.
A cost is a number of runs of Bellman-Ford over the whole network.
"""

import math
from functools import cached_property

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bounds import Bounds
from rics_neo4j.influence.hops import batches_for, weigh_by_hops
from rics_neo4j.influence.lengths import choose_span, narrow_by_lengths, weigh_by_lengths
from rics_neo4j.influence.rows import BYTE_LANES
from rics_neo4j.influence.target import Target
from rics_neo4j.kernels.arrays import Floats, Ints, largest
from rics_neo4j.util.clock import Clock

FIRST_RIVALS = 1024
"""So many users are searched from at first, and each later pass doubles their number."""
_PILOT_RUNS = 2
"""Choosing the span is one run, during which the other cores wait."""
_ALIKE = 0.85
"""Probabilities are alike if their mean is at least this share of the highest."""


class RoughPasses:
    def __init__(self, packed: Packed, target: Target, clock: Clock) -> None:
        self._packed, self._target, self._clock = packed, target, clock
        self._runs_backwards = math.ceil(len(target.users) / BYTE_LANES)
        self._hops_done = self._lengths_done = False
        self._narrowed = np.zeros(len(packed), np.bool_)
        self._span = 0.0

    @property
    def begun(self) -> bool:
        return self._hops_done or self._lengths_done

    def cost(self, rivals: Ints) -> float:
        """What the next pass would cost; infinite if none is left. The `rivals` are those whose weights matter."""
        if self._lengths_done:
            return math.inf
        if self._hops_are_next:
            return self._runs_by_hops
        if self._searches_forwards(rivals):
            return math.ceil(self._to_narrow(rivals) / BYTE_LANES) or math.inf
        return self._runs_backwards + _PILOT_RUNS

    def run(self, rivals: Ints, upper: Floats) -> Bounds | None:
        """Make the next pass. None if time ran out."""
        packed, target, clock = self._packed, self._target, self._clock
        if self._hops_are_next:
            bounds = weigh_by_hops(packed, target, clock)
            self._hops_done = bounds is not None
            return bounds
        self._span = self._span or choose_span(packed, target, rivals, clock)
        if self._searches_forwards(rivals):
            users = largest(rivals[~self._narrowed[rivals]], upper, self._to_narrow(rivals))
            self._narrowed[users] = True
            return narrow_by_lengths(packed, users, target, self._span, clock)
        bounds = weigh_by_lengths(packed, target, self._span, clock)
        self._lengths_done = bounds is not None
        return bounds

    @cached_property
    def _runs_by_hops(self) -> float:
        """Infinite if hops would be too loose."""
        outward = self._packed.outward
        alike = outward.sum() >= _ALIKE * self._packed.highest_probability * np.count_nonzero(outward)
        return len(batches_for(self._target)) if alike else math.inf

    @property
    def _hops_are_next(self) -> bool:
        return not self._hops_done and self._runs_by_hops + 2 * FIRST_RIVALS / BYTE_LANES < self._runs_backwards

    @property
    def _narrowed_count(self) -> int:
        return int(np.count_nonzero(self._narrowed))

    def _searches_forwards(self, rivals: Ints) -> bool:
        return self._hops_done and self._narrowed_count + self._to_narrow(rivals) < len(self._target.users)

    def _to_narrow(self, rivals: Ints) -> int:
        return min(int(np.count_nonzero(~self._narrowed[rivals])), max(FIRST_RIVALS, self._narrowed_count))
