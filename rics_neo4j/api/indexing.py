"""Keeping an index current: telling whether it is stale, and rebuilding it."""

import time
from dataclasses import replace
from typing import Any, NamedTuple

from rics_neo4j.index import metis
from rics_neo4j.index.packed import FORMAT
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.status import IndexInfo, IndexResult, Status
from rics_neo4j.store import catalog, counts
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.index.integrity import is_whole
from rics_neo4j.store.index.leaves import incomplete_index
from rics_neo4j.store.scan.scan import scan_graph
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.store.write.annotations import convert_annotations
from rics_neo4j.store.write.transaction import writing
from rics_neo4j.util.errors import BusyError, DataError, NotFoundError, ServerError
from rics_neo4j.util.progress import log
from rics_neo4j.util.spelling import action


def rebuild(
    connection: Connection, graph: str, if_stale: bool, node_properties: bool | None, changes: dict[str, Any]
) -> IndexResult:
    """Settings that are not among `changes` stay as they were in the last build."""
    start = time.perf_counter()
    seen = catalog.find(connection, graph)
    old = seen.generation
    settings = replace(old.settings if old else IndexSettings(), **changes)
    if node_properties is None:
        node_properties = seen.node_properties
    scan = None
    counted = counts.count_attached(connection, seen.attachment)  # Before any scan, so that no change is missed.
    debris = seen.dirty and not seen.busy_with
    possible = settings if metis.is_installed() else replace(settings, partitioner="cost-model")
    same_shape = old and old.settings in (settings, possible) and (old.version, old.format) == (seen.version, FORMAT)
    if old and if_stale and same_shape and node_properties == seen.node_properties and not debris:
        staleness = _staleness(connection, seen, old)
        if staleness is None:
            counts.confirm(connection, seen, counted)
            if seen.annotated_with_bytes and not seen.busy_with:
                _convert(connection, graph)
            return IndexResult(rebuilt=False, seconds=time.perf_counter() - start, index=_info(old))
        scan = staleness.scan

    from rics_neo4j.index.build import build_index
    from rics_neo4j.store.write.publish import publish

    if possible != settings:
        log.info("pymetis is not installed, so the cost-model partitioner is used. That changes no score.")
    with writing(connection, graph) as lease:
        record = catalog.find(connection, graph)
        if scan is None or (record.version, record.generation) != (seen.version, old):
            counted = counts.count_attached(connection, record.attachment)
            scan = scan_graph(connection, record)
        for sentence in scan.skipped:
            log.warning("Left out: %s", sentence)
        publish(lease, record, scan, build_index(scan.network, possible), node_properties, counted)
        built = published(catalog.find(connection, graph))
    return IndexResult(rebuilt=True, seconds=time.perf_counter() - start, index=_info(built))


def _convert(connection: Connection, graph: str) -> None:
    """The index is fresh whatever comes of this, and an account that may only read must be able to learn that."""
    try:
        with writing(connection, graph) as lease:
            convert_annotations(lease)
    except (ServerError, BusyError) as error:
        log.warning("The node properties were not converted. %s", error)


def published(record: GraphRecord) -> Generation:
    if record.generation is None:
        raise NotFoundError(f"The graph {record.name!r} has no index. Build it with {action('index')}.")
    if record.generation.format != FORMAT:
        raise NotFoundError(
            f"The index of {record.name!r} has a format that this release does not know. Upgrade rics-neo4j."
        )
    return record.generation


def status(connection: Connection, record: GraphRecord, check: bool) -> Status:
    users, ties, stale, problem = record.users, record.ties, None, None
    if not record.version:
        problem = None if record.busy_with else "An import or drop was cut short. Run it again."
    elif record.generation and check:
        try:
            staleness = _staleness(connection, record, record.generation)
            stale = staleness is not None
            if staleness:
                users, ties = len(staleness.scan.network.ids), staleness.scan.network.ties
                problem = str(incomplete_index()) if staleness.damaged else None
        except DataError as error:
            stale, problem = True, str(error)
    return Status(
        graph=record.name,
        users=users,
        ties=ties,
        directed=record.attachment.directed if record.attachment else record.directed,
        attached=record.attachment is not None,
        index=_info(record.generation) if record.generation else None,
        stale=stale,
        busy_with=record.busy_with,
        problem=problem,
    )


class _Staleness(NamedTuple):
    scan: Scan
    damaged: bool
    """The content is as it was indexed, but the index is not as it was built."""


def _staleness(connection: Connection, record: GraphRecord, generation: Generation) -> _Staleness | None:
    """None if the index is fresh. The graph and the index are read only after somebody has written."""
    cache, (state, connection) = GraphCache(record.key), connection.state()
    # With the version in it, the mark cannot outlive an import that lands between the record and the state.
    mark = f"{generation.id} {record.version} {state}"
    if state and cache.was_fresh(mark):
        return None
    scan = scan_graph(connection, record)
    if scan.network.digest() != generation.digest:
        return _Staleness(scan, damaged=False)
    if not is_whole(connection, generation, list(scan.network.vocabulary.values())):
        return _Staleness(scan, damaged=True)
    cache.mark_fresh(mark)
    return None


def _info(generation: Generation) -> IndexInfo:
    return IndexInfo(
        generation=generation.id,
        built_at=generation.built_at,
        bytes=generation.bytes,
        leaves=generation.leaves,
        partition_cost=generation.partition_cost,
        settings=generation.settings,
    )
