"""Import and index against a plain load."""

import csv
import shlex
from collections.abc import Iterator
from itertools import islice

import neo4j

from benchmarks.harness import Run, Workload, rics, table, timed
from rics_neo4j.store.client.address import Address

_USERS = "UNWIND range(0, size($a) - 1) AS i CREATE (:PlainUser {id: $a[i], keywords: split($b[i], ';')})"
_EDGES = """UNWIND range(0, size($a) - 1) AS i MATCH (u:PlainUser {id: $a[i]}), (v:PlainUser {id: $b[i]})
CREATE (u)-[:PLAIN_TIE {probability: toFloat($c[i])}]->(v)"""


def plain_load(workload: Workload) -> float:
    """Seconds to create users, then edges, with UNWIND over column lists in batches of 10,000.

    The edges may lack their third column, the probability.
    """
    address = Address.resolve(None, None, None, None)
    seconds = 0.0
    with neo4j.GraphDatabase.driver(address.uri, auth=(address.username, address.password or "")) as driver:
        driver.execute_query("CREATE CONSTRAINT plain_user IF NOT EXISTS FOR (u:PlainUser) REQUIRE u.id IS UNIQUE")
        for name, cypher in (("users.csv", _USERS), ("edges.csv", _EDGES)):
            with (workload.folder / name).open(encoding="utf-8", newline="") as file:
                rows = islice(csv.reader(file), 1, None)
                while batch := list(islice(rows, 10_000)):
                    columns = {"c": ()} | dict(zip("abc", zip(*batch, strict=True), strict=False))
                    seconds += timed(driver.execute_query, cypher, columns)[0]
    return seconds


def load(workload: Workload) -> tuple[Run, Run]:
    return rics(*workload.import_words, "--replace", "--graph", workload.name), rics("index", "--graph", workload.name)


def loading(workloads: list[Workload], compared: str) -> None:
    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            runs = load(workload)
            status = workload.graph.status(check=False)
            plain = f"{plain_load(workload):.1f} s" if workload.name == compared else ""
            yield [workload.name, f"{status.users:,}", f"{status.ties:,}", *runs, plain]

    table("Loading", ["Network", "Users", "Ties", "`rics import`", "`rics index`", "Plain load"], rows())
    if any(workload.name == compared for workload in workloads):
        attaching(compared)


def attaching(name: str) -> None:
    """The nodes of the plain load, by their label and through Cypher."""
    ways = {
        "--label": "PlainUser --id-property id --keywords-property keywords --relationship PLAIN_TIE "
        "--probability-property probability",
        "--users-query": "'MATCH (u:PlainUser) RETURN u, u.id AS id, u.keywords AS keywords' --ties-query "
        "'MATCH (a)-[r:PLAIN_TIE]->(b) RETURN a.id AS source, b.id AS target, r.probability AS value'",
    }
    runs = [rics("attach", "--graph", "attached", "--replace", flag, *shlex.split(rest)) for flag, rest in ways.items()]
    table("Attaching", ["Network", "By label and type", "Through Cypher"], [[name, *runs]])
