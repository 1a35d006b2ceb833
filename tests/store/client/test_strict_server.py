"""A server of this test's own: it limits the time of transactions, is killed, and is restored from a backup."""

import shutil
import threading
from contextlib import ExitStack

import neo4j
import networkx as nx
import psutil
import pytest
from helpers import before_task
from oracle import EXAMPLE_A, EXAMPLE_B

import rics_neo4j
from rics_neo4j import ServerError
from rics_neo4j.server import settings
from rics_neo4j.store.client import bookmarks, connection
from rics_neo4j.store.client.failures import TimedOutError
from rics_neo4j.store.client.statements import Statement

QUERY = {"center": "q", "radius": 1, "k": 3}


def configure(monkeypatch, lines):
    usual = settings.configuration
    monkeypatch.setattr(settings, "configuration", lambda *arguments: usual(*arguments) + lines)


def test_a_graph_that_takes_far_longer_to_read_than_a_transaction_may_last(own_home, monkeypatch):
    configure(monkeypatch, "db.transaction.timeout=1s\ndb.transaction.monitor.check.interval=50ms\n")
    with rics_neo4j.connect() as database:
        with pytest.raises(TimedOutError):
            database._connection.read_part(Statement("UNWIND range(1, 100000000000) AS i RETURN max(i)"), {})
        graph = database.graph()
        graph.import_from(nx.path_graph(40_000), probability=0.5)
        assert graph.index(node_properties=False).rebuilt
        attached = database.graph("attached").attach(label="RicsUser", relationship="TIED_TO", id_property="id")
        assert (attached.users, attached.ties) == (40_000, 39_999)


def test_an_import_waits_for_a_memory_pool_that_others_have_filled(own_home, monkeypatch):
    configure(monkeypatch, "dbms.memory.transaction.total.max=32m\n")
    with rics_neo4j.connect() as database, ExitStack() as others:
        record = own_home.running()
        driver = others.enter_context(neo4j.GraphDatabase.driver(record.uri, auth=("neo4j", record.password)))

        def fill_the_pool():
            for nodes in (20_000, 2000, 1):
                with pytest.raises(neo4j.exceptions.TransientError, match="MemoryPoolOutOfMemory"):
                    for _ in range(40):
                        transaction = others.enter_context(driver.session()).begin_transaction()
                        transaction.run("UNWIND range(1, $n) AS i CREATE (:Hog {i: i})", n=nodes).consume()
            threading.Timer(3, others.close).start()

        with before_task("Writing users", fill_the_pool):
            assert database.graph().import_from(nx.path_graph(6000)).users == 6000


def test_a_server_killed_mid_build_and_then_restored_from_a_backup(own_home, tmp_path, monkeypatch):
    monkeypatch.setattr(connection, "PATIENCE_SECONDS", 1)
    # However long the restore takes, the handle still has its bookmarks. Waiting for one would end in an error.
    monkeypatch.setattr(bookmarks, "_AFTER_WRITING_SECONDS", 3600)
    configure(monkeypatch, "db.transaction.bookmark_ready_timeout=1s\n")
    data = own_home.folder / "data"

    def kill():
        server = psutil.Process(own_home.running().pid)
        server.kill()
        server.wait()

    with rics_neo4j.connect() as database:
        graph, run = database.graph(), lambda text: database._connection.execute(Statement(text))
        graph.import_from(EXAMPLE_A.as_networkx())
        graph.index()
        graph.import_from(EXAMPLE_B.as_networkx(), replace=True)
        with before_task("Writing node properties", kill), pytest.raises(ServerError, match="Cannot reach"):
            graph.index()
        own_home.start()
        EXAMPLE_A.check_answer(graph.query(**QUERY))
        assert graph.index(if_stale=True).rebuilt
        assert len(run("MATCH (root:RicsIndex) RETURN root.number")) == 1
        EXAMPLE_B.check_answer(graph.query(**QUERY))  # Fetching the index later would clear the mark of freshness.

        psutil.Process(own_home.running().pid).suspend()  # As a snapshot of the disk would have it.
        shutil.copytree(data, tmp_path / "backup")
        psutil.Process(own_home.running().pid).resume()
        run("MATCH (u:RicsUser {id: 'q'}) SET u.version = u.version, u.rics_note = true")
        run("MATCH (u:RicsUser {id: 'q'}) SET u.rics_note = false")
        assert graph.status().stale is False
        kill()
        shutil.rmtree(data)
        shutil.move(tmp_path / "backup", data)
        own_home.start()

        # The handle is two transactions ahead of the server. Two others then bring the count back to the same number.
        EXAMPLE_B.check_answer(graph.query(**QUERY))
        run("MATCH (u:RicsUser {id: 'q'}) SET u.rics_note = true")
        run("MATCH (u:RicsUser {id: 'q'}) SET u.name = 'Quinn'")
        assert graph.status().stale
