"""Removing the users of a version that is no longer current.

People add relationships, labels and properties of their own to users. All of a user's go to the current user with the
same id in one transaction, so no commit shows a relationship at a node that lacks its labels. A crash loses none, and
the next sweep goes on. If a constraint forbids the move, the old user stays as they are, and the sweep goes on without.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress

from rics_neo4j.store.client.connection import Row
from rics_neo4j.store.client.failures import ConstraintError
from rics_neo4j.store.client.pages import Nodes
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.write.lease import Lease
from rics_neo4j.util.errors import listing
from rics_neo4j.util.progress import log, task

NODES = 5000
_EDGES = 20_000
_ALL = 2**62
_NO_VERSION = "0" * 16


def batches_of(elements: list[str]) -> list[list[str]]:
    return [elements[first : first + NODES] for first in range(0, len(elements), NODES)]


def adopt_handmade_users(lease: Lease) -> None:
    """Give the current version to the users who have none.

    Users without a version belong to the current one. Say so on them, before another takes its place.
    """
    handmade = statement("fragments/user_is_handmade", unversioned=statement("fragments/user_is_unversioned"))
    current = {"graph": lease.graph, "version": lease.found.get("version", _NO_VERSION)}
    for batch in batches_of(Nodes(lease.connection, "RicsUser", handmade, **current).elements()):
        lease.write(statement("write/users_adopt", handmade=handmade), elements=batch, **current)


def remove_old_users(lease: Lease, version: str, warn: Callable[[str], None]) -> None:
    """Delete the users of other versions, and carry over what people added to them.

    The network's edges go first and in bounded batches, so that a hub never has to fit in one transaction.
    """
    current = {"graph": lease.graph, "version": version}
    is_old = statement("fragments/user_is_old", unversioned=statement("fragments/user_is_unversioned"))
    batches = batches_of(Nodes(lease.connection, "RicsUser", is_old, **current).elements())
    if not batches:
        return
    additions, plain = _Additions(), []
    try:
        with task("Removing old users", 2 * len(batches)) as advance:
            for batch in batches:
                _delete_edges(lease, {"elements": batch, **current})
                advance(1)
            for batch in batches:
                users = lease.connection.read(statement("write/old_users_additions"), elements=batch)
                for group in _small_groups(users):
                    _carry_over(lease, group, current, additions)
                plain.append(sorted(set(batch) - {user["element"] for user in users}))
            deletions = ({"elements": batch, **current} for batch in plain if batch)
            for rows in lease.write_batches(statement("write/old_users_delete"), deletions):
                additions.count_deleted(rows)
                advance(1)
    finally:
        additions.tell(warn)


def _delete_edges(lease: Lease, batch: Row) -> None:
    deleted = _EDGES
    while deleted == _EDGES:
        deleted = lease.write(statement("write/old_users_unlink"), limit=_EDGES, **batch)[0]["deleted"]


def _small_groups(users: list[Row]) -> Iterator[list[Row]]:
    """Groups with at most `NODES` relationships in all. A user who has more is a group alone."""
    group: list[Row] = []
    relationships = 0
    for user in users:
        if group and relationships + user["relationships"] > NODES:
            yield group
            group, relationships = [], 0
        group.append(user)
        relationships += user["relationships"]
    if group:
        yield group


def _carry_over(lease: Lease, users: list[Row], current: Row, additions: "_Additions") -> None:
    batch = {"elements": [user["element"] for user in users], **current}
    if users[0]["relationships"] > NODES:
        with suppress(ConstraintError):  # If the two may not share their labels, it takes one large transaction.
            _move_in_steps(lease, batch, additions)
    statements = [statement("write/old_users_relink"), statement("write/old_users_delete")]
    try:
        relinked, deleted = lease.write_together(statements, limit=_ALL, **batch)
    except ConstraintError as error:
        if len(users) == 1:
            additions.leave(users[0]["id"], error)
            return
        for half in (users[: len(users) // 2], users[len(users) // 2 :]):
            _carry_over(lease, half, current, additions)
        return
    additions.count_relinked(relinked)
    additions.count_deleted(deleted)


def _move_in_steps(lease: Lease, batch: Row, additions: "_Additions") -> None:
    """Move a hub's relationships, while both the old and the new user have its labels."""
    lease.write(statement("write/old_users_label"), **batch)
    moved = NODES
    while moved == NODES:
        rows = lease.write(statement("write/old_users_relink"), limit=NODES, **batch)
        moved = sum(row["relationships"] for row in rows)
        additions.count_relinked(rows)


class _Additions:
    """What people had added to the old users, counted by kind."""

    def __init__(self) -> None:
        self._carried: Counter[str] = Counter()
        self._removed: Counter[str] = Counter()
        self._gone: set[str] = set()
        self._left: dict[str, ConstraintError] = {}

    def count_relinked(self, rows: list[Row]) -> None:
        for row in rows:
            # A saved result lists its members anyway. What is to move again is counted then.
            if not row["saved"] and (row["gone"] or not row["again"]):
                self._count(row["gone"], relationship=row["relationships"])

    def count_deleted(self, rows: list[Row]) -> None:
        for row in rows:
            self._count(row["gone"], label=row["labels"], property=row["properties"])

    def leave(self, user_id: str, error: ConstraintError) -> None:
        self._left[user_id] = error

    def _count(self, gone: list[object], **kinds: int) -> None:
        """Count additions of one kind. `gone` has the ids of the users concerned who have no successor."""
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
        if self._left:
            warn(
                f"What had been added to {len(self._left):,} user(s) could not be carried over, and stays on their old "
                f"nodes: {listing(self._left, 20)}. {next(iter(self._left.values()))} Each import or build tries again."
            )


def _phrase(kinds: Counter[str]) -> str:
    plurals = {"relationship": "relationships", "label": "labels", "property": "properties"}
    return ", ".join(
        f"{kinds[one]:,} {one if kinds[one] == 1 else many}" for one, many in plurals.items() if kinds[one]
    )
