"""The searches of one query: one, or one for each of its sizes. This is where the two kinds of goal part ways."""

from collections.abc import Sequence
from dataclasses import replace

from rics_neo4j.api.query.by_score import search_by_score
from rics_neo4j.api.query.findings import Findings
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.answer import SizeResult
from rics_neo4j.model.query import Query, is_sampled
from rics_neo4j.search.context import Vet
from rics_neo4j.search.incumbents import Members
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Solution
from rics_neo4j.util.clock import Clock


def search(
    packed: Packed, queries: Sequence[Query], roles: Roles, vet: Vet, clock: Clock, other_sets: Sequence[Members] = ()
) -> Findings:
    """Answer queries that differ only in their rules, the strictest first. The `other_sets` get a worth too.

    With no community to show, Ctrl-C is passed on.
    """
    other_sets = [members for members in other_sets if members]
    if not is_sampled(queries[0]):
        return search_by_score(packed, queries, roles, vet, clock, other_sets)
    from rics_neo4j.api.query.by_samples import search_by_samples

    return search_by_samples(packed, queries, roles, vet, clock, other_sets)


def by_size(query: Query) -> list[Query]:
    """A query for each of the sizes, rising."""
    return [replace(query, sizes=(), size=int(size)) for size in query.sizes] or [query]


def for_each_size(query: Query, findings: Findings) -> tuple[Solution, tuple[SizeResult, ...]]:
    """One solution that has each of the best communities once, and which of them goes with each size."""
    solutions, sampled = findings.solutions, is_sampled(query)
    best = {solution.communities[0].members: solution for solution in solutions if solution.communities}
    ranked = sorted(best.values(), key=findings.best_worth, reverse=True)
    ranks = {solution.communities[0].members: rank for rank, solution in enumerate(ranked, 1)}
    results = tuple(
        SizeResult(
            size=size,
            rank=ranks[solution.communities[0].members] if solution.communities else None,
            score=max(solution.scores, default=0.0),
            optimal=solution.proven and not sampled,
            upper_bound=solution.upper_bound,
            outcome=findings.best_worth(solution) if sampled else None,
            outcome_bound=bound if sampled else None,
        )
        for size, solution, bound in zip(map(int, query.sizes), solutions, findings.bounds, strict=True)
    )
    merged = replace(
        solutions[-1],
        communities=[solution.communities[0] for solution in ranked],
        scores=[solution.scores[0] for solution in ranked],
        weights={user: weight for solution in solutions for user, weight in solution.weights.items()},
        proven=all(solution.proven for solution in solutions),
    )
    return merged, results
