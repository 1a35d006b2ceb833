"""A large first import into the local server, by `neo4j-admin database import`.

That tool writes a whole database, several times as fast as transactions can. So it serves only where the server holds
nothing and has no other client. The new database has the users, their edges and the graph's node, so the exchange of
databases is the switch.
"""

import csv
import secrets
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np
from filelock import Timeout

from rics_neo4j.model.network import Network
from rics_neo4j.server import settings
from rics_neo4j.server.admin import import_words, java_environment, run_admin
from rics_neo4j.server.local import LocalServer, Record
from rics_neo4j.server.staging import DATABASE, staging_home
from rics_neo4j.store.catalog import imported_type
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.migrate import migrate
from rics_neo4j.store.scan.handover import hand_over
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.util.errors import ServerError
from rics_neo4j.util.progress import log, task

_BETWEEN_KEYWORDS = "\x1f"
_TYPES = {bool: "boolean", int: "long", str: "string"}
_ROWS_AT_ONCE, _USERS_AT_ONCE = 100_000, 10_000


def import_in_bulk(connection: Connection, graph: str, network: Network, properties: Row) -> bool:
    """Store the network with these properties on its graph's node. False, with nothing changed, if that cannot be."""
    server = LocalServer()
    record = _record_if_local(server, connection)

    def is_unused() -> bool:
        return _holds_nothing(connection) and not server.has_other_clients()

    if not record or not is_unused():
        log.info("A network this large is imported several times as fast into a new RICS_HOME, without NEO4J_URI.")
        return False
    texts = "".join(chain(network.ids, network.names, chain.from_iterable(set(network.keywords))))
    if "\0" in texts or _BETWEEN_KEYWORDS in texts:  # The tool cannot be told to read these as text.
        return False
    key = secrets.token_hex(8)
    log.info("The local server is empty, so the network is loaded in bulk. The server restarts for that.")
    try:
        with staging_home(server.folder) as home:
            with task("Loading in bulk"):
                _write_files(home, {"name": graph, "key": key, "dirty": False, **properties}, network)
                failure = run_admin(
                    java_environment(record.version), home, _words(network, texts), settings.java_options()
                )
            if failure:
                cause = " ".join(word for word in failure.split() if word.strip("-"))[:300]
                log.warning("Loading in bulk failed, so the import goes on in transactions: %s", cause)
            if failure or not server.exchange_database(home, is_unused):
                return False
    except Timeout:  # Another import is at it.
        return False
    except OSError as error:
        raise ServerError(f"Cannot load in bulk: {error}. Check the free space in {server.folder}.") from error
    _finish(connection, graph, properties["version"], network)
    hand_over(connection, key, network)
    return True


def _record_if_local(server: LocalServer, connection: Connection) -> Record | None:
    address = connection.address
    with suppress(ServerError, OSError):  # A home in a bad state is no concern of an import into another server.
        if address and address.database in (None, DATABASE) and (record := server.running()):
            return record if record.uri == address.uri else None
    return None


def _finish(connection: Connection, graph: str, version: str, network: Network) -> None:
    """Add the schema, and the empty lists of keywords. The graph works without either, so a kill does no harm."""
    migrate(connection)
    if not (bare := [number for number, keywords in enumerate(network.keywords) if not keywords]):
        return
    batches = ({"version": version, "nodes": bare[i : i + _USERS_AT_ONCE]} for i in range(0, len(bare), _USERS_AT_ONCE))
    with connection.as_writer():
        lease = Lease(connection, graph)
        try:
            list(lease.write_batches(statement("write/bulk_no_keywords"), batches))
        finally:
            lease.release(dirty=bool(lease.found.get("dirty")))


def _holds_nothing(connection: Connection) -> bool:
    """Whether the database is as a new server has it, and no other transaction is under way."""
    own_indexes = connection.read(statement("write/bulk_indexes"))
    has_nodes, transactions = (connection.read(statement(f"write/bulk_{name}")) for name in ("nodes", "transactions"))
    return [row["type"] for row in own_indexes] == ["LOOKUP"] * 2 and not has_nodes and len(transactions) == 1


def _words(network: Network, texts: str) -> list[str]:
    nodes, edges = {"RicsUser": "users.csv", "RicsGraph": "graph.csv"}, {imported_type(network.directed): "edges.csv"}
    return import_words(DATABASE, nodes, edges, _BETWEEN_KEYWORDS, multiline="\n" in texts or "\r" in texts)


def _write_files(home: Path, of_graph: Row, network: Network) -> None:
    """Write the tool's input. A user's number in the network is their node's id, so it has nothing to look up."""
    users = (
        (number, of_graph["name"], of_graph["version"], user, name, _BETWEEN_KEYWORDS.join(keywords))
        for number, (user, name, keywords) in enumerate(zip(network.ids, network.names, network.keywords, strict=True))
    )
    _write_table(home / "users.csv", [":ID", "graph", "version", "id", "name", "keywords:string[]"], users)
    given = {name: value for name, value in of_graph.items() if value is not None}
    header = [f"{name}:{_TYPES[type(value)]}" for name, value in given.items()]
    values = [str(value).lower() if isinstance(value, bool) else value for value in given.values()]
    _write_table(home / "graph.csv", [":ID", *header], [(len(network.ids), *values)])
    numbers = np.array([f"{number}," for number in range(len(network.ids))], object)
    with (home / "edges.csv").open("w", encoding="ascii", newline="") as file:
        file.write(":START_ID,:END_ID,probability:double\n")
        for first in range(0, len(network.sources), _ROWS_AT_ONCE):
            part = slice(first, first + _ROWS_AT_ONCE)
            distinct, places = np.unique(network.probabilities[part], return_inverse=True)  # Spelling a float is slow.
            spelled = np.array([f"{probability!r}\n" for probability in distinct.tolist()], object)
            rows = zip(numbers[network.sources[part]], numbers[network.targets[part]], spelled[places], strict=True)
            file.write("".join(chain.from_iterable(rows)))


def _write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(header) + "\n")
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
