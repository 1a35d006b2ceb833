"""Why an answer is empty, short or unproven, and what to change."""

from rics_neo4j.query import Query
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Solution, Solver


def remarks(query: Query, roles: Roles, solver: Solver, solution: Solution, *, interrupted: bool) -> list[str]:
    if not solution.optimal:
        return (
            ["The search was interrupted. This is the best so far."]
            if interrupted
            else [_why_unproven(query, roles, solution)]
        )
    if not solution.communities:
        return [f"There is no community: {_why_empty(query, roles, solver)}"]
    if len(solution.communities) < query.top:
        return [f"Only {len(solution.communities)} of the {query.top} communities asked for exist."]
    return []


def _why_unproven(query: Query, roles: Roles, solution: Solution) -> str:
    outcome = "prove these communities best" if solution.communities else "find a community"
    opening = f"The time limit of {query.time_limit:g} s was too short to {outcome}."
    gap = solution.upper_bound - max(map(solution.score, solution.communities), default=0.0)
    if query.relaxed or solution.slack > gap / 2 > 0:
        return (
            f"{opening} What held it back is the size of the target: the influence on its {len(roles.target):,} users "
            "is known only roughly. Raise --time-limit, or make the target smaller."
        )
    # Each of these makes the search harder the further it is above its default.
    flags = {"size": "--size", "radius": "--radius", "k": "-k", "top": "--top"}
    raised = [name for name in flags if getattr(query, name) > getattr(Query, name)] or ["size"]
    return (
        f"{opening} What held it back is the number of communities to rule out at "
        f"{' and '.join(f'{name} {getattr(query, name)}' for name in raised)}. "
        f"Raise --time-limit, or lower {' or '.join(flags[name] for name in raised)}."
    )


def _why_empty(query: Query, roles: Roles, solver: Solver) -> str:
    shape = f"{query.k}-{query.structure}"
    least = query.k + (query.structure == "core")
    if not roles.candidates.any():
        barred = ", or loosen --exclude or --min-distance" if query.exclude or query.min_distance > 1 else ""
        return f"no matching user is left outside the target. Add keywords or make the target smaller{barred}."
    if not query.relaxed and query.size < least:
        return f"a {shape} has at least {least} members, but size is {query.size}. Raise --size or lower -k."
    if not solver.eligible.any():
        return f"no matching user outside the target is in any {shape}. Lower -k, add keywords, or try --relaxed."
    if query.relaxed or not solver.context.weights.upper[roles.candidates].any():
        return "no matching user has a path into the target. Add keywords, or check the edges' direction and values."
    return (
        f"the matching users who influence the target form no {shape} of at most {query.size} within radius "
        f"{query.radius}. Lower -k, add keywords, raise --size, or try --relaxed."
    )
