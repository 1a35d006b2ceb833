"""What the samples of both goals are made of: random roots and live arcs, and lists of who is in which sample.

Work is counted in steps, of about a nanosecond each on one core.
"""

import math
import random
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.target import Target
from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs, Record, new_record
from rics_neo4j.kernels.jit import inline, kernel, prefetch, step
from rics_neo4j.kernels.luck import uniform_at
from rics_neo4j.kernels.ties import Ties

UNLISTED = -1
"""In a sample, stands for a user who cannot be chosen."""
WHOLE_SHARE = 0.999
"""Shares of membership that add up to this count as one member."""
_JUMP_WORK, _COIN_WORK, _USER_WORK = 40, 3, 80


class Coins(NamedTuple):
    """The arcs and the chances of their coins, in the direction in which a cascade is drawn."""

    ties: Ties
    probabilities: Floats
    strongest: Floats
    """By user, the highest of their `probabilities`."""


class ByValue(NamedTuple):
    """Target users, to be drawn by value."""

    users: Ints
    cumulative: Floats


class Lists(NamedTuple):
    """List i is `items[starts[i]:starts[i + 1]]`."""

    starts: Longs
    items: Ints


class Sums(NamedTuple):
    """What a set is worth in each of some samples, added up."""

    total: float
    squares: float
    hits: float
    """In how many of them it is worth anything."""


def forwards(packed: Packed) -> Coins:
    return Coins(packed.ties, packed.outward, packed.strongest)


def backwards(packed: Packed) -> Coins:
    return Coins(packed.ties, packed.inward, packed.strongest_inward)


def roots_of(target: Target) -> ByValue:
    return ByValue(target.users, np.cumsum(target.values))


def lengths_of(lists: Lists) -> Floats:
    return np.subtract(lists.starts[1:], lists.starts[:-1], dtype=np.float64)


def as_users(members: Collection[int]) -> Ints:
    return np.fromiter(members, np.int32, len(members))


def new_tally(seed: tuple[int, ...]) -> Record:
    """The `place` of the last random number, how many samples were `drawn` and `kept`, and the `work` so far."""
    return new_record(place=random.Random(str(seed)).getrandbits(62), drawn=0, kept=0, work=0)


@inline
def uniform(tally: Record) -> float:
    tally.place += 1
    return uniform_at(tally.place)


@inline
def takes_part(uptake: Floats, user: int, tally: Record) -> bool:
    """Toss a user's coin for playing their part as a member. Without any `uptake`, all do."""
    return len(uptake) == 0 or uniform(tally) <= uptake[user]


@inline
def draw_root(roots: ByValue, tally: Record) -> int:
    point, low, length = uniform(tally) * roots.cumulative[-1], 0, len(roots.users)
    while length > 1:
        half = length >> 1
        low += half * (roots.cumulative[low + half - 1] < point)
        length -= half
    tally.work += _USER_WORK
    return int(roots.users[low])


@inline
def draw_live_arcs(arcs: Coins, user: int, tally: Record, heads: Ints) -> int:
    """Toss a coin for each of the user's arcs. Puts the ends of those that win into `heads`, and returns their number.

    Where all are unlikely, it jumps to the next that would win with the strongest probability, and tosses only for
    the rest of that one's own (Guo and others 2020).
    """
    return _draw_from(arcs, user, arcs.ties.starts[user], tally, heads)


@step
def draw_some_live_arcs(arcs: Coins, user: int, chance: float, tally: Record, heads: Ints) -> int:
    """The same, given that at least one wins, which has this `chance`."""
    point, some_won, arc, first_winner = uniform(tally) * chance, 0.0, arcs.ties.starts[user], 0
    while some_won < point and arc < arcs.ties.starts[user + 1]:
        some_won += (1 - some_won) * arcs.probabilities[arc]
        first_winner = arc if arcs.probabilities[arc] > 0 else first_winner
        arc += 1
    tally.work += _COIN_WORK * (arc - arcs.ties.starts[user])
    heads[0] = arcs.ties.neighbors[first_winner]
    return 1 + _draw_from(arcs, user, arc, tally, heads[1:])


