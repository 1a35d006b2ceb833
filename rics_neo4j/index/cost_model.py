"""The paper's cost model for a partition, and its search for a cheap one by swapping pivots.

The cost is the number of ball members who lie outside their center's part, summed over all centers,
plus the gap in size between the largest part and the smallest. Past `SAMPLE` users the sum is
estimated from evenly spaced centers.
"""

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.jit import halted, kernel
from rics_neo4j.kernels.ties import EVERYONE, Ties, breadth_first, no_filter, within
from rics_neo4j.util.clock import Clock

SAMPLE = 1000
SWAPS = 20


def cost(ties: Ties, labels: Ints, radius: int, sample: int = SAMPLE) -> float:
    centers = np.linspace(0, len(labels) - 1, min(sample, len(labels))).round().astype(np.int32)
    crossing = Clock().run(_crossing, ties, labels, centers, radius)
    sizes = np.bincount(labels)
    return float(crossing * len(labels) / len(centers) + sizes.max() - sizes.min())


def split(ties: Ties, parts: int, radius: int) -> Ints:
    """Cluster users around random pivots, and keep each random swap of a pivot that lowers the cost."""
    users = len(ties.starts) - 1
    random = np.random.default_rng(users)
    drawn = random.choice(users, min(users, parts + SWAPS), replace=False).astype(np.int32)
    pivots = drawn[:parts]
    labels = _cluster(ties, pivots)
    lowest = cost(ties, labels, radius)
    for newcomer in drawn[parts:]:
        swapped = pivots.copy()
        swapped[random.integers(parts)] = newcomer
        trial = _cluster(ties, swapped)
        if (trial_cost := cost(ties, trial, radius)) < lowest:
            pivots, labels, lowest = swapped, trial, trial_cost
    return labels


def _cluster(ties: Ties, pivots: Ints) -> Ints:
    """Assign the users to the pivots.

    Each user joins a nearest pivot. Those whom no pivot reaches are dealt out evenly.
    """
    users = len(ties.starts) - 1
    labels = (np.arange(users) * len(pivots) // users).astype(np.int32)
    labels[pivots] = np.arange(len(pivots))
    _inherit(ties, *within(ties, EVERYONE, pivots, users), labels)
    return labels


@kernel
def _inherit(ties: Ties, nearest_first: Ints, seen: Ints, labels: Ints) -> None:
    for user in nearest_first:
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            if seen[ties.neighbors[tie]] < seen[user]:
                labels[user] = labels[ties.neighbors[tie]]
                break


@kernel
def _crossing(ties: Ties, labels: Ints, centers: Ints, radius: int, stop: Bytes) -> int:
    ball = np.empty(len(labels), np.int32)
    seen = np.zeros(len(labels), np.int32)
    everyone = no_filter()
    total = 0
    for center in centers:
        if halted(stop):
            break
        ball[0] = center
        for member in ball[: breadth_first(ties, everyone, radius, ball, 1, seen)]:
            seen[member] = 0
            total += labels[member] != labels[center]
    return total
