"""The users to reach, with the value of each."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.influence.bellman_ford import batches_of
from rics_neo4j.influence.rows import BATCH_SIZE
from rics_neo4j.kernels.arrays import Floats, Ints


class Target(NamedTuple):
    """The users to reach, and their values.

    A user's weight is the sum, over `users`, of their influence on each times that one's value.
    """

    users: Ints
    values: Floats


def valued_alike(users: Ints) -> Target:
    return Target(users, np.ones(len(users)))


def part_of(target: Target, places: slice | np.ndarray) -> Target:
    return Target(target.users[places].copy(), target.values[places].copy())


def rounding_of_sums(values: Floats) -> float:
    """By how much two ways of adding up these values can differ. Whole numbers add up exactly."""
    total = float(values.sum())
    return 0.0 if total < 2**53 and np.array_equal(values, np.floor(values)) else total * len(values) * 2.0**-52


def values_by_batch(target: Target) -> Floats:
    """The values, with a row for each run of Bellman-Ford. Spare columns have 0."""
    padded = np.zeros(batches_of(len(target.users)) * BATCH_SIZE)
    padded[: len(target.users)] = target.values
    return padded.reshape(-1, BATCH_SIZE)
