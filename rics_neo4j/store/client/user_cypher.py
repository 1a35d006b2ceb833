"""Cypher that a user wrote. It only ever runs in read transactions, after Neo4j has said that it writes nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from threading import Event
from typing import Any, NamedTuple, TypeVar

import neo4j
from neo4j.graph import Node

from rics_neo4j.model.ids import as_id
from rics_neo4j.store.client import failures
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.statements import Statement, comma_separated, statement
from rics_neo4j.util.errors import DataError, ParameterError, ServerError, listing
from rics_neo4j.util.spelling import param

T = TypeVar("T")
Rows = Iterator[Sequence[Any]]

_MAX_REREADS = 3
_HARMLESS_PROCEDURES = {"dbms.components", "dbms.info", "dbms.listConfig", "dbms.showCurrentUser", "db.info"}


class _Plan(NamedTuple):
    columns: list[str]
    operators: dict[str, Any]


class UserCypher:
    """A user's query, checked on construction.

    Checked on construction. `parameter` is its name in messages, and `timeout` replaces the server's.
    """

    def __init__(
        self,
        connection: Connection,
        parameter: str,
        text: str,
        timeout: float | None = None,
        parameters: Row | None = None,
    ) -> None:
        self._connection, self._timeout, self._parameters = connection, timeout, parameters
        self.name = param(parameter)
        self._text = text.strip().rstrip(";")
        self.columns = self._plan(self._text).columns

    def column(self, *names: str) -> int | None:
        """The place of the first of these that it returns, whatever the case."""
        folded = [column.lower() for column in self.columns]
        return next((folded.index(name) for name in names if name in folded), None)

    def required(self, name: str) -> int:
        column = self.column(name)
        if column is None:
            raise DataError(
                f"{self.name} returns no column {name!r}, only {listing(self.columns)}. "
                f"Name one so, as in RETURN u.email AS {name}."
            )
        return column

    def read(self, consume: Callable[[Rows], T], values: Sequence[int | None], nodes: Sequence[int] = ()) -> T:
        """Run the query.

        `consume` takes the rows as they arrive, and starts afresh if the read has to.

        A row has the columns `values`, where None stands for one of nulls; then the columns `nodes`. A node comes as
        a list: its internal id, the name of a property that equals the first of `values` or else None, and its labels.
        """
        if gathering := self._gathering([column for column in values if column is not None], nodes):
            return self._run(gathering, lambda records: consume(_rows_of(records, values)))
        return self._run(self._text, lambda records: consume(_row_of(record, values, nodes) for record in records))

    def _gathering(self, values: Sequence[int], nodes: Sequence[int]) -> str | None:
        """The query with its rows in short lists, which the driver decodes several times faster.

        None if it cannot be part of another, as when it starts with options; or if the server would hold all its rows.
        """
        with suppress(DataError, ParameterError):
            names = [self.columns[column] for column in values]
            columns = [statement("fragments/gathered_value", column=name) for name in names]
            columns += [statement("fragments/gathered_node", column=self.columns[n], id=names[0]) for n in nodes]
            cells = Statement("+".join(statement("fragments/gathered_cell", column=name).body for name in names))
            parts = {"query": Statement(self._text), "columns": comma_separated(columns), "cells": cells}
            # The other runtimes work on many rows at once, and Community, where this is tested, has none of them.
            text = f"CYPHER runtime=slotted\n{statement('client/gathered_query', **parts).body}"
            groupings = _details(self._plan(text).operators, "OrderedAggregation")
            return text if any(key.startswith("rand() < rics_chance") for key in groupings) else None
        return None

    def _plan(self, text: str) -> _Plan:
        """Plan it without running it, and refuse it if it writes."""
        with self._explained():
            columns, summary = self._connection.stream(
                f"EXPLAIN {text}",
                lambda result, _: (list(result.keys()), result.consume()),
                self._timeout,
                self._parameters,
            )
        # Neo4j gives any call of a server's procedure the kind of a change to the schema. Should such a query also
        # write, the read transaction refuses that.
        calls = {call.partition("(")[0] for call in _details(summary.plan or {}, "ProcedureCall")}
        if summary.query_type != "r" and not (summary.query_type == "s" and calls and calls <= _HARMLESS_PROCEDURES):
            raise self._writes()
        if not columns:
            raise DataError(f"{self.name} returns nothing. End it with RETURN.")
        return _Plan(columns, summary.plan or {})

    def _run(self, text: str, consume: Callable[[Iterator[neo4j.Record]], T]) -> T:
        def take(result: neo4j.Result, abandoned: Event) -> T:
            return consume(takewhile(lambda _: not abandoned.is_set(), result))

        with self._explained():
            for _ in range(_MAX_REREADS):  # Something that is deleted during a read may end it.
                with suppress(failures.VanishedError):
                    return self._connection.stream(text, take, self._timeout, self._parameters)
            return self._connection.stream(text, take, self._timeout, self._parameters)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except ServerError as error:
            fault = failures.statement_fault(error)
            if fault is None:
                raise
            code = failures.title_of(error.__cause__)
            if code == "AccessMode":
                raise self._writes() from error
            if code == "ParameterMissing" and self._parameters is not None:
                raise ParameterError(
                    f"{self.name} lacks a value. Give it in {param('parameters')}; Neo4j says:\n{fault}"
                ) from error
            problem = "has a syntax error" if code == "SyntaxError" else f"failed ({code})"
            raise DataError(f"{self.name} {problem}. Correct it; Neo4j says:\n{fault}") from error

    def _writes(self) -> DataError:
        return DataError(
            f"{self.name} writes to the database, and may only read. Nothing was changed. "
            "Take out its CREATE, MERGE, SET, DELETE or the like."
        )


def internal_id(element_id: str) -> int:
    """What Cypher's id() gives for a node, which ends its element id."""
    return int(element_id.rpartition(":")[2])


def _details(plan: dict[str, Any], operator: str) -> Iterator[str]:
    """What each of a plan's operators of this type works on."""
    if plan.get("operatorType", "").startswith(operator):
        yield plan["args"].get("Details", "")
    for child in plan.get("children", ()):
        yield from _details(child, operator)


def _rows_of(records: Iterator[neo4j.Record], values: Sequence[int | None]) -> Rows:
    for (part,) in records:
        columns = list(map(_values_of, part))
        for place in (place for place, column in enumerate(values) if column is None):
            columns.insert(place, [None] * len(columns[0]))
        yield from zip(*columns, strict=True)


def _values_of(column: str | list[Any]) -> list[Any]:
    """Decode a gathered column.

    A column that has values of one plain type comes as a letter for that type, and the values joined.
    """
    if isinstance(column, str):
        kind, *texts = column.split("\x1f")
        if kind == "s":
            return texts
        column = list(map(int if kind == "i" else float, texts))
    return [value if value == value else None for value in column]


def _row_of(record: neo4j.Record, values: Sequence[int | None], nodes: Sequence[int]) -> list[Any]:
    row = [None if column is None else record[column] for column in values]
    return row + [_as_list(record[column], row[0]) if isinstance(record[column], Node) else None for column in nodes]


def _as_list(node: Node, user_id: object) -> list[int | str | None]:
    holding_id = (key for key, value in node.items() if as_id(value) == as_id(user_id))
    return [internal_id(node.element_id), next(holding_id, None), *node.labels]
