"""Random samples on which to estimate what any set is worth, whichever the goal.

They are split into a fixed number of shards, each with its own stream of random numbers. So nothing depends on the
number of threads.
"""

import math
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from rics_neo4j.diffusion.draws import Coins, Sums, roots_of
from rics_neo4j.diffusion.outbreaks import Epidemic
from rics_neo4j.diffusion.protect import ProtectShard
from rics_neo4j.diffusion.reach import ReachShard
from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles, possible_sources
from rics_neo4j.util.clock import Clock

T = TypeVar("T")
Shard = ReachShard | ProtectShard

MEMORY = 480 << 20
"""The most bytes that the samples take."""
_SHARDS, _SHARDS_OF_LARGE_NETWORKS, _LARGE_NETWORK = 8, 4, 250_000
_CALL_WORK = 300_000
"""Of the Python around each call on a shard."""
_TOO_SMALL_FOR_THREADS = 1 << 20
_NEVER_STOPPED = np.zeros(1, np.uint8)
_NOISE = 1e-9
"""Marginals are kept up by adding and subtracting. Below this share of the most possible, one is only what is left."""


class Purpose(IntEnum):
    """What samples are drawn for. Samples with different purposes are independent of each other."""

    CHOOSING = 0
    CHECKING = 1
    DECIDING = 2


class OutOfTime(Exception):
    """The deadline has cut a computation short."""


class Estimate(NamedTuple):
    """What a set is worth on average over some samples."""

    mean: float
    error: float
    """The standard error of that mean."""
    hits: int
    """In how many of the samples the set is worth anything."""


class Samples:
    """Random draws on which sets are compared by a goal. Only `listed` users can be in a set."""

    def __init__(
        self, packed: Packed, query: Query, roles: Roles, listed: Bools, purpose: Purpose, clock: Clock
    ) -> None:
        self._clock, self._calls, self._count = clock, 0, 0
        self.memory = 0
        self.most = float(roles.valued.values.sum())
        """The most that a set can be worth in any sample."""
        self.diminishing = query.goal == "reach"
        """Whether a user's gain can only fall as the set grows."""
        count = _SHARDS_OF_LARGE_NETWORKS if len(packed) > _LARGE_NETWORK else _SHARDS
        new_shard = _shard_maker(packed, query, roles)
        self._shards = [new_shard(listed, (query.seed, int(purpose), shard), MEMORY // count) for shard in range(count)]

    def __len__(self) -> int:
        return self._count

    @property
    def work(self) -> int:
        return sum(int(shard.tally["work"]) + self._calls * _CALL_WORK for shard in self._shards)

    @property
    def at_stake(self) -> float:
        """What making everyone a member would be worth."""
        return sum(shard.at_stake for shard in self._shards) * self._shards[0].unit / len(self)

    def draw(self, count: int, work: float) -> bool:
        """Draw until there are `count` in all. False if the work, the memory or the time ran out before that."""
        each = math.ceil(count / len(self._shards))
        self._clock.run_all(partial(shard.draw, each, work / len(self._shards)) for shard in self._shards)
        self._count = sum(int(shard.tally.drawn) for shard in self._shards)
        self.memory = sum(shard.memory for shard in self._shards)
        return len(self) >= count

    def ceilings(self) -> Floats:
        """Each user's ceiling, by position. No set is worth more than the sum of its members' ceilings."""
        return self._mean(self._on_all(lambda shard, _: shard.ceilings()))

    def estimate(self, members: Sequence[int]) -> Estimate:
        own = frozenset(members)
        return self._estimate(self._on_all(lambda shard, stop: shard.sums_of(own, stop)))

    def marginals(self, members: Sequence[int], users: Ints) -> tuple[Estimate, Floats]:
        """The set's worth; and what each of the `users` would add to it, or adds to it if they are a member."""
        own = frozenset(members)
        estimate = self._estimate(self._on_all(lambda shard, stop: shard.move_to(own, stop)))
        marginals = self._mean([shard.marginals[users] for shard in self._shards])
        marginals[marginals < _NOISE * self.most / len(self) / len(self._shards[0].marginals)] = 0.0
        return estimate, marginals

    def _on_all(self, job: Callable[[Shard, Bytes], T]) -> list[T]:
        self._calls += 1
        if self.memory < _TOO_SMALL_FOR_THREADS:
            return [job(shard, _NEVER_STOPPED) for shard in self._shards]
        return self._clock.run_all(partial(job, shard) for shard in self._shards)

    def _mean(self, by_shard: list[Floats]) -> Floats:
        return np.asarray(sum(by_shard) * (self._shards[0].unit / len(self)))

    def _estimate(self, by_shard: list[Sums | None]) -> Estimate:
        finished = [sums for sums in by_shard if sums is not None]
        if len(finished) < len(by_shard):
            raise OutOfTime
        return estimate_from(finished, len(self), self._shards[0].unit)


def estimate_from(parts: list[Sums], count: int, unit: float) -> Estimate:
    """An estimate from the sums over `count` samples in all. `unit` is what 1 stands for in them."""
    total, squares, hits = map(math.fsum, zip(*parts, strict=True))
    variance = max(0.0, squares - total**2 / count) / (count - 1)
    return Estimate(unit * total / count, unit * math.sqrt(variance / count), int(hits))


def _shard_maker(packed: Packed, query: Query, roles: Roles) -> Callable[[Bools, tuple[int, ...], int], Shard]:
    target, roots = roles.valued, roots_of(roles.valued)
    if query.goal == "reach":
        return partial(ReachShard, Coins(packed.ties, packed.inward, packed.strongest_inward), roots)
    sources, worths = packed.positions(query.sources), np.zeros(len(packed), np.float32)
    if query.sources:
        arcs, unit = Coins(packed.ties, packed.outward, packed.strongest), float(target.values.max())
        worths[target.users] = target.values / unit
    else:
        outside = possible_sources(packed, query, roles.target)
        arcs, unit = (
            Coins(packed.ties, packed.inward, packed.strongest_inward),
            target.values.sum() / max(1, len(outside)),
        )
        worths[outside] = 1.0
    return partial(ProtectShard, Epidemic(arcs, sources, roots, worths), float(unit))
