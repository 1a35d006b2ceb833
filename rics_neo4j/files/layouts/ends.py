"""From a cell at one end of an edge to the users whom it names: one, several, or nobody."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.rewritten import IdColumn
from rics_neo4j.files.tables.numbers import MISSING
from rics_neo4j.files.tables.table import Table
from rics_neo4j.model.keywords import split_keywords
from rics_neo4j.util.errors import listing
from rics_neo4j.util.escaping import unguard_cell

NO_VALUE = ("NA", "null", "NULL", "NaN", "<NA>", "#N/A", "N/A")
"""What tools write for a missing value."""
_FOR_NO_VALUE = {*NO_VALUE, "n/a", "-"}
_NOBODY = {*MISSING, "<na>", "unknown", "?", "--", "\\n"}
"""What people write too, in a column that may well be empty."""
_MARKS = ";|, "
_ENTITY = re.compile(r"&#?\w+;")
_MADE_UP = re.compile(r"[0-9@]")


class Ends:
    """Reads the column of one end. `other` is that of the other end. An `optional` one may name nobody."""

    def __init__(
        self, table: Table, column: int, other: int, collector: Collector, *, optional: bool = False, prefix: str = ""
    ) -> None:
        self._table, self._collector, self._prefix = table, collector, prefix
        own, others = table.texts(column) - _FOR_NO_VALUE, table.texts(other) - _FOR_NO_VALUE
        self._ids = IdColumn(table.values(column))
        self._literal = table.typed or collector.guarded
        self._optional, self.quoted = optional, table.quoted
        # Among ids that all have digits or are addresses, NA is no name.
        self._codes = not table.quoted and all(map(_MADE_UP.search, own | others)) and bool(own | others)
        self._mark = _separator(own, others, optional)
        self._split_example = self._kept_example = ""
        self.known = {} if self._literal or prefix else collector.builder.numbers
        """The cells that need no closer look."""

    def users(self, cell: object) -> Sequence[int]:
        if type(cell) is str and cell.isdecimal() and not self._prefix:
            return (self._collector.user(cell),)
        return [self._collector.user(self._prefix + user_id) for user_id in self._ids_in(cell)]

    def report(self) -> None:
        self._table.remarks += [
            r for r in (self._ids.example, self._split_example) if r and r not in self._table.remarks
        ]
        if self._kept_example:
            self._collector.warnings.append(f"{self._table.name}: {self._kept_example}")

    def _ids_in(self, cell: object) -> Iterable[str]:
        if self._collector.guarded and isinstance(cell, str):
            return [unguard_cell(cell)] if cell else []
        parts: Iterable[object] = [cell]
        if isinstance(cell, list | np.ndarray):
            parts = split_keywords(cell, ";")
        elif isinstance(cell, str) and not cell.isalnum():
            parts = self._split(cell)
        return [user_id for part in parts if not self._is_missing(part) and (user_id := self._id_of(part))]

    def _id_of(self, cell: object) -> str:
        return cell if isinstance(cell, str) and self._literal else self._ids.id_of(cell)

    def _is_missing(self, cell: object) -> bool:
        if not isinstance(cell, str) or self._literal or (self._table.quoted and cell == "NA"):
            return False
        if (self._optional and cell.lower() in _NOBODY) or (self._codes and cell in _FOR_NO_VALUE) or cell == "#N/A":
            return True
        if cell in _FOR_NO_VALUE and not self._table.quoted:
            self._kept_example = f"{cell!r} was read as a user. If it stands for nobody, remove it."
        return False

    def _split(self, cell: str) -> list[str]:
        if cell.startswith(("['", '["', "[]")) and cell.endswith("]"):
            parts = split_keywords(cell, "\n")
        elif self._mark and self._mark in cell:
            parts = _parts(cell, self._mark)
        else:  # The sample had no such cell.
            marks = (mark for mark in _MARKS if mark in cell and self._are_all_ids(_parts(cell, mark), mark))
            parts = _parts(cell, mark) if (mark := next(marks, None)) else [cell]
        if len(parts) > 1:
            self._split_example = self._split_example or f"cells such as {listing([cell])} name several users"
        elif ";" in cell:
            self._kept_example = f"{listing([cell])} was read as one user. If it names several, give each a row."
        return parts

    def _are_all_ids(self, parts: list[str], mark: str) -> bool:
        known = mark in ";|" and any(part in self.known for part in parts) and len(parts) > 1
        return known or _are_addresses(parts)


def _parts(cell: str, mark: str) -> list[str]:
    return [part.strip() for part in cell.split(mark) if part.strip()]


def _are_addresses(parts: list[str]) -> bool:
    return bool(parts) and all("@" in part and "/" not in part for part in parts)


def _separator(own: set[str], others: set[str], optional: bool) -> str | None:
    """The mark between several users in a cell, if any.

    A mark separates users if the other end never has it, and what it separates occurs elsewhere as ids.

    A semicolon needs no more, since ids hardly ever hold one.
    """
    ids = own | others
    for mark in _MARKS:
        parts = [part for cell in own if mark in cell for part in _parts(cell, mark)]
        if parts and not any(mark in cell for cell in others):
            share = sum(part in ids for part in parts) / len(parts)
            if mark == ";":
                separates = not any(map(_ENTITY.search, own))
            elif mark == "|":
                separates = share > 0 or optional
            else:
                separates = share > (0.5 if mark == "," else 0.9)
            if separates:
                return mark
    return None
