"""The precomputed values, as properties of the users' own nodes."""

import secrets
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Longs
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import joined, statement
from rics_neo4j.store.client.user_cypher import internal_id
from rics_neo4j.store.scan.scanner import NO_NODE, NodeKind, Scan
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.util.progress import Advance, log, task
from rics_neo4j.util.spelling import param

if TYPE_CHECKING:
    from rics_neo4j.index.balls import Balls

_BATCH = 2000  # Small, since other programs wait for the nodes that a batch has locked.


def property_names(graph: str) -> dict[str, str]:
    """The names of a graph's node properties.

    They end in the graph's name, since one node may belong to several graphs.
    """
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


class Annotations(NamedTuple):
    """The values for some users, and how to tell their nodes."""

    packed: Packed
    balls: "Balls"
    users: Longs
    kinds: Sequence[NodeKind]
    """For each of those users, where a query returned the nodes."""


def annotate(lease: Lease, record: GraphRecord, generation: str, annotations: Annotations) -> int:
    """Write the values on the users' nodes. Returns how many of the users' nodes were no longer there."""
    packed, balls, users, kinds = annotations
    source, nodes = record.attachment, packed.columns["nodes"][users]
    labels, id_property = (source.labels, source.id_property) if source else (("RicsUser",), "id")
    kinds = [NodeKind(id_property)] * len(users) if labels else kinds
    by_node = np.argsort(nodes)[(nodes == NO_NODE).sum() :]  # The server writes its records faster in their own order.

    def batches() -> Iterator[Row]:
        for first in range(0, len(by_node), _BATCH):
            chosen = by_node[first : first + _BATCH]
            part, numbers = users[chosen], dict[NodeKind, int]()
            kind_of = [numbers.setdefault(kinds[i], len(numbers)) for i in chosen.tolist()]
            ids = packed.ids_of(part)
            separator = secrets.token_hex(8) if any("\x1f" in user_id for user_id in ids) else "\x1f"
            yield {
                "generation": generation,
                "labels": labels,
                "kinds": [kind._asdict() for kind in numbers],
                "kind_of": joined(kind_of),
                "nodes": joined(nodes[chosen].tolist()),
                "ids": separator.join(ids),
                "separator": separator,
                "bits": balls.bits[part].tobytes(),
                "pivots": joined(packed.rows("user_pivots")[part].ravel().tolist()),
                "support": joined(balls.support[part].ravel().tolist()),
                "trussness": joined(packed.cohesion("truss")[part].tolist()),
                "boundary": joined(packed.rows("user_boundary")[part].ravel().tolist()),
                "bytes": balls.bits.shape[2],
                "pivot_count": packed.rows("user_pivots").shape[1],
                "radii": balls.support.shape[1],
            }

    missing = len(by_node)
    with task("Writing node properties", len(by_node)) as advance:
        for (row,) in lease.write_batches(statement("write/users_annotate", **property_names(record.name)), batches()):
            missing -= row["written"]
            advance(_BATCH)
    return missing


def clear_nodes(lease: Lease, nodes: Longs) -> None:
    """Remove the values from these nodes."""
    _change(lease, "write/annotated_clear", nodes[nodes != NO_NODE].tolist(), lambda steps: None)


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
    imported = lease.found.get("version") == version and "attachment" not in lease.found
    is_annotated = statement("fragments/node_is_annotated", **property_names(lease.graph))
    elements = Nodes(lease.connection, "RicsUser" if imported else None, is_annotated).elements()
    with task(description, len(elements)) as advance:
        _change(lease, file, list(map(internal_id, elements)), advance)


def _change(lease: Lease, file: str, nodes: list[int], advance: Advance) -> None:
    for first in range(0, len(nodes), _BATCH):
        lease.write(statement(file, **property_names(lease.graph)), nodes=nodes[first : first + _BATCH])
        advance(_BATCH)
