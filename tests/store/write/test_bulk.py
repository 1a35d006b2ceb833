"""The bulk import into an empty local server."""

import logging
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import neo4j
import networkx as nx
import pytest

import rics_neo4j
from rics_neo4j.server import staging
from rics_neo4j.server.local import LocalServer
from rics_neo4j.store.client.statements import Statement
from rics_neo4j.store.scan.handover import handed_over
from rics_neo4j.store.scan.scan import scan_graph
from rics_neo4j.store.write import importing

NAMES = [
    'say "hi"',
    "a,b",
    "back\\slash\\",
    "two\nlines",
    "cr\rlf\r\n.",
    " blank ",
    "\ufeffmark",
    "😀",
    "",
    "'",
    "null",
]
HOLDER = "import socket, sys; held = socket.create_connection(('127.0.0.1', int(sys.argv[1]))); print(); input()"


def awkward_network():
    graph = nx.DiGraph()
    users = ["007", "7", 'q"', "c,d", "e\\", "ß", "1e5", "true", "x;y", "-", "z"]
    for place, (user, name) in enumerate(zip(users, NAMES, strict=True)):
        graph.add_node(user, name=name, keywords=[["jazz"], [], ['a"b', "c,d", "e\\", "7"]][place % 3])
    chances = [0.1, 1 / 3, 1.0, 0.0, 1e-300, 5e-324, 1 - 2**-53, 0.30000000000000004, 1e-5]
    graph.add_weighted_edges_from(zip(users, users[1:], chances, strict=False), weight="probability")
    return graph


def stored(record, name):
    """All that is stored of a graph, without its random tags."""
    statements = (
        "MATCH (u:RicsUser {graph: $name}) RETURN labels(u), u {.*, graph: 0, version: 0} ORDER BY u.id",
        "MATCH (u {graph: $name})-[r]->(v) RETURN u.id, type(r), properties(r), v.id ORDER BY u.id, v.id",
        "MATCH (g:RicsGraph {name: $name}) MATCH (u:RicsUser {graph: $name, version: g.version}) "
        "RETURN labels(g), g {.*, name: 0, version: 0, key: size(g.key), receipts: 0}, count(u)",
        "SHOW INDEXES YIELD name RETURN name ORDER BY name",
    )
    with neo4j.GraphDatabase.driver(record.uri, auth=("neo4j", record.password)) as driver:
        return [[row.values() for row in driver.execute_query(text, name=name).records] for text in statements]


@pytest.mark.parametrize("steps", range(6))
def test_an_exchange_that_is_cut_short_at_any_step_is_completed_later(tmp_path, monkeypatch, steps):
    for home in ("data", "staged/data"):
        for part in ("databases/neo4j", "transactions/neo4j", "databases/system"):
            (tmp_path / home / part).mkdir(parents=True)
            (tmp_path / home / part / "from").write_text(home)
    staging.commit(tmp_path / "staged", tmp_path)
    left = iter(range(steps))

    def until_killed(step):
        return lambda *arguments, **options: (next(left), step(*arguments, **options))

    with monkeypatch.context() as patch, suppress(StopIteration):
        patch.setattr(shutil, "rmtree", until_killed(shutil.rmtree))
        patch.setattr(Path, "rename", until_killed(Path.rename))
        staging.complete_exchange(tmp_path)
    staging.complete_exchange(tmp_path)
    assert {path.parent.relative_to(tmp_path).as_posix(): path.read_text() for path in tmp_path.rglob("from")} == {
        "data/databases/neo4j": "staged/data",
        "data/transactions/neo4j": "staged/data",
        "data/databases/system": "data",
    }


def test_the_staging_home_of_a_running_import_is_no_leftover(tmp_path):
    (tmp_path / "conf").mkdir()
    (tmp_path / "conf" / "neo4j.conf").touch()
    with staging.staging_home(tmp_path) as home:
        staging.remove_leftovers(tmp_path)
        assert home.exists()


def test_a_first_import_from_a_busy_server_to_a_full_one(own_home, monkeypatch, caplog):
    """The stages share one server, since each start takes long."""
    monkeypatch.setattr(importing, "BULK_EDGES", 5)
    caplog.set_level(logging.INFO, "rics_neo4j")
    with rics_neo4j.connect() as database:
        another_client_keeps_the_server_running(own_home, database, caplog)
        a_write_just_before_the_stop_is_not_lost(own_home, database, monkeypatch)
        it_stores_what_transactions_would(own_home, database, caplog)


def another_client_keeps_the_server_running(server, database, caplog):
    record = server.running()
    command = [sys.executable, "-u", "-c", HOLDER, str(record.port)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        database.graph("busy").import_from(awkward_network())
        holder.communicate(b"\n")
    assert server.running() == record and "into a new RICS_HOME" in caplog.text
    database.graph("busy").drop()


def a_write_just_before_the_stop_is_not_lost(server, database, monkeypatch):
    record, stop = server.running(), LocalServer._stop

    def run(text):
        with neo4j.GraphDatabase.driver(record.uri, auth=("neo4j", record.password)) as driver:
            return driver.execute_query(text).records

    with monkeypatch.context() as patch:
        patch.setattr(LocalServer, "_stop", lambda self: (run("CREATE (:Mine)"), stop(self))[1])
        assert database.graph("late").import_from(awkward_network()).users == 11
    assert server.running().pid != record.pid
    assert run("MATCH (n:Mine) DELETE n RETURN count(*) AS mine")[0]["mine"] == 1
    database.graph("late").drop()


def the_first_build_needs_no_scan_unless_someone_has_written(server, database):
    connection, record = database._connection, database.graph("bulk")._index.record()
    known, scanned = handed_over(connection, record), scan_graph(connection, record)
    assert known.network.digest() == scanned.network.digest() and known.nodes.tolist() == scanned.nodes.tolist()
    connection.execute(Statement("CREATE (:Mine)"))
    assert handed_over(connection, record) is None


def it_stores_what_transactions_would(server, database, caplog):
    database.graph("bulk").import_from(awkward_network())
    assert "loaded in bulk" in caplog.records[-2].message
    the_first_build_needs_no_scan_unless_someone_has_written(server, database)
    caplog.clear()
    record = server.running()
    database.graph("slow").import_from(awkward_network())
    assert server.running() == record and "into a new RICS_HOME" in caplog.text
    assert stored(record, "bulk") == stored(record, "slow") and len(stored(record, "bulk")[0]) == 11
