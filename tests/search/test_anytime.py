"""What a search has in hand before it is finished, and that a finished one can be repeated."""

import dataclasses
import itertools
import math
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from helpers import cascading, hub_network, index_of, named, scattered, solve, solver_for
from oracle import World

from rics_neo4j import Query
from rics_neo4j.search import solve as solving
from rics_neo4j.search import strict
from rics_neo4j.util.clock import Clock


@pytest.fixture(scope="module")
def small():
    graph = cascading(nx.powerlaw_cluster_graph(60, 5, 0.7, 2))
    arcs = [(str(u), str(v), p) for u, v, p in graph.edges(data="probability")]
    return World({str(user): [] for user in graph}, arcs, directed=True), index_of(graph).packed


def assert_valid(world, packed, query, solution, best):
    assert best.upper_bound * (1 - 1e-9) <= solution.upper_bound < math.inf
    if solution.proven:
        assert solution.scores == pytest.approx(best.scores)
    for center, weights in named(packed, solution):
        assert query.relaxed or center in world.centers(set(weights), query)
        assert weights == pytest.approx({user: world.weight(user, query.target) for user in weights}, rel=1e-9)
    members = [user for community in solution.communities for user in community.members]
    assert not query.disjoint or len(members) == len(set(members))


KINDS = [{}, {"relaxed": True}, {"disjoint": True}]


@pytest.mark.parametrize("polls", [0, 1, 2, 3, 5, 8, 12, 17, 23, 30, 40, 60, 90, 140])
@pytest.mark.parametrize("kind", KINDS)
def test_an_answer_cut_short_is_valid_exact_and_bounded(small, polls, kind, monkeypatch, tiny_steps):
    """The clock runs out after so many looks at it, whatever the real time."""
    world, packed = small
    query = Query(target=["50", "51", "20"], size=7, top=2, **kind)
    best = solve(packed, query)[0]
    looks = itertools.count()
    monkeypatch.setattr(Clock, "expired", property(lambda clock: clock.deadline <= 30 and next(looks) >= polls))
    solution, _ = solve(packed, query)
    assert polls > 0 or not solution.proven
    assert_valid(world, packed, query, solution, best)


@pytest.mark.parametrize("kind", KINDS)
def test_every_draft_can_be_finished_after_the_deadline_and_keeps_its_communities(small, kind, tiny_steps):
    world, packed = small
    query = Query(target=["50", "51", "20"], size=7, top=2, **kind)
    best, count = solve(packed, query)[0], len(list(solver_for(packed, query).drafts()))
    assert count > 1
    for stop in range(count):
        solver = solver_for(packed, query)
        draft = next(itertools.islice(solver.drafts(), stop, None))
        solver.context.clock.deadline = 0
        solution = solver.finish(draft)
        assert set(solution.communities) == set(draft.communities)
        assert_valid(world, packed, query, solution, best)


@pytest.mark.parametrize("changes", [{}, {"size": 20}, {"k": 3, "radius": 3}, {"structure": "core"}, {"top": 5}])
def test_annealing_alone_finds_a_very_good_community(changes, monkeypatch):
    monkeypatch.setattr(strict, "run_work", lambda rules: 3e6)
    packed = hub_network(3000)
    query = Query(target=scattered(packed, 60), **changes)
    solver = solver_for(packed, query)
    first = next(solver.drafts())
    assert solver.context.nodes == 0
    assert len(first.communities) == query.top
    assert first.score > 0.97 * solve(packed, query)[0].upper_bound


def test_later_disjoint_communities_are_in_hand_while_the_first_is_being_proven(monkeypatch):
    monkeypatch.setattr(solving, "HARD_WORK", -1)
    packed = hub_network(3000)
    query = Query(target=scattered(packed, 60), size=20, top=3, disjoint=True)
    drafts = solver_for(packed, query).drafts()
    assert any(len(draft.communities) == 3 and draft.upper_bound > 1.01 * draft.score for draft in drafts)


def test_the_bound_falls_step_by_step():
    packed = hub_network(3000)
    drafts = list(solver_for(packed, Query(target=scattered(packed, 60), size=20)).drafts())
    bounds = [draft.upper_bound for draft in drafts]
    assert all(later <= earlier * (1 + 1e-9) for earlier, later in itertools.pairwise(bounds))
    assert len(set(bounds)) > 3


@pytest.mark.parametrize("tied_scores", [False, True])
def test_the_answer_and_the_work_do_not_depend_on_the_threads(monkeypatch, tied_scores):
    packed = hub_network(3000)
    if tied_scores:
        graph = nx.powerlaw_cluster_graph(400, 5, 0.7, 1)
        nx.set_edge_attributes(graph, 0.5, "probability")
        packed = index_of(graph).packed
    query = Query(target=scattered(packed, 3 if tied_scores else 300), top=4, size=12)
    results = []
    for threads in (1, 2, 5):
        with ThreadPoolExecutor(threads) as pool:
            monkeypatch.setattr("rics_neo4j.util.clock._workers", lambda pool=pool: pool)
            monkeypatch.setattr("rics_neo4j.influence.bidirectional.THREADS", threads)
            solution, context = solve(packed, query)
            results.append((dataclasses.astuple(solution), context.nodes, context.work))
    assert len(solution.communities) == 4
    assert results[0] == results[1] == results[2]


def test_a_large_relaxed_set_stops_growing_at_the_deadline(monkeypatch):
    packed = hub_network(3000)
    solver = solver_for(packed, Query(target=scattered(packed, 1000), relaxed=True, size=1500))
    solver.context.weights.tighten(packed.columns["by_id"])
    monkeypatch.setattr(Clock, "expired", property(lambda clock: clock.deadline <= 30))
    *_, last = solver.drafts()
    solution = solver.finish(last)
    assert not solution.proven
    assert 256 <= len(solution.communities[0].members) < 400
    monkeypatch.undo()
    assert solution.upper_bound >= solve(packed, solver._query)[0].scores[0]
