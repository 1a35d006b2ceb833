"""What a log says of each arc: the counts, and the features that the learner weighs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Longs
from rics_neo4j.learning.exposures import ArcList, CoActionList
from rics_neo4j.learning.log import Log

_HALF_LIFE = 0.15
"""Of a user's recent activity, as a share of the log."""
_IDLE = 0.1
"""Added to a user's activity, as a share of the mean, so that it has a logarithm."""


class Evidence(NamedTuple):
    """By arc, from one log. A trial is the source acting while the target has not."""

    trials: Floats
    credit: Floats
    """Each adoption is shared equally among the arcs from those who had acted before."""
    along: int
    against: int
    """With `along`: on arcs without one back, how often the target acted before the source, and after."""


def evidence_in(co_actions: CoActionList, log: Log) -> Evidence:
    arcs = co_actions.arcs
    trials = np.bincount(log.users, minlength=arcs.users).astype(np.float64)[arcs.sources]
    credit, along, against = np.zeros(len(trials)), 0, 0
    for arc, of_source, of_target in co_actions.within(log):
        lead = log.times[of_target] - log.times[of_source]
        followed, one_way = lead > 0, ~arcs.mutual[arc]
        np.subtract.at(trials, arc[~followed], 1.0)
        adoptions = of_target[followed] - of_target.min(initial=len(log.users))
        np.add.at(credit, arc[followed], 1 / np.bincount(adoptions)[adoptions])
        along, against = along + int((followed & one_way).sum()), against + int((lead[one_way] < 0).sum())
    return Evidence(trials, credit, along, against)


def features_of(arcs: ArcList, log: Log, evidence: Evidence, chosen: Bools | Longs | slice) -> Iterator[Floats]:
    """One feature after another, for the chosen arcs. All are logarithms.

    The first three are ratios of the credit to what was to be expected, each given those before it. Adding 1 above and
    below draws a ratio towards 1 where little is known.
    """
    sources, targets, credit = arcs.sources, arcs.targets, evidence.credit
    expected = evidence.trials * ((credit.sum() + 1) / (evidence.trials.sum() + 1))
    for end in (targets, sources):  # How readily the target follows anyone, and how readily anyone follows the source.
        ratio = (np.bincount(end, credit, arcs.users) + 1) / (np.bincount(end, expected, arcs.users) + 1)
        expected *= ratio[end]
        yield np.log(ratio)[end[chosen]]
    yield np.log((credit[chosen] + 1) / (expected[chosen] + 1))
    del expected
    in_degrees = np.bincount(targets, minlength=arcs.users)
    yield np.log1p(in_degrees)[targets[chosen]]
    yield np.log1p(arcs.out_degrees)[sources[chosen]]
    yield np.log1p(arcs.mutual[chosen], dtype=np.float64)
    tied = in_degrees + arcs.out_degrees > 0
    for weights in (None, 0.5 ** (_ages(log) / _HALF_LIFE)):
        activity = np.bincount(log.users, weights, arcs.users)
        relative = np.log(activity / (activity[tied].mean() or 1) + _IDLE)
        yield relative[sources[chosen]]
        yield relative[targets[chosen]]


def _ages(log: Log) -> Floats:
    """For each action, the share of the log that is later."""
    _, places, counts = np.unique(log.times, return_inverse=True, return_counts=True)
    return np.asarray(1 - counts.cumsum()[places] / len(places))
