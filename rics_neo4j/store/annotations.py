"""The precomputed values, as properties of the users' own nodes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.connection import Row
from rics_neo4j.store.lease import Lease
from rics_neo4j.store.scanner import Scan
from rics_neo4j.store.statements import joined, statement
from rics_neo4j.util.progress import task

if TYPE_CHECKING:
    from rics_neo4j.index.build import Index

_BATCH = 2000  # Small, since other programs wait for the nodes that a batch has locked.


def property_names(graph: str) -> dict[str, str]:
    """They end in the graph's name, since one node may belong to several graphs."""
    values = ("bits", "ball_bits", "pivots", "support", "trussness", "boundary", "generation")
    return {value: f"rics_{value}_{graph}" for value in values}


def annotate(lease: Lease, record: GraphRecord, scan: Scan, index: "Index", generation: str) -> None:
    attachment = record.attachment
    cypher = statement(
        "users_annotate", label=attachment.label if attachment else "RicsUser", **property_names(record.name)
    )

    def batches() -> Iterator[Row]:
        for first in range(0, len(index.order), _BATCH):
            part = slice(first, first + _BATCH)
            users = index.order[part].tolist()
            yield {
                "generation": generation,
                "id_property": attachment.id_property if attachment else "id",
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
