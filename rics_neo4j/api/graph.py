"""One named graph: everything that can be done with it."""

import dataclasses
from collections.abc import Iterable, Iterator
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Unpack

from rics_neo4j.api import lookup
from rics_neo4j.api.answer import Answer
from rics_neo4j.api.arguments import (
    Actions,
    AttachArguments,
    Edges,
    EvaluateArguments,
    Ids,
    IndexArguments,
    QueryArguments,
    ReadArguments,
    Users,
    takes_fields_of,
)
from rics_neo4j.api.query.open_index import BatchItem, OpenIndex, published
from rics_neo4j.api.upkeep.status import status_of
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.backtest import Backtest
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.query import Query, require_members
from rics_neo4j.model.status import IndexResult, Match, SavedResult, Status, User
from rics_neo4j.model.summary import Summary
from rics_neo4j.store import catalog, gains, saved
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.migrate import withdraw
from rics_neo4j.util.checks import check_integer, check_name, check_text
from rics_neo4j.util.errors import ParameterError, RicsError


class Graph:
    """A handle on a graph, which need not exist yet. Get one from `Database.graph`."""

    def __init__(self, connection: Connection, name: str) -> None:
        self._connection = connection
        self.name = check_name("graph", name)
        self._index = OpenIndex(connection, self.name)

    def __repr__(self) -> str:
        return f"Graph({self.name!r})"

    @takes_fields_of(ReadOptions, "An import")
    def import_from(
        self,
        edges: Edges,
        users: Users = None,
        *,
        replace: bool = False,
        actions: Actions = None,
        **options: Unpack[ReadArguments],
    ) -> Summary:
        """Copy a network into Neo4j. The graph switches to it in one step, so a failure leaves no mixture.

        `edges` is a path, a pandas DataFrame or a NetworkX graph. `users` is a path, a DataFrame, a mapping
        from ids to keywords, or a list of these. The other keywords are the fields of `ReadOptions`.
        With `actions`, a table of user, item and time, the probabilities are learned from that log.
        With `replace`, the relationships, labels and properties that you added to a user go to the new one.

        >>> database.graph("town").import_from("edges.csv", users="users.csv").ties
        1287
        """
        from rics_neo4j.files.read import read_network
        from rics_neo4j.store.write import importing

        importing.refuse_existing(self._connection, self.name, replace)
        network, summary = read_network(edges, users, ReadOptions(**options), actions)
        warnings = importing.store(self._connection, self.name, network, summary, replace=replace)
        return dataclasses.replace(summary, warnings=(*summary.warnings, *warnings))

    @takes_fields_of(Attachment, "attach")
    def attach(
        self,
        *,
        replace: bool = False,
        node_properties: bool = True,
        dry_run: bool = False,
        **source: Unpack[AttachArguments],
    ) -> Summary:
        """Register a graph that is in the database already. The other keywords are the fields of `Attachment`.

        Without `node_properties`, an index writes nothing on the users' nodes. A `dry_run` only reads.
        With too few keywords, the error lists what the database holds, and a call to try.

        >>> database.graph("staff").attach(label="Person", relationship="KNOWS", id_property="email").users
        2
        >>> ties = "MATCH (a:Person)-[:KNOWS]->(b) RETURN a.email AS source, b.email AS target"
        >>> database.graph("staff").attach(ties_query=ties, replace=True).ties
        1
        """
        from rics_neo4j.api.upkeep.attach import attachment_from, read_attached
        from rics_neo4j.store.write import importing

        attachment = attachment_from(self._connection, **source)
        importing.refuse_existing(self._connection, self.name, replace or dry_run)
        scan, summary = read_attached(self._connection, self.name, attachment, node_properties)
        if dry_run:
            return summary
        warnings = importing.store(
            self._connection,
            self.name,
            scan.network,
            summary,
            replace=replace,
            attachment=attachment,
            node_properties=node_properties,
        )
        return dataclasses.replace(summary, warnings=(*warnings, *summary.warnings))

    @takes_fields_of(IndexSettings, "index")
    def index(
        self, *, if_stale: bool = False, node_properties: bool | None = None, **settings: Unpack[IndexArguments]
    ) -> IndexResult:
        """Build the index, while queries go on with the old one.

        With `if_stale`, write only what has changed, if anything has. The other keywords are the fields of
        `IndexSettings`. Their defaults are for the first build: after that, what is not given stays as it was.

        >>> graph.index(leaf_size=64).rebuilt
        True
        >>> graph.index(if_stale=True).rebuilt
        False
        """
        from rics_neo4j.api.upkeep.indexer import Indexer

        indexer = Indexer(self._connection, self.name, node_properties, **settings)
        return indexer.update() if if_stale else indexer.build()

    @takes_fields_of(Query, "A query")
    def query(self, query: Query | None = None, **asked: Unpack[QueryArguments]) -> Answer:
        """Answer a `Query`, or one made of the keywords, which are its fields.

        >>> graph.query(center="ada.berg", keywords=["jazz", "cooking"], size=5)
        <Answer for a target of 24 users. Proven optimal.
          <Community of 5, score 5.45075: 'tara.moreau', 'mateo.fischer', 'elif.novak', ...>>
        """
        _refuse_both(query, asked)
        return self._index.answer(query or Query(**asked))  # type: ignore[arg-type]

    @takes_fields_of(Query, "A query")
    def match(self, query: Query | None = None, **asked: Unpack[QueryArguments]) -> Match:
        """Read a query's lists and count its target, without a search.

        >>> graph.match(target=["ada.berg", "nobody"], skip_unknown=True).unknown
        ('nobody',)
        """
        _refuse_both(query, asked)
        return self._index.match(query or Query(**asked))  # type: ignore[arg-type]

    @takes_fields_of(Query, "A query")
    def evaluate(self, members: Ids = (), **asked: Unpack[EvaluateArguments]) -> Answer:
        """Score a set of your own against a target. The keywords are the fields of `Query`.

        The answer has that one set. `valid` says whether it is a community, and `best` is the one to compare it with.

        >>> ours = ["tara.moreau", "dev.haddad"]
        >>> answer = graph.evaluate(ours, center="ada.berg", keywords=["jazz", "cooking"], size=5)
        >>> answer.valid, round(answer.communities[0].score), round(answer.best.score)
        (False, 4, 5)
        """
        return self._index.answer(require_members(Query(members=() if members is None else members, **asked)))  # type: ignore[arg-type]

    def batch(self, queries: Iterable[BatchItem], *, scheduler: str | None = None) -> Iterator[Answer | RicsError]:
        """An answer, or the error, for each query in order. A query may also be a mapping or a line of JSON.

        With the address of a Dask `scheduler`, its workers do the work.

        >>> [type(outcome).__name__ for outcome in graph.batch([{"center": "ada.berg"}, {"center": "nobody"}])]
        ['Answer', 'NotFoundError']
        """
        published(self._index.record())
        if scheduler is None:
            return map(self._index.attempt, queries)
        if self._connection.address is None:
            raise ParameterError(
                "Workers cannot share your driver. To use a scheduler, connect with a URI and a password."
            )
        from rics_neo4j.api.query.dask_batch import answer_on_cluster

        return answer_on_cluster(scheduler, self._connection.address, self.name, queries)

    def backtest(
        self,
        actions: Actions = None,
        *,
        actions_query: str | None = None,
        after: str | float | date | None = None,
        plot: str | PathLike[str] | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        day_first: bool | None = None,
    ) -> Backtest:
        """Hold the probabilities against a log of user, item and time: how many would follow, and how many did.

        With `after`, only later actions expose anyone. `plot` is a .png, .svg or .pdf for a calibration plot.

        >>> result = graph.backtest("actions.csv")
        >>> result.learned_from, 0.8 < result.factor < 1.25
        (True, True)
        """
        from rics_neo4j.api.backtesting import backtest_graph
        from rics_neo4j.show.backtest import write_calibration
        from rics_neo4j.show.drawing import check_picture

        if plot is not None:
            check_picture("plot", Path(plot))
        options = ReadOptions(encoding=encoding, decimal=decimal, day_first=day_first)
        result = backtest_graph(self._connection, self._index, actions, actions_query, after, options)
        if plot is not None:
            write_calibration(result, Path(plot))
        return result

    def status(self, *, check: bool = True) -> Status:
        """The graph's size and index. With `check`, the graph is read to tell whether that is stale."""
        return status_of(self._connection, self._index.record(), check)

    def keywords(self) -> list[tuple[str, int]]:
        """Each keyword and how many users have it, the most common first."""
        return lookup.keyword_counts(lookup.everyone(self._index))

    def users(self, text: str = "", *, limit: int = 20) -> list[User]:
        """Users whose name or id contains `text`, whatever the case and accents. Exact matches come first.

        >>> graph.users("ada berg")
        [User(id='ada.berg', name='Ada Berg', keywords=('cycling', 'jazz'))]
        """
        text, limit = check_text("The text to find", text), check_integer("limit", limit, 1)
        return lookup.find_users(lookup.everyone(self._index), text, limit)

    def export(
        self, path: str | PathLike[str], users: str | PathLike[str] | None = None, *, overwrite: bool = False
    ) -> list[Path]:
        """Write the graph so that importing it gives the same graph. Returns the files written.

        The ending of `path` chooses GraphML, CSV or Parquet. The last two write the users to a second file.
        """
        from rics_neo4j.files.export import plan_export

        export = plan_export(Path(path), Path(users) if users else None, overwrite)
        return export(self._index.network())

    def save(self, name: str, answer: Answer, *, overwrite: bool = False, write_gains: bool = False) -> None:
        """Store an answer in Neo4j, with its communities as nodes.

        With `write_gains`, each member's own node has their gain as `rics_gain_NAME_GRAPH`, while the result lasts.
        """
        record, name = self._index.record(), check_name("result", name)
        of_gains = gains.writing(record, self._index.packed(record), name, answer) if write_gains else None
        saved.save(self._connection, record.name, name, answer, overwrite, of_gains)

    def saved(self) -> list[SavedResult]:
        """The answers that `save` stored, by name."""
        return saved.results(self._connection, self._index.record().name)

    def read_saved(self, name: str) -> Answer:
        """The answer that `save` stored, as it was then, whatever has become of the index.

        >>> graph.save("jazz", graph.query(center="ada.berg", keywords=["jazz", "cooking"], size=5), overwrite=True)
        >>> graph.read_saved("jazz").communities[0].center
        'tara.moreau'
        """
        return saved.read(self._connection, self._index.record().name, check_name("result", name), Answer)

    def remove_saved(self, name: str) -> None:
        """Remove an answer that `save` stored."""
        saved.remove(self._connection, self._index.record().name, check_name("result", name))

    def drop(self) -> None:
        """Remove all that was stored for this graph. An attached graph's own data stays.

        What you added to imported users goes with them, and is counted in a warning on the `rics_neo4j` logger.
        """
        from rics_neo4j.store.write.old_users import adopt_handmade_users
        from rics_neo4j.store.write.transaction import switch_to_nothing, writing

        record = next(iter(catalog.records(self._connection, self.name)), None)
        if record is None:
            withdraw(self._connection)  # In case an earlier drop was killed just before this, its last step.
            record = self._index.record()
        with writing(self._connection, self.name) as lease:
            adopt_handmade_users(lease)
            switch_to_nothing(lease)
        GraphCache(record.key).clear()
        self._index.forget()
        withdraw(self._connection)


def _refuse_both(query: Query | None, asked: QueryArguments) -> None:
    if query is not None and (asked or not isinstance(query, Query)):
        raise ParameterError('Give either a Query or named parameters, such as center="7".')
