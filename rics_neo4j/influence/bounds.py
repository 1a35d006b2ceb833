"""What one pass over the target proves about the weights."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Floats, Ints
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.util.clock import Clock

T = TypeVar("T")

_ROUNDING = 1e-12
_GROUPS = 8


class Bounds(NamedTuple):
    """Bounds on the users' weights.

    The weight of `users[i]` lies between `lower[i]` and `upper[i]`. Nobody else weighs more than `beyond`.
    """

    users: Ints
    lower: Floats
    upper: Floats
    beyond: float


def summed_in_groups(
    add: Callable[[Sequence[T], Floats, Bytes], None], batches: Sequence[T], users: int, clock: Clock
) -> Floats | None:
    """Have batches of the target added to the users' lower and upper bounds, on all cores. None if time ran out.

    The groups are fixed, so that rounding does not depend on the number of threads.
    """

    def sums_of(group: int, stop: Bytes) -> Floats:
        sums = np.zeros((2, users))
        add(batches[group::_GROUPS], sums, stop)
        return sums

    first, *others = clock.run_all(partial(sums_of, group) for group in range(min(_GROUPS, len(batches))))
    return None if clock.expired else sum(others, first)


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
