"""Removing the users of a version that is no longer current.

People add relationships, labels and properties of their own to users. These go to the current user with the same id,
each in the transaction that takes it from the old one. So a crash loses none, and the next sweep goes on.
"""

from collections import Counter
from collections.abc import Callable

from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.util.errors import listing
from rics_neo4j.util.progress import log, task

NODES = 5000
_EDGES = 20_000
_NO_VERSION = "0" * 16


def batches_of(elements: list[str]) -> list[list[str]]:
    return [elements[first : first + NODES] for first in range(0, len(elements), NODES)]


def adopt_handmade_users(lease: Lease) -> None:
    """Users without a version belong to the current one. Say so on them, before another takes its place."""
    handmade = statement("fragments/user_is_handmade", unversioned=statement("fragments/user_is_unversioned"))
    current = {"graph": lease.graph, "version": lease.found.get("version", _NO_VERSION)}
    for batch in batches_of(Nodes(lease.connection, "RicsUser", handmade, **current).elements()):
        lease.write(statement("write/users_adopt", handmade=handmade), elements=batch, **current)


def remove_old_users(lease: Lease, version: str, warn: Callable[[str], None]) -> None:
    """Relationships go first and in bounded batches, so that a hub never has to fit in one transaction."""
    current = {"graph": lease.graph, "version": version}
    is_old = statement("fragments/user_is_old", unversioned=statement("fragments/user_is_unversioned"))
    batches = batches_of(Nodes(lease.connection, "RicsUser", is_old, **current).elements())
    if not batches:
        return
    additions = _Additions()
    try:
        with task("Removing old users", 2 * len(batches)) as advance:
            for batch in batches:
                _delete_edges(lease, {"elements": batch, **current})
                advance(1)
            for batch in batches:
                _move_relationships(lease, {"elements": batch, **current}, additions)
            deletions = ({"elements": batch, **current} for batch in batches)
            for rows in lease.write_batches(statement("write/old_users_delete"), deletions):
                for row in rows:
                    additions.count(row["gone"], label=row["labels"], property=row["properties"])
                advance(1)
    finally:
        additions.tell(warn)


def _delete_edges(lease: Lease, batch: Row) -> None:
    deleted = _EDGES
    while deleted == _EDGES:
        deleted = lease.write(statement("write/old_users_unlink"), limit=_EDGES, **batch)[0]["deleted"]


def _move_relationships(lease: Lease, batch: Row, additions: "_Additions") -> None:
    moved = NODES
    while moved == NODES:
        rows = lease.write(statement("write/old_users_relink"), limit=NODES, **batch)
        moved = sum(row["relationships"] for row in rows)
        for row in rows:
            if not row["saved"]:  # A saved result lists its members anyway.
                additions.count(row["gone"], relationship=row["relationships"])


class _Additions:
    """What people had added to the old users, counted by kind."""

    def __init__(self) -> None:
        self._carried: Counter[str] = Counter()
        self._removed: Counter[str] = Counter()
        self._gone: set[str] = set()

    def count(self, gone: list[object], **kinds: int) -> None:
        """`gone` has the ids of the users concerned who have no successor."""
        (self._removed if gone else self._carried).update(kinds)
        self._gone.update(map(str, gone))

    def tell(self, warn: Callable[[str], None]) -> None:
        if self._carried:
            log.info("Carried over what had been added to the users: %s.", _phrase(self._carried))
        if self._removed:
            warn(
                f"{len(self._gone):,} user(s) were removed together with what had been added to them: "
                f"{_phrase(self._removed)}. They are {listing(sorted(self._gone), 20)}."
            )


def _phrase(kinds: Counter[str]) -> str:
    plurals = {"relationship": "relationships", "label": "labels", "property": "properties"}
    return ", ".join(
        f"{kinds[one]:,} {one if kinds[one] == 1 else many}" for one, many in plurals.items() if kinds[one]
    )
