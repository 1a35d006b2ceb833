"""A list of users: one id a line, or anything that an import reads as a table of users."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source.source import Source, open_source
from rics_neo4j.files.tables.delimited import read_table
from rics_neo4j.files.tables.names import asked_names, columns_for, plain_name
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Table, text_of
from rics_neo4j.files.users.user_sources import MAPPING_HEADER, user_table
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.spelling import param

CountKnown = Callable[[Sequence[str]], int]
"""How many of these ids the graph has."""


class IdList(NamedTuple):
    ids: list[str]
    hints: list[str]
    """How else the file might be read, should its ids be unknown."""


def open_list(path: str, known: CountKnown, encoding: str | None, *columns: str | int | None) -> tuple[Source, Table]:
    """A list as a table, with its header if it has one. `columns` are those that the user picked."""
    source = open_source(path, encoding)
    asked = asked_names(*columns)

    def is_header(cells: Cells) -> bool:
        first = plain_name(cells[0] if cells else "")
        named = asked & {text_of(cell).casefold() for cell in cells}
        return bool(named or columns_for("id", cells)) or first in ("name", "email", "target")

    table = user_table(source, ReadOptions(), is_header)
    if table.header is None:
        _find_header(table, is_header, known)
    return source, table


def column_of_ids(table: Table, id_column: str | int | None) -> int:
    if id_column is not None and table.width > 1 and table.header is not MAPPING_HEADER:
        return table.pick(id_column, "id_column")
    unnamed = bool(table.header) and not (table.header or ())[0] and table.width > 1  # The index of pandas or R.
    return next(iter(columns_for("id", table.header or ())), int(unnamed))


def read_ids(path: str, known: CountKnown, id_column: str | int | None = None, encoding: str | None = None) -> IdList:
    source, table = open_list(path, known, encoding, id_column)
    if table.header is None and table.delimiter and id_column is None:
        listed = IdList(_without_header(source, table, known), [])
    else:
        listed = _from_column(table, id_column, known)
    if not listed.ids:
        raise DataError(f"{source.name} lists no ids. Put one on each line.")
    return listed


def _find_header(table: Table, is_header: Callable[[Cells], bool], known: CountKnown) -> None:
    rows = [list(map(text_of, cells)) for _, cells in table.sample[:20]]
    if table.delimiter == " " and table.width > 1 and not any(is_header(cells) for cells in rows[:1]):
        return
    for number, cells in enumerate(rows):
        if is_header(cells) and (number == 0 or len(rows[0]) == 1) and not known([" ".join(cells)]):
            table.skip(number)
            table.take_header()
            return
    if rows and not known(rows[0]) and any(_names_its_column(table, column) for column in range(len(rows[0][:100]))):
        table.take_header()


def _names_its_column(table: Table, column: int) -> bool:
    """Whether the first row has a word above numbers or addresses, or nothing above row numbers."""
    top, below = text_of(table.sample[0][1][column]), table.texts(column, 1)
    tests = (is_number, lambda cell: "@" in cell)
    return bool(below and (top or not column)) and any(all(map(test, below)) and not test(top) for test in tests)


def _without_header(source: Source, table: Table, known: CountKnown) -> list[str]:
    """Each line is one id, whatever blanks or commas it holds, unless the graph shows that it has several cells."""
    rows = [cells for _, cells in table.rows()]
    lines = [cells[0] for _, cells in read_table(source, "\t", 0, lambda cells: False, ids=1).rows() if cells[0]]
    if len(rows) == 1 and table.delimiter != " ":  # One line may list them all.
        return max(list(filter(None, rows[0])), lines, key=known)
    return max(lines, [cells[0] for cells in rows if cells[0]], key=known)


def _from_column(table: Table, id_column: str | int | None, known: CountKnown) -> IdList:
    column = column_of_ids(table, id_column)
    matches = [known([text_of(cell) for cell in table.values(other)]) for other in range(min(table.width, 100))]
    best = max(range(len(matches)), key=matches.__getitem__, default=column)
    hints = []
    if best != column and column < len(matches) and matches[best] > matches[column]:
        name = str(table.header[best]) if table.header and table.header[best] else best + 1
        hints.append(
            f"The ids were taken from {table.label(column)} of {table.name}, but {table.label(best)} has more of the "
            f"graph's: try {param('id_column', name)}."
        )
    cells = (cells[column] for _, cells in table.rows() if cells != table.header and column < len(cells))
    return IdList(list(filter(None, map(text_of, cells))), hints)
