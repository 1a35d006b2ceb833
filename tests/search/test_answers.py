"""Whole answers against enumeration, without a server."""

import dataclasses
import itertools
import random

import networkx as nx
import pytest
from helpers import index_of, named, solve
from oracle import World, hub_world, random_query, random_world, scattered_query, with_terms

from rics_neo4j import Query
from rics_neo4j.search import strict
from rics_neo4j.search.rounds import Rounds


@pytest.fixture(params=["both", "by center", "by anchor"])
def forests(request, monkeypatch, no_heuristic):
    """Either forest must be right on its own."""
    keep = {"both": slice(None), "by center": slice(1), "by anchor": slice(-1, None)}[request.param]
    monkeypatch.setattr(strict, "Rounds", lambda context, subgraph, forests: Rounds(context, subgraph, forests[keep]))


def check_world(seed):
    make_world, make_query = (hub_world, scattered_query) if seed % 2 else (random_world, random_query)
    world, draw = make_world(seed), random.Random(seed)
    packed = index_of(world.as_networkx(), leaf_size=4).packed
    for turn in range(10):
        asked = make_query(world, draw)
        query = Query(**with_terms(world, asked, draw) if turn >= 5 else asked)
        solution, _ = solve(packed, query)
        assert solution.proven
        world.check(query, named(packed, solution))


@pytest.mark.parametrize("seed", range(80))
def test_answers_equal_enumeration(seed):
    check_world(seed)


@pytest.mark.parametrize("seed", range(80, 160))
def test_answers_equal_enumeration_in_small_steps(seed, tiny_steps):
    check_world(seed)


@pytest.mark.parametrize("seed", range(160, 200))
def test_the_exact_search_alone_equals_enumeration(seed, tiny_steps, forests):
    check_world(seed)


def test_a_clique_larger_than_the_link_and_the_stored_trussness():
    graph = nx.complete_graph(270)
    graph.add_edge(0, "t")
    nx.set_edge_attributes(graph, 0.5, "probability")
    packed = index_of(graph, max_radius=1).packed
    query = Query(target=["t"], k=260, size=260, radius=1)
    solution, _ = solve(packed, query)
    assert solution.proven
    assert solution.upper_bound == pytest.approx(0.5 + 259 * 0.25)
    assert solve(packed, dataclasses.replace(query, k=271, size=300))[0].communities == []


def connected_sets(ties, size):
    """Every connected set of 2 to `size` users, once."""
    level = {frozenset([user]) for user in ties}
    for _ in range(size - 1):
        level = {members | {other} for members in level for user in members for other in ties[user] - members}
        yield from level


@pytest.mark.parametrize("seed", range(8))
def test_overlapping_cliques_against_all_connected_sets(seed, forests):
    """Larger and sparser than the worlds above: here far members need paths, and heavy ones light helpers."""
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
        assert solution.scores == pytest.approx([sum(map(weight.get, s)) for s in best], rel=1e-9)
