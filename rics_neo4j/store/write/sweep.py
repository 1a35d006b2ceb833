"""Remove whatever a graph's node no longer points to.

One rule clears a replaced import, an old generation, a dropped graph and the debris of a crash alike.
"""

from collections.abc import Callable

from rics_neo4j.store import gains
from rics_neo4j.store.catalog import NO_COUNTS
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.write.annotations import clear_annotations
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.store.write.old_users import remove_old_users

_ENTRIES = 100


def sweep(lease: Lease, warn: Callable[[str], None]) -> None:
    graph = lease.connection.read(statement("graphs", counts=NO_COUNTS), graph=lease.graph)[0]["graph"] or {}
    generation, version = graph.get("generation", ""), graph.get("version", "")
    _delete_entries(lease, generation=generation, patches=graph.get("patches", 0))
    if not version:
        for cypher, parameters in gains.removals(lease.connection, lease.graph, None):
            lease.write(cypher, **parameters)
        lease.write(statement("results_delete"), graph=lease.graph, name=None)
    remove_old_users(lease, version, warn)
    # `annotated` is the version whose nodes were given precomputed values.
    if "annotated" in graph and (graph["annotated"] != version or not graph.get("node_properties")):
        clear_annotations(lease, graph["annotated"])


def _delete_entries(lease: Lease, **current: object) -> None:
    deleted = _ENTRIES
    while deleted == _ENTRIES:
        rows = lease.write(statement("write/old_entries_delete"), graph=lease.graph, limit=_ENTRIES, **current)
        deleted = rows[0]["deleted"]
