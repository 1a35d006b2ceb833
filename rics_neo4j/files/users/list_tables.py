"""The tables in a file that lists users: their headers, and which sheets of a workbook are meant."""

from collections.abc import Callable, Sequence

from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.footer import take_footer
from rics_neo4j.files.tables.names import asked_names, columns_for, plain_name
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.files.tables.workbook import Workbook, which_sheet
from rics_neo4j.files.users.id_column import KnownIds, count_known, holds_users
from rics_neo4j.files.users.user_sources import user_table
from rics_neo4j.model.ids import text_of, unguarded

_POINTERS = ("influencer", "influenced")


def list_tables(source: Source, graph: KnownIds, *columns: str | int | None) -> list[Table]:
    """The file's table, or one for each sheet, with any header taken. `columns` are those that the user picked."""
    asked = asked_names(*columns)

    def is_header(cells: Cells) -> bool:
        first = plain_name(cells[0] if cells else "")
        named = asked & {text_of(cell).casefold() for cell in cells}
        of_people = "email" in map(plain_name, cells) or any(columns_for(role, cells[1:]) for role in _POINTERS)
        return bool(named or columns_for("id", cells)) or of_people or first in ("name", "target")

    tables = Workbook(source).tables() if source.format == "xlsx" else [user_table(source, ReadOptions(), is_header)]
    for table in tables:
        if table.header is None:
            _find_header(table, is_header, graph)
    return tables


def only_table(source: Source, tables: Sequence[Table], graph: KnownIds, wanted: Callable[[Table], bool]) -> Table:
    """The one table that lists users. Of several, those come first that have the columns which are `wanted`."""
    if len(tables) == 1:
        return tables[0]
    of_users = [table for table in tables if holds_users(table, graph)] or tables[:1]
    table, *rivals = list(filter(wanted, of_users)) or of_users
    if rivals:
        raise which_sheet(source, [table, *rivals])
    table.warnings.append(f"Of the {len(tables):,} sheets, only {table.name} was read.")
    return table


def drop_footer(table: Table, id_column: int, graph: KnownIds) -> list[str]:
    """Take off any footer, and return what is to be said of the table."""
    said = len(table.remarks)
    take_footer(table, id_column, lambda text: not graph.unknown([text]) or bool(graph.alike([text])))
    table.rows_again()  # The footer is known only at the end.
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
