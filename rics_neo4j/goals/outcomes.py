"""What sets are worth, on fresh draws. The samples that chose a set flatter it."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from rics_neo4j.diffusion.draws import Sums, as_users, new_tally
from rics_neo4j.diffusion.estimate import Estimate, estimate_from
from rics_neo4j.goals.effort import CHECKED_TO, FEWEST_SAMPLES, FIRST_SAMPLES, GROWTH, MORE_IF_ROUGH, ROUGH
from rics_neo4j.goals.samples import Purpose, Samples
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.query import Query
from rics_neo4j.search.incumbents import Members, Worth
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import Clock

_LEAST_SECONDS = 0.3
"""However late it is, the draws get so long."""
_DRAWING_SHARE = 0.7
"""Of the time. The rest is for trying the sets on them."""
_STREAMS = 4
"""Of forward runs. Their number is fixed, so that nothing depends on the number of threads."""

Outcomes = tuple[dict[Members, Worth], float | None]
"""Each set's worth; and what is at stake: the value of the target, or of those infected with nobody immune."""


def fresh_outcomes(
    packed: Packed,
    query: Query,
    roles: Roles,
    sets: Sequence[Members],
    seconds: float,
    purpose: Purpose = Purpose.CHECKING,
) -> Outcomes:
    """Draw until the sets are known sharply enough, or the work or the time is spent. There must be a set."""
    with_gains = purpose is Purpose.CHECKING
    listed = np.zeros(len(packed), np.bool_)
    listed[[member for members in sets for member in members]] = True
    seconds, sets = max(seconds, _LEAST_SECONDS), list(dict.fromkeys(sets))
    clock = Clock(_DRAWING_SHARE * seconds)
    samples = Samples(packed, query, roles, listed, purpose, clock)
    work, run = samples.goal.effort.checking, samples.sampler.run_forwards
    if run and not samples.draw(FIRST_SAMPLES, work * FIRST_SAMPLES / FEWEST_SAMPLES):
        seed, each, hit = (query.seed, int(purpose)), seconds / len(sets), roles.valued.values.max()
        estimates = [by_runs(partial(run, as_users(members)), seed, work, Clock(each), hit) for members in sets]
        if with_gains:
            clock.deadline = clock.elapsed + seconds / 2
            samples.draw(FEWEST_SAMPLES, work)
    else:
        estimates = _by_samples(samples, sets, work, clock)

    clock.deadline, worths = math.inf, {}
    gains_are_known = with_gains and len(samples) >= FIRST_SAMPLES
    for members, estimate in zip(sets, estimates, strict=True):
        gains = samples.marginals(members, as_users(members))[1].tolist() if gains_are_known else []
        worths[members] = Worth(estimate.mean, estimate.margin(samples.most), tuple(gains))
    return worths, samples.at_stake


def _by_samples(samples: Samples, sets: Sequence[Members], work: float, clock: Clock) -> list[Estimate]:
    allowed, count = work, FIRST_SAMPLES
    while True:
        complete = samples.draw(count, allowed - samples.work)
        late, deadline, clock.deadline = clock.expired, clock.deadline, math.inf
        estimates = list(map(samples.estimate, sets))
        needed = max(FEWEST_SAMPLES, len(samples) * max(map(_shortfall, estimates)))
        before, allowed = allowed, allowed if complete else _work_allowed(work, estimates[0])
        if late or len(samples) >= needed or (not complete and allowed <= before):
            return estimates
        count, clock.deadline = math.ceil(min(1.1 * needed, GROWTH**2 * len(samples))), deadline


def by_runs(run: Callable[..., Sums], seed: tuple[int, ...], work: float, clock: Clock, hit: float) -> Estimate:
    """Estimate one set's worth by a sampler's forward runs from it. `hit` is the highest value of a user."""
    tallies, sums = [new_tally((*seed, -1 - stream)) for stream in range(_STREAMS)], list[Sums]()

    def extend(allowed: float) -> Estimate:
        each = math.ceil(FEWEST_SAMPLES / _STREAMS)
        sums.extend(clock.run_all(partial(run, tally, each, allowed / _STREAMS) for tally in tallies))
        return estimate_from(sums, sum(int(tally.drawn) for tally in tallies), hit=hit)

    return extend(_work_allowed(work, extend(work)))


def _work_allowed(usual: float, estimate: Estimate) -> float:
    """The work that a check may take. An outcome that is still rough gets more."""
    return usual * (MORE_IF_ROUGH if estimate.doubt > ROUGH * estimate.mean else 1)


def _shortfall(estimate: Estimate) -> float:
    """How many times as many samples it would take."""
    return (estimate.doubt / estimate.mean / CHECKED_TO) ** 2 if estimate.mean else math.inf
