"""Networks of some thousand users, where paths are long and passes stop short, against SciPy's weights."""

import math
import random

import networkx as nx
import numpy as np
import pytest
from helpers import index_of, solve
from scipy.sparse import csgraph

from rics_neo4j import Query
from rics_neo4j.influence import exact, truncated
from rics_neo4j.influence.region_weights import weigh_region
from rics_neo4j.influence.target import valued_alike
from rics_neo4j.util.clock import Clock

SHAPES = {
    "tree": lambda n, seed: nx.full_rary_tree(2, n),
    "ring": lambda n, seed: nx.newman_watts_strogatz_graph(n, 2, 0.02, seed),
    "chain": lambda n, seed: nx.path_graph(n),
    "hubs": lambda n, seed: nx.barabasi_albert_graph(n, 2, seed),
    "parts": lambda n, seed: nx.disjoint_union_all([nx.cycle_graph(n // 2), nx.star_graph(n // 4), nx.empty_graph(9)]),
}
PROBABILITIES = {
    "near 0": lambda draw: 10 ** draw.uniform(-30, -3),
    "half": lambda draw: 0.5,
    "above half": lambda draw: draw.uniform(0.55, 0.7),
    "near 1": lambda draw: draw.uniform(0.999, 1),
    "extreme": lambda draw: draw.choice([1e-200, 1e-9, 1.0, 1.0, 1.0]),
}


def with_probabilities(graph, probability):
    nx.set_edge_attributes(graph, {edge: probability() for edge in graph.edges}, "probability")
    return graph


def scipy_weights(graph, values):
    lengths = nx.to_scipy_sparse_array(graph, range(len(graph)), weight="probability").T.tocsr()
    lengths.data = np.maximum(-np.log(lengths.data), 1e-300)
    lengths.indices, lengths.indptr = lengths.indices.astype(np.int32), lengths.indptr.astype(np.int32)
    influence = np.exp(-csgraph.dijkstra(lengths, indices=list(values)))
    return np.array(list(values.values())) @ np.where(influence < 1e-308, 0, influence)


@pytest.mark.parametrize("probability", PROBABILITIES)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_best_triangle_and_the_heaviest_users(shape, probability):
    draw = random.Random(f"{shape} {probability}")
    graph = SHAPES[shape](draw.randint(3000, 9000), draw.randrange(99))
    for middle in draw.sample([user for user in graph if graph.degree[user] > 1], 4):
        graph.add_edge(*list(graph[middle])[-2:])
    triangles = [clique for clique in nx.enumerate_all_cliques(graph) if len(clique) == 3]
    graph = graph.to_directed() if draw.random() < 0.5 else graph
    packed = index_of(with_probabilities(graph, lambda: PROBABILITIES[probability](draw)), max_radius=1).packed
    for length in (1, 1, 1, 3, 40, 300):
        values = {user: draw.choice([1, 1, 0.25, 70]) for user in draw.sample(list(graph), length)}
        weights = scipy_weights(graph, values)
        weights[list(values)] = -np.inf
        asked = {"target": list(values), "target_values": values, "k": 3, "size": 3}
        for relaxed, best in ((False, weights[triangles].sum(axis=1).max()), (True, sum(np.sort(weights)[-3:]))):
            solution, _ = solve(packed, Query(**asked, relaxed=relaxed))
            assert solution.proven
            assert solution.scores == pytest.approx([best] * bool(best > 0), rel=1e-9, abs=0)
            for user, weight in solution.weights.items():
                assert weight == pytest.approx(weights[int(packed.id_of(user))], rel=1e-9, abs=0)


def test_long_paths_near_1_end_in_dijkstras_search():
    """Bellman-Ford alone would pass over each arc of this ring hundreds of times."""
    draw = random.Random(0)
    graph = with_probabilities(nx.watts_strogatz_graph(9000, 6, 0), lambda: draw.uniform(0.999, 1))
    packed, values = index_of(graph, max_radius=1).packed, dict.fromkeys(range(0, 9000, 700), 1.0)
    bounds = weigh_region(packed, valued_alike(packed.positions(list(map(str, values)))), 9000, Clock()).bounds
    assert bounds.lower == pytest.approx(scipy_weights(graph, values)[list(map(int, packed.texts("id")))], rel=1e-9)


@pytest.mark.parametrize("probability", ["above half", "near 1", "extreme"])
@pytest.mark.parametrize("shape", ["ring", "hubs", "parts"])
def test_sweeps_over_a_large_network_give_exact_weights(shape, probability, monkeypatch):
    monkeypatch.setattr(exact, "LARGE_NETWORK", 0)
    draw = random.Random(f"{shape} {probability}")
    graph = with_probabilities(SHAPES[shape](2000, 1).to_directed(), lambda: PROBABILITIES[probability](draw))
    packed, values = index_of(graph, max_radius=1).packed, dict.fromkeys(draw.sample(list(graph), 200), 1.0)
    users = draw.sample([user for user in graph if user not in values], 20)
    target = valued_alike(packed.positions(list(map(str, values))))
    weights = exact.exact_weights(packed, packed.positions(list(map(str, users))), target)
    assert weights == pytest.approx(scipy_weights(graph, values)[users], rel=1e-9, abs=0)


def test_the_only_community_lies_beyond_the_first_pass():
    graph = nx.balanced_tree(2, 12)
    graph.add_edges_from([(1, 2), (8189, 8190)])
    solution, _ = solve(index_of(with_probabilities(graph, lambda: 0.5)).packed, Query(target=[0], k=3))
    assert (solution.scores, solution.proven) == ([0.0009765625], True)


@pytest.mark.parametrize(("length", "scores"), [(1300, [0.6**1297 * 2.2]), (1600, [])])
def test_a_negligible_path_counts_as_none(length, scores):
    graph = nx.path_graph(length)
    graph.add_edge(length - 1, length - 3)
    solution, _ = solve(index_of(with_probabilities(graph, lambda: 0.6)).packed, Query(target=[0], k=3))
    assert solution.proven and solution.scores == pytest.approx(scores, rel=1e-9, abs=0)


def test_a_truncated_search_follows_each_arc_once_and_stops_within_it():
    draw = random.Random(0)
    packed = index_of(with_probabilities(SHAPES["hubs"](3000, 0), lambda: draw.uniform(0.999, 1))).packed

    def arcs(allowance=math.inf, stopped=False):
        return truncated.search_backwards(
            truncated._network_of(packed),
            truncated._new_scratch(packed),
            valued_alike(np.array([5], np.int32)),
            0.3,
            allowance,
            np.zeros(len(packed), truncated._SUMS),
            np.full(1, stopped, np.uint8),
        )

    assert arcs() == len(packed.outward)
    assert arcs(allowance=1000.0) <= 1000 + packed.columns["degrees"].max()
    assert arcs(stopped=True) == 0
