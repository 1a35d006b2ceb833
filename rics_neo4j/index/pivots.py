"""Each user's hops to a few pivots.

All that the influence bound needs of them is that tied users' values differ by at most 1. Two users whose values differ
by d are then at least d hops apart.
"""

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index.packed import UNREACHABLE
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.ties import EVERYONE, Ties, within

Hops = NDArray[np.int16]


def pivot_distances(ties: Ties, pivots: int) -> Hops:
    """Hops to each pivot. The first has the most ties; each next one is the farthest reached from those before."""
    degrees = np.diff(ties.starts)
    distances = np.empty((len(degrees), pivots), np.int16)
    pivot = degrees.argmax()
    for column in range(pivots):
        seen = within(ties, EVERYONE, np.array([pivot], np.int32), UNREACHABLE)[1]
        distances[:, column] = np.where(seen > 0, seen - 1, UNREACHABLE)
        nearest = distances[:, : column + 1].min(axis=1)
        pivot = np.where(nearest == UNREACHABLE, 0, nearest).argmax()
    return distances


def mended_distances(ties: Ties, distances: Hops, newcomers: Ints, touched: Ints) -> Hops:
    """Bring tied users within 1 of each other again, after the `touched` ones have gained ties.

    A shortcut near a pivot would lower nearly everyone's value. Raising those on its near side does as well, so each
    pivot gets whichever changes fewer.
    """
    mended = distances.copy()
    mended[newcomers] = UNREACHABLE
    for column in mended.T:
        lowered = _lowered(ties, column.astype(np.int32), touched)
        column[newcomers] = lowered[newcomers]
        raised = -_lowered(ties, -column.astype(np.int32), touched)
        column[:] = raised if (raised != column).sum() < (lowered != column).sum() else lowered
    return mended


@kernel
def _lowered(ties: Ties, values: Ints, touched: Ints) -> Ints:
    """Lower the values until none is more than 1 above a neighbor's. At first, only the `touched` may be."""
    queue, waiting = np.empty(len(values), np.int32), np.zeros(len(values), np.bool_)
    for i in range(len(touched)):
        queue[i], waiting[touched[i]] = touched[i], True
    front, back = 0, len(touched)
    while front < back:
        user = queue[front % len(queue)]
        front, waiting[user] = front + 1, False
        for other in ties.neighbors[ties.starts[user] : ties.starts[user + 1]]:
            if values[other] > values[user] + 1:
                values[other] = values[user] + 1
                if not waiting[other]:
                    queue[back % len(queue)], waiting[other] = other, True
                    back += 1
    return values
