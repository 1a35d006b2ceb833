"""Samples for protection: stored outbreaks, and what a set of immune users saves in each.

A change to the set touches only the outbreaks that hold one of the users who come or go.
"""

from functools import cache, partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.cuts import small_cuts
from rics_neo4j.diffusion.dominators import (
    Outbreaks,
    Workspace,
    add_up_subtrees,
    find_dominators,
    marginal_of,
    new_workspace,
    saved_in,
    spread,
)
from rics_neo4j.diffusion.draws import (
    Lists,
    Sums,
    as_users,
    backwards,
    forwards,
    lengths_of,
    new_tally,
    roots_of,
    samples_by_user,
)
from rics_neo4j.diffusion.estimate import sums_over
from rics_neo4j.diffusion.outbreaks import Epidemic, draw_outbreaks, memory_of, new_outbreaks
from rics_neo4j.diffusion.sampler import Part, Sampler, Seed
from rics_neo4j.diffusion.tangents import add_tangent
from rics_neo4j.diffusion.upstream import upstream_bounds
from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Record, Singles
from rics_neo4j.kernels.jit import halted, kernel
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles, possible_sources

_NODE_WORK = 8


class Savings(NamedTuple):
    """What a set saves, and how that would change."""

    saved: Floats
    """By outbreak."""
    by_node: Singles
    """What each node's immunity would save, or does save."""
    marginals: Floats
    """Those added up by user. The last entry takes the unlisted."""


def sampler(packed: Packed, query: Query, roles: Roles, listed: Bools) -> Sampler:
    target, worths = roles.valued, np.zeros(len(packed), np.float32)
    sources = packed.positions(query.sources)
    infected = np.isin(target.users, sources)
    if query.sources:
        arcs, unit = forwards(packed), target.values[~infected].max(initial=0.0) or 1.0
        worths[target.users[~infected]] = target.values[~infected] / unit
    else:
        outside = possible_sources(packed, query, roles.target)
        arcs, unit = backwards(packed), target.values.sum() / max(1, len(outside))
        worths[outside] = 1.0
    new_shard = partial(ProtectShard, Epidemic(arcs, sources, roots_of(target), worths, roles.uptake))
    most, lost_anyway = float(target.values[~infected].sum()), float(target.values[infected].sum())
    upstream = None if query.sources else cache(partial(_upstream_of_sources, packed, worths > 0))
    return Sampler(new_shard, float(unit), most or 1.0, lost_anyway=lost_anyway, upstream=upstream)


def _upstream_of_sources(packed: Packed, are_sources: Bools) -> Floats | None:
    """The bounds, for possible sources. Some samples leave anyone else out, so presence understates their reach."""
    bounds = upstream_bounds(packed)
    return None if bounds is None else np.where(are_sources, bounds, np.inf)


