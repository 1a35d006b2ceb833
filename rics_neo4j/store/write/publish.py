"""Write an index as a new generation, and make it current in one last transaction."""

import json
import zlib
from collections.abc import Callable, Iterator
from dataclasses import asdict

import numpy as np

from rics_neo4j.index.aggregates import bounds_over
from rics_neo4j.index.build import Index
from rics_neo4j.index.packed import FORMAT, LAYOUT, checksum
from rics_neo4j.model.provenance import provenance_of
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.write.annotations import Annotations, annotate, announcement, unwritten_note
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.transaction import new_tag, switch_generation
from rics_neo4j.util.progress import log, task

BATCH_BYTES = 4 << 20


def publish(lease: Lease, record: GraphRecord, scan: Scan, index: Index, node_properties: bool, of_root: Row) -> str:
    """Write an index as a new generation, and switch to it.

    Returns the new generation. `of_root` are further properties for its root.
    """
    generation = new_tag()
    tag = {"graph": record.name, "generation": generation}
    size = {"users": len(index.packed), "ties": len(index.packed.outward) // 2}
    leaves = [number for number, entry in enumerate(index.entries) if entry.leaf]
    vocabulary, bounds = json.dumps(index.packed.vocabulary).encode(), index.balls.user_bounds(index.packed)
    root = {
        "format": FORMAT,
        "version": record.version,
        **(provenance_of(scan.rule, scan.learning) if record.attachment else record.provenance).as_properties(),
        "rule": scan.rule.as_json(),
        "settings": json.dumps(asdict(index.settings)),
        "bytes": sum(index.packed.columns[column].nbytes for column in LAYOUT),
        "leaves": len(leaves),
        "leaf_numbers": leaves,
        "partition_cost": index.partition_cost,
        "vocabulary": vocabulary,
        "vocabulary_checksum": zlib.crc32(vocabulary),
        "checksum": checksum(index.packed.columns),
    }

    def entry(number: int, more: Row) -> Row:
        parent, first, end, _ = index.entries[number]
        own = {"number": number, "first": first, "end": end, **bounds_over(bounds, slice(first, end))}
        return {"parent": parent, "properties": {**tag, **own, **more}}

    with task("Writing the index", len(leaves)) as advance:
        lease.write(statement("write/entry_root_create"), properties=entry(0, size | root | of_root)["properties"])
        level = {0}
        while level := {n for n, one in enumerate(index.entries) if one.parent in level and not one.leaf}:
            branches = [entry(number, {}) for number in sorted(level)]
            lease.write(statement("write/entries_create", label="RicsBranch"), generation=generation, entries=branches)
        for batch in _leaf_batches(index, leaves, entry):
            lease.write(statement("write/entries_create", label="RicsLeaf"), generation=generation, entries=batch)
            advance(len(batch))
            batch.clear()  # The driver's objects refer to it in cycles, which Python frees only much later.
    if node_properties:
        _annotate_everyone(lease, record, scan, index, generation)
    switch_generation(lease, generation, **size, node_properties=node_properties)
    return generation


def _leaf_batches(index: Index, leaves: list[int], entry: Callable[[int, Row], Row]) -> Iterator[list[Row]]:
    batch, size = [], 0
    for number in leaves:
        packed = index.packed.pack(index.entries[number].first, index.entries[number].end)
        batch.append(entry(number, packed))
        size += sum(map(len, packed.values()))
        if size >= BATCH_BYTES or len(batch) == 1000 or number == leaves[-1]:
            yield batch
            batch, size = [], 0


def _annotate_everyone(lease: Lease, record: GraphRecord, scan: Scan, index: Index, generation: str) -> None:
    if scan.has_nodes:
        if record.attachment:
            log.info(announcement(record.name))
        lease.update(annotated=record.version, annotated_as_lists=generation)
        annotate(lease, record, generation, Annotations(index.packed, index.balls, np.argsort(index.order), scan.kinds))
    if lacking := unwritten_note(scan):
        log.info(lacking)
