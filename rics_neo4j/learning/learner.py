"""Learn every arc's probability from a log. `docs/trust.md` has the method, and how it was chosen."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats
from rics_neo4j.learning.backtest import backtest
from rics_neo4j.learning.exposures import ArcList, CoActionList
from rics_neo4j.learning.features import Evidence, evidence_in, features_of
from rics_neo4j.learning.log import Log
from rics_neo4j.learning.regression import Model, fit, mean_probabilities, responses_in
from rics_neo4j.model.backtest import Learning
from rics_neo4j.model.network import Network
from rics_neo4j.model.provenance import self_test_phrase
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.progress import Advance, task
from rics_neo4j.util.spelling import param

FEWEST_FOLLOWED = 30
"""With fewer adoptions in the tested part of a log, too little is known even of the probabilities' scale."""
_UNTESTED = 0.7
"""The share of a log that comes before the part on which the learner tests itself."""
_FOLDS = (0.5, 0.7, 0.85)
"""A model is fitted for each: with features from this share of the log, and responses from the rest."""
_FITTED_ARCS = 500_000
"""About so many arcs at most take part in a fit, which has only a dozen weights to find."""
_LOWEST = 1e-12
_WRONG_WAY, _BEYOND_CHANCE = 1.15, 4
"""Arcs seem to be reversed if so many times more co-actions run against them, and by so many standard deviations."""


class Learned(NamedTuple):
    network: Network
    learning: Learning
    reading: list[str]
    warnings: list[str]


def learn(network: Network, log: Log) -> Learned:
    """Give a directed network the probabilities that the log suggests."""
    if not len(network.sources):
        raise DataError("The network has no ties, so there are no probabilities to learn. Check how it was read.")
    arcs, cut = ArcList(network), log.time_at(_UNTESTED)
    with task("Learning from the log", 2 * len(_FOLDS) + 3) as advance:
        co_actions, earlier = CoActionList(arcs, log), log.until(cut)
        evidence = evidence_in(co_actions, log)
        warnings = [*log.warnings, *_doubts_about_direction(evidence)]
        foretold = _probabilities(co_actions, earlier, evidence_in(co_actions, earlier), advance)
        self_test = backtest(arcs, foretold, log, cut)
        if self_test.seen < FEWEST_FOLLOWED:
            raise DataError(" ".join([_too_thin(log, cut, self_test.seen), *warnings]))
        advance(1)
        probabilities = _probabilities(co_actions, log, evidence, advance)
    learning = Learning(actions=len(log.users), digest=log.digest, until=float(log.times.max()), self_test=self_test)
    reading = [*log.reading, f"Self-test: {self_test_phrase(learning)}"]
    return Learned(replace(network, probabilities=probabilities), learning, reading, warnings)


def _probabilities(co_actions: CoActionList, log: Log, evidence: Evidence, advance: Advance) -> Floats:
    """Fit forwards in time, so that the weights foretell; then apply them to the whole log's features."""
    arcs = co_actions.arcs
    chosen, models = _arcs_to_fit(arcs), list[Model]()
    cuts = sorted({log.time_at(share) for share in _FOLDS})
    for cut in [cut for cut in cuts if cut < log.times.max()] or cuts:
        earlier = log.until(cut)
        features = features_of(arcs, earlier, evidence_in(co_actions, earlier), chosen)
        models.append(fit(features, responses_in(co_actions, log, cut, chosen)))
        advance(1)
    probabilities = mean_probabilities(models, features_of(arcs, log, evidence, slice(None)))
    advance(1)
    # Rounded, so that a processor whose last digits differ seldom takes the stored probabilities for stale.
    return probabilities.clip(_LOWEST).astype(np.float32).astype(np.float64)


def _arcs_to_fit(arcs: ArcList) -> Bools:
    """All the arcs into some users at random, so that an exposure keeps all of its arcs."""
    return np.asarray(np.random.default_rng(0).random(arcs.users) < _FITTED_ARCS / len(arcs.targets))[arcs.targets]


def _doubts_about_direction(evidence: Evidence) -> list[str]:
    along, against = evidence.along, evidence.against
    if against < _WRONG_WAY * along or (against - along) ** 2 <= _BEYOND_CHANCE**2 * (along + against):
        return []
    return [
        f"The arcs seem to point the wrong way. Where one has no arc back, its target took up an item before its "
        f"source {against:,} times, and after only {along:,} times. If so, add {param('reverse', True)}, or drop it."
    ]


def _too_thin(log: Log, cut: float, followed: int) -> str:
    alike = " Most of its times are equal, and those show no order." if cut == log.times.max() else ""
    return (
        f"{log.name} is too thin to learn from. In the last 30% of its {len(log.users):,} action(s), someone took up "
        f"an item after a neighbor {followed:,} time(s), and {FEWEST_FOLLOWED} are needed.{alike} "
        f"Give a longer log, or leave it out and choose a {param('probability')}."
    )
