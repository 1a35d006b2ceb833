"""The reading side of a graph: it keeps the current index open, and puts queries to it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from rics_neo4j.api.answer import Answer, Interrupted
from rics_neo4j.index.packed import READABLE_FORMATS, Packed
from rics_neo4j.model.network import Network
from rics_neo4j.model.query import Query
from rics_neo4j.model.status import Match
from rics_neo4j.store import catalog
from rics_neo4j.store.catalog import Generation, GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.counts import record_and_notes
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.index.patches import fetch_packed
from rics_neo4j.store.scan.scan import scan_graph
from rics_neo4j.store.scan.scanner import Scan
from rics_neo4j.util.background import in_background, result_of
from rics_neo4j.util.errors import NotFoundError, RicsError
from rics_neo4j.util.spelling import action

BatchItem = Query | Mapping[str, Any] | str


def published(record: GraphRecord) -> Generation:
    """The graph's index. An error if it has none that this release can read."""
    if record.generation is None:
        raise NotFoundError(f"The graph {record.name!r} has no index. Build it with {action('index')}.")
    if record.generation.format not in READABLE_FORMATS:
        raise NotFoundError(
            f"The index of {record.name!r} has a format that this release does not know. Upgrade rics-neo4j."
        )
    return record.generation


class OpenIndex:
    """Answers a graph's queries, and keeps its index open. Threads may share one."""

    def __init__(self, connection: Connection, graph: str) -> None:
        self._connection, self._graph = connection, graph
        self._open: tuple[str, Packed] | None = None
        self._last: GraphRecord | None = None

    def record(self) -> GraphRecord:
        return catalog.find(self._connection, self._graph)

    def network(self) -> Network:
        """The graph as it is now, whatever was indexed."""
        return self.scan().network

    def scan(self) -> Scan:
        return scan_graph(self._connection, self.record())

    def packed(self, record: GraphRecord) -> Packed:
        """The index's arrays: from memory, else from the disk cache. Only what those lack comes from Neo4j."""
        generation = published(record)
        open_generation, packed = self._open or (None, None)
        if packed is None or (open_generation, packed.revision) != (generation.id, generation.revision):
            cache = GraphCache(record.key)
            known = packed if open_generation == generation.id else cache.load(generation.id)
            packed = fetch_packed(self._connection, generation, known)
            if packed is not known:
                cache.store(generation.id, packed)
            self._open = generation.id, packed
        return packed

    def _load_from_disk(self, record: GraphRecord) -> None:
        """Open the cached index, and derive what most queries need of it, while another core imports the search."""
        generation = published(record).id
        if packed := GraphCache(record.key).load(generation):
            _ = packed.strongest_inward
            self._open = generation, packed

    def forget(self) -> None:
        self._open = None

    def answer(self, query: Query) -> Answer:
        answer, plain = self._answer_from_current_index(query)
        if not query.verify:
            return answer
        from rics_neo4j.insight.verify import verify

        try:
            return replace(answer, verification=verify(self.network(), replace(answer, query=plain)))
        except KeyboardInterrupt:
            raise Interrupted(replace(answer, notes=(*answer.notes, "Ctrl-C cut the verification short."))) from None

    def match(self, query: Query) -> Match:
        from rics_neo4j.api.inputs.resolve import resolve
        from rics_neo4j.api.query.matching import match_of

        record = self.record()
        packed = self.packed(record)
        return match_of(packed, resolve(self._connection, record, packed, query))

    def attempt(self, query: BatchItem) -> Answer | RicsError:
        """Answer a query, or return its error, so that a batch can go on."""
        try:
            return self.answer(Query.parse(query))
        except RicsError as error:
            return error

    def _answer_from_current_index(self, query: Query) -> tuple[Answer, Query]:
        """Answer a query, and give it back with its lists spelled out.

        If the index is replaced meanwhile, start again.
        """
        record, notes = self._record_and_notes()
        loading = None if self._open else in_background(partial(self._load_from_disk, record))
        from rics_neo4j.api.inputs.resolve import resolve
        from rics_neo4j.api.query.run import answer_query  # In a new process, these take as long as the loading.

        if loading:
            result_of(loading)
        while True:
            generation = published(record)
            try:
                packed = self.packed(record)
                resolved = resolve(self._connection, record, packed, query)
                return answer_query(self._connection, generation, packed, resolved, notes), resolved.plain
            except VanishedError:
                record, notes = self._record_and_notes()
                if record.generation == generation:  # Damaged, then, and not replaced.
                    raise

    def _record_and_notes(self) -> tuple[GraphRecord, list[str]]:
        """The graph's record, and what it shows of changes since the index was built."""
        record, notes = record_and_notes(self._connection, self._graph, self._last)
        self._last = record
        if published(record).version != record.version:
            return record, [f"The graph was replaced after this index was built. Run {action('index')}."]
        return record, notes
