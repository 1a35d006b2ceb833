"""What a set is worth on average over some random draws, and how exact that is."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.draws import Sums
from rics_neo4j.kernels.arrays import Floats, Ints

_ERRORS_IN_95_PERCENT = 1.96


class Estimate(NamedTuple):
    mean: float
    error: float
    """The standard error of that mean."""
    hits: int
    """In how many of the draws the set is worth anything."""
    draws: int
    grain: float = 0.0
    """What one more hit could add to the mean. It matters where a rare hit is worth far more than those seen."""

    @property
    def doubt(self) -> float:
        """The standard error, widened so that its margin covers three such hits."""
        return math.hypot(self.error, 3 * self.grain / _ERRORS_IN_95_PERCENT)

    def margin(self, most: float) -> float:
        """The 95% margin of error, where a draw is worth `most` at most.

        If all the draws agree, that does not make it certain: what is rare enough is missed one time in twenty.
        """
        return _ERRORS_IN_95_PERCENT * self.doubt if self.error else (1 - 0.05 ** (1 / self.draws)) * most

    def interval(self, most: float) -> tuple[float, float]:
        """A 95% confidence interval for the mean."""
        margin = self.margin(most)
        below = margin if self.error else margin * self.mean / most
        return max(0.0, self.mean - below), min(most, self.mean + (margin if self.error else margin - below))


def estimate_from(parts: Iterable[Sums], draws: int, unit: float = 1.0, hit: float = 0.0) -> Estimate:
    """An estimate from the sums over so many draws in all. `unit` is what 1 stands for in them.

    `hit` is what the most valuable user is worth in a draw.
    """
    total, squares, hits = map(math.fsum, zip(*parts, strict=True))
    variance = max(0.0, squares - total**2 / draws) / max(1, draws - 1)
    return Estimate(unit * total / draws, unit * math.sqrt(variance / draws), int(hits), draws, hit / draws)


def sums_over(worths: Floats) -> Sums:
    return Sums(float(worths.sum()), float(np.einsum("i,i", worths, worths)), float(np.count_nonzero(worths)))


def estimate_of(worths: Floats | Ints, hit: float = 0.0) -> Estimate:
    """An estimate from what a set is worth in each draw."""
    return estimate_from([sums_over(worths.astype(np.float64))], len(worths), hit=hit)
