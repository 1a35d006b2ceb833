"""The searches of a query that has a goal. They share the samples, and end in an outcome for each set."""

from collections.abc import Sequence
from dataclasses import replace

from rics_neo4j.api.searching import Searches, last_draft
from rics_neo4j.goals.choose import Choice
from rics_neo4j.goals.contest import Contest
from rics_neo4j.goals.outcomes import Members, Outcomes, fresh_outcomes
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import Vet
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Draft, Solver
from rics_neo4j.show.wording import best_so_far
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import running_account, task
from rics_neo4j.util.spelling import param

_CHOOSING_SHARE = 0.8
"""Of the time limit. The rest is kept for the fresh draws."""


def choose(
    packed: Packed,
    queries: Sequence[Query],
    roles: Roles,
    vet: Vet,
    clock: Clock,
    own_sets: Sequence[Members] = (),
) -> Searches:
    """Answer queries that differ only in their rules, the strictest first. `own_sets` get an outcome too.

    With no community to show, Ctrl-C is passed on.
    """
    done, choice, time_limit = Searches(), Choice(packed, queries, roles, vet, clock), queries[-1].time_limit
    try:
        with running_account("Choosing") as say:
            for _ in choice.stages(clock.elapsed + _CHOOSING_SHARE * (time_limit - clock.elapsed)):
                say(best_so_far(choice.contests[-1].estimate.mean))
    except KeyboardInterrupt:
        done.interrupted = True
    drafts = [_draft_for(contest, roles, vet, done) for contest in choice.contests]
    if done.interrupted and not any(draft.communities for draft in drafts):
        raise KeyboardInterrupt
    if choice.hurried and not done.interrupted:
        done.notes.append(
            f"The time limit of {time_limit:g} s cut the search short. A higher {param('time_limit')} may find better."
        )
    untied = choice.untied.winners if choice.untied else []
    sets = [*own_sets, *(seeds.members for draft in drafts for seeds in draft.communities)]
    done.outcomes = _outcomes(packed, queries[-1], roles, sets, [seeds.members for seeds in untied], clock, done)
    by_set = done.outcomes.by_set
    for contest, solver, draft in zip(choice.contests, done.solvers, drafts, strict=True):
        solution = solver.finish(draft).ranked_by(lambda seeds: by_set[seeds.members].mean)
        best = max((by_set[seeds.members].mean for seeds in solution.communities), default=0.0)
        done.solutions.append(solution)
        done.outcome_bounds.append(0.0 if solution.optimal else max(contest.bound, best))
    if untied and done.solutions[-1].communities:
        done.without_ties = max(by_set[seeds.members].mean for seeds in (*untied, done.solutions[-1].communities[0]))
    return done


def _draft_for(contest: Contest, roles: Roles, vet: Vet, done: Searches) -> Draft:
    """The contest's winners. Where the samples say too little to choose by, the score does. Adds the solver to `done`.

    The draft is `optimal` only if it is proven that there is no community.
    """
    context = contest.context
    weights = done.solvers[0].context.weights if done.solvers else None
    solver = Solver(context.packed, contest.query, roles, vet, context.clock, weights)
    solver.context.centers, solver.context.nodes = context.centers, context.nodes
    done.solvers.append(solver)
    draft = replace(solver.nothing_yet(), communities=contest.winners)
    if contest.is_decided or done.interrupted:
        return draft
    by_score, done.interrupted = last_draft(solver)
    if by_score.communities and (note := _TOO_RARE[contest.query.goal]) not in done.notes:
        done.notes.append(note)
    return replace(by_score, optimal=False) if by_score.communities else draft if contest.winners else by_score


_TOO_RARE = {
    "reach": "Cascades reach the target too rarely to choose by, so the choice is by score.",
    "protect": "Immunity makes a difference in too few outbreaks to choose by, so the choice is by score.",
}


def _outcomes(
    packed: Packed, query: Query, roles: Roles, sets: list[Members], others: list[Members], clock: Clock, done: Searches
) -> Outcomes:
    """After a first Ctrl-C, from as few draws as will do."""
    with task("Simulating"):
        if not done.interrupted:
            try:
                return fresh_outcomes(packed, query, roles, sets, others, query.time_limit - clock.elapsed)
            except KeyboardInterrupt:
                done.interrupted = True
        return fresh_outcomes(packed, query, roles, sets, others, 0.0)
