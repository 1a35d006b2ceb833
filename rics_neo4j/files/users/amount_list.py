"""A number for each user on a list: the column of values in a target's file, or a table of costs."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import NumberError, decimal_mark, parse_number
from rics_neo4j.files.tables.table import Table, cell_at
from rics_neo4j.files.users.id_column import KnownIds, choose_column
from rics_neo4j.files.users.id_list import drop_footer, open_list, without_guards
from rics_neo4j.model.amounts import amount_fault
from rics_neo4j.model.ids import text_of
from rics_neo4j.model.query import Query
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param

_AT_EITHER_END = re.compile(r"^\s*([^\w\s.,+-])|([^\w\s.,%])\s*$")


class AmountList(NamedTuple):
    ids: list[str]
    amounts: list[float]
    notes: list[str]


def read_amounts(path: str, graph: KnownIds, query: Query, noun: str) -> AmountList:
    """The ids and their numbers. `noun` is "value" or "cost", and the query's `…_column` of that name says where."""
    parameter = f"{noun}_column"
    wanted = getattr(query, parameter)
    _, table = open_list(path, graph, query.encoding, query.id_column, wanted)
    named = columns_for(noun, table.header or ()) if wanted is None else [table.pick(wanted, parameter)]
    # Of two columns without telling names, the second holds the numbers, whichever users those may also be.
    amounts_in = named or ([1] if table.width == 2 and not columns_for("id", table.header or ()) else [])
    id_column, notes, _ = choose_column(table, graph, query.id_column, amounts=amounts_in)
    column = _evident_column(table, id_column, noun) if wanted is None else named[0]
    notes = (notes if table.width > 2 else []) + drop_footer(table, id_column, graph)
    if column == id_column:
        raise DataError(
            f"In {table.name}, {table.label(column)} would be both the ids and the {noun}s. "
            f"Say which is which with {param('id_column')} and {param(parameter)}."
        )
    decimal = query.decimal or table.decimal or decimal_mark(_apart(cell)[0] for cell in table.values(column))
    amounts = list(_rows(table, id_column, column, decimal, noun))
    if not amounts:
        raise DataError(f"{table.name} lists nobody. Put an id and a {noun} on each line.")
    return AmountList(without_guards([user for user, _ in amounts], graph), [n for _, n in amounts], notes)


def _evident_column(table: Table, id_column: int, noun: str) -> int:
    """The column of numbers: the only one that is named for it, or else the only one beside the ids."""
    header = table.header or [None] * table.width
    others = [column for column, name in enumerate(header) if column != id_column and name != ""]
    for columns in (columns_for(noun, table.header or ()), others):
        if len(columns) == 1:
            return columns[0]
    if not others:
        raise DataError(f"{table.name} has only one column. Put an id and a {noun} on each line.")
    raise DataError(
        f"In {table.name}, the {noun}s could be in {' or '.join(map(table.label, others[:8]))}. "
        f"Pick one with {param(f'{noun}_column')}."
    )


def _rows(table: Table, id_column: int, column: int, decimal: str | None, noun: str) -> Iterator[tuple[str, float]]:
    currencies: set[str] = set()
    for line, cells in table.rows():
        user, cell = text_of(cell_at(cells, id_column)), cell_at(cells, column)
        if cells == table.header or not (user or text_of(cell)):
            continue
        if not user:
            raise table.error(line, f"the {noun} {listing([cell])} has no id. Fill it in, or remove the row")
        if table.header and any(map(text_of, cells[len(table.header) :])):
            raise table.error(line, "it has more cells than the header. Put quotes around a number with a comma")
        bare, currency = _apart(cell)
        currencies |= currency
        if len(currencies) > 1:
            raise table.error(line, f"the {noun}s are in {' and '.join(sorted(currencies))}. Convert them to one")
        try:
            number = parse_number(bare, decimal, f"{noun}_column")
        except NumberError as error:
            raise table.error(line, f"the {noun} of {listing([user])}, {listing([cell])}, {error}") from None
        if number is None or amount_fault(number):
            cause = f"the {noun} of {listing([user])} {amount_fault(number)}"
            raise table.error(line, f"{cause}. A {noun} is a number of 0 or more")
        yield user, number


def _apart(cell: object) -> tuple[object, set[str]]:
    """A cell without its currency sign, and that sign."""
    if isinstance(cell, str) and (found := _AT_EITHER_END.search(cell)):
        sign = found[1] or found[2]
        if unicodedata.category(sign) == "Sc":
            return cell.replace(sign, "", 1), {sign}
    return cell, set()
