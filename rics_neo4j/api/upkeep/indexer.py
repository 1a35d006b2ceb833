"""Keeping an index current: by nothing, by a refresh, or by a full build."""

import time
from dataclasses import replace
from typing import Any

from rics_neo4j.api.query.open_index import published
from rics_neo4j.api.upkeep.compaction import NeedsBuild, plan_refresh
from rics_neo4j.api.upkeep.staleness import GraphRead, Staleness, compare, read_whole
from rics_neo4j.api.upkeep.status import index_info
from rics_neo4j.index import metis
from rics_neo4j.index.build import build_index
from rics_neo4j.index.packed import READABLE_FORMATS, Packed
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.provenance import self_test_phrase
from rics_neo4j.model.status import IndexResult
from rics_neo4j.store import catalog, counts
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.scan.handover import handed_over
from rics_neo4j.store.scan.stamps import to_keep
from rics_neo4j.store.write.annotations import convert_annotations
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.publish import publish
from rics_neo4j.store.write.revise import revise
from rics_neo4j.store.write.transaction import writing
from rics_neo4j.util.errors import BusyError, ServerError
from rics_neo4j.util.progress import log

_MANY_STAMPS = 1000
"""New stamps on users who are otherwise as they were are recorded once so many have to be read each time."""
_CUT_SHORT = "an earlier write was cut short"


