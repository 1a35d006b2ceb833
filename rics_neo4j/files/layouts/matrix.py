"""An adjacency matrix: the cell in u's row and v's column is the edge from u to v."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.rewritten import IdColumn
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import MISSING, is_number
from rics_neo4j.files.tables.table import SAMPLE, Cells, Row, Table, cell_at
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.spelling import param

_FLAGS = {"x": "1", "true": "1", "false": "0"}
_TITLE_ROWS = 5


@dataclass(frozen=True)
class Matrix:
    labels: list[str]
    """Of the columns."""
    top: int
    """How many rows of the sample lie above the first row of values."""
    row_labels: bool

    def read(self, table: Table, collector: Collector) -> None:
        table.skip(max(0, self.top - 1))
        del table.sample[: min(1, self.top)]
        places = _places(self.labels)
        ids: dict[int, str] = {}
        entries: dict[tuple[int, int], object] = {}
        filled: set[bool] = set()  # Whether the upper half has a cell that is not blank, and whether the lower.
        for number, (line, cells) in enumerate(table.rows()):
            label = text_of(cells[0]) if self.row_labels else self.labels[min(number, len(self.labels) - 1)]
            row, values = _place(places, label), cells[self.row_labels :]
            if row is None or row in ids or len(values) > len(self.labels):
                raise table.error(
                    line, f"{listing([label])} does not fit the matrix. Give each column one row, and no more"
                )
            ids[row] = label
            for column, value in enumerate(map(_value, values)):
                if value and row != column:
                    filled.add(row < column)
                if value not in ("", "0"):
                    entries[row, column] = value
        if len(ids) < len(self.labels):
            raise DataError(f"{table.name} has {len(self.labels):,} columns but {len(ids):,} rows. Make it square.")
        written = IdColumn(ids.values())
        try:
            users = [collector.user(written.id_of(ids[row])) for row in range(len(ids))]
        except Unusable as error:
            raise DataError(f"{table.name}: {error}.") from None
        shape = _add_entries(table, users, entries, collector, half=len(filled) == 1)
        collector.reading.append(f"{table.name}: {', '.join(table.remarks)}, an adjacency matrix, {shape}")


def _add_entries(
    table: Table, users: Sequence[int], entries: dict[tuple[int, int], object], collector: Collector, half: bool
) -> str:
    """Add the matrix's entries as edges. Returns how the matrix was understood."""
    collector.declare_values(entries.values(), decimal=table.decimal)
    weights = {}
    for (row, column), value in entries.items():
        try:
            if (weight := collector.weight(value)) is not None:
                weights[row, column] = weight
        except Unusable as error:
            raise DataError(f"{table.name}, row {row + 1} and column {column + 1} of the matrix: {error}.") from None
    symmetric = all(weights.get((column, row)) == weight for (row, column), weight in weights.items())
    collector.declare_direction(not symmetric and not half)
    for (row, column), weight in weights.items():
        if row <= column or not symmetric or collector.directed:
            collector.builder.edge(users[row], users[column], weight)
    return "symmetric" if symmetric else "one half of it" if half else "from row to column"


def find(table: Table, header: bool | None) -> Matrix | None:
    if table.header is not None:
        return _labeled(table.header, table.sample, 0)
    if header is not False:
        for top, (_, cells) in enumerate(table.sample[:_TITLE_ROWS], 1):
            if found := _labeled(cells, table.sample[top:], top):
                return found
    if not header and len(table.sample) > 2 and _is_square(table.sample, max(len(table.sample), table.width)):
        return Matrix([str(number + 1) for number in range(table.width)], 0, row_labels=False)
    return None


def refuse_near_miss(table: Table, top: Cells) -> None:
    """Refuse a matrix that is not quite square.

    A first row of users above numbers is a matrix, even if `find` cannot make it square.
    """
    names = {text_of(cell).casefold() for cell in top} - {""}
    cells = [text_of(cell) for _, row in table.sample[:50] if row is not top for cell in row]
    if len(top) <= 2 or any(map(is_number, names)) or 2 * sum(map(is_number, cells)) <= len(cells):
        return
    also_in_rows = 2 * len(names & {cell.casefold() for cell in cells}) > min(len(names), 50)
    nameless = [(line, row[1:]) for line, row in table.sample if row is not top and not text_of(cell_at(row, 0))]
    if also_in_rows or (len(names) > 2 and _is_square(nameless, len(names))):
        raise DataError(
            f"{table.name} looks like an adjacency matrix, but its rows and columns do not match. Put the users' "
            "names in the first row and the first column, spelled alike, and remove totals and remarks."
        )


