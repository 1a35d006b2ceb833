"""Patches in memory: after any edits, the arrays are those of a full build, with bounds that are no lower."""

import random

import networkx as nx
import numpy as np
import pytest
from stored_bounds import assert_covers

from rics_neo4j import IndexSettings
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.index.build import build_index
from rics_neo4j.model.probability import choose_rule
from rics_neo4j.refresh.apply import patched
from rics_neo4j.refresh.difference import difference
from rics_neo4j.refresh.mend import mend
from rics_neo4j.refresh.patch import Patch, merged

SETTINGS = IndexSettings(leaf_size=8, fanout=3, bits=24)
WORDS = ["jazz", "Jazz", "tea", "Éire", "golf", "x"]


def network_of(graph, rule):
    return read_network(graph, None, ReadOptions(probability=rule))[0]


def built(network):
    return build_index(network, SETTINGS, {"nodes": np.zeros(len(network.ids), np.int64)}).packed


def compared(packed, graph, rule=None):
    return difference(
        packed,
        network_of(graph, rule),
        choose_rule(ReadOptions(probability=rule), True),
        {},
        np.zeros(len(packed), bool),
    )


def edit(graph, draw):
    users = sorted(graph)
    match draw.randrange(7):
        case 0:
            graph.remove_node(draw.choice(users))
        case 1:
            graph.remove_edge(*draw.choice(sorted(graph.edges)))
        case 2:
            graph.add_node(draw.choice(users), keywords=draw.sample(WORDS, 2), name=draw.choice(["", "Zoë"]))
        case 3:
            graph.add_edge(*draw.choice(sorted(graph.edges)), probability=draw.random())
        case _:
            ends = draw.sample([*users, *(f"{draw.choice('0aé')}{draw.randrange(9)}" for _ in range(20))], 2)
            graph.add_edge(*ends, probability=draw.random())


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("rule", [None, "0.3", "weighted-cascade", "share", "scaled", "contacts:0.2"])
def test_any_run_of_patches_gives_the_network(rule, directed):
    draw = random.Random(f"{rule} {directed}")
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(40, 2, 0.8, seed=1), str)
    graph = nx.DiGraph(graph.edges) if directed else graph
    nx.set_edge_attributes(graph, {edge: draw.random() / 2 for edge in graph.edges}, "probability")
    base = packed = built(network_of(graph, rule))
    patches = []
    for _ in range(25):
        for _ in range(draw.randint(1, 4)):
            edit(graph, draw)
        mended = mend(packed, compared(packed, graph, rule).patch, SETTINGS)
        patches.append(Patch.from_bytes(mended.patch.to_bytes()))
        assert_covers(mended.packed, built(network_of(graph, rule)))
        for reader in (patched(packed, patches[-1]), patched(base, merged(patches))):
            assert reader.vocabulary == mended.packed.vocabulary
            np.testing.assert_equal(dict(reader.columns), dict(mended.packed.columns))
        packed = mended.packed
        assert not compared(packed, graph, rule).in_content


def test_a_tie_to_a_hub_is_two_edits_although_every_arc_into_the_hub_changes():
    graph = nx.relabel_nodes(nx.star_graph(300), str)
    packed = built(network_of(graph, "weighted-cascade"))
    graph.add_edge("0", "new")
    found = compared(packed, graph, "weighted-cascade")
    assert (found.users, found.ties, len(found.patch.edits["arcs"].keys)) == (1, 1, 2)
    assert len(mend(packed, found.patch, SETTINGS).outdated) == 1


def test_a_shortcut_from_a_pivot_changes_the_hops_of_few():
    graph = nx.relabel_nodes(nx.path_graph(200), str)
    graph.add_edges_from([("0", "a"), ("0", "b")])
    packed = built(network_of(graph, "0.5"))
    graph.add_edge("0", "4")
    mended = mend(packed, compared(packed, graph, "0.5").patch, SETTINGS)
    assert 0 < len(mended.patch.edits["user_pivots"].keys) < 12


def test_the_hierarchy_must_cover_a_core_number_that_alone_has_risen():
    graph = nx.relabel_nodes(nx.path_graph(200), str)
    packed = built(network_of(graph, "0.5"))
    graph.add_edge("0", "199")
    mended = mend(packed, compared(packed, graph, "0.5").patch, SETTINGS)
    assert set(mended.packed.cohesion("core")) == {2}
    assert len(mended.outdated) < len(mended.outgrown) == 200


def test_another_spelling_of_a_keyword_is_a_change():
    graph = nx.path_graph(["a", "b"])
    graph.add_node("a", keywords=["jazz"])
    packed = built(network_of(graph, "0.5"))
    graph.add_node("a", keywords=["Jazz"])
    found = compared(packed, graph, "0.5")
    assert (found.users, found.ties, found.in_content) == (0, 0, True)


def test_the_hierarchy_must_learn_of_a_keyword_that_a_user_has_lost():
    graph = nx.relabel_nodes(nx.path_graph(50), str)
    nx.set_node_attributes(graph, ["jazz"], "keywords")
    packed = built(network_of(graph, "0.5"))
    graph.add_node("7", keywords=[])
    mended = mend(packed, compared(packed, graph, "0.5").patch, SETTINGS)
    assert mended.packed.ids_of(mended.outgrown) == ["7"]
