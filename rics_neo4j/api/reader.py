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
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.counts import change_notes
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.index.leaves import fetch_packed
from rics_neo4j.store.scan.scan import scan_graph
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
        answer, plain = self._answer_from_current_index(query)
        if not query.verify:
            return answer
        from rics_neo4j.insight.verify import verify

        return replace(answer, verification=verify(self.network(), replace(answer, query=plain)))

    def attempt(self, query: BatchItem) -> Answer | RicsError:
        """For a batch, which goes on after a failure."""
        try:
            return self.answer(Query.parse(query))
        except RicsError as error:
            return error

    def _answer_from_current_index(self, query: Query) -> tuple[Answer, Query]:
        """Also gives the query with its lists spelled out. If a build replaces the index meanwhile, it starts again."""
        from rics_neo4j.api.answering import answer_query
        from rics_neo4j.api.lists import gather

        record = self.record()
        while True:
            generation = published(record)
            try:
                packed = self.packed(record)
                lists = gather(self._connection, record, packed, query)
                return answer_query(self._connection, generation, packed, lists, self._age_notes(record)), lists.plain
            except VanishedError:
                record = self.record()
                if record.generation == generation:  # Damaged, then, and not replaced.
                    raise

    def _age_notes(self, record: GraphRecord) -> list[str]:
        if published(record).version != record.version:
            return [f"The graph was replaced after this index was built. Run {action('index')}."]
        return change_notes(self._connection, record)