class ProtectShard:
    """One thread's share of the outbreaks. Those that get to nothing of worth are only counted."""

    def __init__(self, epidemic: Epidemic, listed: Bools, seed: Seed, memory: int) -> None:
        self._epidemic, self._listed, self._memory = epidemic, listed, memory
        self.tally = new_tally(seed)
        self._outbreaks = new_outbreaks(epidemic, memory)
        self._space = new_workspace(len(listed) + 1, len(epidemic.arcs.probabilities) + 1)
        self._ceilings, self._measured = np.zeros(len(listed) + 1), 0

    def memory(self) -> int:
        return memory_of(self._outbreaks, self.tally.kept)

    def marginals(self) -> Floats:
        return self._savings.marginals[:-1]

    def at_stake(self) -> float:
        return float(self._outbreaks.worths[: self._outbreaks.users.starts[self.tally.kept]].sum(dtype=np.float64))

    def ceilings(self) -> Floats:
        nobody, never = np.zeros(len(self._ceilings)), np.zeros(1, np.uint8)
        ends = self._measured, int(self.tally.kept)
        add_tangent(self._outbreaks, *ends, nobody, self._space, self._ceilings, self.tally, never)
        self._measured = ends[1]
        return self._ceilings[:-1]

    def presence(self) -> Floats:
        return lengths_of(self._by_user)

    def tangent(self, shares: Floats, part: Part, stop: Bytes) -> Floats | None:
        sums, ends = np.zeros(len(shares) + 1), part.of(self.tally.kept)
        sums[-1] = add_tangent(self._outbreaks, *ends, np.append(shares, 0.0), self._space, sums, self.tally, stop)
        return None if stop[0] else sums

    def draw(self, count: int, work: float, stop: Bytes) -> None:
        limit, users = float(self.tally.work + work), len(self._listed)
        draw_outbreaks(self._epidemic, self._listed, self._outbreaks, self.tally, count, limit, self._memory, stop)
        kept = self.tally.kept
        nodes = self._outbreaks.users.starts[kept]
        self._by_user = samples_by_user(self._outbreaks.users, kept, users)
        self.tally.work += _NODE_WORK * nodes + 10 * users
        self._savings = Savings(np.zeros(kept), np.zeros(nodes, np.float32), np.zeros(users + 1))
        self._members: frozenset[int] | None = None
        """The set to which the savings refer, if they all refer to one."""

    def move_to(self, members: frozenset[int], stop: Bytes) -> Sums | None:
        stale = np.ones(self.tally.kept, np.bool_) if self._members is None else self._holding(members ^ self._members)
        update_savings(self._outbreaks, stale, self._flags(members), self._space, self._savings, self.tally, stop)
        self._members = None if stop[0] else members
        return None if stop[0] else sums_over(self._savings.saved)

    def sums_of(self, members: frozenset[int], stop: Bytes) -> Sums | None:
        saved = np.zeros(self.tally.kept) if self._members is None else self._savings.saved.copy()
        stale = self._holding(members ^ (self._members or frozenset()))
        update_saved(self._outbreaks, stale, self._flags(members), self._space, saved, self.tally, stop)
        return None if stop[0] else sums_over(saved)

    def teams(self, users: Ints, most: int) -> set[tuple[int, ...]]:
        return small_cuts(self._outbreaks, self.tally.kept, self._flags(frozenset(users.tolist())), most)

    def _holding(self, users: frozenset[int]) -> Bools:
        """By outbreak, whether it holds one of these users."""
        self.tally.work += 3 * self.tally.kept
        return holding_any(self._by_user, as_users(users), self.tally.kept)

    def _flags(self, members: frozenset[int]) -> Bools:
        immune = np.zeros(len(self._listed) + 1, np.bool_)
        immune[as_users(members)] = True
        return immune


@kernel
def holding_any(by_user: Lists, users: Ints, outbreaks: int) -> Bools:
    holding = np.zeros(outbreaks, np.bool_)
    for user in users:
        for outbreak in by_user.items[by_user.starts[user] : by_user.starts[user + 1]]:
            holding[outbreak] = True
    return holding


@kernel
def update_saved(
    outbreaks: Outbreaks, stale: Bools, immune: Bools, space: Workspace, saved: Floats, tally: Record, stop: Bytes
) -> None:
    for outbreak in range(len(stale)):
        if stale[outbreak] and not halted(stop):
            spread(outbreaks, outbreak, immune, space, tally)
            saved[outbreak] = saved_in(outbreaks, outbreak, space)


@kernel
def update_savings(
    outbreaks: Outbreaks, stale: Bools, immune: Bools, space: Workspace, savings: Savings, tally: Record, stop: Bytes
) -> None:
    for outbreak in range(len(stale)):
        if not stale[outbreak] or halted(stop):
            continue
        reached, joined = spread(outbreaks, outbreak, immune, space, tally)
        savings.saved[outbreak] = saved_in(outbreaks, outbreak, space)
        find_dominators(space, joined, tally, stop)
        add_up_subtrees(outbreaks, outbreak, space, reached)
        first, end = outbreaks.users.starts[outbreak], outbreaks.users.starts[outbreak + 1]
        for place in range(first + 1, end):
            marginal = np.float32(marginal_of(outbreaks, outbreak, immune, space, place - first, tally))
            savings.marginals[outbreaks.users.items[place]] += np.float64(marginal) - savings.by_node[place]
            savings.by_node[place] = marginal
        tally.work += _NODE_WORK * (end - first)
