"""A number for each user on a list: the column of values in a target's file, or a table of costs."""

from typing import NamedTuple

from rics_neo4j.files.source.source import open_source
from rics_neo4j.files.tables.money import apart, currency_named
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import NumberError, decimal_mark, parse_number
from rics_neo4j.files.tables.table import Table, cell_at
from rics_neo4j.files.users.id_column import KnownIds, choose_column
from rics_neo4j.files.users.list_tables import drop_footer, list_tables, only_table, without_guards
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.model.amounts import amount_fault, range_of
from rics_neo4j.model.ids import text_of
from rics_neo4j.model.query import Query, amount_columns, table_of
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param


class AmountList(NamedTuple):
    ids: list[str]
    amounts: list[float | None]
    """None for a blank, which only `skip_unknown` lets pass."""
    currencies: set[str]
    notes: list[str]


def read_amounts(path: str, graph: KnownIds, ids_in: WantedColumn, query: Query, noun: str) -> AmountList:
    """The ids and their numbers. `noun` is one of `AMOUNTS`, and the query's `…_column` of that name says where."""
    parameter = f"{noun}_column"
    source, wanted = open_source(path, query.encoding), getattr(query, parameter)

    def has_amounts(table: Table) -> bool:
        return bool(columns_for(noun, table.header or ())) if wanted is None else table.has(wanted)

    table = only_table(source, list_tables(source, graph, ids_in.name, wanted), graph, has_amounts)
    named = columns_for(noun, table.header or ()) if wanted is None else [table.pick(wanted, parameter)]
    # Of two columns without telling names, the second holds the numbers, whichever users those may also be.
    amounts_in = named or ([1] if table.width == 2 and not columns_for("id", table.header or ()) else [])
    others = (table.find(column) for column in amount_columns(query, table_of(query, noun)))
    amounts_in = [*amounts_in, *(column for column in others if column is not None)]
    id_column, notes, _ = choose_column(table, graph, ids_in, amounts=amounts_in)
    column = _evident_column(table, id_column, noun) if wanted is None else named[0]
    notes = (notes if table.width > 2 else []) + drop_footer(table, id_column, graph)
    if column == id_column:
        raise DataError(
            f"In {table.name}, {table.label(column)} would be both the ids and the {noun}s. "
            f"Say which is which with {param('id_column')} and {param(parameter)}."
        )
    listed = _rows(table, id_column, column, query, noun)
    if not listed.ids:
        raise DataError(f"{table.name} lists nobody. Put an id and a {noun} on each line.")
    return listed._replace(ids=without_guards(listed.ids, graph), notes=notes)


def _evident_column(table: Table, id_column: int, noun: str) -> int:
    """The column of numbers: the only one that is named for it, or else the only one beside the ids."""
    header = table.header or [None] * table.width
    taken = (id_column, *columns_for("currency", table.header or ()))
    others = [column for column, name in enumerate(header) if column not in taken and name != ""]
    for columns in (columns_for(noun, table.header or ()), others):
        if len(columns) == 1:
            return columns[0]
    if not others:
        raise DataError(f"{table.name} has only one column. Put an id and a {noun} on each line.")
    raise DataError(
        f"In {table.name}, the {noun}s could be in {' or '.join(map(table.label, others[:8]))}. "
        f"Pick one with {param(f'{noun}_column')}."
    )


def _rows(table: Table, id_column: int, column: int, query: Query, noun: str) -> AmountList:
    evident = decimal_mark(apart(cell_at(cells, column))[0] for _, cells in table.rows_again())
    decimal, listed = query.decimal or evident or table.decimal, AmountList([], [], set(), [])
    currency_column = next(iter(columns_for("currency", table.header or ())), None)
    for line, cells in table.rows():
        user, cell = text_of(cell_at(cells, id_column)), cell_at(cells, column)
        if cells == table.header or not (user or text_of(cell)):
            continue
        if not user:
            raise table.error(line, f"the {noun} {listing([cell])} has no id. Fill it in, or remove the row")
        if table.header and any(map(text_of, cells[table.room :])):
            raise table.error(line, "it has more cells than the header. Put quotes around a number with a comma")
        (bare, currency), beside = apart(cell), text_of(cell_at(cells, currency_column)).upper()
        if currency := currency_named(beside) or beside or currency:
            listed.currencies.add(currency)
        if len(listed.currencies) > 1:
            raise table.error(line, mixed_currencies(noun, listed.currencies))
        try:
            number = parse_number(bare, decimal, f"{noun}_column")
        except NumberError as error:
            raise table.error(line, f"the {noun} of {listing([user])}, {listing([cell])}, {error}") from None
        if (fault := amount_fault(number, noun)) and (number is not None or not query.skip_unknown):
            remedy = how_to_fill() if number is None else range_of(noun)
            raise table.error(line, f"the {noun} of {listing([user])} {fault}. {remedy}")
        listed.ids.append(user)
        listed.amounts.append(number)
    return listed


def how_to_fill() -> str:
    return f"Fill it in, or leave such users out with {param('skip_unknown', True)}"


def mixed_currencies(noun: str, currencies: set[str]) -> str:
    return f"the {noun}s are in {' and '.join(sorted(currencies))}. Convert them to one"
