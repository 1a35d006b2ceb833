"""Store a network as nodes and relationships, or register one that is already there."""

import json
from collections.abc import Iterator
from dataclasses import asdict, fields

import numpy as np

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.network import Network
from rics_neo4j.model.provenance import Provenance
from rics_neo4j.model.summary import Summary
from rics_neo4j.store import catalog
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.statements import joined, statement
from rics_neo4j.store.write.bulk import import_in_bulk
from rics_neo4j.store.write.constraints import refuse_clashes
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.old_users import adopt_handmade_users
from rics_neo4j.store.write.transaction import new_tag, switch_version, writing
from rics_neo4j.util.errors import RicsError, ServerError
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import action, param

_USERS = 5000
_EDGES = 10_000
BULK_EDGES = 500_000
"""From about so many edges on, a bulk import saves more than its restart of the server costs."""


def refuse_existing(connection: Connection, graph: str, replace: bool) -> None:
    if any(record.version for record in catalog.records(connection, graph)) and not replace:
        raise RicsError(
            f"The graph {graph!r} exists already. "
            f"Overwrite it with {param('replace', True)}, or choose another name with {action('choose graph')}."
        )


def store(
    connection: Connection,
    graph: str,
    network: Network,
    summary: Summary,
    *,
    replace: bool,
    attachment: Attachment | None = None,
    node_properties: bool = True,
) -> list[str]:
    """Make `network` the graph's content, and return any warnings. Until the switch, the graph is as it was."""
    version, warnings = new_tag(), list[str]()
    properties = {
        "attachment": _as_json(attachment) if attachment else None,
        **Provenance(summary.probability, summary.probability_rule, summary.learning).as_properties(),
        "directed": network.directed,
        "users": len(network.ids),
        "ties": network.ties,
        "node_properties": node_properties,
    }
    is_large = not attachment and len(network.sources) >= BULK_EDGES
    if is_large and import_in_bulk(connection, graph, network, {"version": version, **properties}):
        return warnings
    with writing(connection, graph, warnings.append) as lease:
        refuse_existing(connection, graph, replace)
        if not attachment and "version" in lease.found:
            refuse_clashes(connection, graph, network)
        adopt_handmade_users(lease)
        if not attachment:
            _create_edges(lease, version, network, _create_users(lease, version, network))
        switch_version(lease, version, **properties)
    return warnings


def _as_json(attachment: Attachment) -> str:
    """An attachment as it is stored.

    Without the fields that are at their defaults, so that a release which lacks them can still read it.
    """
    defaults = {field.name: field.default for field in fields(attachment)}
    return json.dumps({name: value for name, value in asdict(attachment).items() if value != defaults[name]})


def _create_users(lease: Lease, version: str, network: Network) -> list[str]:
    """Create the users' nodes. Returns their element ids, which find a node several times faster than an index does."""
    columns: Row = {"ids": network.ids, "names": network.names, "keywords": network.keywords}
    batches = (
        {
            "graph": lease.graph,
            "version": version,
            **{name: column[first : first + _USERS] for name, column in columns.items()},
        }
        for first in range(0, len(network.ids), _USERS)
    )
    elements: list[str] = []
    with task("Writing users", len(network.ids)) as advance:
        for (row,) in lease.write_batches(statement("write/users_create"), batches):
            elements += row["elements"]
            advance(len(row["elements"]))
    return elements


def _create_edges(lease: Lease, version: str, network: Network, elements: list[str]) -> None:
    def batches() -> Iterator[Row]:
        for first in range(0, len(network.sources), _EDGES):
            part = slice(first, first + _EDGES)
            sources, starts = np.unique(network.sources[part], return_index=True)
            yield {
                "version": version,
                "sources": joined(elements[user] for user in sources.tolist()),
                "starts": joined([*starts.tolist(), len(network.sources[part])]),
                "targets": joined(elements[user] for user in network.targets[part].tolist()),
                "probabilities": joined(network.probabilities[part].tolist()),
            }

    created = 0
    cypher = statement("write/edges_create", type=catalog.imported_type(network.directed))
    with task("Writing edges", len(network.sources)) as advance:
        for (row,) in lease.write_batches(cypher, batches()):
            created += row["created"]
            advance(row["created"])
    if created != len(network.sources):
        raise ServerError("Another program deleted users during the import. The graph is as it was; import it again.")
