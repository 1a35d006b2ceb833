"""A worth that no allowed set exceeds.

It takes two steps: a bound on what any set is worth in the samples, and from that one on what the best set is really
worth (Tang and others 2018).
"""

import math
from collections.abc import Sequence

import numpy as np

from rics_neo4j.goals.samples import Samples
from rics_neo4j.kernels.arrays import Bools, Floats, largest
from rics_neo4j.search.context import Context
from rics_neo4j.search.knapsack import Knapsack, upper_bound
from rics_neo4j.search.terms import budget_left

RISK = 0.01
_PREFIXES = 8


def bound_in_samples(
    context: Context, samples: Samples, eligible: Bools, ceilings: Floats, members: Sequence[int]
) -> float:
    """An upper bound on what any set within the size and the budget is worth in these samples, whatever its ties.

    `members` is a good set. It only makes the bound tighter.
    """
    terms, required = context.terms, context.terms.required.tolist()
    others = np.setdiff1d(np.flatnonzero(eligible & (ceilings > 0)), required).astype(np.int32)
    costs, places = terms.costs[others], context.rules.size - len(required)

    def most_from(weights: Floats) -> float:
        return upper_bound(Knapsack(weights, costs, places, budget_left(terms)))

    # Worth only grows with the set.
    bound = min(samples.estimate([*required, *others]).mean, ceilings[required].sum() + most_from(ceilings[others]))
    if not samples.goal.diminishing:
        return float(bound)
    # The best set is worth no more than with any other set added, and its users add no more than they would one by one.
    free = np.setdiff1d(members, required).astype(np.int32)
    ordered = largest(free, ceilings, len(free)).tolist()
    for length in sorted({math.ceil(len(ordered) * part / _PREFIXES) for part in range(_PREFIXES + 1)}):
        worth, gains = samples.marginals(required + ordered[:length], others)
        gains[np.isin(others, ordered[:length])] = 0.0
        bound = min(bound, worth.mean + most_from(gains))
    return float(bound)


def with_confidence(bound: float, samples: Samples, stage: int) -> float:
    """Turn a bound in the samples into a true one. Over all stages, the chances that one fails add up to `RISK`.

    The best set does not depend on the samples, and in each it is worth between 0 and `samples.most`. So by the
    Chernoff bound it is unlikely to be worth much less in them than it really is.
    """
    half = math.log(stage * (stage + 1) / RISK) / 2
    hits = bound / samples.most * len(samples)
    return samples.most * min(1.0, (math.sqrt(hits + half) + math.sqrt(half)) ** 2 / len(samples))
