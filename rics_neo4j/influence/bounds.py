"""What one pass over the target proves about the weights."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Floats, Ints
from rics_neo4j.jit import kernel

_ROUNDING = 1e-12


class Bounds(NamedTuple):
    """The weight of `users[i]` lies between `lower[i]` and `upper[i]`. Nobody else weighs more than `beyond`."""

    users: Ints
    lower: Floats
    upper: Floats
    beyond: float


@kernel
def narrow(lower: Floats, upper: Floats, bounds: Bounds) -> None:
    """Take in new bounds. Those that agree but for rounding become equal, and from then on never change."""
    listed = np.zeros(len(lower), np.bool_)
    for i in range(len(bounds.users)):
        user = bounds.users[i]
        listed[user] = True
        if lower[user] < upper[user]:
            lower[user], upper[user] = max(lower[user], bounds.lower[i]), min(upper[user], bounds.upper[i])
            if upper[user] <= lower[user] * (1 + _ROUNDING):
                upper[user] = lower[user]
    for user in range(len(lower)):
        upper[user] = upper[user] if listed[user] else max(lower[user], min(upper[user], bounds.beyond))
