"""A list of users: one id a line, or anything that an import reads as a table of users."""

from typing import NamedTuple

from rics_neo4j.files.source.source import Source, open_source
from rics_neo4j.files.tables.delimited import read_table
from rics_neo4j.files.tables.table import Table, cell_at
from rics_neo4j.files.users.id_column import KnownIds, choose_column, count_known
from rics_neo4j.files.users.list_tables import drop_footer, list_tables, only_table, without_guards
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import DataError


class IdList(NamedTuple):
    ids: list[str]
    notes: list[str]
    """How the file was read, where there was a choice."""
    hints: list[str]
    """How else it might be read, should its ids be unknown."""


def read_ids(
    path: str,
    graph: KnownIds,
    id_column: WantedColumn,
    encoding: str | None = None,
    *,
    eager: bool = False,
    value_column: str | int | None = None,
) -> IdList:
    """The ids in a file. `eager` is for a list on which to miss someone is worse than to take too many."""
    source, listed = open_source(path, encoding), IdList([], [], [])
    tables = list_tables(source, graph, id_column.name, value_column)
    if not eager:
        tables = [only_table(source, tables, graph, lambda table: value_column is None or table.has(value_column))]
    for table in tables:
        if table.header is None and table.delimiter and value_column is None and not table.has(id_column.name or ""):
            table = _as_lines(source, table, graph) or table
        amounts = [] if value_column is None else [table.pick(value_column, "value_column")]
        choice = choose_column(table, graph, id_column, eager=eager, amounts=amounts)
        listed.notes.extend(choice.notes + drop_footer(table, choice.column, graph))
        listed.hints.extend(choice.hints)
        cells = (cell_at(cells, choice.column) for _, cells in table.rows() if cells != table.header)
        listed.ids.extend(without_guards(list(filter(None, map(text_of, cells))), graph))
    if not listed.ids:
        raise DataError(f"{source.name} lists no ids. Put one on each line.")
    if len(tables) > 1:
        listed.notes.append(f"All {len(tables):,} sheets of {source.name} were read.")
    return listed


def _as_lines(source: Source, table: Table, graph: KnownIds) -> Table | None:
    """Each line is one id, whatever blanks or commas it holds; or None if the graph shows that it has several cells."""
    lines = read_table(source, "\t", 0, lambda cells: False, ids=1)
    if len(table.sample) == 1 and table.delimiter != " ":  # One line may list them all.
        cells = list(filter(None, table.sample[0][1]))
        if count_known(graph, cells) >= count_known(graph, lines.values(0)):
            return Table(table.name, ((1, [cell]) for cell in cells))
    in_cells = max((count_known(graph, table.values(column)) for column in range(min(table.width, 100))), default=0)
    return lines if count_known(graph, lines.values(0)) >= in_cells else None
