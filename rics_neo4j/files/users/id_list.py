"""A list of users: one id a line, or anything that an import reads as a table of users."""

from collections.abc import Callable
from typing import NamedTuple

from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source.source import Source, open_source
from rics_neo4j.files.tables.delimited import read_table
from rics_neo4j.files.tables.footer import take_footer
from rics_neo4j.files.tables.names import asked_names, columns_for, plain_name
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Table, cell_at
from rics_neo4j.files.users.id_column import KnownIds, choose_column, count_known
from rics_neo4j.files.users.user_sources import user_table
from rics_neo4j.model.ids import text_of, unguarded
from rics_neo4j.util.errors import DataError


class IdList(NamedTuple):
    ids: list[str]
    notes: list[str]
    """How the file was read, where there was a choice."""
    hints: list[str]
    """How else it might be read, should its ids be unknown."""


def open_list(path: str, graph: KnownIds, encoding: str | None, *columns: str | int | None) -> tuple[Source, Table]:
    """A list as a table, with its header if it has one. `columns` are those that the user picked."""
    source = open_source(path, encoding)
    asked = asked_names(*columns)

    def is_header(cells: Cells) -> bool:
        first = plain_name(cells[0] if cells else "")
        named = asked & {text_of(cell).casefold() for cell in cells}
        of_addresses = "email" in map(plain_name, cells)
        return bool(named or columns_for("id", cells)) or of_addresses or first in ("name", "target")

    table = user_table(source, ReadOptions(), is_header)
    if table.header is None:
        _find_header(table, is_header, graph)
    return source, table


def read_ids(
    path: str,
    graph: KnownIds,
    id_column: str | int | None = None,
    encoding: str | None = None,
    *,
    eager: bool = False,
    value_column: str | int | None = None,
) -> IdList:
    """The ids in a file. `eager` is for a list on which to miss someone is worse than to take the wrong column."""
    source, table = open_list(path, graph, encoding, id_column, value_column)
    if table.header is None and table.delimiter and id_column is None and value_column is None:
        table = _as_lines(source, table, graph) or table
    amounts = [] if value_column is None else [table.pick(value_column, "value_column")]
    choice = choose_column(table, graph, id_column, eager=eager, amounts=amounts)
    notes = choice.notes + drop_footer(table, choice.column, graph)
    cells = (cell_at(cells, choice.column) for _, cells in table.rows() if cells != table.header)
    ids = list(filter(None, map(text_of, cells)))
    if not ids:
        raise DataError(f"{source.name} lists no ids. Put one on each line.")
    return IdList(without_guards(ids, graph), notes, choice.hints)


def drop_footer(table: Table, id_column: int, graph: KnownIds) -> list[str]:
    """Take off any footer, and return what is to be said of the table."""
    said = len(table.remarks)
    take_footer(table, id_column, lambda text: not graph.unknown([text]) or bool(graph.alike([text])))
    table.rest = iter(list(table.rest))
    return [*table.warnings, *(f"{table.name}: {remark}." for remark in table.remarks[said:])]


def without_guards(ids: list[str], graph: KnownIds) -> list[str]:
    """Take off what a spreadsheet's guard has added, unless the graph has the id as it is written."""
    guarded = set(graph.unknown([one for one in ids if unguarded(one) != one]))
    return [unguarded(one) if one in guarded else one for one in ids] if guarded else ids


def _find_header(table: Table, is_header: Callable[[Cells], bool], graph: KnownIds) -> None:
    rows = [list(map(text_of, cells)) for _, cells in table.sample[:20]]
    if table.delimiter == " " and table.width > 1 and not any(is_header(cells) for cells in rows[:1]):
        return
    # Whatever lies above the first user may be a title, or a heading over the header.
    above = next((number for number, cells in enumerate(rows) if count_known(graph, cells)), 0)
    for number, cells in [*reversed(list(enumerate(rows[:above]))), *enumerate(rows)]:
        may_be_title = number == 0 or number < above or len(rows[0]) == 1
        if is_header(cells) and may_be_title and graph.unknown([" ".join(cells)]):
            table.skip(number)
            table.take_header()
            return
    if (
        rows
        and not count_known(graph, rows[0])
        and any(_names_its_column(table, column) for column in range(len(rows[0][:100])))
    ):
        table.take_header()


def _names_its_column(table: Table, column: int) -> bool:
    """Whether the first row has a word above numbers or addresses, or nothing above row numbers."""
    top, below = text_of(table.sample[0][1][column]), table.texts(column, 1)
    tests = (is_number, lambda cell: "@" in cell)
    return bool(below and (top or not column)) and any(all(map(test, below)) and not test(top) for test in tests)


def _as_lines(source: Source, table: Table, graph: KnownIds) -> Table | None:
    """Each line is one id, whatever blanks or commas it holds; or None if the graph shows that it has several cells."""
    lines = read_table(source, "\t", 0, lambda cells: False, ids=1)
    if len(table.sample) == 1 and table.delimiter != " ":  # One line may list them all.
        cells = list(filter(None, table.sample[0][1]))
        if count_known(graph, cells) >= count_known(graph, lines.values(0)):
            return Table(table.name, ((1, [cell]) for cell in cells))
    in_cells = max((count_known(graph, table.values(column)) for column in range(min(table.width, 100))), default=0)
    return lines if count_known(graph, lines.values(0)) >= in_cells else None
