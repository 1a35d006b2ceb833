"""How a write becomes visible: the one place where a graph's pointers switch.

A writer holds the lease, adds new nodes under a fresh tag, and switches a pointer to that tag in one transaction. A
sweep then removes whatever the pointers do not reach. `docs/storage.md` has the invariants.
"""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.failures import UnreachableError
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.sweep import sweep
from rics_neo4j.util.errors import RicsError, ServerError
from rics_neo4j.util.progress import log

_POINTERS = ("version", "generation", "patches")


@contextmanager
def writing(connection: Connection, graph: str, warn: Callable[[str], None] = log.warning) -> Iterator[Lease]:
    """Hold the graph's lease, and sweep before and after. After a failure, the sweep is left to the next writer."""
    lease = None
    try:
        with connection.as_writer():
            lease = Lease(connection, graph)
            if lease.found.get("dirty"):
                _sweep_if_possible(lease, warn)
            yield lease
            sweep(lease, warn)
            lease.release(dirty=False)
    except BaseException as error:
        if lease:
            with suppress(RicsError):  # The first failure is the one to report; an unreleased lease expires.
                _give_up(lease, error)
        raise


def new_tag() -> str:
    """A version or a generation that no pointer has ever had."""
    return secrets.token_hex(8)


def switch_version(lease: Lease, version: str, **properties: object) -> None:
    """Make this version the graph's content, and set the graph's `properties` with it."""
    lease.update(version=version, **properties)


def switch_generation(lease: Lease, generation: str, **properties: object) -> None:
    """Make this generation the graph's index, and set the graph's `properties` with it."""
    lease.write(statement("write/graph_publish_index"), graph=lease.graph, generation=generation, changes=properties)


def switch_revision(lease: Lease, generation: str, number: int, of_root: Row, **properties: object) -> None:
    """Make this patch the last of the graph's index. The graph's `properties`, and some `of_root`, are set with it."""
    cypher = statement("write/graph_publish_patch")
    lease.write(cypher, graph=lease.graph, generation=generation, number=number, changes=properties, of_root=of_root)


def switch_to_nothing(lease: Lease) -> None:
    """Drop the graph. All that it held is then left for the sweep."""
    lease.update(**dict.fromkeys(_POINTERS))


def _sweep_if_possible(lease: Lease, warn: Callable[[str], None]) -> None:
    """Sweep, and only warn if that fails.

    Debris only takes room, so it must never stand in the way of a write. The sweep afterwards tries again.
    """
    try:
        sweep(lease, warn)
    except ServerError as error:
        if isinstance(error, UnreachableError):
            raise
        log.warning("What an earlier write left behind could not be cleared away yet. %s", error)


def _give_up(lease: Lease, error: BaseException) -> None:
    """Release the lease, and note on the error what became of the graph. Only the server knows that for sure."""
    graph = lease.release(dirty=True)
    if graph is None:
        return
    if any(graph.get(pointer) != lease.found.get(pointer) for pointer in _POINTERS):
        error.add_note("The change itself was made. The next import, build or drop of this graph clears up after it.")
    elif isinstance(error, KeyboardInterrupt):
        error.add_note("The graph and its index are unchanged.")
