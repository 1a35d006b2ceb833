"""Best-path probabilities to or from 16 users at once.

Each user has a row of 16 columns, one for each source, and one arc improves a whole row with a few vector
instructions. A first-in first-out queue revisits a user whenever their row improves, so this is
Bellman-Ford; on social networks it passes over each arc two or three times. Where paths are long and
probabilities near 1, it could take thousands of passes, so there Dijkstra's search takes over, a column at a time.
"""

import math
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir

from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Longs
from rics_neo4j.kernels.heap import Heap, pop, push
from rics_neo4j.kernels.jit import as_int, halted, instruction, kernel, prefetch, step

BATCH_SIZE = 16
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
    probabilities: Floats


def without_negligible(influence: Floats) -> Floats:
    """The values, with 0 for those too small to count. That is done on reading, which is rarer than relaxing."""
    return np.where(influence < NEGLIGIBLE, 0.0, influence)


def batches_of(users: int) -> int:
    """How many runs of `propagate` so many sources take."""
    return math.ceil(users / BATCH_SIZE)


def new_rows(users: int, *, zeroed: bool = False) -> Floats:
    """Allocate rows that start on a cache line."""
    flat = (np.zeros if zeroed else np.empty)((users + 1) * BATCH_SIZE)
    skip = -flat.ctypes.data % 64 // 8
    return flat[skip : skip + users * BATCH_SIZE].reshape(users, BATCH_SIZE)


@instruction
def relax(typing: Any, rows: Any, head: Any, others: Any, tail: Any, probability: Any) -> Any:
    """Relax an arc: rows[head] = max(rows[head], probability × others[tail]). Returns 1 if any column rose.

    Written in LLVM's vector types because its loop vectorizer cannot tell that two rows never overlap.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.DoubleType(), BATCH_SIZE)
        tables = (context.make_array(rows)(context, builder, table).data for table in arguments[0:3:2])
        to, origin = (
            builder.gep(builder.bitcast(table, vector.as_pointer()), [row])
            for table, row in zip(tables, arguments[1:4:2], strict=True)
        )
        factor = builder.insert_element(vector(ir.Undefined), arguments[4], ir.IntType(32)(0))
        factor = builder.shuffle_vector(factor, factor, ir.VectorType(ir.IntType(32), BATCH_SIZE)(None))
        old, new = builder.load(to, align=8), builder.fmul(builder.load(origin, align=8), factor)
        rises = builder.fcmp_ordered(">", new, old)
        builder.store(builder.select(rises, new, old), to, align=8)
        mask = builder.bitcast(rises, ir.IntType(BATCH_SIZE))
        return builder.zext(builder.icmp_unsigned("!=", mask, mask.type(0)), ir.IntType(8))

    return numba.uint8(rows, numba.int64, rows, numba.int64, probability), generate


@step
def fetch_row(rows: Floats, user: int) -> None:
    prefetch(rows, user * BATCH_SIZE)
    prefetch(rows, user * BATCH_SIZE + 8)


def propagate(arcs: Arcs, sources: Ints, rows: Floats, stop: Bytes) -> bool:
    """Fill column i of `rows` with the best products from `sources[i]`. False if stopped first."""
    rows.fill(0.0)
    waiting = np.zeros(len(arcs.exits), np.uint8)
    rows[sources, np.arange(len(sources))], waiting[sources] = 1.0, 1
    return pass_on(arcs, rows, waiting, stop)


@kernel
def pass_on(arcs: Arcs, rows: Floats, waiting: Bytes, stop: Bytes) -> bool:
    """Complete the rows, of which only the `waiting` have values yet to pass on. False if stopped first."""
    starts, exits, heads, probabilities = arcs
    wrap = 1
    while wrap < len(exits):
        wrap = 2 * wrap + 1
    queue = np.empty(wrap + 1, np.int32)
    front = back = 0
    for user in range(len(waiting)):
        queue[back] = user
        back += waiting[user]
    while front < back and front < _MAX_PASSES * len(exits):
        if halted(stop):
            return False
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
    if front < back and not _finish_by_dijkstra(arcs, rows, waiting, stop):
        return False
    for user in range(len(exits)):
        for arc in range(exits[user], starts[user + 1]):
            relax(rows, heads[arc], rows, user, probabilities[arc])
    return True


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
            if waiting[user]:
                length = push(heap, length, rows[user, column], user)
        while length and not halted(stop):
            user, value, length = heap.items[0], heap.keys[0], pop(heap, length)
            for arc in range(arcs.starts[user], arcs.exits[user] if value == rows[user, column] else 0):
                head, offered = arcs.heads[arc], value * arcs.probabilities[arc]
                if offered > rows[head, column]:
                    rows[head, column] = offered
                    length = push(heap, length, offered, as_int(head))
    return not halted(stop)
