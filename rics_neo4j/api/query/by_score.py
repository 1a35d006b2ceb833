"""The searches of one query by score: one, or one for each of its sizes. They share the weights and the time limit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from rics_neo4j.index.packed import Packed
from rics_neo4j.model.answer import SizeResult, gap_between
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import Vet
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Draft, Solution, Solver
from rics_neo4j.util import figures
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import running_account

if TYPE_CHECKING:
    from rics_neo4j.goals.outcomes import Outcomes


@dataclass
class Searches:
    """What the searches for some queries found. The lists go by query."""

    solvers: list[Solver] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)
    outcome_bounds: list[float] = field(default_factory=list)
    outcomes: "Outcomes | None" = None
    """With `outcome_bounds`, only for a goal other than the score."""
    without_ties: float | None = None
    """What as many users as the last query's best community has would be worth without ties, at least."""
    notes: list[str] = field(default_factory=list)
    interrupted: bool = False

    def worth(self, solution: Solution, community: FoundCommunity) -> float:
        """By the goal."""
        if self.outcomes:
            return self.outcomes.by_set[community.members].mean
        return solution.scores[solution.communities.index(community)]


def by_size(query: Query) -> list[Query]:
    """A query for each of the sizes, rising."""
    return [replace(query, sizes=(), size=int(size)) for size in query.sizes] or [query]


def search(packed: Packed, queries: Sequence[Query], roles: Roles, vet: Vet, clock: Clock) -> Searches:
    """Answer queries that differ only in their rules, the strictest first.

    With no community to show, Ctrl-C is passed on.
    """
    done = Searches()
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
    return done


def for_each_size(query: Query, searches: Searches) -> tuple[Solution, tuple[SizeResult, ...]]:
    """One solution that has each of the best communities once, and which of them goes with each size."""
    solutions = searches.solutions
    best = {solution.communities[0].members: solution for solution in solutions if solution.communities}
    ranked = sorted(best.values(), key=lambda solution: -searches.worth(solution, solution.communities[0]))
    ranks = {solution.communities[0].members: rank for rank, solution in enumerate(ranked, 1)}
    results = []
    for turn, (size, solution) in enumerate(zip(map(int, query.sizes), solutions, strict=True)):
        first = next(iter(solution.communities), None)
        result = SizeResult(
            size=size,
            rank=first and ranks[first.members],
            score=max(solution.scores, default=0.0),
            optimal=solution.optimal,
            upper_bound=solution.upper_bound,
        )
        if searches.outcomes:
            outcome = searches.worth(solution, first) if first else 0.0
            result = replace(result, optimal=False, outcome=outcome, outcome_bound=searches.outcome_bounds[turn])
        results.append(result)
    merged = replace(
        solutions[-1],
        communities=[solution.communities[0] for solution in ranked],
        scores=[solution.scores[0] for solution in ranked],
        weights={user: weight for solution in solutions for user, weight in solution.weights.items()},
        optimal=all(solution.optimal for solution in solutions),
    )
    return merged, tuple(results)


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
        if not solution.optimal and max(earlier.scores, default=0.0) > max(solution.scores, default=0.0):
            return replace(
                earlier, optimal=False, upper_bound=max(solution.upper_bound, *earlier.scores), slack=solution.slack
            )
    return solution
