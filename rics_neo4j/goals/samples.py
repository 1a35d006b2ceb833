"""Random samples on which to estimate what any set is worth, whichever the goal.

They are split into a fixed number of shards, each with its own stream of random numbers. So nothing depends on the
number of threads.
"""

import math
import pkgutil
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from rics_neo4j.diffusion.draws import Sums
from rics_neo4j.diffusion.estimate import Estimate, estimate_from
from rics_neo4j.diffusion.sampler import Part, Sampler, Shard
from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints
from rics_neo4j.model.goal import SampledGoal
from rics_neo4j.model.query import Query, goal_of
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import Clock

T = TypeVar("T")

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
    COMPARING = 3


class Tangent(NamedTuple):
    """A linear bound: in the samples, no set is worth more than the constant and its members' slopes."""

    constant: float
    slopes: Floats


class OutOfTime(Exception):
    """The deadline has cut a computation short."""


class Samples:
    """Random draws on which sets are compared by a goal. Only `listed` users can be in a set."""

    def __init__(
        self, packed: Packed, query: Query, roles: Roles, listed: Bools, purpose: Purpose, clock: Clock
    ) -> None:
        self._clock, self._calls, self._count = clock, 0, 0
        self.memory = 0
        goal = goal_of(query)
        assert isinstance(goal, SampledGoal)
        self.goal = goal
        self.sampler: Sampler = pkgutil.resolve_name(goal.sampler)(packed, query, roles, listed)
        self.most: float = self.sampler.most
        count = _SHARDS_OF_LARGE_NETWORKS if len(packed) > _LARGE_NETWORK else _SHARDS
        seeds = [(query.seed, int(purpose), shard) for shard in range(count)]
        self._shards = [self.sampler.new_shard(listed, seed, MEMORY // count) for seed in seeds]

    def __len__(self) -> int:
        return self._count

    @property
    def work(self) -> int:
        return self.kernel_work + self._calls * _CALL_WORK * len(self._shards)

    @property
    def kernel_work(self) -> int:
        return sum(int(shard.tally["work"]) for shard in self._shards)

    @property
    def at_stake(self) -> float:
        """The value of the target, or of those whom an outbreak infects with nobody immune."""
        return self.within_reach + self.sampler.lost_anyway

    @property
    def within_reach(self) -> float:
        """What making everyone a member would be worth."""
        return sum(shard.at_stake() for shard in self._shards) * self.sampler.unit / len(self)

    def draw(self, count: int, work: float) -> bool:
        """Draw until there are `count` in all. False if the work, the memory or the time ran out before that."""
        each = math.ceil(count / len(self._shards))
        self._clock.run_all(partial(shard.draw, each, work / len(self._shards)) for shard in self._shards)
        self._count = sum(int(shard.tally.drawn) for shard in self._shards)
        self.memory = sum(shard.memory() for shard in self._shards)
        return len(self) >= count

    def ceilings(self) -> Floats:
        """Each user's ceiling, by position. No set is worth more than the sum of its members' ceilings."""
        return self._mean(self._on_all(lambda shard, _: shard.ceilings()))

    def tangent(self, shares: Floats, part: Part) -> Tangent:
        """The linear bound that is lowest for a mixture of sets, in which each user is a member by so large a share.

        It covers a part of the samples. Those of all parts add up to a bound, whatever the shares of each.
        """
        sums = self._mean(_finished(self._on_all(lambda shard, stop: shard.tangent(shares, part, stop))))
        return Tangent(float(sums[-1]), sums[:-1])

    def presence(self) -> Floats:
        """For each user, the share of the samples that hold them, times the sampler's unit."""
        return self._mean([shard.presence() for shard in self._shards])

    def estimate(self, members: Sequence[int]) -> Estimate:
        own = frozenset(members)
        return self._estimate(self._on_all(lambda shard, stop: shard.sums_of(own, stop)))

    def marginals(self, members: Sequence[int], users: Ints) -> tuple[Estimate, Floats]:
        """The set's worth; and what each of the `users` would add to it, or adds to it if they are a member."""
        own = frozenset(members)
        estimate = self._estimate(self._on_all(lambda shard, stop: shard.move_to(own, stop)))
        marginals = self._mean([shard.marginals()[users] for shard in self._shards])
        marginals[marginals < _NOISE * self.most / len(self) / len(self._shards[0].marginals())] = 0.0
        return estimate, marginals

    def teams(self, users: Ints, most: int) -> list[tuple[int, ...]]:
        """Sets of up to `most` of these users who may be worth far more together than one by one."""
        return sorted(self._shards[0].teams(users, most))

    def _on_all(self, job: Callable[[Shard, Bytes], T]) -> list[T]:
        self._calls += 1
        if self.memory < _TOO_SMALL_FOR_THREADS:
            return [job(shard, _NEVER_STOPPED) for shard in self._shards]
        return self._clock.run_all(partial(job, shard) for shard in self._shards)

    def _mean(self, by_shard: list[Floats]) -> Floats:
        return np.asarray(sum(by_shard) * (self.sampler.unit / len(self)))

    def _estimate(self, by_shard: list[Sums | None]) -> Estimate:
        return estimate_from(_finished(by_shard), len(self), self.sampler.unit, hit=self.sampler.unit)


def _finished(by_shard: list[T | None]) -> list[T]:
    finished = [result for result in by_shard if result is not None]
    if len(finished) < len(by_shard):
        raise OutOfTime
    return finished
