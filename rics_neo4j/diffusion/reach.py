"""Samples for reach: reverse reachable sets (Borgs and others 2014).

A sample draws a target user by value, and collects all who reach them in one draw of the arcs. A set's reach is the
share of the samples that it meets, times the value of the whole target.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.draws import (
    WHOLE_SHARE,
    ByValue,
    Coins,
    Lists,
    Sums,
    as_users,
    backwards,
    chances_of_a_live_arc,
    draw_cascade,
    draw_root,
    draw_some_live_arcs,
    forwards,
    lengths_of,
    new_tally,
    roots_of,
    samples_by_user,
    takes_part,
)
from rics_neo4j.diffusion.sampler import Part, Sampler, Seed
from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.target import Target
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Record
from rics_neo4j.kernels.jit import as_int, halted, inline, kernel
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles

_BYTES_PER_ENTRY, _BYTES_PER_SAMPLE = 8, 16
_ENTRY_WORK, _SAMPLE_WORK = 3, 60
_MOSTLY_EMPTY = 0.5


class Drawing(NamedTuple):
    """How the sets are drawn."""

    arcs: Coins
    roots: ByValue
    chances: Floats
    """By root, that of the samples which are drawn."""
    uptake: Floats


class Cover(NamedTuple):
    """How a set meets the samples."""

    counts: Ints
    """By sample, how many members it holds."""
    owners: Ints
    """By sample, the exclusive or of those members. If there is one, that names them."""
    marginals: Floats
    """By user, in how many samples they would be, or are, the only member."""


def sampler(packed: Packed, query: Query, roles: Roles, listed: Bools) -> Sampler:
    (users, values), arcs = roles.valued, backwards(packed)
    by_user, chances, total = np.zeros(len(packed)), np.ones(len(packed)), float(values.sum())
    by_user[users] = values
    # Where probabilities are small, most samples would hold their root alone, and tell nothing unless that can be
    # chosen. So only the others are drawn, and a root counts by its chance of having one.
    useful = np.where(listed[users], 1.0, chances_of_a_live_arc(arcs, users))
    if 0 < (values * useful).sum() < _MOSTLY_EMPTY * total:
        chances[users] = useful
    roots = roots_of(Target(users, values * chances[users]))
    unit = float(roots.cumulative[-1])
    new_shard = partial(ReachShard, Drawing(arcs, roots, chances, roles.uptake), total / unit)
    return Sampler(new_shard, unit, unit, partial(run_forwards, forwards(packed), by_user, roles.uptake))


class ReachShard:
    """One thread's share of the samples. Those that hold no `listed` user are only counted."""

    def __init__(self, drawing: Drawing, whole: float, listed: Bools, seed: Seed, memory: int) -> None:
        """`whole` is the target's value, in units."""
        self._drawing, self._whole, self._listed, self._memory = drawing, whole, listed, memory
        self.tally = new_tally(seed)
        starts = np.zeros(memory // _BYTES_PER_SAMPLE + 2, np.int64)
        self._samples = Lists(starts, np.empty(memory // _BYTES_PER_ENTRY + len(listed), np.int32))

    def memory(self) -> int:
        return memory_of(self._samples, self.tally.kept)

    def marginals(self) -> Floats:
        return self._cover.marginals

    def at_stake(self) -> float:
        return float(self._whole * self.tally.drawn)

    def presence(self) -> Floats:
        return lengths_of(self._by_user)

    ceilings = presence

    def tangent(self, shares: Floats, part: Part, stop: Bytes) -> Floats | None:
        return tangent_of(self._samples, *part.of(self.tally.kept), shares, self.tally)

    def draw(self, count: int, work: float, stop: Bytes) -> None:
        limit = float(self.tally.work + work)
        draw_samples(self._drawing, self._listed, self._samples, self.tally, count, limit, self._memory, stop)
        self._by_user = samples_by_user(self._samples, self.tally.kept, len(self._listed))
        self.tally.work += 4 * _ENTRY_WORK * len(self._by_user.items) + 10 * len(self._listed)
        self._members = frozenset[int]()
        counts, owners = np.zeros((2, self.tally.kept), np.int32)
        self._cover, self._met = Cover(counts, owners, self.ceilings()), 0

    def move_to(self, members: frozenset[int], stop: Bytes) -> Sums | None:
        coming, going = as_users(members - self._members), as_users(self._members - members)
        self._met += change_cover(self._samples, self._by_user, self._cover, coming, going, self.tally)
        self._members = members
        return Sums(self._met, self._met, self._met)

    def sums_of(self, members: frozenset[int], stop: Bytes) -> Sums | None:
        met = count_met(self._by_user, as_users(members), self.tally)
        return Sums(met, met, met)

    def teams(self, users: Ints, most: int) -> set[tuple[int, ...]]:
        return set()


def memory_of(samples: Lists, kept: int) -> int:
    return int(_BYTES_PER_ENTRY * samples.starts[kept] + _BYTES_PER_SAMPLE * kept)


_memory_of = inline(memory_of)


@kernel
def draw_samples(
    drawing: Drawing,
    listed: Bools,
    samples: Lists,
    tally: Record,
    count: int,
    work_limit: float,
    memory: int,
    stop: Bytes,
) -> None:
    """Draw reverse reachable sets until there are enough, or the work or the room is spent.

    A sample that is begun is finished, and there is always one. Dropping it would favor the small.
    """
    (arcs, roots, chances, uptake), seen = drawing, np.zeros(len(listed), np.bool_)
    queue, heads = np.empty(len(listed) + 1, np.int32), np.empty(len(listed), np.int32)
    while tally.drawn < count and _memory_of(samples, tally.kept) < memory:
        if tally.drawn and (tally.work >= work_limit or halted(stop)):
            break
        queue[0], end = draw_root(roots, tally), samples.starts[tally.kept]
        front, count_so_far = as_int(0), as_int(1)
        if chances[queue[0]] < 1:
            front = as_int(1)
            count_so_far += draw_some_live_arcs(arcs, as_int(queue[0]), chances[queue[0]], tally, queue[1:])
        for user in queue[: draw_cascade(arcs, queue, front, count_so_far, seen, heads, tally)]:
            samples.items[end] = user
            end += listed[user] and takes_part(uptake, user, tally)
        samples.starts[tally.kept + 1] = end
        tally.kept += end > samples.starts[tally.kept]
        tally.drawn += 1


@kernel
def run_forwards(
    arcs: Coins,
    values: Floats,
    uptake: Floats,
    members: Ints,
    tally: Record,
    count: int,
    work_limit: float,
    stop: Bytes,
) -> Sums:
    """Run cascades from a set. Where they sweep the network, one costs no more than a sample, and meets all the target.

    These are up to three times as quick as the runs of `forward.py`, which pay for giving every set the same luck.
    """
    seen = np.zeros(len(values), np.bool_)
    queue, heads = np.empty(len(values) + 1, np.int32), np.empty(len(values), np.int32)
    total = squares = hits = 0.0
    while tally.drawn < count and not (tally.drawn and (tally.work >= work_limit or halted(stop))):
        starting, worth = as_int(0), 0.0
        for member in members:
            queue[starting] = member
            starting += takes_part(uptake, member, tally)
        for user in queue[: draw_cascade(arcs, queue, as_int(0), starting, seen, heads, tally)]:
            worth += values[user]
        total, squares, hits = total + worth, squares + worth * worth, hits + (worth > 0)
        tally.drawn += 1
    return Sums(total, squares, hits)


@kernel
def change_cover(samples: Lists, by_user: Lists, cover: Cover, coming: Ints, going: Ints, tally: Record) -> int:
    """Add some users to the set, and remove others. Returns the change in the number of samples that it meets."""
    counts, owners, marginals = cover
    change = 0
    for i in range(len(coming) + len(going)):
        user, step = (coming[i], 1) if i < len(coming) else (going[i - len(coming)], -1)
        tally.work += _SAMPLE_WORK * (by_user.starts[user + 1] - by_user.starts[user]) // 4
        for sample in by_user.items[by_user.starts[user] : by_user.starts[user + 1]]:
            others = counts[sample] - (step < 0)
            if others == 0:
                change += step
                tally.work += _SAMPLE_WORK + _ENTRY_WORK * (samples.starts[sample + 1] - samples.starts[sample])
                for other in samples.items[samples.starts[sample] : samples.starts[sample + 1]]:
                    marginals[np.uint32(other)] -= step
                marginals[user] += step
            elif others == 1:
                marginals[owners[sample] ^ (user if step < 0 else 0)] -= step
            counts[sample] += step
            owners[sample] ^= user
    return change


@kernel
def tangent_of(samples: Lists, begin: int, end: int, shares: Floats, tally: Record) -> Floats:
    """Count each of these samples for all its users; or, if their shares add up to 1, for the constant at the end."""
    sums = np.zeros(len(shares) + 1)
    for sample in range(begin, end):
        users, covered = samples.items[samples.starts[sample] : samples.starts[sample + 1]], 0.0
        for user in users:
            covered += shares[np.uint32(user)]
        sums[-1] += covered >= WHOLE_SHARE
        for user in users[: 0 if covered >= WHOLE_SHARE else len(users)]:
            sums[np.uint32(user)] += 1
    tally.work += _ENTRY_WORK * (samples.starts[end] - samples.starts[begin] + 4 * (end - begin))
    return sums


@kernel
def count_met(by_user: Lists, members: Ints, tally: Record) -> int:
    met, count = np.zeros(tally.kept, np.bool_), 0
    for user in members:
        tally.work += _ENTRY_WORK * (by_user.starts[user + 1] - by_user.starts[user])
        for sample in by_user.items[by_user.starts[user] : by_user.starts[user + 1]]:
            count += not met[sample]
            met[sample] = True
    return count
