"""The search against enumeration, without a server."""

import dataclasses
import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from helpers import index_of, named, solve
from oracle import World, random_query, random_world

from rics_neo4j import Query
from rics_neo4j.clock import Clock
from rics_neo4j.search import scales, strict
from rics_neo4j.search.arena import Rules
from rics_neo4j.search.centers import ball_bounds
from rics_neo4j.search.weights import influences, sharpen, weigh
from rics_neo4j.ties import EVERYONE, within


@pytest.fixture
def tiny_steps(monkeypatch):
    """Make small graphs go through what large ones do: several regions, and searches that are put off."""
    monkeypatch.setattr(scales, "FIRST_REGION", 4)
    monkeypatch.setattr(scales, "REGION_PER_TARGET", 1)
    monkeypatch.setattr(scales, "GROWTH", 2)
    monkeypatch.setattr(scales, "WHOLE_SHARE", 1)
    monkeypatch.setattr(strict, "_SCOUTS", 1)
    monkeypatch.setattr(strict, "_CROWD", 2)
    monkeypatch.setattr(strict, "_FIRST_EFFORT", 1)


def check_world(seed):
    world, draw = random_world(seed), random.Random(seed)
    packed = index_of(world.as_networkx(), leaf_size=4).packed
    for _ in range(8):
        query = Query(**random_query(world, draw))
        solution, _ = solve(packed, query)
        assert solution.optimal
        world.check(query, named(packed, solution))


@pytest.mark.parametrize("seed", range(120))
def test_answers_equal_enumeration(seed):
    check_world(seed)


@pytest.mark.parametrize("seed", range(120, 300))
def test_answers_equal_enumeration_in_small_steps(seed, tiny_steps):
    check_world(seed)


@pytest.mark.parametrize("seed", range(40))
def test_weights_lie_between_their_bounds_for_every_region(seed):
    world = random_world(seed, users=24)
    packed = index_of(world.as_networkx()).packed
    ids = random.Random(seed).sample(list(world.keywords), 18 if seed % 4 == 0 else 2)
    target = np.array(packed.find_all(ids), np.int32)
    true = np.array([world.weight(user, ids) for user in packed.texts("id")])
    for limit in range(1, 25):
        weights = weigh(packed, target, limit, Clock())
        assert np.all(weights.lower <= true[weights.users] * (1 + 1e-12))
        assert np.all(true[weights.users] <= weights.upper * (1 + 1e-12))
        assert np.all(np.delete(true, weights.users) <= weights.beyond * (1 + 1e-12))
        if weights.paths is not None:
            met = sharpen(packed, weights.paths, np.arange(24, dtype=np.int32), Clock())
            assert met[~np.isnan(met)] == pytest.approx(true[~np.isnan(met)], rel=1e-12, abs=0)
    assert weights.exact
    assert influences(packed, weights.users, target, Clock()).sum(axis=1) == pytest.approx(true, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(20))
def test_a_ball_bound_is_the_sum_of_the_heaviest_in_the_ball(seed):
    packed = index_of(nx.gnm_random_graph(60, 100, seed)).packed
    weights = np.random.default_rng(seed).random(60)
    rules, rest = Rules(1, 0, 1 + seed % 3, 2 + seed % 5), 0.4
    heavy = np.argsort(-weights)[: (weights > rest).sum()].astype(np.int32)
    bounds = dict(zip(*Clock().run(ball_bounds, packed.ties, EVERYONE, heavy, weights, rest, rules), strict=True))
    for center in range(60):
        ball = within(packed.ties, EVERYONE, np.array([center], np.int32), rules.radius)[0]
        best = sorted([*weights[ball], *[rest] * rules.size])[-rules.size :]
        assert bounds.get(center, rest * rules.size) == pytest.approx(sum(best))


def small_world(users, seed, probability=None):
    graph, draw = nx.powerlaw_cluster_graph(users, 5, 0.7, seed), random.Random(seed)
    nx.set_edge_attributes(
        graph, {edge: probability or 0.3 + 0.3 * draw.random() for edge in graph.edges}, "probability"
    )
    return graph


