"""Hold probabilities against a log."""

from functools import cache

import numpy as np

from rics_neo4j.kernels.arrays import Floats
from rics_neo4j.learning.exposures import ArcList, Tallies, tally_exposures
from rics_neo4j.learning.log import Log
from rics_neo4j.model.backtest import Backtest, Tenth

_FACTOR_WITHIN = 1e-4
_GROWTH = 4


def backtest(arcs: ArcList, probabilities: Floats, log: Log, after: float) -> Backtest:
    """What these probabilities say of the exposures by actions later than `after`, and what came of those."""
    tallies = tally_exposures(arcs, probabilities, log, after)
    exposures, said, seen = int(tallies.exposures.sum()), float(tallies.said.sum()), int(tallies.seen.sum())
    factor = _factor(arcs, probabilities, log, after, said, seen) if said else None
    return Backtest(exposures=exposures, said=said, seen=seen, factor=factor, tenths=_tenths(tallies))


def _factor(arcs: ArcList, probabilities: Floats, log: Log, after: float, said: float, seen: int) -> float | None:
    """Find the factor between two that say too little and too much. What is said only rises with it."""
    from scipy.optimize import brentq

    @cache
    def excess(factor: float) -> float:
        if factor in (0, 1):
            return factor * said - seen
        return float(tally_exposures(arcs, np.minimum(factor * probabilities, 1.0), log, after).said.sum()) - seen

    # From here on every arc that has any chance is certain.
    highest = 1 / max(float(probabilities[probabilities > 0].min()), 1e-300)
    low, high = 0.0, min(seen / said, highest)
    while excess(high) < -_FACTOR_WITHIN * seen:
        if high >= highest:
            return None
        low, high = high, min(_GROWTH * high, highest)
    return high if excess(high) <= 0 else float(brentq(excess, low, high, xtol=1e-300, rtol=_FACTOR_WITHIN))


def _tenths(tallies: Tallies) -> tuple[Tenth, ...]:
    exposures, said, seen = (column[tallies.exposures > 0] for column in tallies)
    middles = exposures.cumsum() - exposures / 2
    firsts = np.flatnonzero(np.diff(10 * middles // max(1, exposures.sum()), prepend=-1))
    sums = (np.add.reduceat(column, firsts).tolist() for column in (exposures, said, seen))
    return tuple(Tenth(exposures=count, said=said, seen=seen) for count, said, seen in zip(*sums, strict=True))
