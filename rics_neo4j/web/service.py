"""What the server keeps between requests: the connection, the open graphs, and the page's latest answers."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from rics_neo4j import Answer, Database, Graph, Interrupted, NotFoundError, Query, Status
from rics_neo4j.store.client.failures import UnreachableError
from rics_neo4j.util.interruption import allow_interruption
from rics_neo4j.web.limits import check_limits
from rics_neo4j.web.refusals import Code, Refusal

T = TypeVar("T")

_OPEN_GRAPHS, _KEPT_ANSWERS = 4, 24


class _Latest(Generic[T]):
    """So many values by name. The one that was used longest ago makes room."""

    def __init__(self, room: int) -> None:
        self._room, self._values, self._lock = room, OrderedDict[str, T](), threading.Lock()

    def get(self, name: str) -> T | None:
        with self._lock:
            if name in self._values:
                self._values.move_to_end(name)
            return self._values.get(name)

    def put(self, name: str, value: T) -> T:
        """Keep a value, unless there is one of that name. Returns the one that is kept."""
        with self._lock:
            value = self._values.setdefault(name, value)
            if len(self._values) > self._room:
                self._values.popitem(last=False)
            return value


class Shown(NamedTuple):
    """An answer that the page has shown."""

    graph: str
    answer: Answer


class Service:
    def __init__(self, connect: Callable[[], Database], first_graph: str | None, *, may_save: bool) -> None:
        self._connect, self._reconnecting = connect, threading.Lock()
        self.first_graph, self.may_save = first_graph, may_save
        self.database, self._graphs = connect(), _Latest[Graph](_OPEN_GRAPHS)
        self._shown, self._keywords = _Latest[Shown](_KEPT_ANSWERS), _Latest[list[tuple[str, int]]](_OPEN_GRAPHS)

    def reconnecting(self, work: Callable[[], T]) -> T:
        """Do the work; and once more on a new connection if Neo4j has gone, since the local one may have moved."""
        database = self.database
        try:
            return work()
        except UnreachableError:
            with self._reconnecting:
                if self.database is database:
                    self.database, self._graphs = self._connect(), _Latest(_OPEN_GRAPHS)
                    database.close()
        return work()

    def graph(self, name: str) -> Graph:
        """A graph that exists. Its index stays open, and follows refreshes."""
        if (graph := self._graphs.get(name)) is None:
            graph = self.database.graph(name)
            graph.status(check=False)  # A name that is no graph's must not push one out.
        return self._graphs.put(name, graph)

    def answer(self, graph: str, query: Query) -> Answer:
        """The answer; or the best so far, if the search is stopped."""
        check_limits(query)
        try:
            return self.graph(graph).query(query)
        except Interrupted as stop:
            allow_interruption()
            return stop.answer

    def keywords(self, status: Status) -> list[tuple[str, int]]:
        """A graph's keywords. They are counted once for each state of its index."""
        if status.index is None:
            return self.graph(status.graph).keywords()
        state = f"{status.index.generation} {status.index.patches}"
        return self._keywords.get(state) or self._keywords.put(state, self.graph(status.graph).keywords())

    def remember(self, graph: str, answer: Answer) -> str:
        """Keep an answer for its downloads. Returns its tag."""
        self._shown.put(tag := secrets.token_hex(8), Shown(graph, answer))
        return tag

    def recall(self, tag: str) -> Shown:
        if (shown := self._shown.get(tag)) is None:
            raise NotFoundError("The server no longer holds that answer. Ask again.")
        return shown

    def require_saving(self) -> None:
        if not self.may_save:
            raise Refusal(
                Code.saving_is_off, "This server writes nothing. To save answers, start it with --allow-saving."
            )
