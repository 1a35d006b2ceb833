"""The searches of one query: one, or one for each of its sizes. They share the weights and the time limit."""

from dataclasses import dataclass, field, replace

from rics_neo4j.index.packed import Packed
from rics_neo4j.model.answer import SizeResult
from rics_neo4j.model.query import Query
from rics_neo4j.search.context import Vet
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Draft, Solution, Solver
from rics_neo4j.show.wording import standing
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import running_account


@dataclass
class Searches:
    solvers: list[Solver] = field(default_factory=list)
    solutions: list[Solution] = field(default_factory=list)
    """By rising size."""
    interrupted: bool = False


def search(packed: Packed, query: Query, roles: Roles, vet: Vet, clock: Clock) -> Searches:
    """With no community to show, Ctrl-C is passed on."""
    done = Searches()
    sizes = [int(size) for size in query.sizes] or [query.size]
    for turn, size in enumerate(sizes, 1):
        # Half of the time is shared out evenly, so a hard search leaves some.
        time_limit = query.time_limit * (1 - (len(sizes) - turn) / len(sizes) / 2)
        weights = done.solvers[0].context.weights if done.solvers else None
        solver = Solver(packed, replace(query, sizes=(), size=size, time_limit=time_limit), roles, vet, clock, weights)
        done.solvers.append(solver)
        draft, done.interrupted = (solver.nothing_yet(), True) if done.interrupted else _last_draft(solver)
        done.solutions.append(_no_worse(solver.finish(draft), done.solutions[-1:]))
        if done.interrupted and not done.solutions[-1].communities:
            raise KeyboardInterrupt
    return done


def for_each_size(query: Query, solutions: list[Solution]) -> tuple[Solution, tuple[SizeResult, ...]]:
    """One solution that has each of the best communities once, and which of them goes with each size."""
    scores = {s.communities[0].members: (s.scores[0], s.communities[0]) for s in solutions if s.communities}
    ranked = sorted(scores.values(), key=lambda pair: -pair[0])
    ranks = {seeds.members: rank for rank, (_, seeds) in enumerate(ranked, 1)}
    results = tuple(
        SizeResult(
            size=size,
            rank=ranks[solution.communities[0].members] if solution.communities else None,
            score=max(solution.scores, default=0.0),
            optimal=solution.optimal,
            upper_bound=solution.upper_bound,
        )
        for size, solution in zip(map(int, query.sizes), solutions, strict=True)
    )
    merged = replace(
        solutions[-1],
        communities=[seeds for _, seeds in ranked],
        scores=[score for score, _ in ranked],
        weights={user: weight for solution in solutions for user, weight in solution.weights.items()},
        optimal=all(solution.optimal for solution in solutions),
    )
    return merged, results


def _last_draft(solver: Solver) -> tuple[Draft, bool]:
    """And whether Ctrl-C made it the last."""
    latest: Draft | None = None
    try:
        with running_account("Searching") as say:
            for latest in solver.drafts():
                if latest.communities:
                    say(standing(latest.score, latest.upper_bound))
    except KeyboardInterrupt:
        return latest or solver.nothing_yet(), True
    assert latest is not None
    return latest, False


def _no_worse(solution: Solution, smaller: list[Solution]) -> Solution:
    """The best community for a smaller size serves for a larger one too, where its search was cut short."""
    for earlier in smaller:
        if not solution.optimal and max(earlier.scores, default=0.0) > max(solution.scores, default=0.0):
            return replace(
                earlier, optimal=False, upper_bound=max(solution.upper_bound, *earlier.scores), slack=solution.slack
            )
    return solution
