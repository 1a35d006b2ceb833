"""The independent cascade model (Kempe, Kleinberg and Tardos 2003), by Monte Carlo.

The members start active, and each newly active user gets one chance, with the arc's probability, to
activate each neighbor. An arc's coin is a hash of the seed, the run and the arc. So the threads do
not change a result, and all communities meet the same luck, which sharpens comparisons.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.estimate import estimate_of
from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Longs
from rics_neo4j.kernels.jit import halted, inline, kernel, step
from rics_neo4j.kernels.luck import mixed
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.model.answer import Simulation
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import THREADS, Clock
from rics_neo4j.util.progress import task

_ARCS_AT_ONCE = 50_000_000
_NO_PLACE = -1
_FORECAST_RUNS = (40, 200, 1000)
_FORECAST_ARCS = 5_000_000
_FORECAST_SECONDS = 0.5
_MOST_UNASKED_RUNS = 50_000


class Runs(NamedTuple):
    counts: Ints
    """By run, how many target users were activated."""
    worths: Floats
    """By run, their value."""
    hits: Longs
    """By target user, in how many runs."""
    arcs: int
    """How many were tried, in all runs."""


class Start(NamedTuple):
    """Who is active at first, and who never is."""

    sources: Ints
    one_of: Ints
    """Each run draws one of these, which must be in order of id. If they are immune, nothing happens."""
    members: Ints
    immune: Ints
    uptake: Floats
    """By user, the chance of being active as one of the `members`, or of being `immune`. Empty if that is certain."""


def from_members(members: Ints, roles: Roles) -> Start:
    return Start(members[:0], members[:0], members, members[:0], roles.uptake)


def _in_stages(
    packed: Packed, start: Start, roles: Roles, ends: Sequence[int], seed: int, clock: Clock
) -> Iterator[Runs]:
    """All the runs so far, each time that their number gets to one of `ends`. A stage that is cut short is dropped."""
    places, values, done = np.full(len(packed), _NO_PLACE, np.int32), np.zeros(len(roles.target)), list[Runs]()
    places[roles.target] = np.arange(len(roles.target))
    values[places[roles.valued.users]] = roles.valued.values
    cascades = partial(_cascades, packed.ties, packed.outward, packed.columns["id_ranks"], start, places, values)
    for first, end in pairwise((0, *ends)):
        shares = np.array_split((seed << 32) + np.arange(first, end), THREADS)
        parts = clock.run_all(partial(cascades, share) for share in shares)
        counts, worths, hits, arcs = zip(*done, *parts, strict=True)
        if clock.expired:
            return
        done = [Runs(np.concatenate(counts), np.concatenate(worths), np.sum(hits, axis=0), sum(arcs))]
        yield done[0]


def run_cascades(packed: Packed, start: Start, roles: Roles, runs: int, seed: int) -> Runs:
    at_once = THREADS * (1 + _ARCS_AT_ONCE // (len(packed.outward) + 100))
    with task("Simulating", runs) as advance:
        for done in _in_stages(packed, start, roles, [*range(at_once, runs, at_once), runs], seed, Clock()):  # noqa: B007
            advance(at_once)
    return done


def simulate(packed: Packed, members: Ints, roles: Roles, runs: int, seed: int) -> Simulation:
    done = run_cascades(packed, from_members(members, roles), roles, runs, seed)
    return summarize(packed, roles.target, done, with_chances=roles.lists_target)


def forecast(packed: Packed, members: Ints, roles: Roles, seed: int) -> Simulation | None:
    """Simulate as many of `_FORECAST_RUNS` as fit into `_FORECAST_ARCS`. None if even the fewest take too long."""
    start, done = from_members(members, roles), None
    for stage, done in enumerate(_in_stages(packed, start, roles, _FORECAST_RUNS, seed, Clock(_FORECAST_SECONDS)), 1):
        if any(done.arcs * runs > _FORECAST_ARCS * len(done.counts) for runs in _FORECAST_RUNS[stage : stage + 1]):
            break
    return done and summarize(packed, roles.target, done, with_chances=False)


def affordable_runs(packed: Packed, start: Start, roles: Roles, seed: int) -> int:
    """How many runs take about a second, to judge by a few."""
    fewest, most = _FORECAST_RUNS[0], _MOST_UNASKED_RUNS
    arcs = run_cascades(packed, start, roles, fewest, seed).arcs
    return int(np.clip(fewest * _ARCS_AT_ONCE // (arcs + 1), fewest, most))


def can_reach(packed: Packed, sources: Ints) -> Bools:
    """By user, whether any cascade from these could get to them."""
    everyone, nobody = np.arange(len(packed), dtype=np.int32), sources[:0]
    start, certain = Start(sources, nobody, nobody, nobody, np.zeros(0)), np.ceil(packed.outward)
    run = partial(
        _cascades, packed.ties, certain, everyone, start, everyone, np.ones(len(packed)), np.zeros(1, np.int64)
    )
    return np.asarray(Clock().run(run).hits > 0)


def summarize(packed: Packed, target: Ints, done: Runs, *, with_chances: bool = True) -> Simulation:
    counts, runs, estimate = done.counts, len(done.counts), estimate_of(done.counts)
    low, high = estimate.interval(float(len(target)))
    p5, p95 = np.quantile(counts, [0.05, 0.95], method="inverted_cdf").tolist()
    simulation = Simulation(runs=runs, mean=estimate.mean, low=low, high=high, p5=p5, p95=p95)
    if not with_chances:
        return simulation
    likeliest = np.lexsort((packed.columns["id_ranks"][target], -done.hits))
    ids, chances = packed.ids_of(target[likeliest]), (done.hits[likeliest] / runs).tolist()
    return replace(simulation, chances=dict(zip(ids, chances, strict=True)))


@kernel
def _cascades(
    ties: Ties, outward: Floats, ranks: Ints, start: Start, places: Ints, values: Floats, streams: Longs, stop: Bytes
) -> Runs:
    """Run an independent cascade for each stream.

    `places` has each user's place in the target. Coins go by the `ranks` of ids, so any index gives the same.
    """
    most = len(values)
    counts, worths, hits = np.zeros(len(streams), np.int32), np.zeros(len(streams)), np.zeros(most, np.int64)
    # A user can be activated in any run after the one noted here.
    last_run = np.full(len(ranks), -1, np.int32)
    queue, arcs = np.empty(len(ranks), np.int32), 0
    for run in range(len(streams)):
        luck = mixed(np.uint64(streams[run]))
        front, back = 0, _begin(start, ranks, luck, run, last_run, queue)
        while front < back and counts[run] < most and not halted(stop):
            user = queue[front]
            front += 1
            if places[user] != _NO_PLACE:
                counts[run] += 1
                worths[run] += values[places[user]]
                hits[places[user]] += 1
            own_luck = mixed(luck + np.uint64(ranks[user]))
            arcs += ties.starts[user + 1] - ties.starts[user]
            for tie in range(ties.starts[user], ties.starts[user + 1]):
                other = ties.neighbors[tie]
                if (
                    last_run[other] < run
                    and (mixed(own_luck + np.uint64(ranks[other])) >> np.uint64(11)) < outward[tie] * 2.0**53
                ):
                    last_run[other], queue[back] = run, other
                    back += 1
    return Runs(counts, worths, hits, arcs)


@step
def _begin(start: Start, ranks: Ints, luck: np.uint64, run: int, last_run: Ints, queue: Ints) -> int:
    """Activate those who start a run. Returns how many they are."""
    count = 0
    for user in start.immune:
        if _takes_part(start, ranks, luck, user):
            last_run[user] = run
    for i in range(len(start.sources) + len(start.members)):
        user = start.sources[i] if i < len(start.sources) else start.members[i - len(start.sources)]
        if i < len(start.sources) or _takes_part(start, ranks, luck, user):
            queue[count], last_run[user] = user, run
            count += 1
    if len(start.one_of):
        drawn = start.one_of[mixed(~luck) % np.uint64(len(start.one_of))]
        if last_run[drawn] < run:
            queue[count], last_run[drawn] = drawn, run
            count += 1
    return count


@inline
def _takes_part(start: Start, ranks: Ints, luck: np.uint64, user: int) -> bool:
    """A member's coin is that of an arc to themselves, which no network has."""
    coin = mixed(mixed(luck + np.uint64(ranks[user])) + np.uint64(ranks[user])) >> np.uint64(11)
    return len(start.uptake) == 0 or coin < start.uptake[user] * 2.0**53
