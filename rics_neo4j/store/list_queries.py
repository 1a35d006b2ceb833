"""A query's own Cypher, whose first column lists users."""

from collections.abc import Mapping
from typing import Any

from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.user_cypher import Rows, UserCypher
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param


class ListQueries:
    """A node stands for its id, and a list for its items. Results are sorted, since Cypher promises no order."""

    def __init__(self, connection: Connection, record: GraphRecord) -> None:
        self._connection = connection
        self._id_property = record.attachment.id_property if record.attachment else "id"

    def ids(self, parameter: str, text: str) -> list[str]:
        query = UserCypher(self._connection, parameter, text)

        def consume(rows: Rows) -> list[str]:
            return sorted({user for row in rows for user in self._ids_in(query, row[0])})

        return query.read(consume, [0])

    def amounts(self, parameter: str, text: str, noun: str, column: str | None) -> list[tuple[str, Any]]:
        """Each id, with what the column of that name or position holds. By default: `noun`, or the only other."""
        query = UserCypher(self._connection, parameter, text)

        def consume(rows: Rows) -> list[tuple[str, Any]]:
            pairs = ((user, row[1]) for row in rows for user in self._ids_in(query, row[0]))
            return sorted(pairs, key=lambda pair: pair[0])

        return query.read(consume, [0, _column_of_amounts(query, noun, column)])

    def _ids_in(self, query: UserCypher, cell: object) -> list[str]:
        values = [value for value in (cell if isinstance(cell, list) else [cell]) if value is not None]
        return [self._id_of(query, value) for value in values]

    def _id_of(self, query: UserCypher, value: object) -> str:
        own = value.get(self._id_property) if isinstance(value, Mapping) and self._id_property else value
        if type(own) not in (str, int, float):
            raise DataError(
                f"The first column of {query.name} holds {listing([value])}, which is no id. "
                "Return the users' ids, as in RETURN u.email."
            )
        return str(own)


def _column_of_amounts(query: UserCypher, noun: str, wanted: str | None) -> int:
    column = query.column((wanted or noun).lower())
    if column is None and wanted and wanted.isdecimal() and int(wanted) <= len(query.columns):
        column = int(wanted) - 1
    if wanted is None and len(query.columns) == 2:
        column = 1
    if column is None or column < 1:
        raise DataError(
            f"{query.name} returns {listing(query.columns)}. The ids come first, and {param(f'{noun}_column')} names "
            f"a later column with the {noun}s, as in RETURN u.email, u.amount AS {noun}."
        )
    return column
