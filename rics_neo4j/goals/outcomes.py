"""What sets are worth, on fresh draws. The samples that chose a set flatter it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.draws import as_users
from rics_neo4j.goals.effort import CHECKED_TO, EFFORT, FEWEST_SAMPLES, FIRST_SAMPLES, GROWTH, MORE_IF_ROUGH, ROUGH
from rics_neo4j.goals.forwards import ForwardRuns
from rics_neo4j.goals.samples import Estimate, Purpose, Samples
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import Clock

Members = tuple[int, ...]

_LEAST_SECONDS = 0.3
"""However late it is, the draws get so long."""
_DRAWING_SHARE = 0.7
"""Of the time. The rest is for trying the sets on them."""


class Outcome(NamedTuple):
    mean: float
    margin: float
    """Half the width of a 95% confidence interval for the mean."""


class Outcomes(NamedTuple):
    by_set: dict[Members, Outcome]
    at_stake: float | None
    """The value of the target; or, to protect it, the expected value of those infected with nobody immune."""


def fresh_outcomes(
    packed: Packed,
    query: Query,
    roles: Roles,
    sets: Sequence[Members],
    seconds: float,
    purpose: Purpose = Purpose.CHECKING,
) -> Outcomes:
    """Draw until the sets are known sharply enough, or the work or the time is spent. There must be a set."""
    listed = np.zeros(len(packed), np.bool_)
    listed[[member for members in sets for member in members]] = True
    seconds, work = max(seconds, _LEAST_SECONDS), EFFORT[query.goal].checking
    clock = Clock(_DRAWING_SHARE * seconds)
    samples, count = Samples(packed, query, roles, listed, purpose, clock), FIRST_SAMPLES
    if query.goal == "reach" and not samples.draw(count, work * FIRST_SAMPLES / FEWEST_SAMPLES):
        return Outcomes(_forwards(packed, query, roles, list(dict.fromkeys(sets)), seconds, purpose), samples.most)
    allowed = work
    while True:
        complete = samples.draw(count, allowed - samples.work)
        late, deadline, clock.deadline = clock.expired, clock.deadline, math.inf
        estimates = {members: samples.estimate(members) for members in sets}
        needed = max(FEWEST_SAMPLES, len(samples) * max(map(_shortfall, estimates.values())))
        before, allowed = allowed, allowed if complete else _work_allowed(work, estimates[sets[0]])
        if late or len(samples) >= needed or (not complete and allowed <= before):
            break
        count, clock.deadline = math.ceil(min(1.1 * needed, GROWTH**2 * len(samples))), deadline
    return Outcomes(
        {key: _outcome(one, len(samples), samples.most) for key, one in estimates.items()}, samples.at_stake
    )


def _forwards(
    packed: Packed, query: Query, roles: Roles, sets: Sequence[Members], seconds: float, purpose: Purpose
) -> dict[Members, Outcome]:
    """Estimate the outcomes by running cascades forwards, for a network where samples are large."""
    outcomes, work = {}, EFFORT[query.goal].checking
    for members in sets:
        runs, clock = (
            ForwardRuns(packed, roles.valued, as_users(members), query.seed, purpose),
            Clock(seconds / len(sets)),
        )
        estimate = runs.extend(FEWEST_SAMPLES, work, clock)
        estimate = runs.extend(FEWEST_SAMPLES, _work_allowed(work, estimate), clock)
        outcomes[members] = _outcome(estimate, len(runs), float(roles.valued.values.sum()))
    return outcomes


def _work_allowed(usual: float, estimate: Estimate) -> float:
    """The work that a check may take. An outcome that is still rough gets more."""
    return usual * (MORE_IF_ROUGH if estimate.error > ROUGH * estimate.mean else 1)


def _shortfall(estimate: Estimate) -> float:
    """How many times as many samples it would take."""
    return (estimate.error / estimate.mean / CHECKED_TO) ** 2 if estimate.mean else math.inf


def _outcome(estimate: Estimate, count: int, most: float) -> Outcome:
    # If all the draws agree, that does not make it certain: what is this rare is missed one time in twenty.
    unseen = 1 - 0.05 ** (1 / count)
    return Outcome(estimate.mean, 1.96 * estimate.error or unseen * most)
