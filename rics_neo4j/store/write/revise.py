"""Write a patch beside a generation, and make it current in one last transaction.

The hierarchy's bounds are widened in place before that. They then cover both revisions, so a query on either is safe.
"""

from typing import NamedTuple

from rics_neo4j.model.revision import Revision
from rics_neo4j.refresh.mend import Mended
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.index.patches import following
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.write.annotations import Annotations, annotate, clear_nodes
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.publish import BATCH_BYTES
from rics_neo4j.store.write.transaction import switch_revision

_ENTRIES = 1000


class Refresh(NamedTuple):
    """All that a refresh writes."""

    mended: Mended
    data: bytes
    """The patch."""
    changes: int
    wider: list[Row]
    """Entries, as `wider_bounds` gives them."""


def revise(
    lease: Lease, record: GraphRecord, generation: Generation, scan: Scan, refresh: Refresh, of_root: Row
) -> Revision:
    """Write a refresh, and switch to it.

    Returns the new revision. `of_root` are properties to set on the generation's root.
    """
    (mended, data, changes, wider), packed = refresh, refresh.mended.packed
    revision = following(generation.revision, data)
    totals = {"tag": revision.tag, "bytes": generation.patch_bytes + len(data), "changes": generation.changes + changes}
    for part, first in enumerate(range(0, len(data), BATCH_BYTES)):
        key = {"graph": record.name, "generation": generation.id, "number": revision.number, "part": part}
        properties = {**key, **totals, "data": data[first : first + BATCH_BYTES]}
        lease.write(statement("write/patch_create"), properties=properties)
    for first in range(0, len(wider), _ENTRIES):
        lease.write(statement("write/entries_widen"), generation=generation.id, entries=wider[first : first + _ENTRIES])
    if record.node_properties and _annotate(lease, record, generation.id, scan, mended):
        of_root = {**of_root, "tracking": None}  # Some users are not where they were, so read everything next time.
    switch_revision(lease, generation.id, revision.number, of_root, users=len(packed), ties=len(packed.outward) // 2)
    return revision


def _annotate(lease: Lease, record: GraphRecord, generation: str, scan: Scan, mended: Mended) -> int:
    """Bring the outdated node properties up to date. Returns how many nodes were no longer there."""
    if scan.has_nodes and lease.found.get("annotated") != record.version:
        lease.update(annotated=record.version, annotated_as_lists=generation)
    clear_nodes(lease, mended.abandoned)
    # Only a query gives kinds. It is always read whole, so its users are in order of id.
    kinds = [scan.kinds[rank] for rank in mended.packed.columns["id_ranks"][mended.outdated]] if scan.kinds else ()
    return annotate(lease, record, generation, Annotations(mended.packed, mended.balls, mended.outdated, kinds))
