"""Exact searches by score. They share the weights and the time limit."""

import math
from collections.abc import Sequence
from dataclasses import replace

from rics_neo4j.api.query.findings import Findings
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.answer import gap_between
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import Vet
from rics_neo4j.search.incumbents import Members, Worth
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Draft, Solution, Solver
from rics_neo4j.util import figures
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import running_account


def search_by_score(
    packed: Packed, queries: Sequence[Query], roles: Roles, vet: Vet, clock: Clock, other_sets: Sequence[Members]
) -> Findings:
    done = Findings()
    for turn, query in enumerate(queries, 1):
        if turn < len(queries):  # Half of the time is shared out evenly, so a hard search leaves some.
            query = replace(query, time_limit=query.time_limit * (1 - (len(queries) - turn) / len(queries) / 2))
        weights = done.solvers[0].context.weights if done.solvers else None
        solver = Solver(packed, query, roles, vet, clock, weights)
        done.solvers.append(solver)
        draft, done.interrupted = (solver.nothing_yet(), True) if done.interrupted else last_draft(solver)
        done.solutions.append(_no_worse(solver.finish(draft), done.solutions[-1:]))
        if done.interrupted and not done.solutions[-1].communities:
            raise KeyboardInterrupt
    if done.solutions[-1].communities and not queries[-1].relaxed:
        done.without_ties = done.solvers[-1].without_ties(done.solutions[-1])
    for solution in (*done.solutions, *(solver.scored(members) for members in other_sets)):
        done.worths |= {
            one.members: Worth(score) for one, score in zip(solution.communities, solution.scores, strict=True)
        }
    done.bounds = [solution.upper_bound for solution in done.solutions]
    return done


def last_draft(solver: Solver, work: float = math.inf) -> tuple[Draft, bool]:
    """Run a search to its end, or until it has a community and has done so much work, that on the weights included.

    Returns its last draft, and whether Ctrl-C made that the last.
    """
    latest: Draft | None = None
    try:
        with running_account("Searching") as say:
            for latest in solver.drafts():
                if latest.communities:
                    say(_standing(latest))
                    if solver.context.work + solver.context.weights.cost > work:
                        break
    except KeyboardInterrupt:
        return latest or solver.nothing_yet(), True
    assert latest is not None
    return latest, False


def _standing(draft: Draft) -> str:
    gap = figures.gap(gap_between(draft.score, draft.upper_bound))
    return f"Searching: best {figures.score(draft.score)}, bound {figures.score(draft.upper_bound)}, gap {gap}"


def _no_worse(solution: Solution, stricter: list[Solution]) -> Solution:
    """The best community under stricter rules serves under these too, where their search was cut short."""
    for earlier in stricter:
        if not solution.proven and max(earlier.scores, default=0.0) > max(solution.scores, default=0.0):
            return replace(
                earlier, proven=False, upper_bound=max(solution.upper_bound, *earlier.scores), slack=solution.slack
            )
    return solution
