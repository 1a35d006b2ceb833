"""Run a query against one generation of an index, and put the result into users' terms."""

from dataclasses import replace

import numpy as np

from rics_neo4j.api.answer import Answer, Interrupted
from rics_neo4j.api.lists import Lists
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.advice import remarks
from rics_neo4j.insight.describe import describe
from rics_neo4j.insight.labels import Labels
from rics_neo4j.model.answer import Phases, Pruned, Stats
from rics_neo4j.search.matching import Roles, assign_roles
from rics_neo4j.search.solve import Draft, Solver
from rics_neo4j.search.warm import warm_up
from rics_neo4j.show.wording import standing
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.walk import Walk
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import running_account


def answer_query(
    connection: Connection, generation: Generation, packed: Packed, lists: Lists, notes: list[str]
) -> Answer:
    warm_up()
    query, clock = lists.plain, Clock()
    roles = assign_roles(packed, query)
    walk = Walk(connection, generation, packed, query, roles.target)
    solver = Solver(packed, query, roles, walk.vet, clock)
    target_seconds = clock.elapsed
    draft, interrupted = _search(solver)
    solution = solver.finish(draft)
    stats = _stats(generation, roles, solver, walk, target_seconds, clock.elapsed - target_seconds)
    labels = Labels(packed)
    # Whoever pressed Ctrl-C does not want to wait for more.
    described = replace(query, explain=False, simulate=0) if interrupted else query
    communities = describe(labels, described, roles.target, solution)
    answer = Answer(
        target=tuple(map(labels.id_of, packed.in_id_order(roles.target))),
        communities=communities,
        optimal=solution.optimal,
        upper_bound=solution.upper_bound,
        notes=(*notes, *lists.notes, *roles.notes, *remarks(query, roles, solver, solution, interrupted=interrupted)),
        seconds=clock.elapsed,
        stats=stats,
        query=lists.asked,
        names=labels.names,
        unknown=lists.unknown,
        index_built_at=generation.built_at,
    )
    if interrupted:
        raise Interrupted(answer)
    return answer


def _search(solver: Solver) -> tuple[Draft, bool]:
    """The last draft, and whether Ctrl-C made it the last. With no community to show, Ctrl-C is passed on."""
    latest: Draft | None = None
    try:
        with running_account("Searching") as say:
            for latest in solver.drafts():
                if latest.communities:
                    say(standing(latest.score, latest.upper_bound))
    except KeyboardInterrupt:
        if latest is None or not latest.communities:
            raise
        return latest, True
    assert latest is not None
    return latest, False


def _stats(
    generation: Generation, roles: Roles, solver: Solver, walk: Walk, target_seconds: float, solve_seconds: float
) -> Stats:
    searched = len(np.unique(np.concatenate([roles.target[:0], *solver.context.centers])))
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
        search_nodes=solver.context.nodes,
        region_users=solver.context.weights.covered,
        entries_read=walk.entries_read,
        round_trips=walk.round_trips,
        generation=generation.id,
    )
