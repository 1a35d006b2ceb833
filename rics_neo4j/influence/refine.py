"""One query's knowledge of the weights, which grows as the search asks for it.

There are two ways to learn more. `tighten` makes another pass, several times as dear as the last, which narrows many
users' bounds. `settle` makes a few users exact. Costs are estimated in arcs and never measured in seconds, so the same
query always takes the same steps.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import batches_of
from rics_neo4j.influence.bidirectional import Paths, bidirectional_influences
from rics_neo4j.influence.bounds import narrow
from rics_neo4j.influence.exact import LARGE_NETWORK, exact_weights
from rics_neo4j.influence.region_weights import weigh_region
from rics_neo4j.influence.rough import RoughPasses
from rics_neo4j.influence.rows import BATCH_SIZE
from rics_neo4j.influence.target import Target, values_by_batch
from rics_neo4j.influence.truncated import choose_floor, weigh_direct_arcs, weigh_truncated
from rics_neo4j.kernels.arrays import Bools, Floats, Ints
from rics_neo4j.util.clock import Clock

FIRST_REGION = 1024
REGION_PER_TARGET = 384
WHOLE_SHARE = 1 / 3
"""A region this large gives way to the whole network, which needs no copy and lies closer in memory."""
FIRST_BUDGET = 1_000_000
"""The arcs of the first truncated pass."""
GROWTH = 4

ROUGH_SAVING = 3
"""A rough pass takes the place of a regional one that is so many times as dear."""

_PASSES = 2
"""Bellman-Ford's cost for an arc, in arcs of a truncated search."""


