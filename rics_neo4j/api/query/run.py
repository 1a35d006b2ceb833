"""Run a query against one generation of an index, and put the result into users' terms."""

from dataclasses import replace

import numpy as np

from rics_neo4j.api.answer import Answer, Interrupted
from rics_neo4j.api.inputs.resolve import Resolved
from rics_neo4j.api.query.alternatives import Alternatives
from rics_neo4j.api.query.findings import Findings
from rics_neo4j.api.query.search import by_size, for_each_size, search
from rics_neo4j.diffusion.forward import forecast
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.advice import remarks
from rics_neo4j.insight.describe import describe, joint_simulation
from rics_neo4j.insight.evaluate import evaluate
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.required import refuse_barred, refuse_unmet
from rics_neo4j.model.answer import Community, Phases, Pruned, Stats, worth_of
from rics_neo4j.model.query import Query, goal_of, is_sampled
from rics_neo4j.search.incumbents import TIE
from rics_neo4j.search.matching import Roles, assign_roles
from rics_neo4j.search.solve import Solution, Solver
from rics_neo4j.search.warm import warm_up
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.walk import Walk
from rics_neo4j.util.clock import Clock


def answer_query(
    connection: Connection, generation: Generation, packed: Packed, resolved: Resolved, notes: list[str]
) -> Answer:
    """Search, and describe the result. `notes` are what is known of the index's staleness."""
    warm_up(with_ties=not resolved.plain.relaxed or resolved.plain.compare)
    query, clock = resolved.plain, Clock()
    if query.without:
        packed = packed.without(packed.positions(query.without))
    as_stored, packed = packed, packed.scaled(query.probability_factor)
    roles = assign_roles(packed, query)
    refuse_barred(packed, query, roles)
    walk = Walk(connection, generation, packed, query, roles.valued.users, float(roles.valued.values.sum()))
    target_seconds = clock.elapsed
    findings = search(packed, by_size(query), roles, walk.vet, clock, [packed.members(query.members)])
    solver, sampled = findings.solvers[-1], is_sampled(query)
    refuse_unmet(query, findings.solutions[-1])
    solution, sizes = for_each_size(query, findings) if query.sizes else (findings.solutions[0], ())
    stats = _stats(generation, roles, findings.solvers, walk, target_seconds, clock.elapsed - target_seconds)
    labels = Labels(packed)
    if findings.interrupted:  # Whoever pressed Ctrl-C does not want to wait for more.
        query = replace(query, explain=False, simulate=0, shield=0, compare=False, forecast=False)
    communities = _described(labels, query, roles, solution, findings)
    answer = Answer(
        target=tuple(map(labels.id_of, packed.in_id_order(roles.target))),
        communities=communities,
        optimal=solution.proven and not sampled,
        upper_bound=solution.upper_bound,
        outcome_bound=max(findings.bounds) if sampled else None,
        at_stake=findings.at_stake,
        without_ties=None if query.members else findings.without_ties,
        **generation.provenance._asdict(),
        notes=(
            *notes,
            *resolved.notes,
            *roles.notes,
            *findings.notes,
            *remarks(query, roles, solver, solution, interrupted=findings.interrupted),
        ),
        seconds=0.0,
        stats=stats,
        query=resolved.asked,
        names=labels.names,
        unknown=resolved.unknown,
        index_built_at=generation.built_at,
        joint=joint_simulation(labels, query, roles.target, communities),
        sizes=sizes,
    )
    if query.members:
        answer = _evaluated(answer, labels, query, roles, findings)
    first = next(iter(answer.communities), None)
    if first and (query.forecast or query.explain):
        answer = _with_forecast(answer, labels, query, roles)
    if query.compare:
        alternatives = Alternatives(as_stored, labels, query, roles, first)
        best, proven = answer.best if query.members else first, findings.solutions[-1].proven
        answer = replace(answer, comparison=alternatives.rows(best, proven, answer.baselines))
    answer = replace(answer, seconds=clock.elapsed)
    if findings.interrupted:
        raise Interrupted(answer)
    return answer


def _described(
    labels: Labels, query: Query, roles: Roles, solution: Solution, findings: Findings
) -> tuple[Community, ...]:
    communities = describe(labels, query, roles, solution)
    if not is_sampled(query):
        return communities
    outcomes = (findings.worths[community.members] for community in solution.communities)
    return tuple(
        replace(community, outcome=outcome.mean, outcome_margin=outcome.margin)
        for community, outcome in zip(communities, outcomes, strict=True)
    )


def _with_forecast(answer: Answer, labels: Labels, query: Query, roles: Roles) -> Answer:
    """Add what the opening goes by: the first set's reach, unless that has been simulated; and its baselines."""
    from rics_neo4j.api.query.baselines import baselines_for

    first = answer.communities[0]
    if not first.simulation and not goal_of(query).immunizes:
        members = labels.packed.positions([member.id for member in first.members])
        answer = replace(answer, forecast=forecast(labels.packed, members, roles.target, query.seed))
        if answer.forecast is None and not is_sampled(query):  # Cascades are so large that any would take too long.
            return answer
    return replace(answer, baselines=baselines_for(labels, query, roles, first, answer.at_stake))


def _evaluated(answer: Answer, labels: Labels, query: Query, roles: Roles, findings: Findings) -> Answer:
    """The answer for the user's own set, with the best community beside it."""
    solution = findings.solvers[-1].scored(labels.packed.members(query.members))
    why_not, center = evaluate(labels.packed, query, roles, solution.weights)
    (own,) = _described(
        labels, query, roles, replace(solution, communities=[solution.communities[0]._replace(center=center)]), findings
    )
    best = next(iter(answer.communities), None)
    if not why_not and worth_of(own) > (worth_of(best) if best else 0.0):  # The search was cut short, or it is a tie.
        best = own
    upper_bound = max(answer.upper_bound, best.score if best else 0.0)
    optimal = answer.optimal and not why_not and own.score >= upper_bound * (1 - TIE) > 0
    return replace(
        answer,
        communities=(own,),
        joint=own.simulation,
        optimal=optimal,
        upper_bound=upper_bound,
        outcome_bound=answer.outcome_bound and max(answer.outcome_bound, worth_of(best) if best else 0.0),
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
