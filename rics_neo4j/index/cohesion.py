"""Support, trussness and core numbers, by peeling (Cohen 2008; Batagelj and Zaveršnik 2003).

A community's truss is also a truss of the whole network, and likewise for cores. So no community
has a larger k than these numbers allow. They saturate at `MAX_TRUSSNESS`, which then means "at least".
"""

import numpy as np

from rics_neo4j.index.packed import MAX_TRUSSNESS
from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.jit import as_int, halted, kernel, step
from rics_neo4j.kernels.ties import NO_TIE, Ties, find_tie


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
def truss_numbers(ties: Ties, owners: Ints, stop: Bytes) -> tuple[Ints, Bytes]:
    """For each tie, its support (triangles) and its trussness. `owners` says whose list each tie is in."""
    sides = np.empty(2 * len(ties.starts), np.int32)
    support = np.zeros(len(owners), np.int32)
    trussness = np.zeros(len(owners), np.uint8)
    for tie in range(len(owners)):
        if owners[tie] < ties.neighbors[tie] and not halted(stop):
            support[tie] = _triangles(ties, as_int(owners[tie]), as_int(ties.neighbors[tie]), sides) // 2
    left = support.copy()
    queue = np.empty(len(owners) // 2, np.int32)
    head = tail = 0
    for k in range(2, MAX_TRUSSNESS + 1):
        if head == len(queue):
            break
        for tie in range(len(owners)):
            if trussness[tie] == 0 and owners[tie] < ties.neighbors[tie] and (left[tie] <= k - 2 or k == MAX_TRUSSNESS):
                queue[tail] = tie
                tail += 1
        while head < tail and not halted(stop):
            tie = queue[head]
            head += 1
            u, v = as_int(owners[tie]), as_int(ties.neighbors[tie])
            twin = find_tie(ties, v, u)
            trussness[tie] = trussness[twin] = k
            support[twin] = support[tie]
            for i in range(_triangles(ties, u, v, sides) if k < MAX_TRUSSNESS and left[tie] > 0 else 0):
                if trussness[sides[i]] == 0 and trussness[sides[i ^ 1]] == 0:
                    left[sides[i]] -= 1
                    if left[sides[i]] == k - 2:
                        queue[tail] = sides[i]
                        tail += 1
        if halted(stop):
            break
    return support, trussness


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
