"""Keeping an index current: telling whether it is stale, and rebuilding it."""

import time
from dataclasses import replace
from typing import Any

from rics_neo4j.index.packed import FORMAT
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.status import IndexInfo, IndexResult, Status
from rics_neo4j.store import catalog
from rics_neo4j.store.cache import GraphCache
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.scan import Scan, scan_graph
from rics_neo4j.store.sweep import writing
from rics_neo4j.util.errors import DataError, NotFoundError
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
    debris = seen.dirty and not seen.busy_with
    same_shape = old and (old.settings, old.version, old.format) == (settings, seen.version, FORMAT)
    if old and if_stale and same_shape and node_properties == seen.node_properties and not debris:
        scan = _changed_content(connection, seen, old)
        if scan is None:
            return IndexResult(rebuilt=False, seconds=time.perf_counter() - start, index=_info(old))

    from rics_neo4j.index.build import build_index
    from rics_neo4j.store.publish import publish

    with writing(connection, graph) as lease:
        record = catalog.find(connection, graph)
        if scan is None or (record.version, record.generation) != (seen.version, old):
            scan = scan_graph(connection, record)
        for sentence in scan.skipped:
            log.warning("Left out: %s", sentence)
        publish(lease, record, scan, build_index(scan.network, settings), node_properties)
        built = published(catalog.find(connection, graph))
    return IndexResult(rebuilt=True, seconds=time.perf_counter() - start, index=_info(built))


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
            scan = _changed_content(connection, record, record.generation)
            stale = scan is not None
            if scan:
                users, ties = len(scan.network.ids), scan.network.ties
        except DataError as error:
            stale, problem = True, str(error)
    return Status(
        graph=record.name,
        users=users,
        ties=ties,
        directed=record.directed,
        attached=record.attachment is not None,
        index=_info(record.generation) if record.generation else None,
        stale=stale,
        busy_with=record.busy_with,
        problem=problem,
    )


def _changed_content(connection: Connection, record: GraphRecord, generation: Generation) -> Scan | None:
    """The graph's content if it differs from what was indexed. It is read only after somebody has written."""
    cache = GraphCache(record.key)
    # With the version in it, the mark cannot outlive an import that lands between the record and the bookmark.
    bookmark = connection.bookmark()
    state = f"{generation.id} {record.version}"
    if cache.was_fresh(state, bookmark):
        return None
    scan = scan_graph(connection, record)
    if scan.network.digest() != generation.digest:
        return scan
    cache.mark_fresh(state, bookmark)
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
