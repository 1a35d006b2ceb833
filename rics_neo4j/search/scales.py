"""One query's knowledge of the weights, which grows as the search asks for it."""

import math

import numpy as np

from rics_neo4j.arrays import Bools, Floats, Ints
from rics_neo4j.clock import Clock
from rics_neo4j.index.packed import Packed
from rics_neo4j.search.weights import Weights, influences, sharpen, weigh

FIRST_REGION = 1024
REGION_PER_TARGET = 384
GROWTH = 4
WHOLE_SHARE = 1 / 3
"""A region this large gives way to the whole network, which needs no copy and lies closer in memory."""
LOOSE = 0.04
"""Winners who lose this share of their score on being made exact show that the region is too small to judge by."""
_SHARPENINGS = 5
"""How often single users are made exact before the region is widened instead."""


class Scales:
    """`guide` is what the search goes by: upper bounds, or what has been counted if time ran out.

    It and `exact` go by position. `seconds` is the time spent here.
    """

    def __init__(self, packed: Packed, target: Ints, clock: Clock) -> None:
        self._packed, self._target, self._clock = packed, target, clock
        self._limit = max(FIRST_REGION, REGION_PER_TARGET * len(target))
        self._sharpened: list[tuple[Ints, Floats]] = []
        self._sharpenings = 0
        self.weights = Weights(target[:0], np.zeros(0), np.zeros(0), float(len(target)))
        self.guide: Floats = np.zeros(len(packed))
        self.exact: Bools = np.zeros(len(packed), np.bool_)
        self.final = False
        """Whether the weights are as good as they will get: exact, or out of time."""
        self.seconds = 0.0

    def widen(self) -> None:
        start = self._clock.elapsed
        whole = self._limit > WHOLE_SHARE * len(self._packed)
        wider = weigh(self._packed, self._target, len(self._packed) if whole else self._limit, self._clock)
        self._limit *= GROWTH
        self._sharpenings = 0
        self.final = wider.exact or not wider.complete
        if wider.complete or not self.weights.complete:
            self.weights = wider
            self.guide.fill(wider.beyond if wider.complete else 0.0)
            self.guide[wider.users] = wider.upper if wider.complete else wider.lower
            self.exact.fill(wider.complete and not wider.beyond)
            self.exact[wider.users] = wider.upper <= wider.lower * (1 + 1e-12)
            for users, values in self._sharpened:
                self._enter(users, values)
        self.seconds += self._clock.elapsed - start

    def improve(self, needed: Ints, likely: Ints) -> None:
        """Make the `needed` users exact, and the `likely` ones while at it; or widen the region, if that is better."""
        paths = self.weights.paths
        if paths is None or self._sharpenings == _SHARPENINGS or len(needed) > 16 + self.weights.inside // 16:
            return self.widen()
        start = self._clock.elapsed
        self._sharpenings += 1
        users = np.union1d(needed, likely)
        users = users[~self.exact[users]]
        supposed = self.guide[needed].sum()
        self._enter(users, values := sharpen(self._packed, paths, users, self._clock))
        self._sharpened.append((users, values))
        self.seconds += self._clock.elapsed - start
        if not self.exact[needed].all() or self.guide[needed].sum() < (1 - LOOSE) * supposed:
            self.widen()

    def settle(self, users: Ints) -> Floats:
        """The users' exact weights, whatever it takes. NaN where time ran out."""
        start = self._clock.elapsed
        values, unknown = self.guide[users], ~self.exact[users]
        if unknown.any() and self.weights.paths is not None:
            values[unknown] = sharpen(self._packed, self.weights.paths, users[unknown], self._clock)
            unknown = np.isnan(values)
        if unknown.any():
            values[unknown] = influences(self._packed, users[unknown], self._target, self._clock).sum(axis=1)
        self.seconds += self._clock.elapsed - start
        return values

    def listed(self, eligible: Bools) -> Ints:
        """The eligible users who may weigh more than `weights.beyond`."""
        return self.weights.users[eligible[self.weights.users] & (self.weights.upper > 0)]

    def ceiling(self, eligible: Bools, size: int) -> float:
        """A bound on any `size` eligible users together."""
        upper = np.append(self.weights.upper[eligible[self.weights.users]], np.full(size, self.weights.beyond))
        return math.fsum(np.partition(upper, -size)[-size:])

    def _enter(self, users: Ints, values: Floats) -> None:
        found = ~np.isnan(values)
        self.guide[users[found]], self.exact[users[found]] = values[found], True
