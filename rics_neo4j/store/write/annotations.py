"""The precomputed values, as properties of the users' own nodes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.statements import ALWAYS, joined, statement
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param

if TYPE_CHECKING:
    from rics_neo4j.index.build import Index

_BATCH = 2000  # Small, since other programs wait for the nodes that a batch has locked.


def property_names(graph: str) -> dict[str, str]:
    """They end in the graph's name, since one node may belong to several graphs."""
    values = ("bits", "ball_bits", "pivots", "support", "trussness", "boundary", "generation")
    return {value: f"rics_{value}_{graph}" for value in values}


def unwritten_note(scan: Scan) -> str | None:
    missing = scan.elements.count("")
    if not missing:
        return None
    return (
        f"The precomputed properties are not written for {missing:,} user(s) whose nodes are not known. Queries do "
        f"not need them. To have them, let {param('users_query')} return the node too, as in RETURN u AS node."
    )


def annotate(lease: Lease, record: GraphRecord, scan: Scan, index: "Index", generation: str) -> None:
    source = record.attachment
    label, id_property = (source.label, source.id_property) if source else ("RicsUser", "id")
    is_user = statement("fragments/user_has_id", label=label) if label else ALWAYS
    cypher = statement("write/users_annotate", is_user=is_user, **property_names(record.name))

    def batches() -> Iterator[Row]:
        for first in range(0, len(index.order), _BATCH):
            part = slice(first, first + _BATCH)
            users = index.order[part].tolist()
            yield {
                "generation": generation,
                "id_property": id_property,
                "elements": joined(scan.elements[user] for user in users),
                "ids": [scan.network.ids[user] for user in users],
                "bits": [row.tobytes() for row in index.bits[part, 0]],
                "ball_bits": [rows.tobytes() for rows in index.bits[part, 1:]],
                "pivots": joined(index.packed.rows("user_pivots")[part].ravel().tolist()),
                "support": joined(index.support[part].ravel().tolist()),
                "trussness": joined(index.packed.cohesion("truss")[part].tolist()),
                "boundary": joined(index.packed.rows("user_boundary")[part].ravel().tolist()),
                "pivot_count": index.settings.pivots,
                "radii": index.settings.max_radius,
            }

    lease.update(annotated=record.version)
    with task("Writing node properties", len(index.order)) as advance:
        for _ in lease.write_batches(cypher, batches()):
            advance(_BATCH)
