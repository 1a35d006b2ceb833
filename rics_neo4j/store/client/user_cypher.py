"""Cypher that a user wrote. It only ever runs in read transactions, after Neo4j has said that it writes nothing."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from threading import Event
from typing import Any, TypeVar

import neo4j
from neo4j.graph import Node

from rics_neo4j.store.client import failures
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.statements import Statement, comma_separated, statement
from rics_neo4j.util.errors import DataError, ParameterError, ServerError, listing
from rics_neo4j.util.spelling import param

T = TypeVar("T")
Rows = Iterator[Sequence[Any]]

MAX_GATHERED_ROWS = 1_200_000
"""The driver decodes a list five times faster than as many rows, so the server gathers a result of up to this size.

That takes about 160 bytes a tie. A longer result, or one that the server has no room for, is streamed row by row.
"""
_MAX_REREADS = 3
_HARMLESS_PROCEDURES = {"dbms.components", "dbms.info", "dbms.listConfig", "dbms.showCurrentUser", "db.info"}


class _TooManyRows(Exception):
    pass


class UserCypher:
    """Checked on construction. `parameter` is its name in messages, and `timeout` replaces the server's."""

    def __init__(self, connection: Connection, parameter: str, text: str, timeout: float | None = None) -> None:
        self._connection, self._timeout = connection, timeout
        self.name = param(parameter)
        self._text = text.strip().rstrip(";")
        self.columns = self._plan(self._text)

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
        """`consume` takes the rows as they arrive, and starts afresh if the read has to.

        A row has the columns `values`, where None stands for one of nulls; then the element id, or None, for `nodes`.
        """

        def gathered(records: Iterator[neo4j.Record]) -> T:
            return consume(_rows_of(_if_whole(records), values))

        def one_by_one(records: Iterator[neo4j.Record]) -> T:
            return consume(_row_of(record, values, nodes) for record in records)

        if gathering := self._gathering([column for column in values if column is not None], nodes):
            # Streaming needs next to no memory, so it is the one that waits for a server in trouble.
            with suppress(_TooManyRows, failures.OutOfMemoryError, failures.UnreachableError):
                return self._run(gathering, gathered, patient=False)
        return self._run(self._text, one_by_one)

    def _gathering(self, values: Sequence[int], nodes: Sequence[int]) -> str | None:
        """None for a query that cannot be part of another, such as one that starts with options."""
        with suppress(DataError, ParameterError):
            columns = [statement("fragments/gathered_value", column=self.columns[column]) for column in values]
            columns += [statement("fragments/gathered_node", column=self.columns[column]) for column in nodes]
            parts = {"query": Statement(self._text), "most": Statement(str(MAX_GATHERED_ROWS))}
            text = statement("client/gathered_query", columns=comma_separated(columns), **parts).body
            self._plan(text)
            return text
        return None

    def _plan(self, text: str) -> list[str]:
        """The columns, found without running it."""
        with self._explained():
            columns, summary = self._connection.stream(
                f"EXPLAIN {text}", lambda result, _: (list(result.keys()), result.consume()), self._timeout
            )
        # Neo4j gives any call of a server's procedure the kind of a change to the schema. Should such a query also
        # write, the read transaction refuses that.
        calls = set(_procedures(summary.plan or {}))
        if summary.query_type != "r" and not (summary.query_type == "s" and calls and calls <= _HARMLESS_PROCEDURES):
            raise self._writes()
        if not columns:
            raise DataError(f"{self.name} returns nothing. End it with RETURN.")
        return columns

    def _run(self, text: str, consume: Callable[[Iterator[neo4j.Record]], T], *, patient: bool = True) -> T:
        def take(result: neo4j.Result, abandoned: Event) -> T:
            return consume(takewhile(lambda _: not abandoned.is_set(), result))

        with self._explained():
            for _ in range(_MAX_REREADS):  # Something that is deleted during a read may end it.
                with suppress(failures.VanishedError):
                    return self._connection.stream(text, take, self._timeout, patient)
            return self._connection.stream(text, take, self._timeout, patient)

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
            problem = "has a syntax error" if code == "SyntaxError" else f"failed ({code})"
            raise DataError(f"{self.name} {problem}. Correct it; Neo4j says:\n{fault}") from error

    def _writes(self) -> DataError:
        return DataError(
            f"{self.name} writes to the database, and may only read. Nothing was changed. "
            "Take out its CREATE, MERGE, SET, DELETE or the like."
        )


def _procedures(plan: dict[str, Any]) -> Iterator[str]:
    """The names of those that a plan calls."""
    if plan.get("operatorType", "").startswith("ProcedureCall"):
        yield plan["args"].get("Details", "").partition("(")[0]
    for child in plan.get("children", ()):
        yield from _procedures(child)


def _if_whole(records: Iterator[neo4j.Record]) -> Iterator[list[list[Any]]]:
    for whole, columns in records:
        if not whole:
            raise _TooManyRows
        yield columns


def _rows_of(parts: Iterator[list[list[Any]]], values: Sequence[int | None]) -> Rows:
    for part in parts:
        columns = [[value if value == value else None for value in column] for column in part]
        for place in (place for place, column in enumerate(values) if column is None):
            columns.insert(place, [None] * len(part[0]))
        yield from zip(*columns, strict=True)


def _row_of(record: neo4j.Record, values: Sequence[int | None], nodes: Sequence[int]) -> list[Any]:
    row = [None if column is None else record[column] for column in values]
    return row + [record[column].element_id if isinstance(record[column], Node) else None for column in nodes]