def test_the_answer_does_not_depend_on_the_threads(monkeypatch, tiny_steps):
    from concurrent.futures import ThreadPoolExecutor

    packed = index_of(small_world(400, 1, probability=0.5)).packed
    query = Query(target=[str(user) for user in range(200, 260)], top=4, size=8)
    solutions = []
    for threads in (1, 2, 5):
        with ThreadPoolExecutor(threads) as pool:
            monkeypatch.setattr("rics_neo4j.clock._workers", lambda pool=pool: pool)
            solutions.append(solve(packed, query)[0])
    assert len(solutions[0].communities) == 4
    assert solutions[0] == solutions[1] == solutions[2]


@pytest.mark.parametrize("polls", [0, 1, 2, 3, 5, 8, 12, 17, 23, 30, 40, 60])
@pytest.mark.parametrize("relaxed", [False, True])
def test_an_answer_cut_short_is_valid_exact_and_bounded(polls, relaxed, monkeypatch, tiny_steps):
    """The clock runs out after so many looks at it, whatever the real time, until the final scoring."""
    graph = small_world(60, 2)
    world = World({str(u): [] for u in graph}, [(str(u), str(v), p) for u, v, p in graph.edges(data="probability")])
    packed = index_of(graph).packed
    query = Query(target=["50", "51"], size=7, top=2, relaxed=relaxed)
    best = solve(packed, query)[0]
    looks = iter(range(10**9))
    monkeypatch.setattr(Clock, "expired", property(lambda clock: clock.deadline <= 30 and next(looks) >= polls))
    solution, _ = solve(packed, query)
    assert best.upper_bound * (1 - 1e-9) <= solution.upper_bound < math.inf
    assert polls > 0 or not solution.optimal
    if solution.optimal:
        assert list(map(solution.score, solution.communities)) == pytest.approx(list(map(best.score, best.communities)))
    for center, weights in named(packed, solution):
        assert relaxed or center in world.centers(set(weights), query)
        assert weights == pytest.approx({user: world.weight(user, query.target) for user in weights}, rel=1e-9)


def test_a_clique_larger_than_the_link_and_the_stored_trussness():
    graph = nx.complete_graph(270)
    graph.add_edge(0, "t")
    nx.set_edge_attributes(graph, 0.5, "probability")
    packed = index_of(graph, max_radius=1).packed
    query = Query(target=["t"], k=260, size=260, radius=1)
    solution, _ = solve(packed, query)
    assert solution.optimal
    assert solution.upper_bound == pytest.approx(0.5 + 259 * 0.25)
    assert solve(packed, dataclasses.replace(query, k=271, size=300))[0].communities == []


def connected_sets(ties, size):
    """Every connected set of 2 to `size` users, once."""
    level = {frozenset([user]) for user in ties}
    for _ in range(size - 1):
        level = {members | {other} for members in level for user in members for other in ties[user] - members}
        yield from level


@pytest.mark.parametrize("seed", range(12))
def test_overlapping_cliques_against_all_connected_sets(seed):
    """Larger and sparser than the worlds above: here far members need gates, and heavy ones light helpers."""
    draw = random.Random(seed)
    ids = [f"u{number}" for number in range(19)]
    groups = [
        draw.sample(ids[start : start + 7], draw.choice([2, 3, 4, 4]))
        for start in range(14)
        for _ in range(1 + start % 2)
    ]
    edges = [(u, v, 0.01) for group in groups for u, v in itertools.combinations(group, 2)]
    world = World(
        {user: [] for user in [*ids, "t"]}, edges + [(user, "t", draw.random() ** 3) for user in ids], directed=True
    )
    packed = index_of(world.as_networkx()).packed
    weight = {user: world.weight(user, ["t"]) for user in ids}
    sets = sorted(connected_sets({u: world.ties[u] - {"t"} for u in ids}, 8), key=lambda s: -sum(map(weight.get, s)))
    for k, radius, size, structure in [
        (3, 2, 7, "truss"),
        (4, 2, 8, "truss"),
        (4, 3, 8, "truss"),
        (4, 2, 6, "truss"),
        (3, 2, 8, "core"),
    ]:
        query = Query(target=["t"], k=k, radius=radius, size=size, top=3, structure=structure)
        best = itertools.islice((s for s in sets if len(s) <= size and world.centers(s, query)), 3)
        solution, _ = solve(packed, query)
        assert list(map(solution.score, solution.communities)) == pytest.approx(
            [sum(map(weight.get, s)) for s in best], rel=1e-9
        )
