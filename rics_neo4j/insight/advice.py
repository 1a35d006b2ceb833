"""Why an answer is empty, short or unproven, and what to change."""

import numpy as np

from rics_neo4j.insight.empty_answer import suggest_changes
from rics_neo4j.model.query import Query, is_sampled
from rics_neo4j.search.knapsack import places_within
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Solution, Solver
from rics_neo4j.util import figures
from rics_neo4j.util.errors import full_stop, listing
from rics_neo4j.util.spelling import param


def remarks(
    query: Query, roles: Roles, solver: Solver, solution: Solution, *, interrupted: bool, hurried: bool
) -> list[str]:
    """The notes on a search. It is `hurried` if it was on samples, and the time limit cut it short."""
    notes = _on_the_search(query, roles, solver, solution, interrupted, hurried)
    packed, required = solver.context.packed, roles.terms.required.tolist()
    if idle := sorted(packed.id_of(user) for user in required if solution.weights.get(user) == 0):
        notes.append(full_stop(f"These required members have no path into the target: {listing(idle, 4)}"))
    if query.costs is not None and (ids := sorted(set(map(packed.id_of, solution.weights)) - query.costs.keys())):
        notes.insert(0, full_stop(f"Warning: these members were given no cost, and count as 1: {listing(ids, 4)}"))
    if query.top > 1 and not query.disjoint and len(solution.communities) > 1:
        first, second = (set(community.members) for community in solution.communities[:2])
        if 2 * len(first & second) > len(second):
            notes.append(
                f"The first two communities share {len(first & second):,} of {len(second):,} members. "
                f"For separate groups, add {param('disjoint', True)}."
            )
    if query.costs is not None and query.budget is None:
        notes.append(f"Without a {param('budget')}, the costs had no part in the choice.")
    return notes


def size_binds(query: Query, roles: Roles, members: int) -> bool:
    """Whether a set of so many fills its size, although the budget could pay for more people."""
    if query.budget is None or query.members or members < query.size:
        return False
    return places_within(roles.terms.costs[roles.candidates], query.size + 1, roles.terms.budget) > query.size


def _on_the_search(
    query: Query, roles: Roles, solver: Solver, solution: Solution, interrupted: bool, hurried: bool
) -> list[str]:
    if interrupted and not solution.proven:
        return ["The search was interrupted. This is the best so far."]
    if solution.communities and is_sampled(query):
        return [] if hurried else _why_short(query, solution)
    if not solution.proven and is_sampled(query) and not solver.context.clock.expired:
        return []
    if not solution.proven:
        return [_why_unproven(query, roles, solver, solution)]
    if not solution.communities:
        return [f"There is no community: {_why_empty(query, roles, solver)}{suggest_changes(query, roles, solver)}"]
    if len(solution.communities) < query.top:
        return [f"Only {len(solution.communities)} of the {query.top} communities asked for exist."]
    return []


def _why_short(query: Query, solution: Solution) -> list[str]:
    """Why a goal's answer has fewer communities than were asked for. Nothing is proven there."""
    if len(solution.communities) < query.top:
        return [f"Only {len(solution.communities)} of the {query.top} communities asked for were found."]
    unfilled = query.relaxed and query.budget is None and len(solution.communities[0].members) < query.size
    return ["In the random draws, more members added nothing."] * unfilled


def _why_unproven(query: Query, roles: Roles, solver: Solver, solution: Solution) -> str:
    if query.relaxed and query.budget is not None and not solver.context.clock.expired:
        return "Too many ways to spend the budget are nearly as good to rule them all out. Round the costs."
    outcome = "prove these communities best" if solution.communities else "find a community"
    opening = f"The time limit of {figures.exact(query.time_limit)} s was too short to {outcome}."
    gap = solution.upper_bound - max(solution.scores, default=0.0)
    if solution.slack > gap / 2 > 0 or query.relaxed:  # A relaxed search has nothing else to wait for.
        return (
            f"{opening} What held it back is the size of the target: the influence on its {len(roles.target):,} users "
            f"is known only roughly. Raise {param('time_limit')}, or make the target smaller."
        )
    # Each of these makes the search harder the further it is above its default.
    raised = [name for name in ("size", "radius", "k", "top") if getattr(query, name) > getattr(Query, name)]
    raised = raised or ["size"]
    return (
        f"{opening} What held it back is the number of communities to rule out at "
        f"{' and '.join(f'{name} {getattr(query, name)}' for name in raised)}. "
        f"Raise {param('time_limit')}, or lower {' or '.join(map(param, raised))}."
    )


def _why_empty(query: Query, roles: Roles, solver: Solver) -> str:
    shape = f"{query.k}-{query.structure}"
    least = query.k + 1 if query.structure == "core" else query.k
    if query.shortlist and not roles.candidates.any():
        return "nobody on the shortlist may be a member. Check the keywords, the exclusions and the target."
    if not roles.candidates.any():
        barred = (
            f", or loosen {param('exclude')} or {param('min_distance')}"
            if query.exclude or query.min_distance > 1
            else ""
        )
        return f"no matching user is left outside the target. Add keywords or make the target smaller{barred}."
    cheapest = np.sort(roles.terms.costs[roles.candidates])[: 1 if query.relaxed else least]
    if query.budget is not None and cheapest.sum() > roles.terms.budget:
        who = "matching user costs" if query.relaxed else f"{len(cheapest)} matching users cost"
        cost, budget = figures.exact(cheapest.sum()), figures.exact(query.budget)
        return f"the cheapest {who} {cost}, and the budget is {budget}. Raise {param('budget')}."
    within_budget = "" if query.budget is None else f" that a budget of {figures.exact(query.budget)} allows"
    if not query.relaxed and query.size < least:
        return (
            f"a {shape} has at least {least} members, but the size is {query.size}. "
            f"Raise {param('size')} or lower {param('k')}."
        )
    if not solver.eligible.any() and query.budget is None:
        return (
            f"no matching user outside the target is in any {shape}. "
            f"Lower {param('k')}, add keywords, or try {param('relaxed', True)}."
        )
    if query.relaxed or not solver.context.weights.upper[roles.candidates].any():
        return (
            f"no matching user{within_budget} has a path into the target. "
            "Add keywords, or check the edges' direction and values."
        )
    return (
        f"the matching users who influence the target form no {shape} of at most {query.size} within radius "
        f"{query.radius}{within_budget}. "
        f"Lower {param('k')}, add keywords, raise {param('size')}, or try {param('relaxed', True)}."
    )
