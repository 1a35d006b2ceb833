"""What a refresh costs, against the share of the ties that has changed."""

import csv
import os
import random
import socket
import statistics
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import neo4j

from benchmarks.harness import Workload, ask, rics, table
from benchmarks.loading import plain_load
from benchmarks.social import write_social
from rics_neo4j import Database, Graph, Query
from rics_neo4j.store.client.address import Address

_USERS = 100_000
_SHARES = (0.0001, 0.001, 0.01, 0.05)
"""The last is enough to set off a compaction."""
_SOURCE: dict[str, Any] = {
    "label": "PlainUser",
    "relationship": "PLAIN_TIE",
    "id_property": "id",
    "keywords_property": "keywords",
}
_PAIRS = "UNWIND $pairs AS pair MATCH (a:PlainUser {id: pair[0]}), (b:PlainUser {id: pair[1]}) "
_STAMP = " SET a.updated = datetime(), b.updated = datetime()"


class _Meter:
    """A relay on loopback that counts the bytes to and from the server."""

    def __init__(self, address: Address) -> None:
        self._address, self._listener = address, socket.create_server(("127.0.0.1", 0))
        self._sent: list[int] = []
        self._received: list[int] = []
        threading.Thread(target=self._accept, daemon=True).start()

    def cost(self, home: Path, *words: object) -> tuple[float, float, float]:
        """A command's seconds, and the megabytes that it sent and received."""
        self._sent.clear()
        self._received.clear()
        uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        with _environment(NEO4J_URI=uri, NEO4J_PASSWORD=self._address.password or "", RICS_HOME=str(home)):
            return rics(*words).seconds, sum(self._sent) / 1e6, sum(self._received) / 1e6

    def _accept(self) -> None:
        while True:
            client = self._listener.accept()[0]
            server = socket.create_connection(("127.0.0.1", urlsplit(self._address.uri).port or 0))
            for ends in ((client, server, self._sent), (server, client, self._received)):
                threading.Thread(target=_relay, args=ends, daemon=True).start()


def _relay(source: socket.socket, sink: socket.socket, sizes: list[int]) -> None:
    sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with suppress(OSError):
        while data := source.recv(1 << 20):
            sizes.append(len(data))
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)


@contextmanager
def _environment(**values: str) -> Iterator[None]:
    before = os.environ.copy()
    os.environ.update(values)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def measure(database: Database) -> None:
    """The changes add up: each row's come on top of those before."""
    address = Address.resolve(None, None, None, None)
    driver = neo4j.GraphDatabase.driver(address.uri, auth=(address.username, address.password or ""))
    with driver, tempfile.TemporaryDirectory() as scratch:
        folder, meter = Path(scratch, "network"), _Meter(address)
        write_social(folder, _USERS)
        while driver.execute_query("MATCH (u:PlainUser) WITH u LIMIT 2000 DETACH DELETE u RETURN 1 LIMIT 1").records:
            pass
        plain_load(Workload(folder, None, database))
        with (folder / "edges.csv").open(encoding="utf-8") as file:
            ties = list(csv.reader(file))[1:]
        driver.execute_query("MATCH (u:PlainUser) WITH u LIMIT 1 SET u.updated = datetime()")
        graph = database.graph("stamps")
        graph.attach(**_SOURCE, updated_property="updated", replace=True)
        for name in ("whole", "rebuilt"):
            database.graph(name).attach(**_SOURCE, replace=True)
        comparisons = []

        def row(change: str, *flags: str) -> list[str]:
            whole, stamps = (
                meter.cost(Path(scratch), "index", "--graph", name, *flags) for name in ("whole", "stamps")
            )
            reader = meter.cost(folder, "query", "--graph", "stamps", "--target", 1, "--relaxed")
            costs = (
                f"{seconds:.1f} s, {sent:.2f} MB, {received:.2f} MB" for seconds, sent, received in (whole, stamps)
            )
            return [change, *costs, f"{reader[2]:.2f} MB"]

        def rows() -> Iterator[list[str]]:
            yield row("A full build")
            for share in _SHARES:
                _change(driver, ties, round(share * len(ties)))
                yield row(f"{share:.2%}", "--if-stale")
                if share == _SHARES[-2]:
                    comparisons.append(_compare_queries(graph, database.graph("rebuilt")))

        table("Refreshing", ["Ties changed", "Reading everything", "By stamps", "A reader fetches"], rows())
        table("Twelve queries before the compaction", ["Patches", "Refreshed", "After a full build"], comparisons)


def _change(driver: neo4j.Driver, ties: list[list[str]], count: int) -> None:
    """Half of the changes end a tie, and half begin one between strangers."""
    draw = random.Random(count)
    ended = [ties.pop() for _ in range(count // 2)]
    begun = [list(map(str, draw.sample(range(_USERS), 2))) for _ in ended]
    driver.execute_query(_PAIRS + "MATCH (a)-[r:PLAIN_TIE]->(b) DELETE r" + _STAMP, pairs=ended)
    driver.execute_query(_PAIRS + "CREATE (a)-[:PLAIN_TIE]->(b)" + _STAMP, pairs=begun)


def _compare_queries(refreshed: Graph, rebuilt: Graph) -> list[object]:
    """Time the same queries on both graphs in turns, since a machine's speed drifts."""
    rebuilt.index()
    draw = random.Random(1)
    queries = [Query(target=list(map(str, draw.sample(range(_USERS), size)))) for size in (3, 30, 300) * 4]
    totals = [[sum(ask(graph, queries)[0]) for graph in (refreshed, rebuilt)] for _ in range(7)]
    index = refreshed.status(check=False).index
    return [index and index.patches, *(f"{statistics.median(column):.2f} s" for column in zip(*totals, strict=True))]