class Indexer:
    """One call of `Graph.index`. Settings that are not among `changes` stay as they were in the last build."""

    def __init__(self, connection: Connection, graph: str, node_properties: bool | None, **changes: Any) -> None:
        self._start, self._connection = time.perf_counter(), connection
        self._seen = seen = catalog.find(connection, graph)
        self._asked = replace(seen.generation.settings, **changes) if seen.generation else IndexSettings(**changes)
        self._settings = self._asked if metis.is_installed() else replace(self._asked, partitioner="cost-model")
        self._node_properties = seen.node_properties if node_properties is None else node_properties
        self._read: GraphRead | None = None
        self._changed: dict[str, Any] = {}

    def build(self, reason: str | None = None) -> IndexResult:
        if scan := handed_over(self._connection, self._seen):  # Before the lease, which is a write.
            self._read = GraphRead(scan, True, counts.count_attached(self._connection, None), None)
        with writing(self._connection, self._seen.name) as lease:
            return self._build(lease, reason)

    def update(self) -> IndexResult:
        """Do the least that makes the index fresh."""
        try:
            return self._update(self._usable_generation())
        except NeedsBuild as need:
            reason = str(need)
        return self.build(reason)

    def _usable_generation(self) -> Generation:
        seen, old = self._seen, self._seen.generation
        if old is None or old.format not in READABLE_FORMATS:
            raise NeedsBuild("there was no index to refresh")
        if old.version != seen.version:
            raise NeedsBuild("the graph was replaced")
        if old.settings not in (self._asked, self._settings) or self._node_properties != seen.node_properties:
            raise NeedsBuild("a setting has changed")
        if seen.dirty and not seen.busy_with:  # Some nodes may have the properties of a state that never came to be.
            raise NeedsBuild(_CUT_SHORT)
        return old

    def _update(self, old: Generation) -> IndexResult:
        staleness = compare(self._connection, self._seen, old, by_stamps=True)
        if staleness and staleness.stale:
            return self._refresh(old, staleness)
        try:  # The index is fresh whatever comes of this, and an account that may only read must be able to learn that.
            self._keep_house(old, staleness)
        except (ServerError, BusyError) as error:
            log.warning("The index is fresh, but what it knows of the users' nodes was not updated. %s", error)
        return self._result(rebuilt=False, users_changed=0, ties_changed=0, users_removed=0)

    def _keep_house(self, old: Generation, staleness: Staleness | None) -> None:
        seen = self._seen
        if staleness and _has_news_of_nodes(staleness, seen.node_properties):
            self._refresh(old, staleness)
        elif staleness:
            counts.confirm(self._connection, seen, staleness.read.counts, staleness.read.of_root["tracking"])
        else:
            counts.confirm(
                self._connection, seen, counts.count_attached(self._connection, seen.attachment), old.tracking
            )
        if seen.annotated_with_bytes and not seen.busy_with:
            with writing(self._connection, seen.name) as lease:
                convert_annotations(lease)

    def _refresh(self, old: Generation, staleness: Staleness) -> IndexResult:
        read, stored, found = staleness.read, staleness.stored, staleness.difference
        self._read = read if read.whole else None
        if stored is None or found is None or staleness.needs_build:
            raise NeedsBuild(staleness.needs_build)
        self._changed = {"users_changed": found.users, "ties_changed": found.ties}
        self._changed["users_removed"] = len(found.patch.removed)
        refresh = plan_refresh(old, stored, found)
        with writing(self._connection, self._seen.name) as lease:
            if lease.found.get("dirty"):
                return self._build(lease, _CUT_SHORT)
            overtaken = _pointers(lease.found) != (old.version, old.id, old.revision.number)
            if not overtaken:
                _tell_of(read)
                revision = revise(lease, self._seen, old, read.scan, refresh, read.of_root)
        if overtaken:  # Another writer came and went while the graph was being read.
            self._seen, self._read, self._changed = catalog.find(self._connection, self._seen.name), None, {}
            return self.update()
        if len(found.patch.removed):
            log.info("The index still holds the names of the users who are gone: only a full build erases them.")
        if read.whole:
            GraphCache(self._seen.key).forget("stale")
        _keep_copy(self._seen, old.id, replace(refresh.mended.packed, revision=revision))
        return self._result(rebuilt=True, refreshed=True)

    def _build(self, lease: Lease, reason: str | None) -> IndexResult:
        if self._settings != self._asked:
            log.info("pymetis is not installed, so the cost-model partitioner is used. That changes no score.")
        record, read = catalog.find(self._connection, self._seen.name), self._read
        if read is None or (record.version, record.generation) != (self._seen.version, self._seen.generation):
            read = read_whole(self._connection, record)
        _tell_of(read)
        index = build_index(read.scan.network, self._settings, to_keep(read.scan, None))
        generation = publish(lease, record, read.scan, index, self._node_properties, read.of_root)
        GraphCache(record.key).clear()  # The old copy may hold the names of users who have been erased.
        _keep_copy(record, generation, index.packed)
        return self._result(rebuilt=True, reason=reason)

    def _result(self, **fields: Any) -> IndexResult:
        index = index_info(published(catalog.find(self._connection, self._seen.name)))
        return IndexResult(seconds=time.perf_counter() - self._start, index=index, **self._changed | fields)


def _keep_copy(record: GraphRecord, generation: str, packed: Packed) -> None:
    """Put the arrays into the disk cache, if the graph has stamps.

    A refresh by stamps starts from the disk cache. Any other fetches the index, to check it.
    """
    if record.attachment and record.attachment.updated_property:
        GraphCache(record.key).store(generation, packed)


def _pointers(graph: dict[str, Any]) -> tuple[object, ...]:
    return graph.get("version"), graph.get("generation"), graph.get("patches", 0)


def _has_news_of_nodes(staleness: Staleness, node_properties: bool) -> bool:
    """Whether a patch is worth writing although the content is the same."""
    edits = staleness.difference.patch.edits if staleness.difference else {}
    if staleness.read.tracking is None:
        return node_properties and "nodes" in edits
    return bool(edits.keys() - {"stamps"}) or ("stamps" in edits and len(edits["stamps"].keys) > _MANY_STAMPS)


def _tell_of(read: GraphRead) -> None:
    for sentence in read.scan.skipped:
        log.warning("Left out: %s", sentence)
    for sentence in read.scan.of_log:
        log.warning(sentence)
    if read.scan.learning:
        log.info("Self-test: %s.", self_test_phrase(read.scan.learning))
