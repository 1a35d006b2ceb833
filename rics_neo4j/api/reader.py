"""The reading side of a graph: it keeps the current index open, and puts queries to it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from rics_neo4j.api.answer import Answer
from rics_neo4j.api.indexing import published
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.network import Network
from rics_neo4j.model.query import Query
from rics_neo4j.store import catalog
from rics_neo4j.store.cache import GraphCache
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.failures import VanishedError
from rics_neo4j.store.leaves import fetch_packed
from rics_neo4j.store.scan import scan_graph
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.spelling import action

BatchItem = Query | Mapping[str, Any] | str


class Reader:
    """Threads may share one."""

    def __init__(self, connection: Connection, graph: str) -> None:
        self._connection, self._graph = connection, graph
        self._open: tuple[str, Packed] | None = None

    def record(self) -> GraphRecord:
        return catalog.find(self._connection, self._graph)

    def network(self) -> Network:
        """The graph as it is now, whatever was indexed."""
        return scan_graph(self._connection, self.record()).network

    def packed(self, record: GraphRecord) -> Packed:
        """The index's arrays: from memory, else from the disk cache, else from Neo4j."""
        generation = published(record)
        open_generation, packed = self._open or (None, None)
        if packed is None or open_generation != generation.id:
            cache = GraphCache(record.key)
            packed = cache.load(generation.id)
            if packed is None:
                packed = fetch_packed(self._connection, generation)
                cache.store(generation.id, packed)
            self._open = generation.id, packed
        return packed

    def forget(self) -> None:
        self._open = None

    def answer(self, query: Query) -> Answer:
        answer = self._answer_from_current_index(query)
        if not query.verify:
            return answer
        from rics_neo4j.insight.verify import verify

        return replace(answer, verification=verify(self.network(), answer))

    def attempt(self, query: BatchItem) -> Answer | RicsError:
        """For a batch, which goes on after a failure."""
        try:
            return self.answer(Query.parse(query))
        except RicsError as error:
            return error

    def _answer_from_current_index(self, query: Query) -> Answer:
        """If a build replaces the index meanwhile, start again on the new one."""
        from rics_neo4j.api.answering import answer_query

        record = self.record()
        while True:
            generation = published(record)
            outdated = generation.version != record.version
            notes = [f"The graph was replaced after this index was built. Run {action('index')}."] if outdated else []
            try:
                return answer_query(self._connection, generation, self.packed(record), query, notes)
            except VanishedError:
                record = self.record()
                if record.generation == generation:  # Damaged, then, and not replaced.
                    raise
