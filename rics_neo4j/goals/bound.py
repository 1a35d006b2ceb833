"""A worth that no allowed set exceeds.

It takes two steps: a bound on what any set is worth in the samples, and from that one on what the best set is really
worth (Tang and others 2018).
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from rics_neo4j.diffusion.sampler import Part
from rics_neo4j.goals.samples import OutOfTime, Samples, Tangent
from rics_neo4j.kernels.arrays import Bools, Floats, Ints
from rics_neo4j.search.context import Context
from rics_neo4j.search.knapsack import Knapsack, good_set, upper_bound
from rics_neo4j.search.terms import budget_left

RISK = 0.01
_MAX_TANGENTS = 8
_CLOSE_ENOUGH = 1.015
"""No more tangents are taken once the bound is within this factor of a set's worth, or of the bound before."""
_MAX_PARTS, _BYTES_PER_USER_AND_PART = 16, 200
"""A part has to be large enough to be worth a step, whose cost goes by the number of users."""
_RECENCY, _DELAY, _FEWEST_STEPS = 0.5, 4, 5
_BLENDS = (0.0, 0.05, 0.12, 0.25, 0.5, 0.8, 1.0)
_WIDE_MARGIN = 1.15
_RARE = 0.1
"""Outbreaks seldom get far if they infect less than this share of the target."""


class _Sets:
    """The sets within the size and the budget, whatever their ties."""

    def __init__(self, context: Context, users: Bools) -> None:
        terms = context.terms
        self.required = terms.required
        self.others = np.setdiff1d(np.flatnonzero(users), terms.required).astype(np.int32)
        places = context.rules.size - len(terms.required)
        self._knapsack = Knapsack(np.zeros(0), terms.costs[self.others], places, budget_left(terms))

    def most(self, weights: Floats) -> float:
        """An upper bound on the weight of any of them."""
        return float(weights[self.required].sum() + upper_bound(self._knapsack._replace(weights=weights[self.others])))

    def heavy(self, weights: Floats) -> Ints:
        taken = good_set(self._knapsack._replace(weights=weights[self.others]))
        return np.concatenate([self.required, self.others[taken]])


def bound_in_samples(
    context: Context, samples: Samples, eligible: Bools, ceilings: Floats, members: Sequence[int]
) -> float:
    """An upper bound on what any set within the size and the budget is worth in these samples, whatever its ties.

    Every tangent gives one, and so does any average of tangents. `members` is a good set, at which the first is taken.
    """
    sets = _Sets(context, eligible & (ceilings > 0))
    average, bound = Tangent(0.0, ceilings), sets.most(ceilings)
    parts = int(np.clip(samples.memory / (_BYTES_PER_USER_AND_PART * (len(ceilings) + 2000)), 1, _MAX_PARTS))
    with suppress(OutOfTime):
        everyone = samples.estimate([*sets.required, *sets.others]).mean  # Worth only grows with the set.
        bound, enough = min(bound, everyone), _CLOSE_ENOUGH * samples.estimate(members).mean
        tangents, limit = (
            _tangents(samples, sets, ceilings, members, parts),
            samples.kernel_work + samples.goal.effort.bounding,
        )
        for taken in range(_MAX_TANGENTS):
            if bound <= enough or (taken and samples.kernel_work > limit):
                break
            average, by_average = _best_blend(average, next(tangents), sets)
            stalled, bound = _CLOSE_ENOUGH * by_average > bound, min(bound, by_average)
            if stalled and taken * parts >= _FEWEST_STEPS:
                break
    return bound


def _tangents(samples: Samples, sets: _Sets, ceilings: Floats, members: Sequence[int], parts: int) -> Iterator[Tangent]:
    """Tangents at a mixture of sets, which moves towards whichever set they have lately rated highest.

    This is the stochastic Frank-Wolfe method: the mixture takes a step after each part of the samples.
    """
    shares, lately, steps = np.zeros(len(ceilings)), ceilings, 0
    shares[list(members)] = 1.0
    while True:
        constant, slopes = 0.0, np.zeros(len(ceilings))
        for number in range(parts):
            own = samples.tangent(shares, Part(number, parts))
            constant, slopes, steps = constant + own.constant, slopes + own.slopes, steps + 1
            lately = lately + _RECENCY * (parts * own.slopes - lately)
            step = 2 / (steps + _DELAY)
            shares *= 1 - step
            shares[sets.heavy(lately)] += step
        yield Tangent(constant, slopes)


def _best_blend(old: Tangent, new: Tangent, sets: _Sets) -> tuple[Tangent, float]:
    """The average of two tangents that gives the lowest bound, and that bound."""
    best, lowest = old, math.inf
    for share in _BLENDS:
        blend = Tangent(
            old.constant + share * (new.constant - old.constant), (1 - share) * old.slopes + share * new.slopes
        )
        if (bound := blend.constant + sets.most(blend.slopes)) > lowest:  # The bound is convex in the share.
            break
        best, lowest = blend, bound
    return best, lowest


def true_bound(context: Context, samples: Samples, eligible: Bools, in_samples: float, stage: int) -> float:
    """Turn a bound in the samples into a true one. Over all stages, the chances that one fails add up to `RISK`."""
    upstream_bounds = samples.sampler.upstream
    risk = RISK / (stage * (stage + 1)) / (2 if upstream_bounds else 1)
    bound = with_confidence(in_samples, samples.most, len(samples), risk)
    worthwhile = bound > _WIDE_MARGIN * in_samples and samples.within_reach < _RARE * samples.most
    upstream = upstream_bounds() if upstream_bounds and worthwhile and not context.clock.expired else None
    if upstream is None or not np.isfinite(upstream[eligible]).all():
        return bound
    # One sample could be worth the whole target, so a set that no sample has met might still be worth a lot. But a
    # member saves someone only where an outbreak gets to the member, and from there by other arcs to that target user.
    # By the van den Berg-Kesten inequality, that is no likelier than if the two were independent. So a member saves at
    # most the number upstream of them times their reach, and the samples tell their reach within a narrow margin.
    sets, weights = _Sets(context, eligible), np.where(eligible, upstream, 0.0)
    most = samples.sampler.unit * sets.most(weights)
    return min(bound, with_confidence(sets.most(weights * samples.presence()), most, len(samples), risk))


def with_confidence(mean: float, most: float, draws: int, risk: float) -> float:
    """The highest expectation at which so many draws between 0 and `most` could average this little, but for the risk.

    This is the Chernoff bound, by the Kullback-Leibler divergence. It applies to the best set, which does not depend on
    the samples.
    """
    if mean >= most:
        return most
    seen, low, high = mean / most, mean / most, 1.0
    while high - low > 1e-9 * high:
        true = (low + high) / 2
        divergence = (seen and seen * math.log(seen / true)) + (1 - seen) * (math.log1p(-seen) - math.log1p(-true))
        low, high = (true, high) if draws * divergence < -math.log(risk) else (low, true)
    return most * high