class Weights:
    """The users' weights, known ever more exactly.

    Each user's weight lies between `lower` and `upper`, which go by position and only ever narrow.
    """

    def __init__(self, packed: Packed, target: Target, clock: Clock) -> None:
        self._packed, self._target, self._clock = packed, target, clock
        self._region_limit = max(FIRST_REGION, REGION_PER_TARGET * len(target.users))
        self._budget = FIRST_BUDGET
        self._rough = RoughPasses(packed, target, clock)
        self._paths: Paths | None = None
        self._spent_on_settling = 0.0
        self.lower: Floats = np.zeros(len(packed))
        # Every path starts with an arc, but for a target user's own.
        self.upper: Floats = packed.strongest * target.values.sum()
        self.upper[target.users] += target.values
        self.all_exact = False
        self.covered = 0
        """On how many users influence was computed."""
        self.cost = 0.0
        self.seconds = 0.0

    def fix(self, weights: Floats) -> None:
        """Take these for everyone's exact weight, so that a search can run on a measure other than influence."""
        self.lower = self.upper = weights
        self.all_exact = True

    def are_exact(self, users: Ints) -> Bools:
        return np.equal(self.lower[users], self.upper[users])

    def tightening_cost(self, rivals: Ints) -> float:
        """What the next `tighten` would cost; infinite if there is nothing left to learn."""
        return math.inf if self.all_exact else self._next_pass(rivals)[0]

    def settling_cost(self, users: int) -> float:
        """What it would cost to make so many users exact."""
        if self._paths is not None:
            return users * len(self._paths.way_out) / BATCH_SIZE
        return self._forward_cost(users)

    def tighten(self, rivals: Ints) -> None:
        """Narrow everyone's bounds, or at least those of the heaviest `rivals`: the users whose weights matter most.

        A pass over the target that is cut short counts for nothing, since it has seen only part of it.
        """
        with self._timed():
            cost, make_the_pass = self._next_pass(rivals)
            self.cost += cost
            make_the_pass()

    def settle(self, needed: Ints, likely: Ints) -> None:
        """Make the `needed` users exact, even after the deadline; and `likely` ones, as far as that is cheap."""
        with self._timed():
            while len(needed := needed[~self.are_exact(needed)]):
                likely = likely[~self.are_exact(likely) & ~np.isin(likely, needed)]
                if self._paths is not None:
                    self._meet_the_region(self._paths, np.concatenate([needed, likely]))
                    needed = needed[~self.are_exact(needed)]
                if len(needed):
                    self._settle_dearly(needed, likely)

    def _meet_the_region(self, paths: Paths, users: Ints) -> None:
        """Search from the users to the last region, for no longer than a search of the whole network would take."""
        values = values_by_batch(self._target)
        budget = min(4 * len(paths.way_out), self._forward_cost(len(users)) / len(users) / len(values))
        influence = bidirectional_influences(self._packed, paths, users, budget)
        self._set_exact(users, (influence * values.ravel()).sum(axis=1))
        self.cost += self.settling_cost(len(users))

    def _settle_dearly(self, needed: Ints, likely: Ints) -> None:
        """Search forwards from the users, until that has cost as much as a region that may settle them all."""
        cost = self._forward_cost(len(needed))
        # Where influence fades, a target is mostly scattered, and only the whole network settles anyone.
        limit = len(self._packed) if self._packed.fades else self._region_limit
        if not self._clock.expired and self._cost_of_region(limit) <= self._spent_on_settling + cost:
            self.cost += self._cost_of_region(limit)
            self._region_limit = limit
            self._regional_pass()
            return
        # There are columns to spare. Users who lie together share most of the work, hence the sorting.
        batches = batches_of(len(needed)) if len(self._packed) >= LARGE_NETWORK else _paired_batches(len(needed))
        users = np.sort(np.concatenate([needed, likely])[: batches * BATCH_SIZE])
        self._set_exact(users, exact_weights(self._packed, users, self._target))
        self._spent_on_settling += cost
        self.cost += cost

    def _next_pass(self, rivals: Ints) -> tuple[float, Callable[[], None]]:
        """The next pass, with its cost.

        Where influence fades, truncated passes soon give tight bounds. Elsewhere they are only a first look, in case
        there is no time for another kind.
        """
        cost, make_the_pass = self._cost_of_region(self._region_limit), self._regional_pass
        if not self._packed.fades:
            rough = self._cost_of_runs(self._rough.cost(rivals))
            if ROUGH_SAVING * rough < cost:
                cost, make_the_pass = rough, partial(self._rough_pass, rivals)
        times_cheaper = 2 if self._packed.fades else 16
        if times_cheaper * self._budget < cost and not self._rough.begun:
            return self._budget, self._truncated_pass
        return cost, make_the_pass

    def _cost_of_region(self, limit: int) -> float:
        share = limit / len(self._packed)
        return self._forward_cost(len(self._target.users)) * (1 if share > WHOLE_SHARE else share)

    def _forward_cost(self, users: int) -> float:
        return self._cost_of_runs(_paired_batches(users))

    def _cost_of_runs(self, runs: float) -> float:
        return runs * _PASSES * (len(self._packed.outward) + len(self._packed))

    def _truncated_pass(self) -> None:
        if not self._packed.fades:  # Where probabilities are near 1, no floor may be affordable.
            narrow(self.lower, self.upper, weigh_direct_arcs(self._packed, self._target))
        floor = choose_floor(self._packed, self._target, self._budget, self._clock)
        bounds = weigh_truncated(self._packed, self._target, floor, self._budget, self._clock)
        if bounds is not None:
            narrow(self.lower, self.upper, bounds)
            self._budget *= GROWTH
            self.covered = max(self.covered, int(np.count_nonzero(bounds.lower)))

    def _rough_pass(self, rivals: Ints) -> None:
        if (bounds := self._rough.run(rivals, self.upper)) is not None:
            narrow(self.lower, self.upper, bounds)
            self.covered = len(self._packed)

    def _regional_pass(self) -> None:
        whole = self._region_limit > WHOLE_SHARE * len(self._packed)
        result = weigh_region(
            self._packed, self._target, len(self._packed) if whole else self._region_limit, self._clock
        )
        if result is not None:
            narrow(self.lower, self.upper, result.bounds)
            self._paths = result.paths
            self._region_limit *= GROWTH
            self.all_exact = result.exact
            self.covered = max(self.covered, result.inside)

    def _set_exact(self, users: Ints, values: Floats) -> None:
        found = ~np.isnan(values)
        self.lower[users[found]] = self.upper[users[found]] = values[found]

    @contextmanager
    def _timed(self) -> Iterator[None]:
        start = self._clock.elapsed
        yield
        self.seconds += self._clock.elapsed - start


def _paired_batches(users: int) -> int:
    """The batches that so many sources take, rounded up to pairs.

    Nearly every machine has a second core, so an odd batch takes as long as two.
    """
    return 2 * math.ceil(batches_of(users) / 2)
