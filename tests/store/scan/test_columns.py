"""A graph that is read as joined columns comes back as it was stored."""

import random

import networkx as nx
import pytest
from helpers import content

from rics_neo4j.store.scan import scanner


@pytest.mark.parametrize("table_per_user", [0, 10**9])
def test_hubs_odd_keywords_and_every_digit_survive(graph, cypher, monkeypatch, table_per_user):
    monkeypatch.setattr(scanner, "_TABLE_PER_USER", table_per_user)
    draw = random.Random(1)
    stored = nx.relabel_nodes(nx.barabasi_albert_graph(300, 3, seed=1), lambda user: f"{user:03}")
    stored.add_edges_from(("000", user) for user in list(stored)[1:])
    edges = {tuple(sorted(edge)): draw.choice([draw.random(), 1, 5e-324, 1e-7]) for edge in stored.edges}
    words = {user: draw.choice([[], ["a b"], ["a\x1fb", "c"], ["c", "d"]]) for user in stored}
    cypher("UNWIND keys($words) AS id CREATE (:Person {id: id, keywords: $words[id]}), (:Order)", words=words)
    cypher(
        "UNWIND $edges AS e MATCH (a:Person {id: e[0]}), (b:Person {id: e[1]}) CREATE (a)-[:KNOWS {p: e[2]}]->(b)",
        edges=[[*ends, probability] for ends, probability in edges.items()],
    )
    graph.attach(
        label="Person", relationship="KNOWS", id_property="id", keywords_property="keywords", probability_property="p"
    )
    assert content(graph._index.network()) == ({user: set(own) for user, own in words.items()}, edges)
