"""Ways to connect, and what is said when they fail."""

import itertools
import logging
import socket
import threading

import neo4j
import py2neo
import pytest
from oracle import EXAMPLE_A

import rics_neo4j
from rics_neo4j.store.client import connection
from rics_neo4j.store.client.bookmarks import Bookmarks
from rics_neo4j.store.client.failures import check_version
from rics_neo4j.store.client.statements import Statement


def answer_through(connection):
    with rics_neo4j.connect(connection) as database:
        graph = database.graph()
        graph.import_from(EXAMPLE_A.as_networkx())
        graph.index()
        answer = graph.query(center="q", radius=1, k=3)
    EXAMPLE_A.check_answer(answer)
    return answer


def test_a_callers_driver_is_used_and_left_open(database, driver, cypher):
    answer_through(driver)
    assert len(cypher("MATCH (u:RicsUser) RETURN u")) == 6


def test_a_routing_uri(database, server):
    assert answer_through(server[0].replace("bolt://", "neo4j://")).optimal


def test_py2neo_in_and_out(database, server, cypher, monkeypatch):
    monkeypatch.delenv("NEO4J_PASSWORD")
    theirs = py2neo.Graph(server[0], auth=("neo4j", server[1]))
    subgraph = answer_through(theirs).to_py2neo()
    assert isinstance(subgraph, py2neo.Subgraph)
    theirs.create(subgraph)
    theirs.service.connector.close()
    rows = cypher("MATCH (:RicsCommunity)-[m:HAS_MEMBER]->(u) RETURN u.id AS id, m.influence AS w ORDER BY id")
    assert rows == [{"id": "a", "w": 0.375}, {"id": "b", "w": 0.1875}, {"id": "c", "w": 0.1875}]


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def test_each_failure_is_one_line_without_the_password(database, server, rics, closed_port, caplog):
    caplog.set_level(logging.DEBUG)
    cases = [
        (["--username", "nobody", "--password", "hunter2hunter2"], 1, "Check NEO4J_USERNAME and NEO4J_PASSWORD"),
        (["--password", "hunter2hunter2"], 1, "refused the login"),
        (["--database", "absent"], 1, "no database 'absent'"),
        (["--uri", f"bolt://127.0.0.1:{closed_port}"], 1, "Cannot reach Neo4j"),
        (["--uri", f"neo4j://127.0.0.1:{closed_port}"], 1, "Cannot reach Neo4j"),
        (["--uri", server[0].replace("bolt://", "bolt+s://")], 1, "+s for TLS"),
        (["--uri", "bolt://neo4j:hunter2hunter2@127.0.0.1:1"], 2, "must not hold a login"),
        (["--uri", "http://127.0.0.1:1"], 2, "bolt://HOST:7687"),
        (["--uri", "bolt://127.0.0.1:port"], 2, "malformed"),
    ]
    for flags, code, advice in cases:
        (line,) = rics("status", *flags, code=code).output.splitlines()
        assert advice in line
        assert "hunter2" not in line + caplog.text
        assert server[1] not in line + caplog.text


def test_a_database_that_is_unavailable_is_waited_for_as_long_as_a_lost_server():
    class Unavailable(neo4j.exceptions.DatabaseUnavailable):
        code = "Neo.TransientError.General.DatabaseUnavailable"

    class NoPause(threading.Event):
        def wait(self, timeout=None):
            return False

    turns = itertools.count()

    def attempt(_):
        if next(turns) < 50:
            raise Unavailable
        return "served"

    assert connection._with_retries(attempt, 3600, NoPause(), Bookmarks()) == "served"


def test_memory_exhaustion_that_lasts_is_reported(database):
    attempts = []

    def hoard(transaction):
        attempts.append(1)
        transaction.run(
            Statement("UNWIND range(1, 1000000000) AS i RETURN size(collect([i, $text]))"), text="x" * 100_000
        )

    with pytest.raises(rics_neo4j.ServerError, match="ran out of memory"):
        database._connection.write(hoard)
    assert 1 < len(attempts) < 20


@pytest.mark.parametrize("agent", ["Neo4j/4.4.40", "Neo4j/5.9.0", "Neo4j/5.25.1"])
def test_an_old_server_is_refused(agent):
    for accepted in ("Neo4j/5.26.0", "Neo4j/5.27-aura", "Neo4j/2025.01.0"):
        check_version(accepted, "here")
    with pytest.raises(rics_neo4j.ServerError, match="too old"):
        check_version(agent, "here")
