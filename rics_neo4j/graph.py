"""One named graph: everything that can be done with it."""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from rics_neo4j import indexing, lookup
from rics_neo4j.attachment import Attachment
from rics_neo4j.cache import GraphCache
from rics_neo4j.checks import check_integer, check_keys, check_name, check_text
from rics_neo4j.errors import ParameterError, RicsError
from rics_neo4j.index.packed import Packed
from rics_neo4j.index.settings import IndexSettings
from rics_neo4j.insight.verify import verify
from rics_neo4j.query import Query
from rics_neo4j.reports import IndexResult, SavedResult, Status, Summary, User, summarize
from rics_neo4j.results import Answer
from rics_neo4j.store import catalog, importing, saved
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.failures import VanishedError
from rics_neo4j.store.leaves import fetch_packed
from rics_neo4j.store.migrate import withdraw
from rics_neo4j.store.scan import scan_attached, scan_graph
from rics_neo4j.store.survey import check_attachment
from rics_neo4j.store.sweep import writing


class Graph:
    """A handle on a graph, which need not exist yet. Get one from `Database.graph`."""

    def __init__(self, connection: Connection, name: str) -> None:
        self._connection = connection
        self.name = check_name("graph", name)
        self._open: tuple[str, Packed] | None = None

    def __repr__(self) -> str:
        return f"Graph({self.name!r})"

    def import_from(self, edges: Any, users: Any = None, *, replace: bool = False, **options: Any) -> Summary:
        """Copy a network into Neo4j. If this fails, the graph stays as it was.

        `edges` is a path, a pandas DataFrame or a NetworkX graph. `users` is a path, a DataFrame, a mapping
        from ids to keywords, or a list of these. `options` are the fields of `ReadOptions`.
        """
        from rics_neo4j.files.read import read_network

        importing.refuse_existing(self._connection, self.name, replace)
        network, summary = read_network(edges, users, options)
        importing.store(self._connection, self.name, network, replace=replace)
        return summary

    def attach(self, *, replace: bool = False, node_properties: bool = True, **source: Any) -> Summary:
        """Register a graph that is in the database already. `source` has the fields of `Attachment`."""
        attachment = Attachment(**check_keys("attach", source, Attachment))
        importing.refuse_existing(self._connection, self.name, replace)
        check_attachment(self._connection, attachment)
        scan = scan_attached(self._connection, attachment)
        importing.store(
            self._connection,
            self.name,
            scan.network,
            replace=replace,
            attachment=attachment,
            node_properties=node_properties,
        )
        warnings = [f"Left out: {sentence}" for sentence in scan.skipped]
        return summarize(scan.network, scan.tally, attachment.rule(), attachment.describe(), warnings)

    def index(self, *, if_stale: bool = False, node_properties: bool | None = None, **settings: Any) -> IndexResult:
        """Build the index, while queries go on with the old one.

        With `if_stale`, only if the content or a setting has changed. `settings` are the fields of
        `IndexSettings`; they and `node_properties` are remembered for later builds.
        """
        changes = check_keys("index", settings, IndexSettings)
        return indexing.rebuild(self._connection, self.name, if_stale, node_properties, changes)

    def query(self, query: Query | None = None, /, **parameters: Any) -> Answer:
        """Answer a `Query`, or one made of its fields: `graph.query(center="7", keywords=["jazz"], top=3)`."""
        from rics_neo4j.answering import answer_query

        if query is not None and (parameters or not isinstance(query, Query)):
            raise ParameterError('Give either a Query or named parameters, such as center="7".')
        query = query or Query.parse(parameters)
        record = self._record()
        while True:
            generation = indexing.published(record)
            outdated = generation.version != record.version
            notes = ["The graph was replaced after this index was built. Run `rics index`."] if outdated else []
            try:
                answer = answer_query(self._connection, generation, self._packed(record), query, notes)
                break
            except VanishedError:
                record = self._record()
                if record.generation == generation:  # Damaged, then, and not replaced.
                    raise
        if not query.verify:
            return answer
        return dataclasses.replace(
            answer, verification=verify(scan_graph(self._connection, self._record()).network, answer)
        )

    def batch(
        self, queries: Iterable[Query | Mapping[str, Any] | str], *, scheduler: str | None = None
    ) -> Iterator[Answer | RicsError]:
        """An answer, or the error, for each query in order. A query may also be a mapping or a line of JSON.

        With the address of a Dask `scheduler`, its workers do the work.
        """
        indexing.published(self._record())
        if scheduler is None:
            return map(self._attempt, queries)
        if self._connection.address is None:
            raise ParameterError(
                "Workers cannot share your driver. To use a scheduler, connect with a URI and a password."
            )
        from rics_neo4j.distribute import answer_on_cluster

        return answer_on_cluster(scheduler, self._connection.address, self.name, queries)

    def status(self, *, check: bool = True) -> Status:
        """With `check`, the graph is read to tell whether its index is stale."""
        return indexing.status(self._connection, self._record(), check)

    def keywords(self) -> list[tuple[str, int]]:
        """Each keyword and how many users have it, the most common first."""
        return lookup.keyword_counts(self._everyone())

    def users(self, text: str = "", *, limit: int = 20) -> list[User]:
        """Users whose name or id contains `text`, whatever the case and accents. Exact matches come first."""
        return lookup.find_users(self._everyone(), check_text("text", text), check_integer("limit", limit, 1))

    def export(
        self, path: str | PathLike[str], users: str | PathLike[str] | None = None, *, overwrite: bool = False
    ) -> list[Path]:
        """Write the graph so that importing it gives the same graph. Returns the files written.

        The ending of `path` chooses GraphML, CSV or Parquet. The last two write the users to a second file.
        """
        from rics_neo4j.files.export import plan_export

        export = plan_export(Path(path), Path(users) if users else None, overwrite)
        return export(scan_graph(self._connection, self._record()).network)

    def save(self, name: str, answer: Answer, *, overwrite: bool = False) -> None:
        """Store an answer's communities as nodes."""
        saved.save(self._connection, self._record().name, check_name("result", name), answer, overwrite)

    def saved(self) -> list[SavedResult]:
        return saved.results(self._connection, self._record().name)

    def remove_saved(self, name: str) -> None:
        saved.remove(self._connection, self._record().name, check_name("result", name))

    def drop(self) -> None:
        """Remove all that was stored for this graph. An attached graph's own data stays."""
        record = next(iter(catalog.records(self._connection, self.name)), None)
        if record is None:
            withdraw(self._connection)  # In case an earlier drop was killed just before this, its last step.
            record = self._record()
        with writing(self._connection, self.name) as lease:
            lease.update(version=None, generation=None)
        GraphCache(record.key).clear()
        self._open = None
        withdraw(self._connection)

    def _record(self) -> GraphRecord:
        return catalog.find(self._connection, self.name)

    def _everyone(self) -> Iterator[User]:
        """The users as queries see them: from the index if there is one, else from the graph itself."""
        record = self._record()
        if record.generation and record.generation.version == record.version:
            return lookup.users_of_index(self._packed(record))
        return lookup.users_of_network(scan_graph(self._connection, record).network)

    def _packed(self, record: GraphRecord) -> Packed:
        generation, opened = indexing.published(record), self._open
        if opened is None or opened[0] != generation.id:
            cache = GraphCache(record.key)
            packed = cache.load(generation.id)
            if packed is None:
                packed = fetch_packed(self._connection, generation)
                cache.store(generation.id, packed)
            self._open = opened = generation.id, packed
        return opened[1]

    def _attempt(self, query: Query | Mapping[str, Any] | str) -> Answer | RicsError:
        try:
            return self.query(Query.parse(query))
        except RicsError as error:
            return error
