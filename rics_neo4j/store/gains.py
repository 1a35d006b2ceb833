"""A saved result's gains, as a property of its members' own nodes, by which Browser and Bloom can style them."""

from rics_neo4j.index.packed import Packed
from rics_neo4j.model.answer import PlainAnswer
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import Statement, statement
from rics_neo4j.store.client.user_cypher import internal_id
from rics_neo4j.store.scan.scanner import NO_NODE
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.spelling import action, param

Write = tuple[Statement, Row]
"""A statement and its parameters."""


def property_name(graph: str, result: str) -> str:
    return f"rics_gain_{result}_{graph}"


def writing(record: GraphRecord, packed: Packed, result: str, answer: PlainAnswer) -> Write:
    """What puts the gains on the nodes. A member of several communities gets the gain that they have in the first."""
    gains = {member.id: member.gain for community in reversed(answer.communities) for member in community.members}
    nodes, source = packed.columns["nodes"], record.attachment
    if not (nodes != NO_NODE).any():
        remedy = (
            f"Let {param('users_query')} return them too" if source and not source.label else f"Run {action('index')}"
        )
        raise DataError(f"The index does not know the users' nodes, so the gains have nowhere to go. {remedy}.")
    rows = zip(gains.items(), packed.locate(list(gains)).tolist(), strict=True)
    members = [{"id": user, "gain": gain, "node": int(nodes[at])} for (user, gain), at in rows if at >= 0]
    labels, id_property = (source.labels, source.id_property) if source else (("RicsUser",), "id")
    parameters = {
        "members": members,
        "labels": labels,
        "id_property": id_property,
        "graph": None if source else record.name,
    }
    return statement("gains_write", gain=property_name(record.name, result)), parameters


def removals(connection: Connection, graph: str, result: str | None) -> list[Write]:
    """What takes the gains of this result, or of all, off the nodes. Those may have any labels by now."""
    writes = []
    for row in connection.read(statement("gains_list"), graph=graph, name=result):
        name = property_name(graph, row["name"])
        elements = Nodes(connection, None, statement("fragments/node_has_gain", gain=name)).elements()
        writes.append((statement("gains_remove", gain=name), {"nodes": list(map(internal_id, elements))}))
    return writes
