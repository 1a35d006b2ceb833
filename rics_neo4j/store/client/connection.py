"""A checked connection to one database, which outlasts a lost socket.

The driver runs on background threads, since Ctrl-C inside it leaves its connections broken.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from functools import cached_property, partial
from threading import Event
from typing import Any, NamedTuple, Self, TypeVar
from urllib.parse import urlsplit

import neo4j

from rics_neo4j.store.client import failures, privileges
from rics_neo4j.store.client.address import Address
from rics_neo4j.store.client.bookmarks import Bookmarks
from rics_neo4j.store.client.statements import Statement, statement
from rics_neo4j.util.background import in_background, result_of
from rics_neo4j.util.errors import ParameterError, ServerError

T = TypeVar("T")
Row = dict[str, Any]
Driver = neo4j.Driver

PATIENCE_SECONDS = 30.0
"""How long a scan or a writer waits for a server that has gone away, or whose memory is full."""
_BRIEF_PATIENCE_SECONDS = 1.0
"""The same for everything else, where someone waits and little is lost."""
_FIRST_ANSWER_SECONDS = 30.0
"""A server that has just started may need longer for its first plan than its own time limit allows."""
_MAX_CONFLICTS = 10
_STREAMED_ROWS = 50_000
WRITE_SECONDS = 45.0


class Part(NamedTuple):
    rows: Sequence[tuple[Any, ...]]
    seconds: float
    """The server's own time, without that of the way there and back."""


class State(NamedTuple):
    mark: str | None
    """Stays the same until anyone writes to the database. None if the server will not tell."""
    connection: "Connection"
    """Its reads see this state or a later one, whichever member of a cluster serves them."""


