"""Run a query against one generation of an index, and put the result into users' terms."""

from dataclasses import replace

import numpy as np

from rics_neo4j.api.answer import Answer, Interrupted
from rics_neo4j.api.lists import Lists
from rics_neo4j.api.searching import for_each_size, search
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.advice import remarks
from rics_neo4j.insight.describe import describe, joint_simulation
from rics_neo4j.insight.labels import Labels
from rics_neo4j.model.answer import Phases, Pruned, Stats
from rics_neo4j.model.query import Query
from rics_neo4j.search.incumbents import TIE, Seeds
from rics_neo4j.search.matching import Roles, assign_roles
from rics_neo4j.search.solve import Solver
from rics_neo4j.search.warm import warm_up
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.walk import Walk
from rics_neo4j.util.clock import Clock


def answer_query(
    connection: Connection, generation: Generation, packed: Packed, lists: Lists, notes: list[str]
) -> Answer:
    warm_up()
    query, clock = lists.plain, Clock()
    if query.without:
        packed = packed.without(packed.positions(query.without))
    roles = assign_roles(packed, query)
    walk = Walk(connection, generation, packed, query, roles.target)
    target_seconds = clock.elapsed
    searches = search(packed, query, roles, walk.vet, clock)
    solver = searches.solvers[-1]
    solution, sizes = for_each_size(query, searches.solutions) if query.sizes else (searches.solutions[0], ())
    stats = _stats(generation, roles, searches.solvers, walk, target_seconds, clock.elapsed - target_seconds)
    labels = Labels(packed)
    # Whoever pressed Ctrl-C does not want to wait for more.
    described = replace(query, explain=False, simulate=0, shield=0) if searches.interrupted else query
    communities = describe(labels, described, roles.target, solution)
    answer = Answer(
        target=tuple(map(labels.id_of, packed.in_id_order(roles.target))),
        communities=communities,
        optimal=solution.optimal,
        upper_bound=solution.upper_bound,
        notes=(
            *notes,
            *lists.notes,
            *roles.notes,
            *remarks(query, roles, solver, solution, interrupted=searches.interrupted),
        ),
        seconds=0.0,
        stats=stats,
        query=lists.asked,
        names=labels.names,
        unknown=lists.unknown,
        index_built_at=generation.built_at,
        joint=joint_simulation(labels, described, roles.target, communities),
        sizes=sizes,
    )
    if query.members:
        answer = _evaluated(answer, labels, described, roles, solver)
    answer = replace(answer, seconds=clock.elapsed)
    if searches.interrupted:
        raise Interrupted(answer)
    return answer


def _evaluated(answer: Answer, labels: Labels, query: Query, roles: Roles, solver: Solver) -> Answer:
    """The user's own set takes the place of the best community, which moves aside."""
    from rics_neo4j.insight.judge import judge

    members = np.sort(labels.packed.positions(query.members))
    seeds = Seeds(tuple(members.tolist()), None)
    solution = solver.finish(replace(solver.nothing_yet(), communities=[seeds]))
    why_not, center = judge(labels.packed, query, roles, solution.weights)
    (own,) = describe(labels, query, roles.target, replace(solution, communities=[seeds._replace(center=center)]))
    best = next(iter(answer.communities), None)
    if not why_not and own.score > (best.score if best else 0.0):  # The search was cut short, or ended in a tie.
        best = own
    upper_bound = max(answer.upper_bound, best.score if best else 0.0)
    optimal = answer.optimal and not why_not and own.score >= upper_bound * (1 - TIE) > 0
    return replace(
        answer,
        communities=(own,),
        joint=own.simulation,
        optimal=optimal,
        upper_bound=upper_bound,
        valid=not why_not,
        why_not=why_not,
        best=best,
    )


def _stats(
    generation: Generation, roles: Roles, solvers: list[Solver], walk: Walk, target_seconds: float, solve_seconds: float
) -> Stats:
    solver, centers = solvers[-1], (some for solver in solvers for some in solver.context.centers)
    searched = len(np.unique(np.concatenate([roles.target[:0], *centers])))
    candidates, eligible = int(np.count_nonzero(roles.candidates)), int(np.count_nonzero(solver.eligible))
    return Stats(
        seconds=Phases(
            target=target_seconds,
            influence=solver.context.weights.seconds,
            walk=walk.seconds,
            search=max(0.0, solve_seconds - solver.context.weights.seconds - walk.seconds),
        ),
        pruned_centers=Pruned(
            keyword=roles.unmatched, support=candidates - max(eligible, searched), influence=max(0, eligible - searched)
        ),
        pruned_entries=walk.pruned_entries(),
        centers_vetoed=walk.vetoed,
        centers_searched=searched,
        search_nodes=sum(one.context.nodes for one in solvers),
        region_users=solver.context.weights.covered,
        entries_read=walk.entries_read,
        round_trips=walk.round_trips,
        generation=generation.id,
    )
