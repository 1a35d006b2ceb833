"""Support, trussness and core numbers, by peeling (Cohen 2008; Batagelj and Zaveršnik 2003).

A community's truss is also a truss of the whole network, and likewise for cores. So no community
has a larger k than these numbers allow. They saturate at `MAX_TRUSSNESS`, which then means "at least".
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from rics_neo4j.index.packed import MAX_TRUSSNESS
from rics_neo4j.kernels.arrays import Bytes, Ints, Longs
from rics_neo4j.kernels.jit import as_int, halted, kernel, step
from rics_neo4j.kernels.ties import NO_TIE, Ties, find_tie
from rics_neo4j.util.clock import THREADS, Clock
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.progress import log, task
from rics_neo4j.util.spelling import param

WARNING_STEPS = 5_000_000_000
MAX_STEPS = 100_000_000_000
"""What counting the triangles of a clique of about 5,850 users takes."""
_STEPS_AT_ONCE = 200_000_000


def check_density(ties: Ties, id_of: Callable[[int], str]) -> None:
    """Refuse a network whose triangles would take too long to count. In a clique that time is cubic."""
    steps = _steps_by_user(ties)
    total = int(steps.sum()) // 2
    if total <= WARNING_STEPS:
        return
    user = int(steps.argmax())
    densest = f"It is densest around {listing([id_of(user)])}, who has {np.diff(ties.starts)[user]:,} ties."
    if total > MAX_STEPS:
        raise DataError(
            f"The network is too dense to index: counting its triangles takes {total:,} steps, and the limit is "
            f"{MAX_STEPS:,}. {densest} Remove the weakest ties; or if they come through shared nodes, attach with "
            f"{param('max_shared')}."
        )
    log.warning("The network is very dense, so counting its triangles may take minutes. %s", densest)


def truss_numbers(ties: Ties, clock: Clock) -> tuple[Ints, Bytes]:
    """For each tie, its support (triangles) and its trussness."""
    degrees = np.diff(ties.starts).astype(np.int32)
    owners = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    steps = _steps_by_user(ties).cumsum()
    # Runs of users, each with about the same work.
    ends = np.unique([0, *np.searchsorted(steps, np.arange(0, steps[-1], _STEPS_AT_ONCE)), len(degrees)])
    runs, support = list(pairwise(ends.tolist())), np.zeros(len(owners), np.int32)
    with task("Counting triangles", len(runs)) as advance:
        for first in range(0, len(runs), THREADS):
            jobs = [partial(_count_triangles, ties, *run, support) for run in runs[first : first + THREADS]]
            advance(len(clock.run_all(jobs)))
    left, trussness = support.copy(), np.zeros(len(owners), np.uint8)
    with task("Finding trusses", len(owners) // 2) as advance:
        for k in range(2, MAX_TRUSSNESS):
            if trussness.all():
                break
            advance(clock.run(_peel_level, ties, owners, k, left, trussness))
    trussness[trussness == 0] = MAX_TRUSSNESS
    return support, trussness


@kernel
def _steps_by_user(ties: Ties) -> Longs:
    """The work of counting triangles: for each of a user's ties, the degree of its less connected end."""
    degrees = (ties.starts[1:] - ties.starts[:-1]).astype(np.int32)
    steps = np.zeros(len(degrees), np.int64)
    for user in range(len(degrees)):
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            steps[user] += min(degrees[user], degrees[ties.neighbors[tie]])
    return steps


@kernel
def _count_triangles(ties: Ties, first: int, end: int, support: Ints, stop: Bytes) -> None:
    """Count each tie's triangles.

    Each tie is counted from its end with more ties, by walking the other end's shorter list.
    """
    is_neighbor = np.zeros(len(ties.starts), np.uint8)
    for user in range(first, end):
        own = ties.neighbors[ties.starts[user] : ties.starts[user + 1]]
        for other in own:
            is_neighbor[other] = 1
        for tie in range(ties.starts[user], ties.starts[user + 1]):
            other = as_int(ties.neighbors[tie])
            theirs = ties.neighbors[ties.starts[other] : ties.starts[other + 1]]
            if (len(theirs), other) < (len(own), user) and not halted(stop):
                common = 0
                for third in theirs:
                    common += is_neighbor[np.uint32(third)]
                support[tie] = support[find_tie(ties, other, user)] = common
        for other in own:
            is_neighbor[other] = 0


@step
def _triangles(ties: Ties, u: int, v: int, sides: Ints) -> int:
    """List, in pairs, the other two ties of each triangle on u-v. A tie goes by its place at its lower end."""
    if ties.starts[u + 1] - ties.starts[u] > ties.starts[v + 1] - ties.starts[v]:
        u, v = v, u
    count = 0
    for near in range(ties.starts[u], ties.starts[u + 1]):
        w = as_int(ties.neighbors[near])
        far = find_tie(ties, v, w)
        if far != NO_TIE:
            sides[count] = near if u < w else find_tie(ties, w, u)
            sides[count + 1] = far if v < w else find_tie(ties, w, v)
            count += 2
    return count


@kernel
def _peel_level(ties: Ties, owners: Ints, k: int, left: Ints, trussness: Bytes, stop: Bytes) -> int:
    """Give trussness k to the ties that no (k + 1)-truss holds, and return how many they are.

    `owners` says whose list each tie is in, and `left` counts its triangles among the ties without a trussness.
    """
    sides = np.empty(2 * len(ties.starts), np.int32)
    queue = np.empty(len(owners) // 2, np.int32)
    head = tail = 0
    for tie in range(len(owners)):
        if left[tie] <= k - 2 and trussness[tie] == 0 and owners[tie] < ties.neighbors[tie]:
            queue[tail] = tie
            tail += 1
    while head < tail and not halted(stop):
        tie = queue[head]
        head += 1
        u, v = as_int(owners[tie]), as_int(ties.neighbors[tie])
        trussness[tie] = trussness[find_tie(ties, v, u)] = k
        if left[tie] == 0:
            continue
        for i in range(_triangles(ties, u, v, sides)):
            if trussness[sides[i]] == 0 and trussness[sides[i ^ 1]] == 0:
                left[sides[i]] -= 1
                if left[sides[i]] == k - 2:
                    queue[tail] = sides[i]
                    tail += 1
    return tail


@kernel
def core_numbers(ties: Ties, left: Ints) -> Bytes:
    """For each user, the largest k whose k-core holds them. `left` holds the degrees and is used up."""
    coreness = np.full(len(left), MAX_TRUSSNESS, np.uint8)
    queue = np.empty(len(left), np.int32)
    head = tail = 0
    for k in range(MAX_TRUSSNESS):
        if head == len(left):
            break
        for user in range(len(left)):
            if coreness[user] == MAX_TRUSSNESS and left[user] <= k:
                queue[tail] = user
                tail += 1
        while head < tail:
            user = queue[head]
            head += 1
            coreness[user] = k
            for tie in range(ties.starts[user], ties.starts[user + 1]):
                left[ties.neighbors[tie]] -= 1
                if left[ties.neighbors[tie]] == k:
                    queue[tail] = ties.neighbors[tie]
                    tail += 1
    return coreness
