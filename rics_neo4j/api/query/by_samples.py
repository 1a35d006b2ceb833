"""Searches for a sampled goal. They share the samples, and end in an outcome for each set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rics_neo4j.api.query.by_score import last_draft
from rics_neo4j.api.query.findings import Findings
from rics_neo4j.diffusion.forward import can_reach
from rics_neo4j.goals.choose import Choice
from rics_neo4j.goals.contest import Contest
from rics_neo4j.goals.outcomes import Outcomes, fresh_outcomes
from rics_neo4j.goals.samples import Purpose
from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.refine import Weights
from rics_neo4j.model.goal import SampledGoal
from rics_neo4j.model.query import Query, goal_of
from rics_neo4j.search.context import Vet
from rics_neo4j.search.incumbents import FoundCommunity, Members
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Draft, Solver
from rics_neo4j.util import figures
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import running_account, task
from rics_neo4j.util.spelling import param

_CHOOSING_SHARE = 0.8
"""Of the time limit. The rest is kept for the fresh draws."""
_SCORE_WORK = 50_000_000
"""For a search by score that stands in for the samples. It needs no proof."""
_START_WORK, _START_SHARE, _LONGEST_SCORED = 2_000_000, 0.1, 2000
"""For one that only gives the samples a start: its work, its share of the time limit, and the largest target."""
_BY_SCORE = (
    "Too few random draws told the users apart, as cascades here are very rare or very large. "
    "So this is the best found by score."
)


def search_by_samples(
    packed: Packed, queries: Sequence[Query], roles: Roles, vet: Vet, clock: Clock, other_sets: Sequence[Members]
) -> Findings:
    done, choice, time_limit = Findings(), Choice(packed, queries, roles, vet, clock), queries[-1].time_limit
    weights = Weights(packed, roles.valued, clock)
    try:
        start = _start_by_score(packed, queries[-1], roles, vet, clock, weights)
        with running_account("Choosing") as say:
            for _ in choice.stages(clock.elapsed + _CHOOSING_SHARE * (time_limit - clock.elapsed), start):
                say(f"Choosing: best about {figures.estimate(choice.contests[-1].estimate.mean)}")
    except KeyboardInterrupt:
        done.interrupted = True
    done.hurried = choice.hurried
    drafts = [_draft_for(contest, choice, roles, vet, weights, done) for contest in choice.contests]
    if done.interrupted and not any(draft.communities for draft in drafts):
        raise KeyboardInterrupt
    if choice.hurried and not done.interrupted:
        done.notes.append(
            f"The time limit of {figures.exact(time_limit)} s cut the search short. "
            f"A higher {param('time_limit')} may find better."
        )
    untied = choice.untied.winners if choice.untied else []
    found = [*(community for draft in drafts for community in draft.communities), *untied]
    sets = [*other_sets, *(community.members for community in found)]
    done.worths, done.at_stake = _outcomes(packed, queries[-1], roles, sets, clock, done)
    for contest, solver, draft in zip(choice.contests, done.solvers, drafts, strict=True):
        solution = solver.finish(draft).ranked_by(lambda community: done.worths[community.members].mean)
        for stricter in done.solutions[-1:]:  # What is best under stricter rules is allowed under these too.
            solution = stricter if done.best_worth(stricter) > done.best_worth(solution) else solution
        done.solutions.append(solution)
        done.bounds.append(0.0 if solution.proven else max(contest.bound, done.best_worth(solution)))
    if untied and done.solutions[-1].communities:
        done.without_ties = max(done.worths[untied[0].members].mean, done.best_worth(done.solutions[-1]))
    return done


def _start_by_score(
    packed: Packed, query: Query, roles: Roles, vet: Vet, clock: Clock, weights: Weights
) -> list[FoundCommunity]:
    """A good set by score, where gains do not diminish. Those nearest the target may close it off only together."""
    goal = goal_of(query)
    if not isinstance(goal, SampledGoal) or goal.diminishing or len(roles.target) > _LONGEST_SCORED:
        return []
    brief = replace(query, top=1, time_limit=clock.elapsed + _START_SHARE * query.time_limit)
    draft, interrupted = last_draft(Solver(packed, brief, roles, vet, clock, weights), work=_START_WORK)
    if interrupted:
        raise KeyboardInterrupt
    return draft.communities


def _draft_for(contest: Contest, choice: Choice, roles: Roles, vet: Vet, weights: Weights, done: Findings) -> Draft:
    """The contest's winners, or the best by score where the samples say too little. Adds the solver to `done`.

    Samples prove nothing, so the draft is `proven` only if the search by score shows that there is no community.
    """
    context, query, clock = contest.context, contest.query, contest.context.clock
    halfway = replace(query, time_limit=(clock.elapsed + query.time_limit) / 2)
    solver = Solver(context.packed, halfway if contest.winners else query, roles, vet, clock, weights)
    solver.context.centers, solver.context.nodes = context.centers, context.nodes
    done.solvers.append(solver)
    sampled = replace(solver.nothing_yet(), communities=contest.winners)
    if contest.is_decided or done.interrupted or (contest.winners and choice.hurried and len(choice.contests) > 1):
        return sampled
    if why := None if contest.winners or choice.hurried else _why_nobody_helps(contest, choice, roles):
        done.notes += [why] * (why not in done.notes)
        if not query.include:
            return sampled
    by_score, done.interrupted = last_draft(solver, work=_SCORE_WORK)
    if not by_score.communities:
        return sampled if contest.winners else by_score
    if contest.winners and (done.interrupted or _clearly_better(contest, by_score.communities[0].members, roles)):
        return sampled
    if not why and _BY_SCORE not in done.notes:
        done.notes.append(_BY_SCORE)
    return replace(by_score, proven=False)


def _why_nobody_helps(contest: Contest, choice: Choice, roles: Roles) -> str | None:
    """Why no set is worth anything in the samples, unless that is for want of outbreaks. The score cannot tell."""
    packed, query = contest.context.packed, contest.query
    if not query.sources or not goal_of(query).immunizes or not contest.eligible.any():
        return None
    if choice.within_reach:
        return (
            "The outbreaks get to the target past every allowed set that was tried. "
            f"Raise {param('size')}, or let those who stand between the sources and the target be members."
        )
    sources = packed.positions(query.sources)
    others = np.setdiff1d(roles.valued.users, sources)
    if can_reach(packed, sources)[others].any():
        return None
    return "The sources have no path to anyone else in the target, so there is nothing to prevent."


def _clearly_better(contest: Contest, rival: Members, roles: Roles) -> bool:
    """Whether the contest's winner beats another set on draws that chose neither."""
    own, context, query = contest.winners[0].members, contest.context, contest.query
    seconds = (query.time_limit - context.clock.elapsed) / 2
    outcomes, _ = fresh_outcomes(context.packed, query, roles, [own, rival], seconds, Purpose.DECIDING)
    return own == rival or outcomes[own].mean - outcomes[rival].mean > outcomes[own].margin


def _outcomes(
    packed: Packed, query: Query, roles: Roles, sets: list[Members], clock: Clock, done: Findings
) -> Outcomes:
    """Estimate the sets' outcomes on fresh draws. After a first Ctrl-C, from as few draws as will do."""
    if not sets:
        return {}, None
    with task("Simulating"):
        if not done.interrupted:
            try:
                return fresh_outcomes(packed, query, roles, sets, query.time_limit - clock.elapsed)
            except KeyboardInterrupt:
                done.interrupted = True
        return fresh_outcomes(packed, query, roles, sets, 0.0)
