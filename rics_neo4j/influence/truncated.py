"""Bounds on the weights from searches that stop at a floor. This route suits small probabilities.

From each target user v, a search runs backwards and reaches exactly the users u with inf(u, v) >= floor.
What it finds adds up to a lower bound. Each target user who missed u adds less than the floor, so

    weight(u) <= found(u) + missed(u) × floor.

Most of them add far less, which `missed_squares` exploits. The cost follows the influence above the
floor, and not the size of the network. In every sum and count here, a target user stands for their value.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import NEGLIGIBLE
from rics_neo4j.influence.bounds import Bounds
from rics_neo4j.influence.target import Target, part_of, rounding_of_sums
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Records, over_lists
from rics_neo4j.kernels.heap import Heap, pop, push
from rics_neo4j.kernels.jit import as_int, halted, inline, kernel, prefetch
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.util.clock import Clock

_LOWEST_FLOOR = 1e-15
_FLOOR_RATIO = 3
_BUCKETS = 128  # Two for each halving of the probability, down to the lowest floor.
_PILOT_USERS = 32
_MAX_GROUPS = 8
_SWEEPS = 4
_UNDERFLOW = 1e-100
"""More than squaring can lose of one influence."""

_SUMS = np.dtype([(name, np.float64) for name in ("found", "reached", "unexpanded", "cut_off")])
"""For each user, over the target users: the influence found, and on how many of them; its squares, where none of the
user's arcs was followed; and the squares of the values that were offered to the user from below the floor."""


class _Scratch(NamedTuple):
    values: Floats
    """By user, the best influence so far on the current target user."""
    touched: Ints
    queue: Ints
    """Each bucket is a stack of (user, the item below), kept in this one list."""
    queued_values: Floats
    waiting: Heap
    """Those of the current bucket whom another in it might still improve."""


class _Network(NamedTuple):
    ties: Ties
    inward: Floats
    strongest: Floats
    strongest_inward: Floats


