"""Remove whatever a graph's node no longer points to.

Every writer adds new things under a fresh tag and switches the pointer in one transaction. So one
rule clears a replaced import, an old generation, a dropped graph and the debris of a crash alike.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rics_neo4j.store.annotations import property_names
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.lease import Lease
from rics_neo4j.store.statements import statement
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.progress import task

_NODES = 5000
_EDGES = 20_000
_ENTRIES = 100


@contextmanager
def writing(connection: Connection, graph: str) -> Iterator[Lease]:
    """Hold the graph's lease, and sweep before and after. After a failure, the sweep is left to the next writer."""
    lease = Lease(connection, graph)
    try:
        if lease.found_dirty:
            sweep(lease)
        yield lease
        sweep(lease)
    except BaseException:
        with suppress(RicsError):  # The first failure is the one to report; an unreleased lease expires.
            lease.release(dirty=True)
        raise
    lease.release(dirty=False)


def sweep(lease: Lease) -> None:
    graph = lease.connection.read(statement("graphs"), graph=lease.graph)[0]["graph"] or {}
    generation, version = graph.get("generation", ""), graph.get("version", "")
    delete_entries = statement("old_entries_delete")
    while (
        lease.write(delete_entries, graph=lease.graph, generation=generation, limit=_ENTRIES)[0]["deleted"] == _ENTRIES
    ):
        pass
    if not version:
        lease.write(statement("results_delete"), graph=lease.graph, name=None)
    _delete_users(lease, version)
    # `annotated` is the version whose nodes were given precomputed values.
    if "annotated" in graph and (graph["annotated"] != version or not graph.get("node_properties")):
        _clear_annotations(lease)
        lease.update(annotated=None)


def _batches(elements: list[str]) -> list[list[str]]:
    return [elements[first : first + _NODES] for first in range(0, len(elements), _NODES)]


def _delete_users(lease: Lease, version: str) -> None:
    """Edges go first and in bounded batches, so that a hub never has to fit in one transaction."""
    old = {"graph": lease.graph, "version": version}
    batches = _batches([element for (element,) in lease.connection.stream(statement("old_users_find"), **old)])
    if not batches:
        return
    with task("Removing old users", 2 * len(batches)) as advance:
        for batch in batches:
            while (
                lease.write(statement("old_users_unlink"), elements=batch, limit=_EDGES, **old)[0]["deleted"] == _EDGES
            ):
                pass
            advance(1)
        for _ in lease.write_batches(statement("old_users_delete"), ({"elements": batch, **old} for batch in batches)):
            advance(1)


def _clear_annotations(lease: Lease) -> None:
    names = property_names(lease.graph)
    batches = _batches([element for (element,) in lease.connection.stream(statement("annotated_find", **names))])
    with task("Removing precomputed values", len(batches)) as advance:
        for batch in batches:
            lease.write(statement("annotated_clear", **names), elements=batch)
            advance(1)
