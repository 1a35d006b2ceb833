"""Best-path probabilities to or from 16 users at once.

Each user has a row of 16 columns, one for each source, and one arc improves a whole row with a few vector
instructions. A first-in first-out queue revisits a user whenever their row improves, so this is
Bellman-Ford; on social networks it passes over each arc two or three times. Where paths are long and
probabilities near 1, it could take thousands of passes, so there Dijkstra's search takes over, a column at a time.
"""

import math
from typing import NamedTuple

import numpy as np

from rics_neo4j.influence.rows import BATCH_SIZE, Rows, fetch_row, relax
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Longs
from rics_neo4j.kernels.heap import Heap, pop, push
from rics_neo4j.kernels.jit import as_int, halted, kernel, prefetch

NEGLIGIBLE = 1e-308
"""A path with a lower probability counts as none. Floats lose their digits below it, and products stop shrinking."""
_CACHED_ROWS = 8192
"""About how many rows a processor's own cache holds."""
_MAX_PASSES = 64
"""So many visits to each user cost about as much as Dijkstra's search for all columns."""


class Arcs(NamedTuple):
    """Weighted arcs, as compressed sparse rows.

    Values pass from u to `heads[starts[u]:starts[u + 1]]`, multiplied by `probabilities`.

    The arcs from `exits[u]` on lead to users who pass nothing on, and who have no entry in `exits`.
    """

    starts: Longs
    exits: Longs
    heads: Ints
    probabilities: Rows
    """Or lengths, for rows of bytes."""


def without_negligible(influence: Floats) -> Floats:
    """The values, with 0 for those too small to count. That is done on reading, which is rarer than relaxing."""
    return np.where(influence < NEGLIGIBLE, 0.0, influence)


def batches_of(users: int) -> int:
    """How many runs of `propagate` so many sources take."""
    return math.ceil(users / BATCH_SIZE)


def propagate(arcs: Arcs, sources: Ints, rows: Floats, stop: Bytes) -> bool:
    """Fill column i of `rows` with the best products from `sources[i]`. False if stopped first."""
    rows.fill(0.0)
    waiting = np.zeros(len(arcs.exits), np.uint8)
    rows[sources, np.arange(len(sources))], waiting[sources] = 1.0, 1
    return pass_on(arcs, rows, waiting, stop)


@kernel
def pass_on(arcs: Arcs, rows: Floats, waiting: Bytes, stop: Bytes) -> bool:
    """Complete the rows, of which only the `waiting` have values yet to pass on. False if stopped first."""
    if not empty_the_queue(arcs, rows, waiting, stop) and not _finish_by_dijkstra(arcs, rows, waiting, stop):
        return False
    for user in range(len(arcs.exits)):
        for arc in range(arcs.exits[user], arcs.starts[user + 1]):
            relax(rows, arcs.heads[arc], rows, user, arcs.probabilities[arc])
    return True


@kernel
def empty_the_queue(arcs: Arcs, rows: Rows, waiting: Bytes, stop: Bytes) -> bool:
    """Pass on what the `waiting` have, until nobody waits. False if it was stopped, or took too many passes."""
    starts, exits, heads, probabilities = arcs
    wrap = 1
    while wrap < len(exits):
        wrap = 2 * wrap + 1
    queue = np.empty(wrap + 1, np.int32)
    front = back = 0
    for user in range(len(waiting)):
        queue[back] = user
        back += waiting[user]
    while front < back and front < _MAX_PASSES * len(exits) and not halted(stop):
        user = queue[front & wrap]
        front += 1
        waiting[user] = 0
        if len(rows) > _CACHED_ROWS and back - front > 8:
            # Waiting for memory is most of the work, so start loading for those next in line, in three stages.
            far, near, soon = queue[(front + 8) & wrap], queue[(front + 4) & wrap], queue[(front + 1) & wrap]
            prefetch(starts, far)
            fetch_row(rows, far)
            prefetch(heads, starts[near])
            prefetch(probabilities, starts[near])
            for arc in range(starts[soon], exits[soon]):
                fetch_row(rows, heads[arc])
        for arc in range(np.uint64(starts[user]), np.uint64(exits[user])):  # Unsigned: no test for negative indexes.
            head = np.uint32(heads[arc])
            rose = relax(rows, head, rows, user, probabilities[arc])
            # Enqueue without a branch, which the processor could not predict.
            queue[back & wrap] = head
            back += rose & (waiting[head] ^ 1)
            waiting[head] |= rose
    return front == back


@kernel
def _finish_by_dijkstra(arcs: Arcs, rows: Floats, waiting: Bytes, stop: Bytes) -> bool:
    """Complete the rows with one run of Dijkstra's algorithm for each column.

    Only the `waiting` users have values that they have not passed on, so each search starts from them.
    """
    room = len(arcs.heads) + len(waiting)
    heap = Heap(np.empty(room), np.empty(room, np.int32))
    for column in range(BATCH_SIZE):
        length = as_int(0)
        for user in range(len(waiting)):
            if waiting[user] and not halted(stop):
                length = push(heap, length, rows[user, column], user)
        while length and not halted(stop):
            user, value, length = heap.items[0], heap.keys[0], pop(heap, length)
            for arc in range(arcs.starts[user], arcs.exits[user] if value == rows[user, column] else 0):
                head, offered = arcs.heads[arc], value * arcs.probabilities[arc]
                if offered > rows[head, column]:
                    rows[head, column] = offered
                    length = push(heap, length, offered, as_int(head))
    return not halted(stop)