def choose_floor(packed: Packed, target: Target, budget: float, clock: Clock) -> float:
    """The lowest floor at which the searches would pass about `budget` arcs, going by a sample of the target."""
    sample = part_of(target, np.argsort(target.users)[:: max(8, len(target.users) // _PILOT_USERS)])
    allowance = budget * len(sample.users) / len(target.users)
    search = partial(search_backwards, _network_of(packed), _new_scratch(packed))
    sums = np.zeros(len(packed), _SUMS)

    def lower_the_floor(stop: Bytes) -> float:
        floor = float(_FLOOR_RATIO)  # Nothing reaches a floor above 1, so that costs nothing.
        while floor > _LOWEST_FLOOR and search(sample, floor / _FLOOR_RATIO, allowance, sums, stop) <= allowance:
            floor /= _FLOOR_RATIO
        return floor

    return clock.run(lower_the_floor)


def weigh_truncated(packed: Packed, target: Target, floor: float, budget: float, clock: Clock) -> Bounds | None:
    """Bounds for everyone, or None if time ran out. `budget` is the arcs that `floor` was chosen for."""
    # The groups are fixed by the input, so that rounding does not depend on the number of threads.
    groups = int(np.clip(budget / (16 * len(packed)), 2, _MAX_GROUPS))
    by_position, network = np.argsort(target.users), _network_of(packed)

    def search_group(group: int, stop: Bytes) -> Floats:
        own, sums = part_of(target, by_position[group::groups]), np.zeros(len(packed), _SUMS)
        search_backwards(network, _new_scratch(packed), own, floor, np.inf, sums, stop)
        return sums.view(np.float64)

    total, *others = clock.run_all(partial(search_group, group) for group in range(groups))
    if clock.expired:
        return None
    for other in others:
        total += other
    sums = total.view(_SUMS)
    missed = np.maximum(target.values.sum() - sums["reached"], 0.0) + rounding_of_sums(target.values)
    squares = missed * floor**2
    if budget >= len(packed.outward):  # The sweeps pass every arc, so a short search does without them.
        missed_squares(packed, sums, squares, clock)
    # By the Cauchy-Schwarz inequality, n values add up to at most the root of n times the sum of their squares.
    upper = sums["found"] + np.sqrt(missed * squares) + missed * _UNDERFLOW
    return Bounds(np.arange(len(packed), dtype=np.int32), sums["found"].copy(), upper, 0.0)


def weigh_direct_arcs(packed: Packed, target: Target) -> Bounds:
    """The coarsest lower bounds: each user's arcs into the target."""
    values = np.zeros(len(packed))
    values[target.users] = target.values
    counted = values[packed.ties.neighbors] * (packed.outward >= NEGLIGIBLE)
    lower = over_lists(np.add, packed.ties.starts, packed.outward * counted)
    return Bounds(np.arange(len(packed), dtype=np.int32), lower, np.full(len(packed), np.inf), 0.0)


def _network_of(packed: Packed) -> _Network:
    return _Network(packed.ties, packed.inward, packed.strongest, packed.strongest_inward)


def _new_scratch(packed: Packed) -> _Scratch:
    room = len(packed.outward) + 1  # A search follows each arc at most once.
    return _Scratch(
        np.zeros(len(packed)),
        np.empty(len(packed) + 1, np.int32),
        np.empty((room, 2), np.int32),
        np.empty(room),
        Heap(np.empty(room), np.empty(room, np.int32)),
    )


@kernel
def search_backwards(
    network: _Network, scratch: _Scratch, target: Target, floor: float, allowance: float, sums: Records, stop: Bytes
) -> int:
    """Add each target user's search to `sums`. Returns the arcs passed, and gives up once they exceed `allowance`.

    A user's arcs are followed once, when their value is final. It is final if their strongest arc could not beat it
    from the top of the current bucket (Crauser and others 1998). The others wait in a heap, as in Dijkstra's search.
    """
    ties, inward, strongest, strongest_inward = network
    values, touched, queue, queued_values, waiting = scratch
    top = np.full(_BUCKETS, -1, np.int32)
    arcs = 0
    for i in range(len(target.users)):
        source, worth = target.users[i], target.values[i]
        values[source], touched[0], reached = 1.0, source, 1
        queue[0, 0], queue[0, 1], queued_values[0], top[0], queued = source, -1, 1.0, 0, 1
        bucket, waiters = 0, as_int(0)
        while bucket <= _bucket_of(floor) and arcs <= allowance and not halted(stop):
            item = top[bucket]
            if item >= 0:
                user, value, top[bucket] = queue[item, 0], queued_values[item], queue[item, 1]
                upcoming = ties.starts[queue[max(top[bucket], 0), 0]]
                prefetch(ties.neighbors, upcoming)
                prefetch(inward, upcoming)
            elif waiters:
                user, value, waiters = waiting.items[0], waiting.keys[0], pop(waiting, waiters)
            else:
                bucket += 1
                continue
            if value < values[user]:  # A better path has been queued since.
                continue
            if item >= 0 and value < _top_of(bucket) * strongest[user]:
                waiters = push(waiting, waiters, value, as_int(user))
                continue
            arcs += ties.starts[user + 1] - ties.starts[user]
            for tie in range(np.uint64(ties.starts[user]), np.uint64(ties.starts[user + 1])):
                other, offered = np.uint32(ties.neighbors[tie]), value * inward[tie]
                if offered < floor:
                    sums[other].cut_off += worth * offered * offered
                    continue
                old = values[other]
                touched[reached] = other
                reached += old == 0
                values[other] = max(old, offered)
                if (offered > old) & (offered * strongest_inward[other] >= floor):
                    place = _bucket_of(offered)
                    queue[queued, 0], queue[queued, 1], queued_values[queued] = other, top[place], offered
                    top[place] = queued
                    queued += 1
                    prefetch(ties.starts, other)
                    prefetch(strongest, other)
        for user in touched[:reached]:
            value, values[user] = values[user], 0.0
            sums[user].found += worth * value
            sums[user].reached += worth
            sums[user].unexpanded += worth * value * value * (value * strongest_inward[user] < floor)
        if halted(stop) or arcs > allowance:
            break
    return arcs


@inline
def _bucket_of(value: float) -> int:
    """Read off the exponent and the first binary digit."""
    return int((0x3FF0000000000000 - np.float64(value).view(np.int64)) >> 51)


@inline
def _top_of(bucket: int) -> float:
    """The highest value that a bucket can hold."""
    return float(np.int64(0x3FF0000000000000 - (bucket << 51)).view(np.float64))


def missed_squares(packed: Packed, sums: Records, squares: Floats, clock: Clock) -> None:
    """Tighten `squares`: for each user, a bound on the sum of inf² over the target users who missed them.

    If v missed u, the best path from u to v starts with an arc to some x, and one of three things happened.
    The search missed x too; or it reached x and followed none of x's arcs; or it followed this arc and cut it
    off. Adding up all three over every x can only overcount. Each update puts valid bounds in, and so gets a
    valid one out, which is why the sweeps may stop at any time.
    """
    sweep = partial(_sweep_squares, packed.ties, packed.outward, sums, squares)
    middle, unexpanded = len(packed) // 2, sums["unexpanded"].copy()
    for _ in range(_SWEEPS):
        # Each half sees the other as it was before the sweep, so the result does not depend on timing.
        clock.run_all([partial(sweep, *half, squares + unexpanded) for half in ((0, middle), (middle, len(packed)))])


@kernel
def _sweep_squares(
    ties: Ties, outward: Floats, sums: Records, squares: Floats, first: int, end: int, passed_on: Floats, stop: Bytes
) -> None:
    """Bound these users' `squares` by what their neighbors pass on."""
    last = np.uint64(len(outward) - 1)
    for user in range(first, first if halted(stop) else end):
        bound = sums[user].cut_off
        for tie in range(np.uint64(ties.starts[user]), np.uint64(ties.starts[user + 1])):
            prefetch(passed_on, ties.neighbors[min(tie + np.uint64(32), last)])
            bound += outward[tie] * outward[tie] * passed_on[np.uint32(ties.neighbors[tie])]
        squares[user] = min(squares[user], bound)
        passed_on[user] = squares[user] + sums[user].unexpanded
