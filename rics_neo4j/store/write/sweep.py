"""Remove whatever a graph's node no longer points to.

Every writer adds new things under a fresh tag and switches the pointer in one transaction. So one
rule clears a replaced import, an old generation, a dropped graph and the debris of a crash alike.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.write.annotations import property_names
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.old_users import batches_of, remove_old_users
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.progress import log, task

_ENTRIES = 100


@contextmanager
def writing(connection: Connection, graph: str, warn: Callable[[str], None] = log.warning) -> Iterator[Lease]:
    """Hold the graph's lease, and sweep before and after. After a failure, the sweep is left to the next writer."""
    lease = None
    try:
        with connection.as_writer():
            lease = Lease(connection, graph)
            if lease.found.get("dirty"):
                _sweep(lease, warn)
            yield lease
            _sweep(lease, warn)
            lease.release(dirty=False)
    except BaseException as error:
        if lease:
            with suppress(RicsError):  # The first failure is the one to report; an unreleased lease expires.
                _give_up(lease, error)
        raise


def _give_up(lease: Lease, error: BaseException) -> None:
    """Release the lease, and note on the error what became of the graph. Only the server knows that for sure."""
    graph = lease.release(dirty=True)
    if graph is None:
        return
    if any(graph.get(pointer) != lease.found.get(pointer) for pointer in ("version", "generation")):
        error.add_note("The change itself was made. The next import, build or drop of this graph clears up after it.")
    elif isinstance(error, KeyboardInterrupt):
        error.add_note("The graph and its index are unchanged.")


def _sweep(lease: Lease, warn: Callable[[str], None]) -> None:
    graph = lease.connection.read(statement("graphs"), graph=lease.graph)[0]["graph"] or {}
    generation, version = graph.get("generation", ""), graph.get("version", "")
    _delete_entries(lease, generation)
    if not version:
        lease.write(statement("results_delete"), graph=lease.graph, name=None)
    remove_old_users(lease, version, warn)
    # `annotated` is the version whose nodes were given precomputed values.
    if "annotated" in graph and (graph["annotated"] != version or not graph.get("node_properties")):
        _clear_annotations(lease)
        lease.update(annotated=None)


def _delete_entries(lease: Lease, generation: str) -> None:
    deleted = _ENTRIES
    while deleted == _ENTRIES:
        rows = lease.write(
            statement("write/old_entries_delete"), graph=lease.graph, generation=generation, limit=_ENTRIES
        )
        deleted = rows[0]["deleted"]


def _clear_annotations(lease: Lease) -> None:
    names = property_names(lease.graph)
    batches = batches_of(Nodes(lease.connection, None, statement("fragments/node_is_annotated", **names)).elements())
    with task("Removing precomputed values", len(batches)) as advance:
        for batch in batches:
            lease.write(statement("write/annotated_clear", **names), elements=batch)
            advance(1)
