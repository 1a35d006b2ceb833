"""One writer a graph at a time.

The lease lives on the graph's node, and expires by the server's clock. Every write renews it in its
own transaction, just before committing, and is rolled back if the lease has changed hands. So safety
never rests on timing: a lease may be taken from a live writer, who then merely fails.
"""

import os
import secrets
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from rics_neo4j.store import owners
from rics_neo4j.store.client.connection import Connection, Row, Transaction
from rics_neo4j.store.client.failures import TimedOutError
from rics_neo4j.store.client.statements import Statement, statement
from rics_neo4j.store.migrate import migrate
from rics_neo4j.store.write.receipts import only_once
from rics_neo4j.util.background import in_background, result_of
from rics_neo4j.util.errors import BusyError, ParameterError, RicsError
from rics_neo4j.util.spelling import action

_WAIT_SECONDS = 15
"""How long to wait for the lock on the graph's node. That is enough for the server to end a stalled write."""
_MIN_WRITE_SECONDS = 10


class Lease:
    """The right to write one graph, taken on construction. `found` has the properties of its node at that time."""

    def __init__(self, connection: Connection, graph: str) -> None:
        self.connection, self.graph = connection, graph
        self._seconds = _lease_seconds()
        self._renewal_seconds = self._seconds / 4
        # A writer who stalls in a transaction keeps its locks. So the server is to end it before the lease runs out.
        self._write_seconds = max(self._seconds - self._renewal_seconds, _MIN_WRITE_SECONDS)
        self._token = secrets.token_hex(8)
        self._released = threading.Event()
        self.found: Row = {}
        owners.live_tokens.add(self._token)
        try:
            self._acquire()
        except BaseException:
            owners.live_tokens.discard(self._token)
            raise
        threading.Thread(target=self._keep_alive, name="rics-lease", daemon=True).start()

    def write(self, cypher: Statement, /, **parameters: object) -> list[Row]:
        return self.write_together([cypher], **parameters)[0]

    def write_together(self, statements: Sequence[Statement], /, **parameters: object) -> list[list[Row]]:
        """Run statements in one transaction. Returns the rows of each."""

        def fenced(transaction: Transaction) -> list[list[Row]]:
            rows = [transaction.run(cypher, **parameters) for cypher in statements]
            self._renew(transaction)
            return rows

        work = only_once(self.graph, fenced)
        try:
            return self.connection.write(work, timeout=self._write_seconds)
        except TimedOutError:  # This process may have been the one that stalled. If the lease is still its own, go on.
            self.connection.write(self._renew, timeout=self._write_seconds)
            return self.connection.write(work, timeout=self._write_seconds)

    def write_batches(self, cypher: Statement, batches: Iterable[Row]) -> Iterator[list[Row]]:
        """Write the batches, and yield the rows of each. Two run at once, so that neither side waits for the other."""
        running: deque[Future[list[Row]]] = deque()
        for batch in batches:
            running.append(in_background(partial(self.write, cypher, **batch)))
            if len(running) == 2:
                yield result_of(running.popleft())
        yield from map(result_of, running)

    def update(self, **changes: object) -> None:
        """Set properties of the graph's node in one transaction; None removes one."""
        self.write(statement("write/graph_update"), graph=self.graph, changes=changes)

    def release(self, *, dirty: bool) -> Row | None:
        """Give the lease up.

        Returns the graph's properties, which no write of this lease can change any more. None if it was lost.
        """
        self._released.set()
        owners.live_tokens.discard(self._token)
        lease = {"graph": self.graph, "token": self._token, "dirty": dirty}
        rows = self.connection.write(
            lambda transaction: transaction.run(statement("write/lease_release"), **lease), timeout=_WAIT_SECONDS
        )
        return rows[0]["graph"] if rows else None

    def _acquire(self) -> None:
        taken = False
        while not taken:
            migrate(self.connection)
            try:
                taken = self.connection.write(self._take, timeout=_WAIT_SECONDS)
            except TimedOutError as error:
                raise BusyError(f"Another transaction has locked the graph {self.graph!r}. Try again later.") from error

    def _take(self, transaction: Transaction) -> bool:
        """Take the lease, and set `found`. False if the schema has just been withdrawn."""
        if not transaction.run(statement("migrations_lock")):
            return False
        (row,) = transaction.run(statement("write/lease_lock"), graph=self.graph, key=secrets.token_hex(8))
        found: Row = row["graph"]
        if found.get("lease_token") == self._token:  # An attempt was committed, and its connection lost.
            self._renew(transaction)
            return True
        if row["leased"] and not owners.has_ended(found["lease_owner"], found["lease_token"]):
            raise BusyError(
                f"The graph {self.graph!r} is being written by {found['lease_owner']}. Try again when that has "
                f"finished; if it has died, its lease ends at {found['lease_expires'].to_native():%H:%M:%S %Z}."
            )
        mine = {"lease_token": self._token, "lease_owner": owners.this_process(), "dirty": True}
        transaction.run(statement("write/graph_update"), graph=self.graph, changes=mine)
        self._renew(transaction)
        self.found = found
        return True

    def _renew(self, transaction: Transaction) -> None:
        if not transaction.run(
            statement("write/lease_renew"), graph=self.graph, token=self._token, seconds=self._seconds
        ):
            raise BusyError(
                f"Another process took over the graph {self.graph!r} after this one's lease ran out, so this one "
                f"stopped. See {action('status')}, and try again if need be."
            )

    def _keep_alive(self) -> None:
        while not self._released.wait(self._renewal_seconds):
            with suppress(RicsError):  # The holder's next write meets the same failure, and reports it.
                self.connection.write(self._renew, timeout=self._write_seconds)


def _lease_seconds() -> int:
    text = os.environ.get("RICS_LEASE_SECONDS") or "60"
    if not text.isdecimal() or not 0 < int(text) < 10**6:
        raise ParameterError(f"RICS_LEASE_SECONDS is {text!r}. Give a whole number of seconds, such as 60.")
    return int(text)
