"""A checked connection to one database, with the three kinds of access that the store needs."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any, Self, TypeVar
from urllib.parse import urlsplit

import neo4j

from rics_neo4j.store import failures
from rics_neo4j.store.address import Address
from rics_neo4j.store.statements import Statement, statement
from rics_neo4j.util.errors import ParameterError

T = TypeVar("T")
Row = dict[str, Any]
Driver = neo4j.Driver

_ATTEMPTS = 10


class Transaction:
    def __init__(self, transaction: neo4j.Transaction) -> None:
        self._transaction = transaction

    def run(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        return _rows(self._transaction.run(cypher.text, parameters))


class Connection:
    """`address` is None for a driver that belongs to the caller, which is then never closed."""

    def __init__(self, driver: Driver, database: str | None, address: Address | None = None) -> None:
        self._driver, self._database, self.address = driver, database, address
        self._where = address.uri if address else "the driver's address"
        with self._translated():
            failures.check_version(driver.get_server_info().agent, self._where)
        if database:
            self.read(statement("ping"))

    @classmethod
    def open(cls, address: Address) -> Self:
        try:
            _ = urlsplit(address.uri).port  # The driver would take a word here for the name of a service.
            driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=4,
                connection_acquisition_timeout=6,
                telemetry_disabled=True,
            )
        except (ValueError, neo4j.exceptions.ConfigurationError):
            raise ParameterError("The URI is malformed. It must look like bolt://HOST:7687.") from None
        try:
            return cls(driver, address.database, address)
        except BaseException as error:
            driver.close()
            if isinstance(error, ValueError):  # How some versions of the driver report a host without an address.
                raise failures.unreachable(address.uri) from error
            raise

    def close(self) -> None:
        if self.address:
            self._driver.close()

    def read(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        """One round trip, in a read-only session."""
        with self._translated():
            try:
                return self._read(cypher, parameters)
            except failures.LOST:  # A pooled connection may predate a restart of the server.
                return self._read(cypher, parameters)

    def stream(self, cypher: Statement, /, **parameters: object) -> Iterator[tuple[Any, ...]]:
        """The rows of a long read, as they arrive."""
        with self._translated(), self._session(neo4j.READ_ACCESS) as session:
            yield from session.run(cypher.text, parameters)

    def write(self, work: Callable[[Transaction], T], timeout: float = 300) -> T:
        """Run `work` in one transaction, again after a deadlock. A commit of unknown outcome is never repeated."""
        attempt = 0
        with self._translated():
            while True:
                try:
                    with self._session(neo4j.WRITE_ACCESS) as session:
                        # Not in a `with`: after a failure, that would roll back on a connection that is pooled again.
                        transaction = session.begin_transaction(timeout=timeout)
                        result = work(Transaction(transaction))
                        transaction.commit()
                        return result
                except neo4j.exceptions.Neo4jError as error:
                    attempt += 1
                    if attempt == _ATTEMPTS or not failures.worth_retrying(error):
                        raise
                    time.sleep(0.01 * 2**attempt)

    def execute(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        """One statement as a write of its own."""
        return self.write(lambda transaction: transaction.run(cypher, **parameters))

    def bookmark(self) -> str:
        """A mark that stays the same until anyone writes to the database."""
        with self._translated(), self._session(neo4j.READ_ACCESS) as session:
            session.run(statement("ping").text).consume()
            return " ".join(sorted(session.last_bookmarks().raw_values))

    def _read(self, cypher: Statement, parameters: Row) -> list[Row]:
        with self._session(neo4j.READ_ACCESS) as session:
            return _rows(session.run(cypher.text, parameters))

    def _session(self, mode: str) -> neo4j.Session:
        # The bookmarks let a read on a cluster see this client's earlier writes.
        return self._driver.session(
            database=self._database,
            default_access_mode=mode,
            bookmark_manager=self._driver.execute_query_bookmark_manager,
            notifications_min_severity="OFF",
            fetch_size=5000,
        )

    def _translated(self) -> AbstractContextManager[None]:
        return failures.translated(self._where, self._database)


def _rows(result: neo4j.Result) -> list[Row]:
    return [dict(zip(result.keys(), record, strict=True)) for record in result]
