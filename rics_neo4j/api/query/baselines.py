"""Hold an answer's first set against the obvious choices, on the same random draws."""

import math
from dataclasses import replace
from statistics import fmean

from rics_neo4j.diffusion.estimate import Estimate
from rics_neo4j.goals import brief
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.obvious import best_connected, free_users, random_sets
from rics_neo4j.model.answer import Baselines, Community
from rics_neo4j.model.goal import SampledGoal
from rics_neo4j.model.query import Query, goal_of
from rics_neo4j.search.incumbents import FoundCommunity, Members
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param

_WORK_BY_SCORE = 6e7
"""An answer by score is quick, and must stay so. A sampled goal spends this share of its fresh draws' work."""
_SHARE_OF_CHECKING = 0.3
_TOO_ROUGH = 0.2
"""A standard error of this share of the set's worth leaves nothing to compare with."""
_ABOUT_AS_WELL, _CLEARLY_BETTER, _NEARLY_ALL = 0.9, 1.1, 0.8
_MATTERS = 1.25
"""The choice matters if any set is known to do so much better than chance."""


def baselines_for(
    labels: Labels, query: Query, roles: Roles, first: Community, at_stake: float | None
) -> Baselines | None:
    """The baselines of a set. None if cascades from it are too rare to measure briefly."""
    packed, goal = labels.packed, goal_of(query)
    own, free = packed.members([member.id for member in first.members]), free_users(packed, query, roles)
    obvious = best_connected(packed, query, roles, len(own)).tolist()
    by_chance = [tuple(one.tolist()) for one in random_sets(free, roles, len(own), query.seed)]
    with task("Comparing with chance"):
        if isinstance(goal, SampledGoal):
            rival, work = own, _SHARE_OF_CHECKING * goal.effort.checking
        else:
            query, work = replace(query, goal="reach", top=1, sizes=(), sources=()), _WORK_BY_SCORE
            rival = own if query.members else _best_by_reach(labels, query, roles, first, own)
        estimates, all_of_it = brief.estimates_of(packed, query, roles, [own, rival, tuple(obvious), *by_chance], work)
    (worth, by_reach, connected, *randoms), most = estimates, at_stake or all_of_it
    if not worth.mean or worth.error > _TOO_ROUGH * worth.mean:
        return None
    random, connected_share = fmean(one.mean for one in randoms) / worth.mean, connected.mean / worth.mean
    unit = first.outcome or worth.mean  # The answer has one figure for the set's outcome, which the others go by.
    baselines = Baselines(
        random=min(most, random * unit),
        best_connected=min(most, connected_share * unit),
        best_connected_members=tuple(map(labels.id_of, obvious)),
        random_share=random,
        best_connected_share=connected_share,
        by_reach_share=by_reach.mean / worth.mean if _is_clearly_better(by_reach, worth) else None,
    )
    if random < _ABOUT_AS_WELL:
        return baselines
    few = len(free) <= _MATTERS * (len(own) - len(roles.terms.required)) or len(own) == len(roles.terms.required)
    return replace(baselines, like_chance=_why_like_chance(query, baselines, few, baselines.random / most))


def _best_by_reach(labels: Labels, query: Query, roles: Roles, first: Community, own: Members) -> Members:
    center = None if first.center is None else labels.packed.members([first.center])[0]
    return brief.improve(labels.packed, query, roles, FoundCommunity(own, center))


def _is_clearly_better(one: Estimate, other: Estimate) -> bool:
    noise = math.hypot(one.margin(most=0.0), other.margin(most=0.0))
    return one.mean > _CLEARLY_BETTER * other.mean and one.mean - other.mean > noise


def _why_like_chance(query: Query, baselines: Baselines, few: bool, share_of_all: float) -> str:
    """Say that chance does about as well as the set, or better, and why."""
    if few:
        return "The choice hardly matters: your rules leave few others to choose."
    if share_of_all >= _NEARLY_ALL and baselines.random_share <= _MATTERS:
        deed = "stop nearly every outbreak" if goal_of(query).immunizes else "reach nearly all of the target"
        return f"The choice hardly matters: at these probabilities, almost any such set would {deed}."
    best_known = max(baselines.best_connected_share, baselines.by_reach_share or 0.0)
    if best_known <= _MATTERS * baselines.random_share and baselines.random_share <= _MATTERS and not query.members:
        return "The choice hardly matters: at these probabilities, cascades run much the same whoever is picked."
    if query.members:
        return "Your set does no better than chance."
    if query.relaxed or (baselines.by_reach_share or 0.0) > _MATTERS * baselines.random_share:
        return "This set does no better than chance, since it was not chosen for the number that it reaches."
    return f"This set does no better than chance, since its members must know each other: try {param('relaxed', True)}."
