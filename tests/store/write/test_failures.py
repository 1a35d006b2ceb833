"""Crashes and rivals. Every answer is that of the old graph or the new, and the next run clears the debris."""

import itertools
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import psutil
import pytest
from helpers import ROOT, before_task, dump, spawn, wait_for
from oracle import EXAMPLE_A, EXAMPLE_B
from stored_bounds import assert_stored_bounds_hold

from rics_neo4j import BusyError, NotFoundError
from rics_neo4j.store.index.walk import Walk

QUERY = {"center": "q", "radius": 1, "k": 3}
OLD, NEW = 0.75, 2.0625


def score(graph):
    return graph.query(**QUERY).communities[0].score


def census(cypher):
    nodes = cypher("MATCH (n) WHERE NOT n:RicsMigration RETURN labels(n) AS labels, count(*) AS count ORDER BY labels")
    stamps = cypher(
        "MATCH (g:RicsGraph), (u:RicsUser) RETURN DISTINCT u['rics_generation_' + g.name] = g.generation AS current"
    )
    return nodes, cypher("MATCH ()-[r]->() RETURN count(r) AS count"), stamps


def load(graph, world):
    graph.import_from(world.as_networkx(), replace=True)
    graph.index(leaf_size=4)


def stopper(signal_name, *words, **options):
    command = [sys.executable, ROOT / "tests/store/write/stop_at.py", signal_name, *map(str, words)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **options)


def kills(prepare, *words, first=1):
    """Kill the command before its first commit, then the next, and so on until it finishes."""
    with stopper("SIGKILL", *words) as process:
        for commit in itertools.count(first):
            prepare()
            print(commit, file=process.stdin, flush=True)
            code = int(process.stdout.readline())
            if code == 0:
                assert commit > first + 4
                return
            assert code == -signal.SIGKILL
            yield


def test_an_import_killed_at_every_commit(graph, cypher, tmp_path):
    (tmp_path / "new.csv").write_text("".join(f"{u},{v},{p}\n" for u, v, p in EXAMPLE_B.edges))
    clean = {}
    for world, value in ((EXAMPLE_B, NEW), (EXAMPLE_A, OLD)):
        load(graph, world)
        clean[value] = census(cypher)
    seen = set()

    def prepare():
        load(graph, EXAMPLE_A)
        cypher("MATCH (q:RicsUser {id: 'q'}), (p:RicsUser {id: 'p'}) SET q:Mine CREATE (q)-[:LIKES]->(p)")

    for _ in kills(prepare, "import", tmp_path / "new.csv", "--replace", "--graph", graph.name):
        assert score(graph) == OLD
        graph.index(if_stale=True)
        seen.add(score(graph))
        assert len(cypher("MATCH (q:Mine {id: 'q'})-[r:LIKES]->({id: 'p'}) REMOVE q:Mine DELETE r RETURN q")) == 1
        assert census(cypher) == clean[score(graph)]
    assert seen == {OLD, NEW}


def test_a_build_killed_at_every_commit(graph, cypher):
    load(graph, EXAMPLE_B)
    clean = census(cypher)

    def prepare():
        load(graph, EXAMPLE_A)
        graph.import_from(EXAMPLE_B.as_networkx(), replace=True)

    seen = set()
    for _ in kills(prepare, "index", "--graph", graph.name):
        seen.add(score(graph))
        graph.index(if_stale=True)
        assert (score(graph), census(cypher)) == (NEW, clean)
    assert seen == {OLD, NEW}


def test_a_refresh_killed_at_every_commit(graph, cypher):
    def prepare():
        load(graph, EXAMPLE_B)
        cypher(
            "MATCH (q:RicsUser {id: 'q'}) CREATE (q)<-[:INFLUENCES {probability: 1}]-(:RicsUser {graph: 'g', id: 'n'})"
        )

    seen = set()
    for _ in kills(prepare, "index", "--if-stale", "--graph", graph.name):
        seen.add(len(graph.users("n")))
        cypher("MATCH (n:RicsUser {id: 'n'}) DETACH DELETE n")
        graph.index(if_stale=True)
        assert score(graph) == NEW
        assert_stored_bounds_hold(graph, cypher, "RicsUser")
    assert seen == {0, 1}


