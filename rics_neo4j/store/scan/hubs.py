"""Nodes that very many users share. One that n users share makes n(n - 1)/2 ties, so they are counted first."""

from typing import NamedTuple

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.network import MAX_SHARED_PAIRS
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import statement
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param


class Hubs(NamedTuple):
    elements: list[str]
    sentences: list[str]
    """What to tell the user about them."""


def hubs_to_leave_out(connection: Connection, attachment: Attachment) -> Hubs:
    """Find the shared nodes above `max_shared`. Refuses an attachment whose other nodes make too many ties."""
    if not attachment.through or not attachment.label:
        return Hubs([], [])
    users: dict[str, int] = {}
    count = statement("fragments/shared_count", label=attachment.label, types=attachment.relationship)
    for elements, counts in Nodes(connection, attachment.through).rows(count):
        users.update(zip(elements, counts, strict=True))
    hubs = {node: count for node, count in users.items() if attachment.max_shared and count > attachment.max_shared}
    kept = {node: count for node, count in users.items() if node not in hubs}
    pairs = sum(count * (count - 1) // 2 for count in kept.values())
    if pairs > MAX_SHARED_PAIRS:
        raise DataError(
            f"The {attachment.through!r} nodes would tie {pairs:,} pairs of users, and the limit is "
            f"{MAX_SHARED_PAIRS:,}. The largest is {_largest(connection, kept)}. Leave out the nodes that too many "
            f"share to know each other, as with {param('max_shared', min(1000, max(kept.values()) // 2))}."
        )
    if not hubs:
        return Hubs([], [])
    sentence = (
        f"{len(hubs):,} {attachment.through!r} node(s) that more than {attachment.max_shared:,} users share; "
        f"the largest is {_largest(connection, hubs)}."
    )
    return Hubs(list(hubs), [sentence])


def _largest(connection: Connection, users: dict[str, int]) -> str:
    element = max(users, key=users.__getitem__)
    rows = connection.read(statement("scan/node_properties"), element=element)
    properties = rows[0]["properties"] if rows else {}
    names = [properties[key] for key in ("name", "title", "id") if key in properties]
    names += [properties[key] for key in sorted(properties) if isinstance(properties[key], str | int)]
    name = listing(names[:1]) if names else f"element {element}"
    return f"{name}, which {users[element]:,} users share"
