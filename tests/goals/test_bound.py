"""The bound on what any set is worth, and each of its steps, against exact expectations."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest
from cascades import Cascades, coin_world
from helpers import cascading, hub_network, index_of, scattered
from oracle import World
from scipy import stats
from test_choices import chosen
from test_samples import GOALS, samples_for

from rics_neo4j import Query
from rics_neo4j.diffusion.sampler import Part
from rics_neo4j.diffusion.upstream import upstream_bounds
from rics_neo4j.goals import choose
from rics_neo4j.goals.bound import with_confidence
from rics_neo4j.goals.samples import Samples


def sparse_world(seed):
    """Weighted cascade or lower, with few enough uncertain arcs to list every draw."""
    draw = random.Random(seed)
    graph = nx.gnm_random_graph(8, 7, seed).to_directed() if seed % 2 else nx.gnm_random_graph(8, 13, seed, True)
    edges = [(f"u{u}", f"u{v}", draw.choice([1, 1, 0.7]) / graph.in_degree[v]) for u, v in graph.edges]
    return World({f"u{user}": [] for user in graph}, edges, directed=True)


@pytest.mark.parametrize("goal", [*GOALS, {"goal": "protect", "uptake": 0.6}])
@pytest.mark.parametrize("seed", range(4))
def test_tangents_bound_every_set_and_touch_the_set_at_which_they_are_taken(seed, goal):
    packed = index_of(coin_world(seed).as_networkx()).packed
    samples, users = samples_for(packed, Query(target=["u0", "u1"], target_values={"u1": 2.5}, **goal), 900)
    draw = np.random.default_rng(seed)
    parts = [samples.tangent(draw.random(9) * (draw.random(9) < 0.6), Part(number, 3)) for number in range(3)]
    constant, slopes = (sum(column) for column in zip(*parts, strict=True))
    for size in (1, 2, 3):
        for members in map(list, itertools.combinations(users.tolist(), size)):
            worth = samples.estimate(members).mean
            assert worth <= constant + slopes[members].sum() + 1e-9
            own = samples.tangent(np.isin(range(9), members).astype(float), Part())
            assert own.constant == pytest.approx(worth) and not own.slopes[members].any()


def test_a_tangent_follows_the_shortest_path():
    """Of the two ways to t, the one through a is too long only together with b."""
    arcs = [("s", "a"), ("a", "b"), ("b", "t"), ("s", "c"), ("c", "d"), ("d", "e"), ("e", "t")]
    packed = index_of(nx.DiGraph([(*arc, {"probability": 1.0}) for arc in arcs])).packed
    samples, _ = samples_for(packed, Query(target=["t"], goal="protect", sources=["s"]), 24)
    for shares, credited in (([0.3, 0.3, 0.5], "cde"), ([0.3, 0.3, 0.7], "ab"), ([0.5, 0.5, 1], "")):
        lengths = np.zeros(len(packed))
        lengths[packed.positions(["a", "b", "d"])] = shares
        constant, slopes = samples.tangent(lengths, Part())
        assert ("".join(sorted(packed.ids_of(np.flatnonzero(slopes > 0.5)))), constant) == (credited, not credited)


@pytest.mark.parametrize("seed", range(24))
def test_upstream_times_reach_bounds_what_a_member_saves(seed):
    world = sparse_world(seed)
    packed, cascades = index_of(world.as_networkx()).packed, Cascades(world)
    upstream = dict(zip(packed.texts("id"), upstream_bounds(packed), strict=True))
    for user, bound in upstream.items():
        assert sum(cascades.reached(Query(target=[user]), [source]) for source in upstream) <= bound
    query = Query(target=["u0", "u1"], goal="protect")
    for members in itertools.combinations(sorted(upstream)[2:], 2):
        by_walks = sum(upstream[user] * cascades.reached(query, [user]) for user in members) / 6
        assert cascades.worth(query, set(members)) <= by_walks + 1e-12


def test_walks_are_exact_on_a_tree_and_say_nothing_where_outbreaks_grow():
    star = index_of(nx.Graph([("hub", leaf, {"probability": 0.5}) for leaf in range(40)])).packed
    assert upstream_bounds(star)[star.positions(["hub", "0"])] == pytest.approx([21, 1.5 + 39 / 4], rel=0.03)
    dense = nx.random_regular_graph(6, 200, seed=1)
    for probability in (0.21, 0.5, 1.0):
        nx.set_edge_attributes(dense, probability, "probability")
        assert upstream_bounds(index_of(dense).packed) is None


@pytest.mark.parametrize("distance", [0, 1])
@pytest.mark.parametrize("seed", range(4))
def test_the_bound_holds_where_outbreaks_seldom_get_to_the_target(seed, distance):
    world = sparse_world(seed)
    world = World(world.keywords | {f"x{n}": [] for n in range(50)}, world.edges, directed=True)
    query = Query(target=["u0", "u1"], goal="protect", relaxed=True, size=2, min_distance=distance, time_limit=5)
    cascades, users = Cascades(world), [f"u{n}" for n in range(2 * distance, 8)]
    best = max(cascades.worth(query, set(members)) for members in itertools.combinations(users, 2))
    assert chosen(index_of(world.as_networkx()).packed, query)[1].bounds[0] >= best


def test_the_bound_is_of_use_on_a_large_sparse_network(monkeypatch):
    """By samples alone it is over twice as high."""
    monkeypatch.setattr(choose, "MEMORY", 4 << 20)
    packed = index_of(cascading(nx.random_regular_graph(4, 30_000, seed=1))).packed
    sets, found = chosen(packed, Query(target=scattered(packed, 20), goal="protect", relaxed=True))
    assert 0.5 * found.bounds[0] < sets[0][1].mean < found.bounds[0]


def test_the_bound_is_of_use_where_contacts_are_dense():
    graph = nx.gnm_random_graph(60, 900, seed=1)
    nx.set_edge_attributes(graph, 0.07, "probability")
    query = Query(target=range(10), goal="protect", relaxed=True, size=12, time_limit=10)
    sets, found = chosen(index_of(graph).packed, query)
    assert 0.64 * found.bounds[0] < sets[0][1].mean < found.bounds[0]


@pytest.mark.parametrize(("hits", "draws"), [(0, 50), (3, 50), (49, 50), (700, 100_000)])
def test_the_confidence_bound_is_a_little_above_the_exact_one_for_coins(hits, draws):
    exact = stats.beta.ppf(0.99, hits + 1, draws - hits)
    ours = with_confidence(7 * hits / draws, 7, draws, 0.01) / 7
    assert exact * (1 - 1e-6) <= ours <= exact + (exact - hits / draws) / 2 and not math.isnan(ours)


def test_a_longer_time_limit_buys_more_samples_only_while_the_choice_is_not_sharp(monkeypatch):
    drawn, draw = [], Samples.draw
    monkeypatch.setattr(Samples, "draw", lambda self, *more: (draw(self, *more), drawn.append(len(self)))[0])
    monkeypatch.setattr(choose, "SECONDS_OF_USUAL_EFFORT", 1e5)
    packed = hub_network(3000)

    def most_drawn(sharpness, time_limit):
        monkeypatch.setattr(choose, "SHARPNESS", sharpness)
        drawn.clear()
        chosen(packed, Query(target=scattered(packed, 700), goal="reach", relaxed=True, size=2, time_limit=time_limit))
        return max(drawn)

    assert most_drawn(0.02, 1e5) == most_drawn(0.02, 2e5)
    assert most_drawn(1e-4, 2e5) > 1.7 * most_drawn(1e-4, 1e5)
