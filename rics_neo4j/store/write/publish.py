"""Write an index as a new generation, and make it current in one last transaction."""

import json
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from rics_neo4j.index.aggregates import bounds_over
from rics_neo4j.index.build import Index
from rics_neo4j.index.packed import FORMAT, LAYOUT, checksum
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.counts import Counts
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.write.annotations import annotate, unwritten_note
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.transaction import new_tag, switch_generation
from rics_neo4j.util.progress import log, task

_BATCH_BYTES = 4 << 20


def publish(lease: Lease, record: GraphRecord, scan: Scan, index: Index, node_properties: bool, counts: Counts) -> None:
    generation = new_tag()
    tag = {"graph": record.name, "generation": generation}
    size = {"users": len(scan.network.ids), "ties": scan.network.ties}
    leaves = [number for number, entry in enumerate(index.entries) if entry.leaf]
    root = {
        "format": FORMAT,
        "version": record.version,
        "probability": scan.rule.describe() if record.attachment else record.probability,
        "digest": scan.network.digest(),
        "settings": json.dumps(asdict(index.settings)),
        "bytes": sum(index.packed.columns[column].nbytes for column in LAYOUT),
        "leaves": len(leaves),
        "leaf_numbers": leaves,
        "partition_cost": index.partition_cost,
        "vocabulary": json.dumps(index.packed.vocabulary).encode(),
        "counts": json.dumps(counts),
        "checksum": checksum(index.packed.columns),
    }
    with task("Writing the index", len(leaves)) as advance:
        lease.write(statement("write/entry_root_create"), properties={**tag, **size, **root, **_aggregates(index, 0)})
        level = {0}
        while level := {n for n, entry in enumerate(index.entries) if entry.parent in level and not entry.leaf}:
            branches = [_entry(index, number, tag) for number in sorted(level)]
            lease.write(statement("write/entries_create", label="RicsBranch"), generation=generation, entries=branches)
        for batch in _leaf_batches(index, leaves, tag):
            lease.write(statement("write/entries_create", label="RicsLeaf"), generation=generation, entries=batch)
            advance(len(batch))
            batch.clear()  # The driver's objects refer to it in cycles, which Python frees only much later.
    if node_properties and scan.has_nodes:
        annotate(lease, record, scan, index, generation)
    if node_properties and (lacking := unwritten_note(scan)):
        log.info(lacking)
    switch_generation(lease, generation, **size, node_properties=node_properties)


def _leaf_batches(index: Index, leaves: list[int], tag: dict[str, str]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for number in leaves:
        packed = index.packed.pack(index.entries[number].first, index.entries[number].end)
        batch.append(_entry(index, number, {**tag, **packed}))
        size += sum(map(len, packed.values()))
        if size >= _BATCH_BYTES or len(batch) == 1000 or number == leaves[-1]:
            yield batch
            batch, size = [], 0


def _entry(index: Index, number: int, more: Row) -> Row:
    return {"parent": index.entries[number].parent, "properties": {**_aggregates(index, number), **more}}


def _aggregates(index: Index, number: int) -> Row:
    """Bounds that hold for every user under an entry."""
    entry = index.entries[number]
    users = slice(entry.first, entry.end)
    return {
        "number": number,
        "first": entry.first,
        "end": entry.end,
        **bounds_over(index.packed, index.bits[:, 0], users),
        "ball_bits": np.bitwise_or.reduce(index.bits[users, 1:]).tobytes(),
        "support": index.support[users].max(axis=0).tolist(),
    }
