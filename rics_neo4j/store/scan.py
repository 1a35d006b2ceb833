"""Read a graph's current content from Neo4j."""

from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Any

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.probability import Rule
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.hubs import hubs_to_leave_out
from rics_neo4j.store.pages import Nodes
from rics_neo4j.store.scanner import Scan, Scanner
from rics_neo4j.store.statements import statement
from rics_neo4j.util.spelling import param


def scan_graph(connection: Connection, record: GraphRecord) -> Scan:
    if record.attachment:
        return scan_attached(connection, record.attachment, record.users)
    is_current = statement("user_is_current", unversioned=statement("user_is_unversioned"))

    def read() -> Scanner:
        users = Nodes(connection, "RicsUser", is_current, graph=record.name, version=record.version)
        rows = users.rows(statement("scan_imported"), type="INFLUENCES" if record.directed else "TIED_TO")
        return Scanner(Rule("given"), "id", "probability", None).read(rows, record.users)

    scanner = _with_confirmed_faults(read)
    scanner.refuse_faults("Correct them in Neo4j.")
    return scanner.finish(record.directed)


def scan_attached(connection: Connection, attachment: Attachment, expected: int | None = None) -> Scan:
    names: dict[str, Any] = {"label": attachment.label, "types": attachment.relationship, "through": attachment.through}
    edges = statement("scan_edges_through" if attachment.through else "scan_edges_direct", **names)
    weight = "number of shared nodes" if attachment.through else attachment.probability_property
    hubs = hubs_to_leave_out(connection, attachment)

    def read() -> Scanner:
        users = Nodes(connection, attachment.label)
        rows = users.rows(statement("scan_attached", edges=edges), hubs=hubs.elements, **asdict(attachment))
        scanner = Scanner(attachment.rule(), attachment.id_property, weight, attachment.keywords_separator)
        return scanner.read(rows, expected)

    if attachment.skip_invalid:
        scanner = read()
    else:
        scanner = _with_confirmed_faults(read)
        scanner.refuse_faults(f"Correct them in Neo4j, or attach with {param('skip_invalid', True)} to leave them out.")
    scan = scanner.finish(attachment.directed)
    return replace(scan, skipped=scan.skipped + hubs.sentences)


def _with_confirmed_faults(read: Callable[[], Scanner]) -> Scanner:
    """What another program deletes during a read may seem to have no properties. So a fault must be seen twice."""
    scanner = read()
    if suspects := scanner.faults.keys():
        scanner = read()
        scanner.faults = {where: fault for where, fault in scanner.faults.items() if where in suspects}
    return scanner
