"""Counted work on fixed queries, so that a bound or a shortcut cannot be lost unnoticed. Nothing here is timed."""

import itertools
import random
import subprocess
import sys

import networkx as nx
import pytest
from helpers import ROOT, cascading, hub_network, index_of, scattered, solve

from rics_neo4j import Query


def work_for(packed, **parameters):
    solution, context = solve(packed, Query(time_limit=30, **parameters))
    assert solution.proven
    return context


@pytest.mark.parametrize(
    ("changes", "most_nodes"), [({}, 900), ({"size": 20}, 1000), ({"size": 30}, 1000), ({"k": 5, "size": 20}, 400)]
)
def test_a_scattered_list_among_hubs_takes_few_nodes(changes, most_nodes):
    packed = hub_network(3000)
    assert work_for(packed, target=scattered(packed, 60), **changes).nodes < most_nodes


def test_centers_that_share_a_hubs_ball_are_not_searched_one_by_one():
    graph = nx.gnm_random_graph(2000, 6000, seed=1)
    graph.add_edges_from(itertools.product(range(3), range(2000)))
    graph.remove_edges_from(nx.selfloop_edges(graph))
    packed = index_of(cascading(graph)).packed
    context = work_for(packed, target=[str(user) for user in range(100, 160)], k=5)
    assert max(map(len, context.centers)) > 100
    assert context.nodes < 300


def test_interchangeable_users_are_not_tried_in_every_combination():
    """Cliques of ten around one user. Each has a heavy member, and there is room for two and a half of them."""
    draw, graph = random.Random(1), nx.DiGraph()
    for clique in range(6):
        members = ["c", *(f"{clique}-{number}" for number in range(9))]
        graph.add_edges_from(itertools.combinations(members, 2), probability=0.0)
        graph.add_edge(members[1], "t", probability=0.9 + draw.random() / 10)
    assert work_for(index_of(graph).packed, target=["t"], k=7, size=17).nodes < 3000


def test_those_who_are_plainly_in_do_not_take_a_node_each():
    graph = nx.powerlaw_cluster_graph(500, 8, 0.7, seed=1)
    packed = index_of(cascading(graph)).packed
    assert work_for(packed, target=scattered(packed, 60), size=260).nodes < 2500


def test_a_user_whose_triangles_are_unsupported_is_found_out_early():
    """Only c reaches the heavy F. x's neighbors form a ring, so x seems held, but r-s is supported from too far out."""
    draw, graph = random.Random(1), nx.DiGraph()
    crowd = [f"m{number}" for number in range(30)]
    cliques = ["cabd", "abdF", "cpqe", "xpq", "xqr", "xrs", "xsp", "qrfg", "sphi", "rsyz"]
    cliques += [["c", *draw.sample(crowd, 3)] for _ in range(60)]
    for clique in cliques:
        graph.add_edges_from(itertools.combinations(clique, 2), probability=0.0)
    weights = {"F": 1.0, "x": 0.5} | {user: 0.02 + draw.random() / 100 for user in crowd}
    graph.add_weighted_edges_from([(user, "t", weight) for user, weight in weights.items()], weight="probability")
    assert work_for(index_of(graph).packed, target=["t"], size=100).nodes < 3000


def test_the_warm_up_leaves_nothing_to_compile():
    """A time limit does not cover compiling, so a query that compiled would be late."""
    script = """
from helpers import hub_network, scattered, solve
from rics_neo4j import Query
from rics_neo4j.search.warm import call_exact_kernels, call_heuristic_kernels, call_weights_kernels
import gc, numba

def compiled():
    kernels = (item for item in gc.get_objects() if isinstance(item, numba.core.dispatcher.Dispatcher))
    return {(kernel.__name__, str(signature)) for kernel in kernels for signature in kernel.signatures}

packed = hub_network(3000)
call_weights_kernels()
call_exact_kernels()
call_heuristic_kernels()
before = compiled()
for count, changes in (2, {}), (700, {"keywords": []}), (60, {"size": 40, "time_limit": 1}), (60, {"relaxed": True}):
    solve(packed, Query(target=scattered(packed, count), **changes))
print(sorted(compiled() - before))
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT / "tests", text=True) == "[]\n"
