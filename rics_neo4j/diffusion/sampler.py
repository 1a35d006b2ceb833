"""What the search on samples needs of a goal."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from rics_neo4j.diffusion.draws import Sums
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Record

Seed = tuple[int, ...]


class Part(NamedTuple):
    """One of so many equal parts of the samples."""

    number: int = 0
    parts: int = 1

    def of(self, samples: int) -> tuple[int, int]:
        """Where it begins and ends."""
        return int(samples * self.number // self.parts), int(samples * (self.number + 1) // self.parts)


class Shard(Protocol):
    """One thread's share of the samples. Its figures are sums over them, in its sampler's unit."""

    tally: Record

    def memory(self) -> int: ...

    def at_stake(self) -> float:
        """What making everyone a member would be worth."""

    def marginals(self) -> Floats:
        """By user, what they would add to the set of the last `move_to`, or do add."""

    def ceilings(self) -> Floats:
        """Each user's ceiling. No set is worth more than the sum of its members' ceilings."""

    def presence(self) -> Floats:
        """By user, how many samples hold them."""

    def tangent(self, shares: Floats, part: Part, stop: Bytes) -> Floats | None:
        """A slope for each user, then a constant. In this part, no set is worth more than that and its slopes.

        Whatever needs a member among some users is credited to each of them, or to the constant if their `shares` add
        up to 1. None if it was stopped.
        """

    def draw(self, count: int, work: float, stop: Bytes) -> None:
        """Draw until there are `count` samples, or the work or the memory is spent."""

    def move_to(self, members: frozenset[int], stop: Bytes) -> Sums | None:
        """Make these the set to which `marginals` refers, and give its worth. None if it was stopped."""

    def sums_of(self, members: frozenset[int], stop: Bytes) -> Sums | None:
        """What another set is worth. None if it was stopped."""

    def teams(self, users: Ints, most: int) -> set[tuple[int, ...]]:
        """Sets of up to `most` of these users who may be worth far more together than one by one."""


class Sampler(NamedTuple):
    new_shard: Callable[[Bools, Seed, int], Shard]
    """Takes who may be in a set, a seed, and the most bytes to use."""
    unit: float
    """What 1 stands for in a shard's figures."""
    most: float
    """The most that a set can be worth in any sample."""
    run_forwards: Callable[[Ints, Record, int, float, Bytes], Sums] | None = None
    """For a goal that has one, a way to try one set that is cheaper where samples are large."""
    lost_anyway: float = 0.0
    """What is at stake in every sample, and no set can change."""
    upstream: Callable[[], Floats | None] | None = None
    """For a goal that has one: by user, the most that they add to any set, for each unit of their presence."""
