"""Graph files, frames and exports."""

import networkx as nx
import pandas as pd
import pytest
from helpers import content

from rics_neo4j import DataError, RicsError
from rics_neo4j.files.export import plan_export
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "network").write_text(text, encoding="utf-8")
        return read_network(tmp_path / "network", None, ReadOptions(**options))

    return read


def graphml(body):
    keys = '<key id="w" for="edge" attr.name="weight" attr.type="double"><default>0.1</default></key>'
    graph = f'<graph edgedefault="undirected">{body}</graph>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}{graph}</graphml>'


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, None])
def test_graph_files_keep_ids_keywords_and_direction(tmp_path, kind, write):
    graph = kind([("007", "Zoë & 张", {"weight": 1e-05}), ("7", "007", {"weight": 0.5})])
    graph.add_node("alone")
    graph.nodes["007"]["keywords"] = "jazz,R&B"
    if write:
        write(graph, tmp_path / "network.gz")
    network = read_network(tmp_path / "network.gz" if write else graph)[0]
    assert network.directed == graph.is_directed()
    assert content(network) == (
        {"007": {"jazz", "R&B"}, "7": set(), "Zoë & 张": set(), "alone": set()},
        {("007", "Zoë & 张"): 1e-05, ("7", "007") if network.directed else ("007", "7"): 0.5},
    )


def test_gml_that_networkx_alone_refuses(read):
    text = """Creator "a [tool]"
    graph [ # a comment
      node [ id 1 label "Zoë
    L" keywords 3 keywords 14 ] node [ id 2 ]
      node [ id 3 label "directed 1" keywords "_networkx_list_start" keywords "tea" ]
      edge [ source 1 target 2 weight 0.25 ] edge [ source 2 target 1 weight 5e-1 ]
      edge [ source 1 target 2 weight 0.1 ]
    ]"""
    network, summary = read(text)
    assert content(network) == ({"1": {"3", "14"}, "2": set(), "3": {"tea"}}, {("1", "2"): 0.5})
    assert (network.names[0].split(), network.names[2], summary.merged) == (["Zoë", "L"], "directed 1", 2)
    assert "directed=True" in summary.warnings[0]
    assert content(read(text, directed=True)[0])[1] == {("1", "2"): 0.25, ("2", "1"): 0.5}


def test_graphml_with_defaults_nesting_and_mixed_direction(read):
    body = """<node id="a"><graph edgedefault="undirected"><node id="b"/><edge source="a" target="b"/></graph></node>
    <node id="c"/><edge source="c" target="a" directed="true"><data key="w">0.5</data></edge>"""
    assert content(read(graphml(body))[0])[1] == {("a", "b"): 0.1, ("b", "a"): 0.1, ("c", "a"): 0.5}


def test_gexf_as_gephi_writes_it(read):
    text = """<?xml version='1.0' encoding='UTF-8'?>
    <gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http://gexf.net/1.3/viz">
    <graph defaultedgetype="directed">
    <attributes class="node"><attribute id="t" title="tags" type="liststring"/></attributes>
    <nodes><node id="0" label="Ann"><attvalues><attvalue for="t" value="[jazz, Film Scores]"/></attvalues>
    <viz:size value="4"/></node><node id="1"/></nodes>
    <edges><edge source="0" target="1" weight="0.5"/><edge source="1" target="0"/></edges></graph></gexf>"""
    network = read(text)[0]
    assert content(network) == ({"0": {"jazz", "Film Scores"}, "1": set()}, {("0", "1"): 0.5, ("1", "0"): 1})
    assert network.names == ["Ann", ""]


