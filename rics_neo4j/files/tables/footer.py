"""What a report prints below its table: totals, a count of rows, a date, a notice."""

import re
from collections.abc import Callable, Iterator
from itertools import islice

from rics_neo4j.files.tables.table import SAMPLE, Cells, Padded, Row, Table, cell_at
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import listing

TOTAL = re.compile(r"(?:grand )?totals?:?|sum|summe|gesamt", re.I)
_COUNT = re.compile(r"\(?[\d,]+ (?:row|record)s?(?: affected| selected)?\.?\)?")
_MAX_ROWS = 20


def take_footer(table: Table, id_column: int, is_user: Callable[[str], bool], *, totals: bool = True) -> None:
    """Take off the last rows, if they name no user and show that they are no data.

    They are narrower than the table, and either stand apart or are prose below ids that have no blanks. With
    `totals`, a row of totals begins a footer too.
    """
    if table.typed or table.delimiter == " " or not table.sample:
        return
    rows = [cells for _, cells in table.sample]
    width = len(table.header or rows[0])
    whole = [cells for cells in rows if len(cells) > 1] or rows[: max(1, len(rows) // 2)]
    ids_have_blanks = any(" " in text_of(cell_at(cells, id_column)) for cells in whole)
    double_spaced = len(rows) > 1 and table.sample[1][0] > table.sample[0][0] + 1

    def may_belong(cells: Cells) -> bool:
        return not any(map(is_user, filter(None, (text_of(cells[0]), text_of(cell_at(cells, id_column))))))

    def begins(cells: Cells, stands_apart: bool) -> bool:
        first = text_of(cells[0])
        if totals and len(first) < 20 and TOTAL.fullmatch(first):
            return may_belong(cells)
        if " " not in first or (len(cells) > 1 and (len(cells) >= width or not stands_apart)):
            return False
        is_prose = not ids_have_blanks and width > 1 and (stands_apart or not isinstance(cells, Padded))
        is_set_off = stands_apart and width > 1 and not double_spaced
        return bool(is_prose or is_set_off or _COUNT.fullmatch(first)) and may_belong(cells)

    def without_footer(all_rows: Iterator[Row]) -> Iterator[Row]:
        held: list[Row] = []
        previous = None
        for row in all_rows:
            line, cells = row
            if held and (len(cells) < max(width, 2) and may_belong(cells) and len(held) < _MAX_ROWS):
                held.append(row)
            else:
                if held:
                    yield from held
                    held = []
                if previous is not None and (totals or len(cells) < width) and begins(cells, line > previous + 1):
                    held = [row]
                else:
                    yield row
            previous = line
        if held:
            line, cells = held[0]
            table.remarks.append(f"a footer skipped, from {table.unit} {line}: {listing(cells[:1])}")

    table.rest = without_footer(table.rows())
    table.sample = list(islice(table.rest, SAMPLE))
