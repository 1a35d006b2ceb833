"""Lists of ties against NetworkX, and the shortcuts that a large network is partitioned by."""

import random

import networkx as nx
import numpy as np
import pytest
from helpers import index_of, solve

from rics_neo4j import Query
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.index import build, coarse, metis
from rics_neo4j.index.adjacency import renumbered, thinned, ties_of


def lists_of(ties):
    return [part.tolist() for part in np.split(ties.neighbors, ties.starts[1:-1])]


def ties_in(graph):
    network, _ = read_network(graph, None, ReadOptions(probability=0.5))
    return ties_of(len(network.ids), network.sources, network.targets)


@pytest.mark.parametrize("directed", [False, True])
def test_renumbered_ties_are_sorted_and_keep_their_probabilities(directed):
    draw, graph = random.Random(1), nx.gnp_random_graph(60, 0.15, seed=1, directed=directed)
    graph.add_node(60)
    nx.set_edge_attributes(graph, {edge: draw.random() for edge in graph.edges}, "probability")
    network, _ = read_network(graph)
    order = np.array(draw.sample(range(61), 61), np.int32)
    ties, outward, inward = renumbered(network, ties_of(61, network.sources, network.targets), order)
    matrix = nx.to_numpy_array(graph, [int(network.ids[user]) for user in order], weight="probability")
    owners, neighbors = np.nonzero(matrix + matrix.T)
    assert lists_of(ties) == [neighbors[owners == user].tolist() for user in range(61)]
    assert outward.tolist() == matrix[owners, neighbors].tolist()
    assert inward.tolist() == matrix[neighbors, owners].tolist()


def test_thinning_keeps_the_ties_to_the_least_connected():
    ties = ties_in(nx.barabasi_albert_graph(200, 5, seed=1))
    full = lists_of(ties)
    expected = nx.empty_graph(200)
    for user, neighbors in enumerate(full):
        expected.add_edges_from((user, other) for other in sorted(neighbors, key=lambda v: len(full[v]))[:2])
    degrees = [sorted(len(full[other]) for other in neighbors)[:2] for neighbors in lists_of(thinned(ties, 2))]
    assert degrees == [sorted(len(full[other]) for other in expected[user])[:2] for user in range(200)]
    assert len(thinned(ties, 2).neighbors) <= 2 * 2 * 200 < len(ties.neighbors)


@pytest.mark.parametrize("own_process", [False, True])
def test_a_coarse_split_is_even_and_cuts_few_ties(own_process, monkeypatch):
    monkeypatch.setattr(metis, "IN_PROCESS_TIES", 0 if own_process else 10**9)
    graph = nx.disjoint_union(nx.ring_of_cliques(150, 8), nx.path_graph(2800))
    ties = ties_in(graph)
    parts = coarse.split(ties, 4)
    assert np.bincount(parts).max() < 1.1 * len(graph) / 4
    assert (np.repeat(parts, np.diff(ties.starts)) != parts[ties.neighbors]).sum() < 100


def test_the_shortcuts_change_no_score(monkeypatch):
    graph = nx.powerlaw_cluster_graph(3000, 4, 0.7, seed=1)
    nx.set_edge_attributes(graph, 0.2, "probability")
    usual = index_of(graph, fanout=4)
    monkeypatch.setattr(build, "MANY_TIES", 0)
    short = index_of(graph, fanout=4)
    assert short.order.tolist() != usual.order.tolist()
    query = Query(target=[70, 900, 2500], size=5, top=2)
    assert solve(short.packed, query)[0].scores == pytest.approx(solve(usual.packed, query)[0].scores)