@pytest.mark.parametrize(
    ("banner", "entry", "edges"),
    [
        ("real general", "2 1 0.5", {("2", "1"): 0.5}),
        ("real symmetric", "2 1 0.5", {("1", "2"): 0.5}),
        ("pattern general", "2 1", {("2", "1"): 1}),
    ],
)
def test_matrix_market(read, banner, entry, edges):
    network, summary = read(f"%%MatrixMarket matrix coordinate {banner}\n% note\n3 3 1\n{entry}\n")
    assert (network.ids, content(network)[1], summary.merged) == (["1", "2", "3"], edges, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa">]>' + graphml('<node id="&a;"/>'), "XML entities"),
        (graphml("<node id='a'>" * 200 + "</node>" * 200), "nests more than 100"),
        ("graph [ " + "a [ " * 5000, "nests more than 100"),
        (graphml("<node id='a'>"), "not well-formed XML.*line 1"),
        (graphml("<edge source='a'/>"), "without a source or target"),
        (graphml('<edge source="a" target="b"><data key="w">-2</data></edge>'), "edge from 'a' to 'b'.*negative"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "undefined target 2"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1\n", "square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0,5\n", "line 3"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "not readable Matrix Market"),
        ("%%MatrixMarket matrix coordinate real general\n999999999 999999999 1\n1 2 1\n", "far more than it holds"),
        ("PAR1 not really PAR1", "not readable Parquet"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_graph_files_name_the_cause(read, text, message):
    with pytest.raises(DataError, match=message):
        read(text)


@pytest.mark.parametrize("parquet", [False, True])
def test_frames_and_parquet(tmp_path, parquet):
    edges = pd.DataFrame({"From": [1, 2], "To": [2.0, 3.0], "weight": [0.5, 0.25]})
    users = pd.DataFrame(
        {"id": ["1", "2", "NA"], "name": ["Ann", None, "Na"], "tags": [["a;b", "c"], None, []]}
    ).set_index("id")
    if parquet:
        edges.to_parquet(edges := tmp_path / "e.parquet")
        users.to_parquet(users := tmp_path / "u.parquet")
    network = read_network(edges, users)[0]
    assert content(network) == (
        {"1": {"a;b", "c"}, "2": set(), "3": set(), "NA": set()},
        {("1", "2"): 0.5, ("2", "3"): 0.25},
    )
    assert network.names == ["Ann", "", "", "Na"]


def test_a_gap_in_a_frame_names_its_row():
    with pytest.raises(DataError, match="row 2: an id is missing"):
        read_network(pd.DataFrame({"source": [1, None], "target": [2, 3], "weight": [0.5, 0.5]}))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("name", ["g.csv", "g.csv.gz", "g.graphml", "g.parquet"])
def test_an_export_imports_as_the_same_graph(tmp_path, kind, name):
    ids = ["#first", "007", "7", "-5", "=1+1", "'=x", "'t Hooft", 'a "b", c', "NA", "id", "source", "<张&>", "@you"]
    graph = kind((u, v, {"weight": 1 / (3 + n)}) for n, (u, v) in enumerate(zip(ids[1:], ids, strict=False)))
    graph.add_node("alone", name="=HYPERLINK(1)", keywords=["a;b", "c, d", "[e]", "f\xa0g"])
    graph.add_node("007", name="Bond", keywords=["+jazz", "魂"])
    network = read_network(graph)[0]
    edges, *users = plan_export(tmp_path / name, None, overwrite=False)(network)
    assert read_network(edges, users)[0].digest() == network.digest()
    if name == "g.csv":
        assert ",=" not in users[0].read_text().replace("\n", ",")


def test_an_export_that_would_lose_text_is_refused(tmp_path):
    network = read_network(nx.Graph([(" padded", "\x1b")]))[0]
    for name in ("g.csv", "g.graphml"):
        with pytest.raises(DataError, match=r"\.parquet"):
            plan_export(tmp_path / name, None, overwrite=False)(network)
    assert list(tmp_path.iterdir()) == []
    assert read_network(*plan_export(tmp_path / "g.parquet", None, False)(network))[0].digest() == network.digest()
    with pytest.raises(RicsError, match="overwrite=True"):
        plan_export(tmp_path / "g.parquet", None, overwrite=False)


def test_export_and_import_through_the_server(database, rics):
    original = database.graph("a")
    original.import_from(nx.les_miserables_graph(), {"Valjean": ["hero"]}, probability="weighted-cascade")
    rics("export", "out.csv", "--graph", "a")
    rics("import", "out.csv", "--users", "out-users.csv", "--graph", "b")
    for name in "ab":
        database.graph(name).index()
    assert database.graph("b")._index.network().digest() == original._index.network().digest()
