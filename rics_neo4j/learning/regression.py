"""Weigh the arcs' features so that they foretell the later part of a log.

An arc's probability is exp(weights · features), and an exposed user follows if any of the arcs that exposed them
succeeds. Which one did is hidden, so the weights are fitted by expectation maximization.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Ints
from rics_neo4j.learning.exposures import CoActionList
from rics_neo4j.learning.log import Log

HIGHEST = 0.9
"""No learned probability is higher."""
_ROUNDS = 15
_RIDGE = 3.0
_LONGEST_STEP = 1.0
_TOWARDS_OPENINGS = 0.5
"""A campaign starts with an item's first users, who are followed more or less readily than those who come later. An
arc has one probability for both, so the scale goes this part of the way to theirs."""
_STEADYING = 10
"""Added to two counts, so that the ratio of small ones stays near 1."""


class Responses(NamedTuple):
    """What came of the trials after some time, on some arcs."""

    trials: Floats
    """By arc."""
    arcs: Ints
    adoptions: Ints
    """With `arcs`: each trial whose target went on to adopt the item, and the number of that adoption."""
    opening_trials: Floats
    """By arc, those of the trials in which the source was the first to take up the item after that time."""
    opening_adoptions: int
    """How many adoptions followed those."""


class Model(NamedTuple):
    intercept: float
    weights: Floats
    lowest: Floats
    highest: Floats
    """With `lowest`, each feature's range in the fit. Beyond it nothing is known, so a feature is clipped to it."""


def mean_probabilities(models: Sequence[Model], features: Iterable[Floats]) -> Floats:
    """The probabilities by these models' mean exponent."""
    exponent = np.array(np.mean([model.intercept for model in models]))
    for number, feature in enumerate(features):
        for _, weights, lowest, highest in models:
            exponent = exponent + weights[number] / len(models) * feature.clip(lowest[number], highest[number])
    return np.asarray(np.minimum(np.exp(exponent), HIGHEST))


def responses_in(co_actions: CoActionList, log: Log, after: float, chosen: Bools) -> Responses:
    """The responses on the chosen arcs, which go by their place among those."""
    arcs = co_actions.arcs
    later, opened_at = log.times > after, np.full(log.items.max() + 1, np.inf)
    np.minimum.at(opened_at, log.items[later], log.times[later])
    opening = log.times == opened_at[log.items]
    by_user = (np.bincount(log.users[some], minlength=arcs.users).astype(np.float64) for some in (later, opening))
    trials, opening_trials = (actions[arcs.sources[chosen]] for actions in by_user)
    places, found = np.cumsum(chosen, dtype=np.int32) - 1, []
    for part in co_actions.within(log):
        arc, of_source, of_target = (column[chosen[part.arcs] & later[part.of_sources]] for column in part)
        followed = log.times[of_target] > log.times[of_source]
        np.subtract.at(trials, places[arc[~followed]], 1.0)
        np.subtract.at(opening_trials, places[arc[~followed & opening[of_source]]], 1.0)
        found.append((places[arc[followed]], of_target[followed], opening[of_source[followed]]))
    successes, actions, opened = map(np.concatenate, zip(*found, strict=True))
    adoptions = np.unique(actions, return_inverse=True)[1].astype(np.int32)
    return Responses(trials, successes, adoptions, opening_trials, len(np.unique(actions[opened])))


def fit(features: Iterable[Floats], responses: Responses) -> Model:
    """Fit a model. Each round shares out the adoptions, and takes a Newton step of Poisson regression."""
    trials, successes, adoptions, *_ = responses
    rows = np.array([np.ones(len(trials)), *features])
    tried = rows[1:, trials > 0] if trials.any() else rows[1:]
    lowest, highest, centers = tried.min(axis=1), tried.max(axis=1), tried.mean(axis=1)
    del tried
    rows[1:] = rows[1:].clip(lowest[:, None], highest[:, None]) - centers[:, None]
    start = np.zeros(len(rows))
    start[0] = np.log((adoptions.max(initial=0) + 1) / (trials.sum() + 2))
    weights, ridge = start.copy(), np.append(1e-3, np.full(len(rows) - 1, _RIDGE))
    for _ in range(_ROUNDS):
        chances = _chances(weights, rows)
        any_succeeds = -np.expm1(np.bincount(adoptions, np.log1p(-chances[successes])))
        credit = np.bincount(successes, chances[successes] / any_succeeds[adoptions], len(trials))
        expected = trials * chances
        slope = np.einsum("fa,a", rows, credit - expected) - ridge * (weights - start)
        step = np.linalg.solve(np.einsum("fa,ga", rows * expected, rows) + np.diag(ridge), slope)
        weights += step / max(1.0, np.abs(step).max() / _LONGEST_STEP)
    said = (responses.opening_trials * _chances(weights, rows)).sum()
    shift = _TOWARDS_OPENINGS * np.log((responses.opening_adoptions + _STEADYING) / (said + _STEADYING))
    return Model(float(weights[0] + shift - (weights[1:] * centers).sum()), weights[1:], lowest, highest)


def _chances(weights: Floats, rows: Floats) -> Floats:
    """Products go through einsum here, since the last digits of BLAS depend on the number of threads."""
    return np.asarray(np.minimum(np.exp(np.einsum("f,fa", weights, rows)), HIGHEST))
