"""The precomputed values, as properties of the users' own nodes."""

import secrets
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import joined, statement
from rics_neo4j.store.scan.scanner import NO_NODE, NodeKind, Scan
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.util.progress import log, task
from rics_neo4j.util.spelling import param

if TYPE_CHECKING:
    from rics_neo4j.index.build import Index

_BATCH = 2000  # Small, since other programs wait for the nodes that a batch has locked.


def property_names(graph: str) -> dict[str, str]:
    """They end in the graph's name, since one node may belong to several graphs."""
    values = ("bits", "ball_bits", "pivots", "support", "trussness", "boundary", "generation")
    return {value: f"rics_{value}_{graph}" for value in values}


def announcement(graph: str) -> str:
    """What a build writes on nodes that are not ours, and how to decline."""
    return (
        f"The index puts {len(property_names(graph))} properties, named rics_…_{graph}, on each user's node. "
        f"Queries do not need them: {param('node_properties', False)} writes none."
    )


def unwritten_note(scan: Scan) -> str | None:
    missing = int((scan.nodes == NO_NODE).sum())
    if not missing:
        return None
    return (
        f"The precomputed properties are not written for {missing:,} user(s) whose nodes are not known. Queries do "
        f"not need them. To have them, let {param('users_query')} return the node too, as in RETURN u AS node."
    )


def annotate(lease: Lease, record: GraphRecord, scan: Scan, index: "Index", generation: str) -> None:
    source = record.attachment
    labels, id_property = (source.labels, source.id_property) if source else (("RicsUser",), "id")
    kinds = [NodeKind(id_property)] * len(scan.nodes) if labels else scan.kinds
    cypher = statement("write/users_annotate", **property_names(record.name))

    by_node = np.argsort(scan.nodes[index.order])  # The server writes its records faster in their own order.

    def batches() -> Iterator[Row]:
        for first in range(0, len(by_node), _BATCH):
            part = by_node[first : first + _BATCH]
            users = index.order[part].tolist()
            numbers: dict[NodeKind, int] = {}
            kind_of = [numbers.setdefault(kinds[user], len(numbers)) for user in users]
            ids = [scan.network.ids[user] for user in users]
            separator = secrets.token_hex(8) if any("\x1f" in user_id for user_id in ids) else "\x1f"
            yield {
                "generation": generation,
                "labels": labels,
                "kinds": [kind._asdict() for kind in numbers],
                "kind_of": joined(kind_of),
                "nodes": joined(scan.nodes[users].tolist()),
                "ids": separator.join(ids),
                "separator": separator,
                "bits": index.bits[part].tobytes(),
                "pivots": joined(index.packed.rows("user_pivots")[part].ravel().tolist()),
                "support": joined(index.support[part].ravel().tolist()),
                "trussness": joined(index.packed.cohesion("truss")[part].tolist()),
                "boundary": joined(index.packed.rows("user_boundary")[part].ravel().tolist()),
                "bytes": index.settings.bits // 8,
                "pivot_count": index.settings.pivots,
                "radii": index.settings.max_radius,
            }

    if source:
        log.info(announcement(record.name))
    lease.update(annotated=record.version, annotated_as_lists=generation)
    with task("Writing node properties", len(index.order)) as advance:
        for _ in lease.write_batches(cypher, batches()):
            advance(_BATCH)


def convert_annotations(lease: Lease) -> None:
    """Turn the byte arrays that releases up to 0.2.0 wrote into lists, which JSON takes."""
    log.info("Converting the rics_…bits_%s properties on the users' nodes from bytes to lists.", lease.graph)
    _change_all(lease, "write/annotated_convert", "Converting node properties", lease.found.get("version"))
    lease.update(annotated_as_lists=lease.found.get("generation"))


def clear_annotations(lease: Lease, version: str) -> None:
    """Remove the values that were written for this version of the graph."""
    _change_all(lease, "write/annotated_clear", "Removing precomputed values", version)
    lease.update(annotated=None, annotated_as_lists=None)


def _change_all(lease: Lease, file: str, description: str, version: str | None) -> None:
    """Run a statement on each node that has the values. An attached one may have any labels by now."""
    names = property_names(lease.graph)
    imported = lease.found.get("version") == version and "attachment" not in lease.found
    is_annotated = statement("fragments/node_is_annotated", **names)
    elements = Nodes(lease.connection, "RicsUser" if imported else None, is_annotated).elements()
    with task(description, len(elements)) as advance:
        for first in range(0, len(elements), _BATCH):
            lease.write(statement(file, **names), elements=elements[first : first + _BATCH])
            advance(_BATCH)
