"""Community has no roles and no cluster, so these show only what can be shown without them."""

import pytest
from proxy import Proxy

import rics_neo4j
from rics_neo4j import ServerError
from rics_neo4j.store import counts
from rics_neo4j.store.client.privileges import see_everything

NODES, RELATIONSHIPS = "GRANTED match * NODE(*)", "GRANTED traverse * RELATIONSHIP(*)"
NOTE = "The database has changed"


@pytest.mark.parametrize(
    ("privileges", "database", "expected"),
    [
        ([NODES, RELATIONSHIPS, "DENIED write * NODE(*)"], None, True),
        ([NODES, "GRANTED match HOME RELATIONSHIP(*)"], None, True),
        ([NODES, "GRANTED match shop RELATIONSHIP(*)"], "Shop", True),
        ([NODES, "GRANTED match HOME RELATIONSHIP(*)"], "shop", False),
        ([NODES, "GRANTED match * RELATIONSHIP(KNOWS)"], None, False),
        ([NODES, RELATIONSHIPS, "DENIED traverse * NODE(Patient)"], None, False),
    ],
)
def test_who_sees_everything(privileges, database, expected):
    rows = [dict(zip(("access", "action", "graph", "segment"), row.split(), strict=True)) for row in privileges]
    assert see_everything(rows, database) is expected


@pytest.fixture
def changed(graph, cypher):
    cypher("CREATE (:Person {id: 'a'})-[:KNOWS]->(:Person {id: 'b'})")
    graph.attach(label="Person", relationship="KNOWS", id_property="id")
    graph.index()
    cypher("CREATE (:Person {id: 'c'})")
    assert NOTE in notes(graph)
    return graph


def notes(graph):
    return " ".join(graph.query(target=["a"], relaxed=True, size=1).notes)


def test_a_restricted_account_neither_compares_counts_nor_records_them(changed, cypher):
    changed._connection.sees_everything = False
    assert NOTE not in notes(changed)
    changed.index()
    changed._connection.sees_everything = True
    cypher("CREATE (:Person {id: 'd'})")
    assert NOTE not in notes(changed)


def test_a_count_that_fails_does_not_fail_the_query(changed, monkeypatch):
    def fail(*arguments):
        raise ServerError("Forbidden")

    monkeypatch.setattr(counts, "count", fail)
    changed._index._last = None  # As in a new process, which asks for the counts separately.
    assert NOTE not in notes(changed)


def test_the_scan_that_vouches_for_a_state_carries_its_bookmark(changed, server):
    sent = []
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        proxy.verdict = sent.append
        assert database.graph(changed.name).status().stale
    pages = [message for message in sent if b"$page_label" in message]
    assert pages and all(b"bookmarks" in message for message in pages)
