"""The offline numbers against NetworkX and against their definitions."""

import sys

import networkx as nx
import numpy as np
import pytest
from helpers import index_of
from oracle import EXAMPLE_A, EXAMPLE_B, random_world, reach

from rics_neo4j.index import boundary, cohesion, cost_model, metis
from rics_neo4j.index.bounds import HEADROOM
from rics_neo4j.index.packed import center_bounds
from rics_neo4j.util.clock import Clock


@pytest.mark.parametrize("seed", range(12))
def test_trussness_and_coreness_equal_networkx(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(40, 0.05 + 0.04 * seed, seed), str)
    packed = index_of(graph).packed
    ids, ties = list(packed.texts("id")), packed.ties
    assert dict(zip(ids, packed.cohesion("core").tolist(), strict=True)) == nx.core_number(graph)
    for k in range(2, 12):
        ours = {
            (ids[u], ids[ties.neighbors[tie]])
            for u in range(len(ids))
            for tie in range(ties.starts[u], ties.starts[u + 1])
            if packed.columns["tie_trussness"][tie] >= k
        }
        assert ours == set(nx.k_truss(graph, k).to_directed().edges)


@pytest.mark.parametrize("seed", range(30))
def test_the_boundary_bound_is_exact_for_small_balls_and_a_bound_for_large(seed, monkeypatch):
    world = random_world(seed, users=16)
    exact = index_of(world.as_networkx()).packed
    monkeypatch.setattr(boundary, "EXACT_TIES", -1)
    loose = index_of(world.as_networkx()).packed
    for user, user_id in enumerate(exact.texts("id")):
        for radius in (1, 2, 3):
            ball = reach({user_id}, world.ties, radius)
            true = sum(max((p for v, p in world.influence[u].items() if v not in ball), default=0) for u in ball)
            assert exact.rows("user_boundary")[user, radius - 1] == pytest.approx(HEADROOM * true, rel=1e-12, abs=0)
            assert loose.rows("user_boundary")[user, radius - 1] >= HEADROOM * true * (1 - 1e-12)


@pytest.mark.parametrize(("world", "score"), [(EXAMPLE_A, 0.75), (EXAMPLE_B, 2.0625)])
def test_the_influence_bound_holds_where_the_papers_fails(world, score):
    packed = index_of(world.as_networkx()).packed
    center, *target = packed.positions(["c", "q", "p"])
    (bound,) = center_bounds(packed, np.array([center], np.int32), np.array(target, np.int32), len(target), 1)
    assert score <= bound < np.inf


@pytest.mark.parametrize("partitioner", ["metis", "cost-model"])
@pytest.mark.parametrize(
    "graph", [nx.ring_of_cliques(30, 6), nx.empty_graph(200), nx.star_graph(200), nx.path_graph(1)]
)
def test_children_tile_their_parents(graph, partitioner):
    index = index_of(graph, leaf_size=8, fanout=3, partitioner=partitioner)
    assert sorted(index.order) == list(range(len(graph)))
    for number, entry in enumerate(index.entries):
        children = [child for child in index.entries if child.parent == number]
        assert entry.leaf == (not children)
        assert len(children) <= 3
        assert entry.end - entry.first <= 16 or not entry.leaf
        if children:
            assert [entry.first, *(c.end for c in children)] == [*(c.first for c in children), entry.end]


def test_the_cost_follows_its_definition_and_swaps_lower_it(monkeypatch):
    ties = index_of(nx.relabel_nodes(nx.path_graph(5), str)).packed.ties
    # Within two hops, users 0 to 3 see 1, 2, 2 and 1 users across the cut; and the sizes differ by 1.
    assert cost_model.cost(ties, np.array([0, 0, 1, 1, 1], np.int32), 2) == 7
    ties = index_of(nx.grid_2d_graph(15, 15)).packed.ties
    swapped = cost_model.cost(ties, cost_model.split(ties, 5, 2), 2)
    monkeypatch.setattr(cost_model, "SWAPS", 0)
    assert swapped < cost_model.cost(ties, cost_model.split(ties, 5, 2), 2)


def test_metis_in_a_process_of_its_own_splits_alike(monkeypatch):
    ties = index_of(nx.ring_of_cliques(20, 6)).packed.ties
    here = metis.split(ties, 4)
    monkeypatch.setattr(metis, "IN_PROCESS_TIES", 0)
    assert metis.split(ties, 4).tolist() == here.tolist()
    assert set(here) == {0, 1, 2, 3}


def test_support_is_the_same_in_any_number_of_runs(monkeypatch):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(200, 6, 0.7, 1), str)
    packed = index_of(graph).packed
    ids, ties = list(packed.texts("id")), packed.ties
    common = [
        len(nx.common_neighbors(graph, ids[u], ids[v]))
        for u in range(200)
        for v in ties.neighbors[ties.starts[u] : ties.starts[u + 1]]
    ]
    for steps in (1, 500, 10**9):
        monkeypatch.setattr(cohesion, "_STEPS_AT_ONCE", steps)
        assert cohesion.truss_numbers(ties, Clock())[0].tolist() == common


def test_without_pymetis_another_partitioner_serves(graph, monkeypatch):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index(leaf_size=4)
    monkeypatch.setitem(sys.modules, "pymetis", None)
    assert not graph.index(if_stale=True).rebuilt
    assert graph.index().index.settings.partitioner == "cost-model"
    assert not graph.index(if_stale=True, partitioner="metis").rebuilt
    EXAMPLE_B.check_answer(graph.query(center="q", radius=1, k=3))