class Transaction:
    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def run(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        return _rows(self._transaction.run(cypher.text, parameters))


class Connection:
    """Runs statements in one database, with retries and clear errors.

    `address` is None for a driver that belongs to the caller, which is then never closed.
    """

    def __init__(self, driver: Driver, database: str | None, address: Address | None = None) -> None:
        self._driver, self._database, self.address = driver, database, address
        self._where = address.uri if address else "the driver's address"
        self._bookmarks = Bookmarks()
        self._at_least: neo4j.Bookmarks | None = None
        failures.check_version(self._run(self._server_agent), self._where)

    @classmethod
    def open(cls, address: Address) -> Self:
        try:
            _ = urlsplit(address.uri).port  # The driver would take a word here for the name of a service.
            driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=4,
                connection_acquisition_timeout=6,
                # Firewalls and load balancers silently drop connections that have been idle for some minutes.
                liveness_check_timeout=30,
                max_connection_lifetime=240,
                telemetry_disabled=True,
            )
        except (ValueError, neo4j.exceptions.ConfigurationError):
            raise ParameterError("The URI is malformed. It must look like bolt://HOST:7687.") from None
        try:
            return cls(driver, address.database, address)
        except BaseException as error:
            _close(driver)
            # A ValueError is how some versions of the driver report a host without an address.
            if isinstance(error, failures.UnreachableError | ValueError):
                raise failures.certificate_fault(address.uri) or failures.unreachable(address.uri) from error
            raise

    def close(self) -> None:
        if self.address:
            _close(self._driver)

    @contextmanager
    def as_writer(self) -> Iterator[None]:
        """Mark a long run of writes. Meanwhile every read sees them, and a lost server is waited for."""
        with self._bookmarks.kept():
            yield

    def read(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        """Run a short read, in one round trip."""

        def read(timeout: float | None, abandoned: Event) -> list[Row]:
            with self._session(neo4j.READ_ACCESS) as session:
                return _rows(session.run(neo4j.Query(cypher.text, timeout=timeout), parameters))

        with suppress(failures.TimedOutError):
            return self._run(partial(read, None))
        return self._run(partial(read, _FIRST_ANSWER_SECONDS))

    def read_part(self, cypher: Statement, parameters: Row, timeout: float | None = None) -> Part:
        """Run one part of a long read. `timeout` takes the place of the server's own."""

        def read(abandoned: Event) -> Part:
            with self._session(neo4j.READ_ACCESS) as session:
                result = session.run(neo4j.Query(cypher.text, timeout=timeout), parameters)
                rows, summary = list(result), result.consume()
                return Part(rows, ((summary.result_available_after or 0) + (summary.result_consumed_after or 0)) / 1e3)

        return self._run(read, patient=True)

    def stream(
        self,
        cypher: str,
        consume: Callable[[neo4j.Result, Event], T],
        timeout: float | None = None,
        parameters: Row | None = None,
    ) -> T:
        """Run a user's own text in a read transaction. After a lost connection, `consume` is called anew.

        It takes the rows as they arrive, and is to stop once its event is set.
        """

        def read(abandoned: Event) -> T:
            with self._session(neo4j.READ_ACCESS, fetch_size=_STREAMED_ROWS) as session:
                return consume(session.begin_transaction(timeout=timeout).run(cypher, parameters), abandoned)

        return self._run(read, patient=True)

    def write(self, work: Callable[[Transaction], T], timeout: float = WRITE_SECONDS) -> T:
        """Run `work` in one transaction. It must be safe to repeat: a lost connection may hide that it committed."""

        def write(abandoned: Event) -> T:
            with self._bookmarks.kept(), self._session(neo4j.WRITE_ACCESS) as session:
                # Not in a `with`: after a failure, that would roll back on a connection that is pooled again.
                transaction = session.begin_transaction(timeout=timeout)
                result = work(Transaction(transaction))
                if not abandoned.is_set():
                    transaction.commit()
                return result

        return self._run(write)

    def execute(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        """Run one statement that is safe to repeat, as a write of its own. It may be a change of the schema."""
        return self.write(lambda transaction: transaction.run(cypher, **parameters), timeout=300)

    def state(self) -> State:
        """The database's latest state, as the cluster's leader has it.

        A bookmark counts transactions, and after a restore the count runs through the same numbers again. But a
        restore needs the database to be started anew, so the mark has the times of those starts too.
        """

        def read(abandoned: Event) -> tuple[object, neo4j.Bookmarks]:
            # The mode only chooses the leader. Our own bookmarks stay out, since the server would add them to its own.
            with self._session(neo4j.WRITE_ACCESS, with_bookmarks=False) as session:
                return session.run(statement("client/server_started").text).values(), session.last_bookmarks()

        try:
            databases = self.read(statement("client/databases_started"))
            started, bookmarks = self._run(read)
        except ServerError:
            return State(None, self)
        caught_up = copy(self)
        caught_up._at_least = bookmarks
        return State(repr(databases) + repr((started, sorted(bookmarks.raw_values))), caught_up)

    @cached_property
    def sees_everything(self) -> bool:
        """Whether the account is known to find every node and relationship."""
        try:
            if all(row["roles"] is None for row in self.read(statement("client/current_roles"))):
                return True
            return privileges.see_everything(self.read(statement("client/current_privileges")), self._database)
        except ServerError:
            return False

    def _server_agent(self, abandoned: Event) -> str:
        """The server's name and version.

        Asked of the chosen database, and in terms that a server of any version understands.
        """
        with self._driver.session(database=self._database, default_access_mode=neo4j.READ_ACCESS) as session:
            ping = neo4j.Query(statement("client/ping").body, timeout=_FIRST_ANSWER_SECONDS)
            return session.run(ping).consume().server.agent

    def _session(self, mode: str, fetch_size: int = -1, *, with_bookmarks: bool = True) -> neo4j.Session:
        return self._driver.session(
            database=self._database,
            default_access_mode=mode,
            bookmarks=self._at_least,
            bookmark_manager=self._bookmarks.manager() if with_bookmarks else None,
            notifications_min_severity="OFF",
            fetch_size=fetch_size,
        )

    def _run(self, attempt: Callable[[Event], T], *, patient: bool = False) -> T:
        patience = PATIENCE_SECONDS if patient or self._bookmarks.are_kept else _BRIEF_PATIENCE_SECONDS
        abandoned = Event()
        try:
            with failures.translated(self._where, self._database):
                return result_of(in_background(partial(_with_retries, attempt, patience, abandoned, self._bookmarks)))
        finally:
            abandoned.set()


def _with_retries(attempt: Callable[[Event], T], patience: float, abandoned: Event, bookmarks: Bookmarks) -> T:
    """Try again during an outage, and after a conflict such as a deadlock."""
    conflicts, pause = 0, 0.02
    give_up_at: float | None = None
    while True:
        try:
            return attempt(abandoned)
        except (neo4j.exceptions.Neo4jError, neo4j.exceptions.DriverError) as error:
            if failures.title_of(error) == "BookmarkTimeout":  # The server may have been restored from a backup.
                bookmarks.forget()
            if failures.is_outage(error):
                give_up_at = give_up_at or time.monotonic() + patience
                hopeless = time.monotonic() > give_up_at
            else:
                conflicts += 1
                hopeless = conflicts == _MAX_CONFLICTS or not failures.worth_retrying(error)
            if hopeless or abandoned.wait(pause):
                raise
        pause = min(2 * pause, 2.0)


def _close(driver: Driver) -> None:
    with suppress(Exception):  # After Ctrl-C, an abandoned thread may still be using a connection.
        driver.close()


def _rows(result: neo4j.Result) -> list[Row]:
    return [dict(zip(result.keys(), record, strict=True)) for record in result]
