"""A query's own Cypher, whose first column lists users."""

from collections.abc import Mapping, Sequence
from typing import Any

from neo4j.graph import Node

from rics_neo4j.model.ids import are_numbers, text_of
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.user_cypher import Rows, UserCypher
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param


class ListQueries:
    """Runs the Cypher that lists a query's users.

    A node stands for its id, and a list for its items. Results are sorted, since Cypher promises no order.
    """

    def __init__(self, connection: Connection, record: GraphRecord, parameters: Mapping[str, Any] | None) -> None:
        self._parameters = dict(parameters or {})
        self._connection, source = connection, record.attachment
        self._id_property = source.id_property if source else "id"
        self._labels = source.labels if source else ("RicsUser",)
        self._attached = source is not None
        self.notes: list[str] = []

    def ids(self, parameter: str, text: str) -> list[str]:
        query = UserCypher(self._connection, parameter, text, parameters=self._parameters)
        return list(dict.fromkeys(user for user, _ in self._read(query, None, strict=parameter != "exclude_query")))

    def amounts(self, parameter: str, text: str, noun: str, column: str | None) -> list[tuple[str, Any]]:
        """Each id, with what the column of that name or position holds. By default: `noun`, or the only other."""
        query = UserCypher(self._connection, parameter, text, parameters=self._parameters)
        return self._read(query, _column_of_amounts(query, noun, column), strict=True)

    def details(self, parameter: str, text: str, amounts: Sequence[str | int]) -> dict[str, dict[str, str]]:
        """By id, what the later columns hold as text, apart from those of the `amounts`."""
        query = UserCypher(self._connection, parameter, text, parameters=self._parameters)
        taken = {0, *(_column_of_amounts(query, "number", str(column)) for column in amounts)}
        if not (columns := [column for column in range(len(query.columns)) if column not in taken]):
            return {}
        titles = [query.columns[column] for column in columns]
        return {
            self._id_of(query, item): dict(zip(titles, map(text_of, cells), strict=True))
            for first, *cells in query.read(list, [0, *columns])
            for item in (first if isinstance(first, list) else [first])
            if item is not None
        }

    def _read(self, query: UserCypher, column: int | None, *, strict: bool) -> list[tuple[str, Any]]:
        """Each id, and what its row has in `column`. If `strict`, another kind of node may not lend its number."""

        def consume(rows: Rows) -> list[tuple[object, Any]]:
            return [(item, other) for cell, other in rows for item in (cell if isinstance(cell, list) else [cell])]

        items = query.read(consume, [0, column])
        pairs = [(self._id_of(query, item), other) for item, other in items if item is not None]
        if not strict and len(pairs) < len(items):
            self.notes.append(f"Warning: {len(items) - len(pairs):,} row(s) of {query.name} have null for an id.")
        if others := [item for item, _ in items if isinstance(item, Node) and item.labels.isdisjoint(self._labels)]:
            self._remark_on(query, others, strict)
        return sorted(pairs, key=lambda pair: pair[0])

    def _remark_on(self, query: UserCypher, nodes: list[Node], strict: bool) -> None:
        """Refuse, or warn of, nodes that are not the graph's users but have the property of their ids."""
        fact = (
            f"{query.name} returns {len(nodes):,} node(s) that are not {listing(self._labels)} nodes, but "
            f"{listing(sorted(nodes[0].labels)) or 'unlabeled'} ones."
        )
        if strict and self._attached and are_numbers(self._id_of(query, node) for node in nodes):
            raise DataError(f"{fact} Return the users' nodes; or their {self._id_property!r}, if it is a user's id.")
        self.notes.append(f"Warning: {fact} Each was taken for the user with the same {self._id_property!r}.")

    def _id_of(self, query: UserCypher, value: object) -> str:
        own = value.get(self._id_property) if isinstance(value, Mapping) and self._id_property else value
        if type(own) not in (str, int, float):
            raise DataError(
                f"The first column of {query.name} holds {listing([value])}, which is no id. "
                "Return the users' ids, as in RETURN u.email."
            )
        return text_of(own)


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
