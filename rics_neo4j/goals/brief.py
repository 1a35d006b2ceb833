"""Brief looks at a goal, for an answer's opening. Their work is counted, so that they repeat exactly."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from rics_neo4j.diffusion.draws import as_users
from rics_neo4j.diffusion.estimate import Estimate
from rics_neo4j.goals.contest import Contest
from rics_neo4j.goals.effort import FIRST_SAMPLES
from rics_neo4j.goals.outcomes import by_runs
from rics_neo4j.goals.samples import Purpose, Samples
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.goal import SearchEffort
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.eligibility import affordable
from rics_neo4j.search.incumbents import FoundCommunity, Members
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import Clock

_CHOOSING_SAMPLES, _CHOOSING_WORK = 10_000, 3e7
_SEARCH = SearchEffort(6e7, patience=4)
_SAMPLES_PER_WORK = 1 / 1500
_ALWAYS_TRIED = 10
"""Sets that are estimated whatever that takes."""


def improve(packed: Packed, query: Query, roles: Roles, start: FoundCommunity) -> Members:
    """The best set that a short search finds from an allowed one. That is the same, if the samples are too large."""
    clock = Clock()
    samples = Samples(packed, query, roles, affordable(roles), Purpose.CHOOSING, clock)
    samples.draw(_CHOOSING_SAMPLES, _CHOOSING_WORK)
    if len(samples) < FIRST_SAMPLES:
        return start.members
    return Contest(packed, query, roles, pass_everyone, clock).improve(samples, start, _SEARCH).members


def estimates_of(
    packed: Packed, query: Query, roles: Roles, sets: Sequence[Members], work: float
) -> tuple[list[Estimate], float]:
    """What the sets are worth, for as many of the first as the work allows; and what is at stake."""
    listed = np.zeros(len(packed), np.bool_)
    listed[[member for members in sets for member in members]] = True
    samples = Samples(packed, query, roles, listed, Purpose.COMPARING, Clock())
    samples.draw(int(work * _SAMPLES_PER_WORK), work)
    if len(samples) < FIRST_SAMPLES and (run := samples.sampler.run_forwards):
        seed, each = (query.seed, int(Purpose.COMPARING)), work / _ALWAYS_TRIED
        runs = (partial(run, as_users(members)) for members in sets[:_ALWAYS_TRIED])
        return [by_runs(one, seed, each, Clock(), roles.valued.values.max()) for one in runs], samples.at_stake
    limit, estimates = samples.kernel_work + work, list[Estimate]()
    for members in sets:
        if len(estimates) < _ALWAYS_TRIED or samples.kernel_work < limit:
            estimates.append(samples.estimate(members))
    return estimates, samples.at_stake
