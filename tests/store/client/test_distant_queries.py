"""What a query costs on a distant server."""

import threading

import networkx as nx
import pytest
from proxy import Proxy

import rics_neo4j
from rics_neo4j.influence.refine import Weights


@pytest.fixture
def distant(graph, server, cypher):
    """A warm handle behind a proxy, on an attached graph whose hierarchy has several levels."""
    edges = list(map(list, nx.ring_of_cliques(60, 5).edges))
    cypher(
        "UNWIND $edges AS e MERGE (a:Person {id: e[0]}) MERGE (b:Person {id: e[1]}) CREATE (a)-[:KNOWS]->(b)",
        edges=edges,
    )
    graph.attach(label="Person", relationship="KNOWS", id_property="id", probability=0.5)
    graph.index(leaf_size=8, fanout=2)
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        handle = database.graph(graph.name)
        for _ in range(2):
            handle.query(target=[7])
        yield proxy, handle


def test_a_warm_query_makes_two_round_trips(distant):
    (proxy, graph), sent = distant, []
    proxy.verdict = lambda data: sent.append(data) if b"MATCH" in data else None
    answer = graph.query(target=[100, 101])
    assert answer.communities and answer.stats.entries_read > 6
    assert len(sent) == 2


def test_the_weights_do_not_wait_for_the_walk(distant, monkeypatch):
    (proxy, graph), weighing, overlapped = distant, threading.Event(), []
    tighten = Weights.tighten
    monkeypatch.setattr(Weights, "tighten", lambda *given: (weighing.set(), tighten(*given))[1])
    proxy.verdict = lambda data: overlapped.append(weighing.wait(20)) if b"HAS_CHILD" in data else None
    assert graph.query(target=[100, 101]).communities
    assert overlapped == [True]