@kernel
def chances_of_a_live_arc(arcs: Coins, users: Ints) -> Floats:
    chances = np.zeros(len(users))
    for place, user in enumerate(users):
        for probability in arcs.probabilities[arcs.ties.starts[user] : arcs.ties.starts[user + 1]]:
            chances[place] += (1 - chances[place]) * probability
    return chances


@inline
def _draw_from(arcs: Coins, user: int, first: int, tally: Record, heads: Ints) -> int:
    end, strongest = arcs.ties.starts[user + 1], arcs.strongest[user]
    by_coins, by_jumps = _COIN_WORK * (end - first), _JUMP_WORK * (2 + strongest * (end - first))
    tally.work += _USER_WORK + int(min(by_coins, by_jumps))
    if by_coins <= by_jumps:
        return _toss(arcs, first, end, tally, heads)
    return _jump(arcs, first, end, strongest, tally, heads) if strongest > 0 else 0


@inline
def _toss(arcs: Coins, first: int, end: int, tally: Record, heads: Ints) -> int:
    count, place = 0, tally.place
    for arc in range(np.uint64(first), np.uint64(end)):
        place += 1
        heads[np.uint64(count)] = arcs.ties.neighbors[arc]
        count += uniform_at(place) <= arcs.probabilities[arc]
    tally.place = place
    return count


@inline
def _jump(arcs: Coins, first: int, end: int, strongest: float, tally: Record, heads: Ints) -> int:
    count, arc, hazard = 0, first, math.log1p(-strongest)
    while True:
        passed_over = math.log(uniform(tally)) / hazard
        if passed_over >= end - arc:
            return count
        arc += int(passed_over)
        heads[count] = arcs.ties.neighbors[arc]
        count += uniform(tally) * strongest <= arcs.probabilities[arc]
        arc += 1


@inline
def fetch_arcs(arcs: Coins, user: int) -> None:
    """Start loading the arcs of a user whose turn comes soon. Waiting for memory is most of a draw's time."""
    first = arcs.ties.starts[np.uint32(user)]
    prefetch(arcs.ties.neighbors, first)
    prefetch(arcs.probabilities, first)
    prefetch(arcs.probabilities, first + 8)


@step
def draw_cascade(arcs: Coins, queue: Ints, front: int, count: int, seen: Bools, heads: Ints, tally: Record) -> int:
    """Extend `queue[:count]` by all whom a cascade from them reaches. Returns the new count.

    Those before `front` have had their turn. `seen` is scratch, all false; and `heads` too, of any content.
    """
    for user in queue[:count]:
        seen[user] = True
    while front < count:
        fetch_arcs(arcs, queue[min(front + 1, count - 1)])
        for other in heads[: draw_live_arcs(arcs, queue[front], tally, heads)]:
            queue[np.uint64(count)] = other
            count += not seen[np.uint32(other)]
            seen[np.uint32(other)] = True
            prefetch(arcs.ties.starts, other)
            prefetch(arcs.strongest, other)
        front += 1
    for user in queue[:count]:
        seen[np.uint32(user)] = False
    return count


@kernel
def samples_by_user(samples: Lists, count: int, users: int) -> Lists:
    """Turn the first `count` lists of users inside out."""
    starts = np.zeros(users + 2, np.int64)
    for user in samples.items[: samples.starts[count]]:
        starts[user + 2] += user != UNLISTED
    for user in range(users):
        starts[user + 2] += starts[user + 1]
    items = np.empty(starts[-1], np.int32)
    for sample in range(count):
        for user in samples.items[samples.starts[sample] : samples.starts[sample + 1]]:
            if user != UNLISTED:
                items[starts[user + 1]] = sample
                starts[user + 1] += 1
    return Lists(starts[:-1], items)
