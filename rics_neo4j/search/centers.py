"""Bound every center by the heaviest users in its ball, without visiting each ball.

Users are taken in falling order of weight, and each adds their weight to the centers within reach
until those have `size` of them. A search goes no further through a user whom `size` heavier ones
reached as quickly, as those have filled everyone beyond. So each tie is passed at most size × radius times.
"""

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints
from rics_neo4j.kernels.jit import halted, kernel
from rics_neo4j.kernels.ties import Filter, Ties, admits, within
from rics_neo4j.search.cohesion import Rules


def near_all(ties: Ties, admitted: Filter, users: Ints, radius: int) -> Bools:
    """By position, who is admitted and has every one of these users within `radius` hops."""
    near = admitted.allowed
    for user in users:
        near = near & admitted.allowed[user] & (within(ties, admitted, np.array([user], np.int32), radius)[1] > 0)
    return near


@kernel
def ball_bounds(
    ties: Ties, admitted: Filter, heavy: Ints, weights: Floats, rest: float, rules: Rules, stop: Bytes
) -> tuple[Ints, Floats]:
    """The centers near a `heavy` user, and their bounds. No other user may weigh more than `rest`."""
    slot = np.zeros(len(weights), np.int32)
    centers = np.empty(len(weights), np.int32)
    excess = np.empty(len(weights))
    visitor = np.empty(len(weights), np.int32)
    arrivals = np.empty((len(weights), rules.radius + 1), np.int32)  # Heavy users so far within so many hops.
    queue = np.empty(len(weights), np.int32)
    count = 0
    for source in heavy:
        if halted(stop):
            break
        queue[0] = source
        front, back = 0, 1
        for hops in range(rules.radius + 1):
            end = back
            for user in queue[front:end]:
                if slot[user] == 0:
                    centers[count], excess[count], visitor[count] = user, 0.0, source
                    for column in range(rules.radius + 1):
                        arrivals[count, column] = 0
                    slot[user] = count = count + 1
                row = slot[user] - 1
                visitor[row] = source
                if arrivals[row, hops] >= rules.size:
                    continue
                if arrivals[row, rules.radius] < rules.size:
                    excess[row] += weights[source] - rest
                for column in range(hops, rules.radius + 1):
                    arrivals[row, column] += 1
                for tie in range(ties.starts[user], ties.starts[user + 1] if hops < rules.radius else 0):
                    other = ties.neighbors[tie]
                    if not admits(admitted, tie, other):
                        continue
                    if slot[other] == 0:
                        centers[count], excess[count], visitor[count] = other, 0.0, -1
                        for column in range(rules.radius + 1):
                            arrivals[count, column] = 0
                        slot[other] = count = count + 1
                    if visitor[slot[other] - 1] != source:
                        visitor[slot[other] - 1] = source
                        queue[back] = other
                        back += 1
            front = end
    for row in range(count):
        excess[row] += rules.size * rest
    return centers[:count], excess[:count]
