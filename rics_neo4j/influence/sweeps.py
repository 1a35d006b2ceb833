"""Best-path probabilities from 16 users to a whole large network, on all cores.

Bellman-Ford's queue visits users in no order, and waits for memory at each. While most rows are still changing, it is
quicker to sweep over all users in order of position, each taking in what their neighbors have gained. A row is written
by one thread, and whatever another reads of it is the value of some path. So the result does not depend on timing.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from rics_neo4j.influence.bellman_ford import Arcs, pass_on
from rics_neo4j.influence.rows import Rows, fetch_row, new_rows, relax
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints
from rics_neo4j.kernels.jit import halted, kernel
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.util.clock import THREADS, Clock

_MAX_SWEEPS = 24
_FEW = 1 / 64
"""The queue takes over once fewer than this share of the rows change, and fewer than before."""
_BLOCK = 2048
_LOOK_AHEAD = 24


def sweep_from(ties: Ties, outward: Floats, inward: Floats, sources: Ints) -> Floats:
    """A row for each user, whose column i has the best product on a path from `sources[i]`."""
    users, clock = len(ties.starts) - 1, Clock()
    rows, changed = new_rows(users, zeroed=True), np.zeros(users, np.uint8)
    rows[sources, np.arange(len(sources))], changed[sources] = 1.0, 1
    cuts = np.searchsorted(ties.starts, np.linspace(0, len(inward), THREADS + 1)[1:-1]).tolist()
    before = 0
    for _ in range(_MAX_SWEEPS):
        risen = np.zeros(users, np.uint8)
        clock.run_all(
            partial(sweep, ties, inward, *part, rows, rows, changed, risen) for part in pairwise([0, *cuts, users])
        )
        changed, count = risen, int(np.count_nonzero(risen))
        if count <= min(before, _FEW * users):
            break
        before = count
    clock.run(pass_on, Arcs(ties.starts, ties.starts[1:], ties.neighbors, outward), rows, changed)
    return rows


@kernel
def sweep(
    ties: Ties,
    inward: Floats,
    first: int,
    end: int,
    rows: Rows,
    others: Rows,
    changed: Bytes,
    risen: Bytes,
    stop: Bytes,
) -> None:
    """Improve these users' `rows` from those `others` that have `changed`, and mark the ones that have `risen`.

    What this sweep misses of a risen row, the next takes in, or else the queue. The arcs that matter are listed a
    block at a time, so that their rows can be loaded ahead.
    """
    tails, heads = np.zeros(_BLOCK + _LOOK_AHEAD, np.uint32), np.empty(_BLOCK, np.uint32)
    probabilities, user = np.empty(_BLOCK), first
    for block in range(ties.starts[first], ties.starts[end], _BLOCK):
        if halted(stop):
            return
        count = np.uint64(0)
        for tie in range(np.uint64(block), np.uint64(min(block + _BLOCK, ties.starts[end]))):
            while np.uint64(ties.starts[np.uint64(user + 1)]) <= tie:
                user += 1
            other = np.uint32(ties.neighbors[tie])
            tails[count], heads[count], probabilities[count] = other, user, inward[tie]
            count += np.uint64(changed[other])
        for i in range(count):
            fetch_row(others, tails[i + np.uint64(_LOOK_AHEAD)])
            risen[heads[i]] |= relax(rows, heads[i], others, tails[i], probabilities[i])