@pytest.mark.parametrize("attached", [False, True])
def test_a_drop_killed_at_every_commit(database, cypher, attached):
    cypher(
        "UNWIND $edges AS e MERGE (u:P {id: e[0]}) MERGE (v:P {id: e[1]}) CREATE (u)-[:T]->(v)", edges=EXAMPLE_B.edges
    )
    database.migrate()  # Keeps the schema, which is slow to make, and has the next test to itself.
    before, graph = dump(cypher), database.graph("doomed")

    def prepare():
        if attached:
            graph.attach(label="P", relationship="T", id_property="id", probability=0.5)
        else:
            graph.import_from(EXAMPLE_B.as_networkx())
        graph.index()
        graph.save("best", graph.query(**QUERY))

    seen = set()
    for _ in kills(prepare, "drop", "--yes", "--graph", graph.name):
        try:
            seen.add(score(graph))
        except NotFoundError:
            seen.add(None)
        with suppress(NotFoundError):
            graph.drop()
        assert dump(cypher) == before
    assert seen == {NEW, None}


def test_the_last_drop_killed_while_it_removes_the_schema(pristine, cypher):
    cypher("CREATE (u:P {id: 1})-[:T]->(u)")
    before, graph = dump(cypher), pristine.graph("doomed")
    attach = partial(graph.attach, label="P", relationship="T", id_property="id")
    for _ in kills(attach, "drop", "--yes", "--graph", graph.name, first=6):
        with suppress(NotFoundError):  # Raised, after clearing it, if only the schema was left.
            graph.drop()
        assert dump(cypher) == before


def test_ctrl_c_at_any_commit_is_one_true_line_and_frees_the_lease(graph, tmp_path):
    (tmp_path / "new.csv").write_text("".join(f"{u},{v},{p}\n" for u, v, p in EXAMPLE_B.edges))
    words, seen = ("import", tmp_path / "new.csv", "--replace", "--graph", graph.name), set()
    with (tmp_path / "said").open("a+") as said, stopper("SIGINT", *words, stderr=said) as process:
        for commit in range(2, 10):
            graph.import_from(EXAMPLE_A.as_networkx(), replace=True)
            said.truncate(0)
            print(-commit, file=process.stdin, flush=True)
            assert int(process.stdout.readline()) == 130
            said.seek(0)
            (line,) = said.readlines()
            status = graph.status(check=False)
            assert ("unchanged" if status.users == 6 else "The change itself was made") in line
            assert status.busy_with is None
            seen.add(status.users)
    assert seen == {6, 13}


