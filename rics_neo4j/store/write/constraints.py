"""Refusing a replacement that one of the user's own constraints would forbid.

Labels that people gave to users go to the new users. Those have the names and keywords of the new file, which a
constraint on such a label may require to be unique.
"""

from bisect import bisect_left
from contextlib import suppress

from rics_neo4j.model.network import Network
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import can_quote, statement
from rics_neo4j.util.errors import DataError, ServerError, listing


def refuse_clashes(connection: Connection, graph: str, network: Network) -> None:
    """Refuse a replacement that would break one of the user's own constraints.

    An account that may not see the constraints goes ahead. The sweep then leaves what it cannot carry over.
    """
    constraints: list[Row] = []
    with suppress(ServerError):
        constraints = connection.read(statement("write/unique_constraints"))
    for constraint in constraints:
        label = constraint["label"]
        if can_quote(label) and Nodes(connection, label, statement("fragments/user_of_graph"), graph=graph).elements():
            _refuse_clash(connection, graph, network, constraint)


def _refuse_clash(connection: Connection, graph: str, network: Network, constraint: Row) -> None:
    properties, holders = constraint["properties"], dict[str, str | None]()
    nodes = Nodes(connection, constraint["label"], graph=graph)
    for user_id, own in nodes.rows(statement("fragments/unique_values"), properties=properties):
        values = dict(zip(properties, own, strict=True))
        if user_id is not None:
            user = bisect_left(network.ids, user_id)
            if network.ids[user : user + 1] != [user_id]:
                continue
            imported = {"name": network.names[user] or None, "keywords": list(network.keywords[user])}
            values |= {key: value for key, value in imported.items() if key in values}
        other = holders.setdefault(repr(values), user_id)
        if other != user_id and None not in values.values():
            who = " and ".join(listing([one]) if one else "another node" for one in sorted([other, user_id], key=str))
            raise DataError(
                f"{who} have the label {constraint['label']!r}, and would have the same {' and '.join(properties)}: "
                f"{listing(values.values())}. Your constraint {constraint['name']!r} forbids that. The graph is as it "
                "was. Change the file, or take the label off one of them."
            )
