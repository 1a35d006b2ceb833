"""Read a graph's current content from Neo4j."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from typing import Any, TypeVar

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.probability import GIVEN
from rics_neo4j.store.catalog import GraphRecord, imported_type
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import Statement, statement
from rics_neo4j.store.scan.groups import MAX_USERS, Group
from rics_neo4j.store.scan.hubs import hubs_to_leave_out
from rics_neo4j.store.scan.query_scan import QueryScanner
from rics_neo4j.store.scan.query_users import Users
from rics_neo4j.store.scan.scanner import Scan, Scanner
from rics_neo4j.store.scan.stamps import UNUSABLE
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.spelling import param

AnyScanner = TypeVar("AnyScanner", Scanner, QueryScanner)

_IMPORTED = Attachment(label="RicsUser", relationship="TIED_TO", id_property="id", keywords_property="keywords")
"""Where an import puts its users."""
_USERS_THROUGH = 4
"""Users in a row, where each may share a node with thousands."""


def scan_graph(connection: Connection, record: GraphRecord) -> Scan:
    attachment = record.attachment
    scan = scan_attached(connection, attachment, record.users) if attachment else _scan_imported(connection, record)
    if not scan.network.ids:
        raise DataError("The graph has no users with an id. Add some, or check how it was attached.")
    return scan


def _scan_imported(connection: Connection, record: GraphRecord) -> Scan:
    is_current = statement("fragments/user_is_current", unversioned=statement("fragments/user_is_unversioned"))
    edges = statement("fragments/scan_edges_imported", type=imported_type(record.directed))

    def read() -> Scanner:
        users = Nodes(connection, "RicsUser", is_current, graph=record.name, version=record.version)
        groups = _groups(users, _IMPORTED, edges, find_strays=True)
        return Scanner(GIVEN, "id", "probability", None).read(groups, record.users)

    return _without_invalid_values(read, "Correct them in Neo4j.").finish(record.directed)


def scan_attached(connection: Connection, attachment: Attachment, expected: int | None = None) -> Scan:
    """Read an attachment's network, and learn its probabilities if it has a log."""
    scan = _scan_ties(connection, attachment, expected)
    if not attachment.actions_query:
        return scan
    from rics_neo4j.learning.learner import learn
    from rics_neo4j.store.scan.actions_query import query_log

    log = query_log(connection, attachment.actions_query, scan.network.ids, attachment.day_first)
    network, learning, reading, warnings = learn(scan.network, log)
    return replace(scan, network=network, learning=learning, reading=[*scan.reading, *reading], of_log=warnings)


def _scan_ties(connection: Connection, attachment: Attachment, expected: int | None) -> Scan:
    if attachment.ties_query:
        return _scan(lambda: QueryScanner(connection, attachment, _labeled_users(connection, attachment)), attachment)
    hubs = hubs_to_leave_out(connection, attachment)

    def read() -> Scanner:
        groups = attached_groups(Nodes(connection, attachment.label), attachment, hubs.elements, both_ways=False)
        return Scanner.of(attachment).read(groups, expected)

    scan = _scan(read, attachment)
    return replace(scan, skipped=scan.skipped + hubs.sentences, hubs=hubs.elements)


def attached_groups(users: Nodes, attachment: Attachment, hubs: list[str], *, both_ways: bool) -> Iterator[Group]:
    """These users and the edges that leave them. With `both_ways`, those that enter them too."""
    names: dict[str, Any] = {"label": attachment.label, "types": attachment.relationship, "through": attachment.through}
    kind = "through" if attachment.through else "both" if both_ways else "direct"
    edges = statement(f"fragments/scan_edges_{kind}", **names)
    return _groups(users, attachment, edges, hubs=hubs, both_ways=both_ways)


def _groups(users: Nodes, source: Attachment, edges: Statement, **more: object) -> Iterator[Group]:
    size = _USERS_THROUGH if source.through else MAX_USERS
    parameters = {**asdict(source), "labels": source.labels, "group": size, "find_strays": False, **more}
    parameters["unusable_stamp"] = UNUSABLE
    cypher = statement("fragments/scan_users", edges=edges, stamps=_stamps(source))
    return (Group(**row) for row in users.rows(cypher, **parameters))


def _stamps(source: Attachment) -> Statement:
    if not source.updated_property:
        return Statement("''")
    links, either_way = Statement("0"), Statement("")
    if of_keywords := [name for name in source.keywords_relationship if name not in source.relationship]:
        links = statement("fragments/count_links", types=of_keywords, arrow=either_way, more=links)
    arrow = either_way if source.through else Statement(">")
    links = statement("fragments/count_links", types=source.relationship, arrow=arrow, more=links)
    stamp = statement("fragments/stamp")
    return statement("fragments/scan_stamps", updated=source.updated_property, stamp=stamp, links=links)


def _labeled_users(connection: Connection, attachment: Attachment) -> Users | None:
    if not attachment.label:
        return None
    groups = _groups(Nodes(connection, attachment.label), attachment, statement("fragments/scan_edges_none"))
    rows = (
        (user.id, user.name, keywords, [user.node])
        for group in groups
        for user in group.users()
        for keywords in (user.delimited, user.keywords)
    )
    return Users(f"node(s) whose {attachment.id_property!r}").read(rows, attachment.keywords_separator)


def _scan(read: Callable[[], AnyScanner], attachment: Attachment) -> Scan:
    advice = f"Correct them in Neo4j, or attach with {param('skip_invalid', True)} to leave them out."
    scanner = read() if attachment.skip_invalid else _without_invalid_values(read, advice)
    return scanner.finish(attachment.directed, attachment.reverse)


def _without_invalid_values(read: Callable[[], AnyScanner], advice: str) -> AnyScanner:
    """Scan until no value is unusable, or refuse the graph.

    What another program deletes during a read may seem to have no properties. So a fault must be seen twice.
    """
    scanner = read()
    if suspects := scanner.invalid:
        scanner = read()
        scanner.invalid.keep_those_in(suspects)
        scanner.invalid.refuse(advice)
    return scanner
