"""Any network, written by a library or by the format's rules, is read back as it was."""

import csv
import gzip
import io
import itertools
import json

import networkx as nx
import pytest
import scipy.io
from file_cases import tarred, workbook, zipped
from helpers import content
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from rics_neo4j.files.read import read_network

WORDS = ["ann", "Bo", "cy7", "Zoë", "张", "d.e", "f_g", "007", "7", "h@x.org", "o'i"]
PHRASES = [*WORDS, "Jo Lee", "Kim, Lu"]


def by_networkx(write, **options):
    def written(graph):
        write(graph, data := io.BytesIO(), **options)
        return data.getvalue()

    return written


def table(rows, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


def kind(graph):
    return "Directed" if graph.is_directed() else "Undirected"


def edge_rows(graph):
    return [["Source", "Target", "Weight", "Type"], *([*edge, kind(graph)] for edge in graph.edges(data="weight"))]


def matrix_rows(graph):
    return [[user, *row] for user, row in zip(graph, nx.to_numpy_array(graph).tolist(), strict=True)]


def line_list(graph):
    infectors = ((case, infector) for case in graph for infector in list(graph.pred[case]) or [""])
    return table([["case_id", "age", "infector"], *([case, 40, infector] for case, infector in infectors)])


def nominations(graph):
    return table([["name", *(f"friend{n}" for n in range(len(graph)))], *([user, *graph[user]] for user in graph)])


def write_table(graph):
    rows = [[str(n), *edge] for n, edge in enumerate(graph.edges(data="weight"), 1)]
    return table([["from", "to", "weight"], *rows], delimiter=" ", quoting=csv.QUOTE_NONNUMERIC)


def sif(graph):
    return "".join("\t".join([user, *["pp"] * bool(graph[user]), *graph[user]]) + "\n" for user in graph)


def dl_matrix(graph):
    rows = (" ".join([f'"{user}"', *map(str, row)]) for user, *row in matrix_rows(graph))
    return "\n".join([f"dl n={len(graph)}", "row labels embedded", "data:", *rows])


def dl_edges(graph):
    numbers = {user: number for number, user in enumerate(graph, 1)}
    rows = (f"{numbers[u]} {numbers[v]} {weight}" for u, v, weight in graph.edges(data="weight"))
    return "\n".join([f"dl n={len(graph)} format=edgelist1", "labels:", *(f'"{u}"' for u in graph), "data:", *rows])


def gdf(graph):
    edges = table([*edge, graph.is_directed()] for edge in graph.edges(data="weight"))
    return f"nodedef>name VARCHAR\n{table([user] for user in graph)}edgedef>node1,node2,weight DOUBLE,directed\n{edges}"


def apoc_csv(graph):
    edges = (["", "", u, v, "T", weight] for u, v, weight in graph.edges(data="weight"))
    return table([["_id", "_labels", "_start", "_end", "_type", "weight"], *([user] for user in graph), *edges])


def apoc_json(graph):
    items = [{"type": "node", "id": user} for user in graph]
    for u, v, data in graph.edges(data=True):
        items.append({"type": "relationship", "id": "0", "start": {"id": u}, "end": {"id": v}, "properties": data})
    return "\n".join(map(json.dumps, items))


def matrix_market(graph):
    symmetry = "general" if graph.is_directed() else "symmetric"
    scipy.io.mmwrite(data := io.BytesIO(), nx.to_scipy_sparse_array(graph), symmetry=symmetry)
    return data.getvalue()


# By file name: the writer, and what the format can hold.
FORMATS = {
    "edges.csv": (lambda graph: table(edge_rows(graph)), "undirected directed weights phrases"),
    "edges.zip": (lambda graph: zipped({"e": table(edge_rows(graph))}), "undirected directed weights phrases"),
    "edges.tgz": (lambda graph: gzip.compress(tarred({"e": table(edge_rows(graph))})), "directed weights"),
    "edges.xlsx": (lambda graph: workbook(Sheet=edge_rows(graph)), "undirected directed weights phrases"),
    "r.txt": (write_table, "undirected weights phrases"),
    "matrix.csv": (lambda g: table([["", *g], *matrix_rows(g)]), "undirected directed weights phrases isolates"),
    "cases.csv": (line_list, "directed phrases isolates"),
    "friends.csv": (nominations, "undirected phrases isolates"),
    "dicts": (by_networkx(nx.write_edgelist), "undirected weights"),
    "neighbors": (by_networkx(nx.write_adjlist), "undirected isolates"),
    "network.sif": (sif, "undirected phrases isolates"),
    "pajek": (by_networkx(nx.write_pajek), "undirected directed weights isolates"),
    "matrix.dl": (dl_matrix, "undirected directed weights phrases isolates"),
    "edges.dl": (dl_edges, "directed weights phrases isolates"),
    "gdf": (gdf, "undirected directed weights phrases isolates"),
    "apoc.csv": (apoc_csv, "directed weights phrases isolates"),
    "apoc.json": (apoc_json, "directed weights phrases isolates"),
    "node-link": (
        lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
        "undirected directed weights phrases isolates",
    ),
    "adjacency": (lambda graph: json.dumps(nx.adjacency_data(graph)), "undirected directed weights phrases isolates"),
    "cytoscape": (lambda graph: json.dumps(nx.cytoscape_data(graph)), "undirected directed weights phrases isolates"),
    "gml": (by_networkx(nx.write_gml), "undirected directed weights phrases isolates"),
    "graphml": (by_networkx(nx.write_graphml), "undirected directed weights phrases isolates"),
    "gexf": (by_networkx(nx.write_gexf), "undirected directed weights phrases isolates"),
    "mtx": (matrix_market, "undirected directed weights numbers isolates"),
}


@st.composite
def networks(draw, holds):
    users = draw(st.lists(st.sampled_from(PHRASES if "phrases" in holds else WORDS), min_size=2, unique=True))
    users = [str(n + 1) for n in range(len(users))] if "numbers" in holds else users
    graph = draw(
        st.sampled_from([{"directed": nx.DiGraph, "undirected": nx.Graph}[w] for w in holds if "directed" in w])
    )()
    graph.add_nodes_from(users if "isolates" in holds else ())
    for u, v in draw(st.lists(st.sampled_from(list(itertools.permutations(users, 2))), min_size=1, max_size=20)):
        graph.add_edge(u, v, **{"weight": draw(st.integers(1, 999)) / 1000} if "weights" in holds else {})
    return graph


def arcs(network):
    keywords, edges = content(network)
    return keywords, edges | ({} if network.directed else {(v, u): p for (u, v), p in edges.items()})


@pytest.mark.parametrize("name", FORMATS)
def test_round_trip(tmp_path, name):
    write, holds = FORMATS[name]

    @seed(1)
    @settings(max_examples=25, deadline=None, database=None)
    @given(networks(holds.split()))
    def check(graph):
        expected = arcs(read_network(graph)[0])
        data = write(graph)
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        assert arcs(read_network(tmp_path / name)[0]) == expected

    check()
