"""Apply the numbered migrations, and record them with checksums.

A schema change cannot share a transaction with its record, so every migration is safe to repeat.
"""

import hashlib
import re
from functools import cache
from typing import NamedTuple

from rics_neo4j.store.client.connection import Connection, Transaction
from rics_neo4j.store.client.failures import IndexInTheWayError
from rics_neo4j.store.client.statements import Statement, statement
from rics_neo4j.util import folders
from rics_neo4j.util.errors import ServerError

_CREATED = re.compile(r"CREATE (CONSTRAINT|INDEX) (\w+)")


class Migration(NamedTuple):
    number: int
    name: str
    checksum: str
    cypher: Statement


@cache
def packaged() -> list[Migration]:
    migrations = []
    for path in sorted(folders.packaged("migrations").glob("*.cypher")):
        text = path.read_text(encoding="utf-8")
        migrations.append(
            Migration(int(path.stem[:4]), path.stem, hashlib.sha256(text.encode()).hexdigest(), Statement(text))
        )
    return migrations


def refuse_newer(number: int | None) -> None:
    if number and number > packaged()[-1].number:
        raise ServerError(
            f"This database was migrated to step {number} by a newer rics-neo4j; this one knows "
            f"{packaged()[-1].number}. "
            "Nothing was changed. Upgrade rics-neo4j."
        )


def migrate(connection: Connection, keep: bool = False) -> list[str]:
    """Apply the migrations that the database lacks.

    Returns the names of the migrations applied now. With `keep`, the schema outlasts the last graph.
    """
    applied = {row["number"]: row["checksum"] for row in connection.read(statement("migrations_applied"))}
    refuse_newer(max(applied, default=0))
    for migration in packaged():
        if applied.get(migration.number, migration.checksum) != migration.checksum:
            raise ServerError(
                f"Migration {migration.name} differs from the one that was applied to this database. Nothing was "
                "changed. Reinstall an unmodified rics-neo4j."
            )
    pending = [migration for migration in packaged() if migration.number not in applied]
    for number, name, checksum, cypher in pending:
        _apply(connection, cypher)
        connection.execute(statement("migration_record"), number=number, name=name, checksum=checksum)
    if keep:
        connection.execute(statement("migrations_keep"))
    return [migration.name for migration in pending]


def withdraw(connection: Connection) -> None:
    """Once no graph is left, remove the history and the schema, so that the database is as it was found."""

    def forget(transaction: Transaction) -> bool:
        transaction.run(statement("migrations_lock"))
        transaction.run(statement("migrations_forget"))
        return not transaction.run(statement("migrations_applied"))

    if not connection.write(forget, timeout=10):
        return
    for migration in packaged():
        for kind, name in _CREATED.findall(migration.cypher.body):
            connection.execute(statement(f"schema_drop_{kind.lower()}", name=name))
    if connection.read(statement("migrations_applied")):  # A newcomer arrived meanwhile, and needs the schema back.
        for migration in packaged():
            _apply(connection, migration.cypher)


def _apply(connection: Connection, cypher: Statement) -> None:
    try:
        connection.execute(cypher)
    except IndexInTheWayError:  # A constraint's index is made first, and an attempt that was cut off may leave it.
        for _, name in _CREATED.findall(cypher.body):
            connection.execute(statement("schema_drop_index", name=name))
        connection.execute(cypher)
