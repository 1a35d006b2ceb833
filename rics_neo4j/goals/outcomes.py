"""What sets are worth, on fresh draws. The samples that chose a set flatter it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rics_neo4j.goals.effort import CHECKED_TO, EFFORT, FEWEST_SAMPLES, FIRST_SAMPLES, GROWTH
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
    at_stake: float
    """The value of the target; or, to protect it, the expected value of those infected with nobody immune."""


def fresh_outcomes(
    packed: Packed, query: Query, roles: Roles, sets: Sequence[Members], others: Sequence[Members], seconds: float
) -> Outcomes:
    """Draw until the `sets` are known sharply enough. They and the `others` all meet the same draws."""
    listed = np.zeros(len(packed), np.bool_)
    listed[[member for members in (*sets, *others) for member in members]] = True
    listed[packed.positions(query.sources if query.goal == "protect" else ())] = False
    drawing = Clock(_DRAWING_SHARE * max(seconds, _LEAST_SECONDS))
    samples, count = Samples(packed, query, roles, listed, Purpose.CHECKING, drawing), FIRST_SAMPLES
    while True:
        complete = samples.draw(count, EFFORT[query.goal].checking - samples.work)
        deadline, drawing.deadline = drawing.deadline, math.inf
        estimates = {members: samples.estimate(members) for members in sets}
        needed = max(FEWEST_SAMPLES, len(samples) * max(map(_shortfall, estimates.values()), default=0.0))
        if not complete or len(samples) >= needed:
            break
        count, drawing.deadline = math.ceil(min(1.1 * needed, GROWTH**2 * len(samples))), deadline
    estimates |= {members: samples.estimate(members) for members in others if members not in estimates}
    return Outcomes({members: _outcome(one, samples) for members, one in estimates.items()}, samples.at_stake)


def _shortfall(estimate: Estimate) -> float:
    """How many times as many samples it would take."""
    return (estimate.error / estimate.mean / CHECKED_TO) ** 2 if estimate.mean else math.inf


def _outcome(estimate: Estimate, samples: Samples) -> Outcome:
    # If all the samples agree, that does not make it certain: what is this rare is missed one time in twenty.
    unseen = 1 - 0.05 ** (1 / len(samples))
    return Outcome(estimate.mean, 1.96 * estimate.error or unseen * samples.most)