def refuse_two_mode(table: Table) -> None:
    """Refuse a two-mode matrix.

    An empty corner, names down the side and numbers within make a matrix, though here not a square one.
    """
    if not table.header or table.header[0] or table.width < 3 or any(map(is_number, table.values(0))):
        return
    if table.values(0) and _are_values(table.sample, 1) and not columns_for("source", table.header):
        raise _not_square(table)


def refuse_flags_as_users(table: Table, end: int) -> None:
    """Refuse to read a matrix of 0 and 1 as an edge list.

    If the column of one end and the next say only yes and no, they are a matrix, and not the users 0 and 1.
    """
    if table.width < end + 2 or len(table.sample) < 3 or end + 1 in columns_for("probability", table.header or ()):
        return
    values = [{_value(cell_at(cells, column)) or "0" for _, cells in table.sample} for column in (end, end + 1)]
    if values[0] <= {"0", "1"} and values[1] <= {"0", "1"} and "0" in values[1] and table.values(end + 1):
        raise _not_square(table)


def _not_square(table: Table) -> DataError:
    return DataError(
        f"{table.name} looks like a matrix, but is not square with the same users both ways. If it is two-mode, such "
        f"as people by groups, list one person and one group a row, and add {param('through')}. "
        f"If it is a list of edges, pick their ends with {param('source_column')} and {param('target_column')}."
    )


def _labeled(header: Cells, rows: list[Row], top: int) -> Matrix | None:
    names = list(map(text_of, header))
    for labels in (names[1:], names):  # R's write.table leaves the corner out.
        if len(labels) < 2 or len(rows) != min(len(labels), SAMPLE - top) or len(set(labels)) < len(labels):
            continue
        places = _places(labels)
        found = {_place(places, text_of(cells[0])) for _, cells in rows}
        fits = None not in found and len(found) == len(rows) and all(len(cells) <= len(labels) + 1 for _, cells in rows)
        # Numbers alone could be a short edge list, unless the corner is empty or a word.
        clear = (labels is not names and not is_number(names[0])) or not all(map(is_number, labels))
        wide = labels is not names or max(len(cells) for _, cells in rows) > len(labels)
        if fits and clear and wide and _are_values(rows, 1):
            return Matrix(labels, top, row_labels=True)
    numbered = names == [str(number) for number in range(len(names))]
    if len(names) > 2 and (numbered or not any(map(is_number, names))) and _is_square(rows, len(names)):
        return Matrix(names, top, row_labels=False) if len(set(names)) == len(names) and all(names) else None
    return None


def _is_square(rows: list[Row], size: int) -> bool:
    """Whether the rows are a square matrix.

    Without labels on the rows, only an empty diagonal, or nothing but 0 and 1, tells it from an edge list.
    """
    if len(rows) < min(size, SAMPLE - _TITLE_ROWS) or len(rows) > size or any(len(cells) != size for _, cells in rows):
        return False
    empty_diagonal = all(_value(cells[n]) in ("", "0") for n, (_, cells) in enumerate(rows))
    binary = all(_value(cell) in ("0", "1") for _, cells in rows[:50] for cell in cells)
    return (empty_diagonal or binary) and _are_values(rows, 0)


def _are_values(rows: list[Row], first: int) -> bool:
    values = {_value(cell) for _, cells in rows[:50] for cell in cells[first:]}
    return any(len(cells) > first for _, cells in rows) and all(is_number(value) for value in values - {""})


def _value(cell: object) -> str:
    text = text_of(cell)
    if len(text) == 1 and text.isdecimal():
        return text
    return (
        "" if text.lower() in MISSING else _FLAGS.get(text.lower()) or re.sub(r"^([01])[.,]0+(?:e\+00)?$", r"\1", text)
    )


def _places(labels: list[str]) -> dict[str, int]:
    return {label: place for place, label in enumerate(labels)}


def _place(places: dict[str, int], label: str) -> int | None:
    """The place of the row that a column's name stands for.

    R turns "Ann Lee" into Ann.Lee, and 7 into X7 or V7, when it is a column's name.
    """
    as_in_r = re.sub(r"[^\w.]", ".", label)
    return next((places[form] for form in (label, as_in_r, f"X{as_in_r}", f"V{label}") if form in places), None)
