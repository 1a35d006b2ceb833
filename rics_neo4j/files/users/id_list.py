"""A list of users: one id a line, or anything that an import reads as a table of users."""

from collections.abc import Sequence
from typing import NamedTuple

from rics_neo4j.files.source.source import Source, open_source
from rics_neo4j.files.tables.delimited import read_table
from rics_neo4j.files.tables.table import Table, cell_at
from rics_neo4j.files.users.id_column import KnownIds, choose_column, count_known
from rics_neo4j.files.users.list_tables import drop_footer, list_tables, only_table, without_guards
from rics_neo4j.files.users.user_sources import MAPPING_HEADER
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.model.ids import text_of, unguarded
from rics_neo4j.util.errors import DataError


class IdList(NamedTuple):
    ids: list[str]
    notes: list[str]
    """How the file was read, where there was a choice."""
    hints: list[str]
    """How else it might be read, should its ids be unknown."""
    details: dict[str, dict[str, str]]
    """If they were asked for: by id, the cells in the columns that hold neither ids nor `amounts`."""


def read_ids(
    path: str,
    graph: KnownIds,
    id_column: WantedColumn,
    encoding: str | None = None,
    *,
    eager: bool = False,
    amounts: Sequence[str | int] = (),
    with_details: bool = False,
) -> IdList:
    """The ids in a file. `eager` is for a list on which to miss someone is worse than to take too many.

    `amounts` are the columns that hold the users' numbers.
    """
    source, listed = open_source(path, encoding), IdList([], [], [], {})
    tables = list_tables(source, graph, id_column.name, *amounts)
    if not eager:
        tables = [only_table(source, tables, graph, lambda table: all(map(table.has, amounts)))]
    for table in tables:
        if table.header is None and table.delimiter and not amounts and not table.has(id_column.name or ""):
            table = _as_lines(source, table, graph) or table
        taken = [column for column in map(table.find, amounts) if column is not None]
        choice = choose_column(table, graph, id_column, eager=eager, amounts=taken)
        listed.notes.extend(choice.notes + drop_footer(table, choice.column, graph))
        listed.hints.extend(choice.hints)
        rows = [cells for _, cells in table.rows() if cells != table.header and text_of(cell_at(cells, choice.column))]
        ids = without_guards([text_of(cells[choice.column]) for cells in rows], graph)
        listed.ids.extend(ids)
        if with_details and table.header is not MAPPING_HEADER:
            titles = _titles(table, (choice.column, *taken))
            for user, cells in zip(ids, rows, strict=True):
                listed.details.setdefault(
                    user, {title: unguarded(text_of(cell_at(cells, c))) for c, title in titles.items()}
                )
    if not listed.ids:
        raise DataError(f"{source.name} lists no ids. Put one on each line.")
    if len(tables) > 1:
        listed.notes.append(f"All {len(tables):,} sheets of {source.name} were read.")
    return listed


def _titles(table: Table, taken: Sequence[int]) -> dict[int, str]:
    """A title of its own for each of the other columns, apart from the index of pandas or R."""
    titles: dict[int, str] = {}
    for column in range(table.width):
        title = text_of(cell_at(table.header or (), column))
        if column not in taken and (title or column or not table.header):
            titles[column] = title if title and title not in titles.values() else f"{title or 'column'} {column + 1}"
    return titles


def _as_lines(source: Source, table: Table, graph: KnownIds) -> Table | None:
    """Each line is one id, whatever blanks or commas it holds; or None if the graph shows that it has several cells."""
    lines = read_table(source, "\t", 0, lambda cells: False, ids=1)
    if len(table.sample) == 1 and table.delimiter != " ":  # One line may list them all.
        cells = list(filter(None, table.sample[0][1]))
        if count_known(graph, cells) >= count_known(graph, lines.values(0)):
            return Table(table.name, ((1, [cell]) for cell in cells))
    in_cells = max((count_known(graph, table.values(column)) for column in range(min(table.width, 100))), default=0)
    return lines if count_known(graph, lines.values(0)) >= in_cells else None
