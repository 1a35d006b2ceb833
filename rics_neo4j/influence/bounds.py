"""What one pass over the target proves about the weights."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.kernels.jit import kernel

_ROUNDING = 1e-12


class Bounds(NamedTuple):
    """Bounds on the users' weights.

    The weight of `users[i]` lies between `lower[i]` and `upper[i]`. Nobody else weighs more than `beyond`.
    """

    users: Ints
    lower: Floats
    upper: Floats
    beyond: float


@kernel
def narrow(lower: Floats, upper: Floats, bounds: Bounds) -> None:
    """Take in new bounds. Those that agree but for rounding become equal, and from then on never change."""
    before = np.empty(len(bounds.users))
    for i in range(len(before)):
        before[i] = upper[bounds.users[i]]
    for user in range(len(upper)):
        upper[user] = max(lower[user], min(upper[user], bounds.beyond))
    for i in range(len(before)):
        user = bounds.users[i]
        if lower[user] < before[i]:
            lower[user], upper[user] = max(lower[user], bounds.lower[i]), min(before[i], bounds.upper[i])
            if upper[user] <= lower[user] * (1 + _ROUNDING):
                upper[user] = lower[user]
