"""A network that drops connections, and one with TLS."""

import itertools
import random
import ssl
from contextlib import suppress

import networkx as nx
import pytest
import trustme
from helpers import dump
from oracle import EXAMPLE_A, EXAMPLE_B
from proxy import COMMIT, Proxy

import rics_neo4j


def live_a_life(database, cypher):
    """Every kind of write and read, each with a check that it took effect exactly once."""
    before, graph = dump(cypher), database.graph("shaky")
    graph.import_from(EXAMPLE_A.as_networkx())
    graph.import_from(EXAMPLE_B.as_networkx(), replace=True)
    counts = "MATCH (u:RicsUser) RETURN count(u) AS users, sum(COUNT { (u)-->() }) AS ties"
    assert cypher(counts) == [{"users": 13, "ties": 26}]
    graph.index(leaf_size=4)
    assert cypher("MATCH (g:RicsGraph) RETURN COUNT { (g)-[:HAS_INDEX]->() } AS roots") == [{"roots": 1}]
    answer = graph.query(center="q", radius=1, k=3, verify=True)
    EXAMPLE_B.check_answer(answer)
    assert (answer.verification.passed, graph.status().stale) == (True, False)
    graph.save("best", answer)
    assert len(graph.saved()) == 1
    graph.remove_saved("best")
    graph.drop()
    assert dump(cypher) == before


@pytest.mark.parametrize("when", ["before", "after"])
def test_the_connection_is_lost_at_every_other_commit(pristine, server, cypher, when):
    commits = itertools.count()
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        proxy.verdict = lambda data: when if COMMIT in data and next(commits) % 2 == 0 else None
        live_a_life(database, cypher)
    assert proxy.cuts > 30


def test_an_index_left_by_an_unfinished_constraint_makes_way(pristine, cypher):
    cypher("CREATE INDEX rics_migration_number FOR (m:RicsMigration) ON m.name")
    assert len(pristine.migrate()) == 5
    assert cypher("SHOW CONSTRAINTS YIELD name WHERE name = 'rics_migration_number'")


def test_the_connection_is_lost_anywhere(pristine, server, cypher):
    draw, since_cut = random.Random(1), itertools.count()

    def verdict(data):
        nonlocal since_cut
        if next(since_cut) > 10 and draw.random() < 0.1:  # Ten messages are enough for any one attempt.
            since_cut = itertools.count()
            return "before"

    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        proxy.verdict = verdict
        live_a_life(database, cypher)
    assert proxy.cuts > 10


def test_a_scan_goes_on_at_the_page_that_was_lost(graph, server):
    graph.import_from(nx.path_graph(3000))
    pages = []

    def verdict(data):
        if b"$page_label" in data:
            pages.append(data)
            return "after" if len(pages) == 3 else None

    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        proxy.verdict = verdict
        assert len(database.graph(graph.name).users(limit=5000)) == 3000
    assert (proxy.cuts, len(pages) - len(set(pages))) == (1, 1)


def test_routing_asks_for_the_chosen_database_from_the_first(database, server):
    sent = []
    with Proxy(server[0]) as proxy, suppress(rics_neo4j.ServerError):
        proxy.verdict = sent.append
        rics_neo4j.connect(f"neo4j://{proxy.address}", database="chosen")
    routes = [data for data in sent if b"\xb3\x66" in data]  # Bolt's ROUTE message.
    assert b"chosen" in routes[0]


def test_an_untrusted_certificate_is_named_and_both_remedies_work(database, server, rics, tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Proxy(server[0], tls) as proxy:
        for scheme in ("bolt", "neo4j"):
            (line,) = rics("status", "--uri", f"{scheme}+s://{proxy.address}", code=1).stderr.splitlines()
            assert "certificate" in line and "SSL_CERT_FILE" in line and f"{scheme}+ssc://" in line
        assert "no graphs" in rics("status", "--uri", f"bolt+ssc://{proxy.address}").stdout
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        assert "no graphs" in rics("status", "--uri", f"bolt+s://{proxy.address}").stdout
