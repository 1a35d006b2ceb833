"""Run a query against one generation of an index, and put the result into users' terms."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rics_neo4j.api.answer import Answer, Interrupted
from rics_neo4j.api.inputs.resolve import Resolved
from rics_neo4j.api.preparing import warm_up
from rics_neo4j.api.query.alternatives import Alternatives
from rics_neo4j.api.query.findings import Findings
from rics_neo4j.api.query.search import by_size, for_each_size, search
from rics_neo4j.diffusion.forward import forecast
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.advice import remarks, size_binds
from rics_neo4j.insight.describe import describe, elaborate, joint_simulation
from rics_neo4j.insight.evaluate import evaluate
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.required import refuse_barred, refuse_unmet
from rics_neo4j.model.answer import Community, Phases, Pruned, Stats, worth_of
from rics_neo4j.model.query import Query, goal_of, is_sampled
from rics_neo4j.search.incumbents import TIE, Members, Worth
from rics_neo4j.search.matching import Roles, assign_roles
from rics_neo4j.search.solve import Solution, Solver
from rics_neo4j.show.wording import rests_on_a_guess
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.walk import Walk
from rics_neo4j.util.clock import Clock

_CUT_SHORT = "The search was complete. Ctrl-C cut short the rest of what was asked for."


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
    labels = Labels(packed, resolved.names)
    communities = _described(labels, query, solution, findings)
    # A bound allows for the samples' bad luck, which can take it above everything.
    most = findings.at_stake or math.inf
    answer = Answer(
        target=tuple(map(labels.id_of, packed.in_id_order(roles.target))) if roles.lists_target else (),
        target_size=len(roles.target),
        size_binds=size_binds(query, roles, len(communities[0].members) if communities else 0),
        communities=communities,
        optimal=solution.proven and not sampled,
        upper_bound=solution.upper_bound,
        outcome_bound=min(max(findings.bounds), most) if sampled else None,
        at_stake=findings.at_stake,
        without_ties=None if query.members else findings.without_ties,
        **generation.provenance._asdict(),
        notes=(
            *notes,
            *resolved.notes,
            *roles.notes,
            *findings.notes,
            *remarks(query, roles, solver, solution, interrupted=findings.interrupted, hurried=findings.hurried),
        ),
        seconds=0.0,
        stats=stats,
        query=resolved.asked,
        names=labels.names,
        unknown=resolved.unknown,
        index_built_at=generation.built_at,
        sizes=tuple(replace(one, outcome_bound=one.outcome_bound and min(one.outcome_bound, most)) for one in sizes),
    )
    if query.members:
        answer = _evaluated(answer, labels, query, roles, findings)
    if query.costs is not None:
        members = {member.id for community in answer.communities for member in community.members}
        answer = replace(answer, unpriced=tuple(sorted(members - query.costs.keys())))
    if findings.interrupted:  # Whoever pressed Ctrl-C does not want to wait for more.
        raise Interrupted(replace(answer, seconds=clock.elapsed))
    try:
        for fuller in _completed(answer, as_stored, labels, query, roles, findings.solutions[-1].proven):
            answer = fuller
    except KeyboardInterrupt:
        raise Interrupted(replace(answer, notes=(*answer.notes, _CUT_SHORT), seconds=clock.elapsed)) from None
    return replace(answer, seconds=clock.elapsed)


def _completed(
    answer: Answer, as_stored: Packed, labels: Labels, query: Query, roles: Roles, proven: bool
) -> Iterator[Answer]:
    """The answer with more and more of what was asked for besides the search."""
    shown = elaborate(labels, query, roles, (*answer.communities, *filter(None, [answer.best])))
    communities, best = shown[: len(answer.communities)], shown[-1] if answer.best else None
    yield (answer := replace(answer, communities=communities, best=best))
    yield (answer := replace(answer, joint=joint_simulation(labels, query, roles, communities)))
    first = next(iter(communities), None)
    if first and (query.forecast or query.explain or query.opening):
        yield (answer := _with_forecast(answer, labels, query, roles))
    if query.compare:
        alternatives = Alternatives(as_stored, labels, query, roles, first)
        yield replace(answer, comparison=alternatives.rows(best if query.members else first, proven, answer.baselines))


def _described(labels: Labels, query: Query, solution: Solution, findings: Findings) -> tuple[Community, ...]:
    communities = describe(labels, query, solution)
    if not is_sampled(query):
        return communities
    return tuple(
        _with_outcome(labels, community, found.members, findings.worths[found.members])
        for community, found in zip(communities, solution.communities, strict=True)
    )


def _with_outcome(labels: Labels, community: Community, users: Members, outcome: Worth) -> Community:
    gains = dict(zip(map(labels.id_of, users), outcome.gains, strict=False))
    members = tuple(replace(member, gain=gains.get(member.id)) for member in community.members)
    return replace(community, members=members, outcome=outcome.mean, outcome_margin=outcome.margin)


def _with_forecast(answer: Answer, labels: Labels, query: Query, roles: Roles) -> Answer:
    """Add what the opening goes by: the first set's reach, unless that has been simulated; and its baselines."""
    from rics_neo4j.api.query.baselines import baselines_for

    first = answer.communities[0]
    # Under a guess the opening has no head count. But where influence does not fade, the forecast is also a trial.
    is_unused = not (query.forecast or query.explain) and rests_on_a_guess(answer) and labels.packed.fades
    if not first.simulation and not goal_of(query).immunizes and not is_unused:
        members = labels.packed.positions([member.id for member in first.members])
        answer = replace(answer, forecast=forecast(labels.packed, members, roles, query.seed))
        if answer.forecast is None and not is_sampled(query):  # Cascades are so large that any would take too long.
            return answer
    return replace(answer, baselines=baselines_for(labels, query, roles, first, answer.at_stake))


def _evaluated(answer: Answer, labels: Labels, query: Query, roles: Roles, findings: Findings) -> Answer:
    """The answer for the user's own set, with the best community beside it."""
    solution = findings.solvers[-1].scored(labels.packed.members(query.members))
    why_not, center = evaluate(labels.packed, query, roles, solution.weights)
    (own,) = _described(
        labels, query, replace(solution, communities=[solution.communities[0]._replace(center=center)]), findings
    )
    best = next(iter(answer.communities), None)
    if not why_not and worth_of(own) > (worth_of(best) if best else 0.0):  # The search was cut short, or it is a tie.
        best = own
    upper_bound = max(answer.upper_bound, best.score if best else 0.0)
    optimal = answer.optimal and not why_not and own.score >= upper_bound * (1 - TIE) > 0
    return replace(
        answer,
        communities=(own,),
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
