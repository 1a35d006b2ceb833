"""Run a query against one generation of an index, and put the result into users' terms."""

import numpy as np

from rics_neo4j.clock import Clock
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.describe import describe
from rics_neo4j.insight.labels import Labels
from rics_neo4j.progress import task
from rics_neo4j.query import Query
from rics_neo4j.results import Answer, Phases, Pruned, Stats
from rics_neo4j.search.matching import Roles, assign_roles
from rics_neo4j.search.solve import Solution, Solver
from rics_neo4j.search.warm import warm_up
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.walk import Walk


def answer_query(
    connection: Connection, generation: Generation, packed: Packed, query: Query, notes: list[str]
) -> Answer:
    warm_up()
    clock = Clock()
    roles = assign_roles(packed, query)
    walk = Walk(connection, generation, packed, query, roles.target)
    solver = Solver(packed, query, roles, walk.vet, clock)
    target_seconds = clock.elapsed
    with task("Searching"):
        solution = solver.solve()
    stats = _stats(generation, roles, solver, walk, target_seconds, clock.elapsed - target_seconds)
    labels = Labels(packed)
    communities = describe(labels, query, roles.target, solution)
    return Answer(
        target=tuple(map(labels.id_of, packed.in_id_order(roles.target))),
        communities=communities,
        optimal=solution.optimal,
        upper_bound=solution.upper_bound,
        notes=(*notes, *roles.notes, *_remarks(query, roles, solver, solution)),
        seconds=clock.elapsed,
        stats=stats,
        query=query,
        names=labels.names,
    )


def _remarks(query: Query, roles: Roles, solver: Solver, solution: Solution) -> list[str]:
    if not solution.optimal:
        outcome = "prove these communities best" if solution.communities else "find a community"
        return [
            f"The time limit of {query.time_limit:g} s was too short to {outcome}. Raise --time-limit, or lower --size."
        ]
    if not solution.communities:
        return [f"There is no community: {_why_empty(query, roles, solver)}"]
    if len(solution.communities) < query.top:
        return [f"Only {len(solution.communities)} of the {query.top} communities asked for exist."]
    return []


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
    if query.relaxed or (
        solver.scales.weights.exact
        and not solver.scales.weights.upper[roles.candidates[solver.scales.weights.users]].any()
    ):
        return "no matching user has a path into the target. Add keywords, or check the edges' direction and values."
    return (
        f"the matching users who influence the target form no {shape} of at most {query.size} within radius "
        f"{query.radius}. Lower -k, add keywords, raise --size, or try --relaxed."
    )


def _stats(
    generation: Generation, roles: Roles, solver: Solver, walk: Walk, target_seconds: float, solve_seconds: float
) -> Stats:
    searched = len(np.unique(np.concatenate([roles.target[:0], *solver.strict.centers])))
    candidates, eligible = int(np.count_nonzero(roles.candidates)), int(np.count_nonzero(solver.eligible))
    by_keyword, by_support, by_influence = walk.pruned_entries()
    return Stats(
        seconds=Phases(
            target=target_seconds,
            influence=solver.scales.seconds,
            walk=walk.seconds,
            search=max(0.0, solve_seconds - solver.scales.seconds - walk.seconds),
        ),
        pruned_centers=Pruned(
            keyword=roles.unmatched, support=candidates - max(eligible, searched), influence=max(0, eligible - searched)
        ),
        pruned_entries=Pruned(keyword=by_keyword, support=by_support, influence=by_influence),
        centers_vetoed=walk.vetoed,
        centers_searched=searched,
        search_nodes=solver.strict.nodes,
        region_users=solver.scales.weights.inside,
        entries_read=walk.entries_read,
        round_trips=walk.round_trips,
        generation=generation.id,
    )