def test_ctrl_c_never_lands_inside_the_driver(graph, driver, cypher):
    """The command is waiting for a lock, deep in the driver, and ends without waiting for it any longer."""
    load(graph, EXAMPLE_A)
    with driver.session() as session, session.begin_transaction() as holder:
        holder.run("MATCH (u:RicsUser) SET u.id = u.id").consume()
        process = spawn("index", "--graph", graph.name, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        wait_for(lambda: cypher("SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked'"))
        process.send_signal(signal.SIGINT)
        assert process.communicate()[1] == "Error: Interrupted. The graph and its index are unchanged.\n"
    assert (process.returncode, score(graph)) == (130, OLD)


def test_a_writer_that_stalls_inside_a_transaction_does_not_block_the_takeover(graph, cypher, monkeypatch):
    load(graph, EXAMPLE_A)
    monkeypatch.setenv("RICS_LEASE_SECONDS", "1")
    with stopper("SIGSTOP", "drop", "--yes", "--graph", graph.name, stderr=subprocess.PIPE) as process:
        print(2, file=process.stdin, flush=True)
        (writer,) = wait_for(psutil.Process(process.pid).children)
        try:
            wait_for(lambda: writer.status() == psutil.STATUS_STOPPED)
            assert graph.index().rebuilt
        finally:
            writer.resume()
        code, said = process.communicate()
    assert (int(code), score(graph)) == (1, OLD)
    assert "took over" in said


def test_a_second_builder_is_turned_away(graph):
    load(graph, EXAMPLE_A)

    def rival():
        process = spawn("index", "--graph", graph.name)
        assert "is being written by process" in process.communicate()[1]
        assert process.returncode == 1
        assert graph.status().busy_with
        assert not graph.index(if_stale=True).rebuilt
        for attempt in (graph.index, graph.drop):
            with pytest.raises(BusyError):
                attempt()

    with before_task("Writing the index", rival):
        assert graph.index().rebuilt
    assert score(graph) == OLD


@pytest.mark.parametrize("phase", ["Writing the index", "Writing node properties"])
def test_a_builder_that_lost_its_lease_cannot_publish(graph, cypher, phase):
    load(graph, EXAMPLE_B)
    clean = census(cypher)
    load(graph, EXAMPLE_A)

    def usurp():
        cypher("MATCH (g:RicsGraph) SET g.lease_expires = datetime() - duration('PT1S')")
        load(graph, EXAMPLE_B)

    with before_task(phase, usurp), pytest.raises(BusyError, match="took over"):
        graph.index()
    assert (score(graph), census(cypher)) == (NEW, clean)


def test_a_lease_from_another_machine_holds_until_it_expires(graph, cypher):
    load(graph, EXAMPLE_A)
    cypher("MATCH (g:RicsGraph) SET g.lease_owner = 'process 9 on afar', g.lease_token = 't'")
    lease = "MATCH (g:RicsGraph) SET g.lease_expires = datetime() + duration($d)"
    cypher(lease, d="PT1H")
    with pytest.raises(BusyError, match="process 9 on afar"):
        graph.index()
    cypher(lease, d="-PT1S")
    assert graph.index().rebuilt


def test_a_lease_is_renewed_during_long_work(graph, cypher, monkeypatch):
    load(graph, EXAMPLE_A)
    monkeypatch.setenv("RICS_LEASE_SECONDS", "1")

    def expiry():
        return cypher("MATCH (g:RicsGraph) RETURN g.lease_expires AS expiry")[0]["expiry"]

    def linger():
        first = expiry()
        wait_for(lambda: expiry() > first)

    with before_task("Partitioning", linger):
        assert graph.index().rebuilt


def test_a_query_that_outlives_its_generation_starts_again(graph, monkeypatch):
    load(graph, EXAMPLE_A)
    set_out = Walk.__init__

    def rebuild_first(*arguments):
        monkeypatch.setattr(Walk, "__init__", set_out)
        load(graph, EXAMPLE_B)
        set_out(*arguments)

    monkeypatch.setattr(Walk, "__init__", rebuild_first)
    assert score(graph) == NEW


def test_queries_in_a_loop_across_rebuilds(database, graph):
    load(graph, EXAMPLE_A)
    answers, finished = [], threading.Event()

    def ask(reader):
        while not finished.is_set():
            answers.append(reader().query(**QUERY))

    with ThreadPoolExecutor() as pool:
        readers = [pool.submit(ask, reader) for reader in (lambda: graph, lambda: database.graph(graph.name))]
        try:
            for world in [EXAMPLE_B, EXAMPLE_A] * 5:
                load(graph, world)
                count = len(answers)
                wait_for(lambda count=count: len(answers) > count + 2 or any(reader.done() for reader in readers))
        finally:
            finished.set()
        for reader in readers:
            reader.result()
    assert {(len(a.communities[0].members), a.communities[0].score, a.optimal) for a in answers} == {
        (3, OLD, True),
        (6, NEW, True),
    }
    assert len({answer.stats.generation for answer in answers}) >= 10
