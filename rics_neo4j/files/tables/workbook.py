"""The sheets of an .xlsx workbook as tables, by way of openpyxl. Cells become the text that Excel shows for an id."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from rics_neo4j.files import limits
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.delimited import PADDING
from rics_neo4j.files.tables.money import currency_in_format
from rics_neo4j.files.tables.numbers import StoredNumber
from rics_neo4j.files.tables.spreadsheet_errors import HOW_TO_CALCULATE, UNCALCULATED
from rics_neo4j.files.tables.table import Cells, Padded, Row, Table
from rics_neo4j.files.tables.workbook_parts import Part, as_transitional, read_parts
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param

_EDGE_SHEET = re.compile(r"(?:edge|link|tie|relation|relationship|arc)s?(?: ?list)?", re.I)
_USER_SHEET = re.compile(r"vertices|(?:node|user|actor|attribute)s?(?: ?list)?|people", re.I)
_NO_SHEET = re.compile("")
_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f]|005[Ff])_")
"""How a workbook writes a control character, such as the line break in bo_x000D_."""
_MAX_ROWS, _MAX_COLUMNS = 1_048_576, 16_384
_TOP_ROWS = 20
_currency_of = lru_cache(currency_in_format)


class Workbook:
    def __init__(self, source: Source) -> None:
        import openpyxl

        self._source = source
        self._cells_left = limits.unpacked_bytes(len(source.data))
        with self._damage_reported(), warnings.catch_warnings(action="ignore"):
            self._parts = read_parts(source.name, source.data)
            data = io.BytesIO(as_transitional(source.data))
            self._book = openpyxl.load_workbook(data, read_only=True, data_only=True, keep_links=False)
            self._sheets = {sheet.title: sheet for sheet in self._book.worksheets}

    def edges(self, asked: str | None, skip_rows: int, is_header: Callable[[Cells], bool]) -> Table:
        titles = self._candidates(asked, "sheet", _EDGE_SHEET, is_header)
        if len(titles) > 1:
            raise DataError(f"{self._source.name} has the sheets {listing(titles)}. Pick one with {param('sheet')}.")
        return self._table(titles[0], skip_rows)

    def users(self, asked: str | None, skip_rows: int, is_header: Callable[[Cells], bool]) -> Table:
        """The sheet of users. If several fit, it is the first, with a warning."""
        title, *others = self._candidates(asked, "users_sheet", _USER_SHEET, is_header)
        table = self._table(title, skip_rows)
        if others:
            table.warnings.append(
                f"Only {table.name} was read, and not {listing(others)}. Pick another with {param('users_sheet')}."
            )
        return table

    def tables(self, is_header: Callable[[Cells], bool] = bool) -> list[Table]:
        """The sheets that have such a header; or all, if none has."""
        return [self._table(title, 0) for title in self._candidates(None, "", _NO_SHEET, is_header)]

    def users_beside(self, edges: Table) -> Table | None:
        """The sheet of users that goes with one of edges, as NodeXL's Vertices does."""
        tables = (self._table(title, 0) for title in self._filled if _USER_SHEET.fullmatch(title))
        return next((table for table in tables if table.name != edges.name and len(table.sample) > 2), None)

    def is_directed(self) -> bool:
        """The direction that the workbook states, as NodeXL does on another sheet."""
        for title in {"Misc", "Overall Metrics"} & self._sheets.keys():
            for _, cells in islice(self._rows(title), 50):
                if any(name in cells for name in ("Graph Directedness", "Graph Type")) and "Directed" in cells:
                    return True
        return False

    @cached_property
    def _filled(self) -> dict[str, list[Row]]:
        """The top rows of each sheet that is neither hidden nor empty."""
        visible = (title for title, sheet in self._sheets.items() if sheet.sheet_state == "visible")
        with warnings.catch_warnings(action="ignore"):
            return {title: top for title in visible if (top := list(islice(self._rows(title), _TOP_ROWS)))}

    def _candidates(
        self, asked: str | None, parameter: str, usual: re.Pattern[str], is_header: Callable[[Cells], bool]
    ) -> list[str]:
        if (wanted := self._source.sheet if asked is None else asked) is not None:
            titles = [title for title in self._sheets if title.casefold() == str(wanted).casefold()]
            if not titles:
                how = "Name" if asked is None else f"Give {param(parameter)}"
                raise DataError(
                    f"{self._source.name} has no sheet {listing([wanted])}. {how} one of {listing(self._sheets)}."
                )
            return titles
        if not self._filled:
            raise DataError(f"{self._source.name} has only empty sheets. Check that it is the right file.")
        headed = [title for title, top in self._filled.items() if any(is_header(cells) for _, cells in top)]
        return list(filter(usual.fullmatch, self._filled)) or headed or list(self._filled)

    def _table(self, title: str, skip_rows: int) -> Table:
        with warnings.catch_warnings(action="ignore"):  # Of features that openpyxl passes over.
            rows = [(number, cells) for number, cells in self._rows(title) if number > skip_rows]
        margin = min((next(n for n, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
        shifted = ((number, Padded(cells[margin:], _MAX_COLUMNS)) for number, cells in rows)
        remarks = [*self._source.remarks, "an Excel workbook"]
        table = Table(
            f"{self._source.name}, sheet {listing([title])}", shifted, unit="row", remarks=remarks, sheet=title
        )
        if uncalculated := self._uncalculated(title):
            table.warnings.append(
                f"{table.name}: {len(uncalculated):,} formula(s) have no stored result, "
                f"such as {listing([min(uncalculated)])}. {HOW_TO_CALCULATE}."
            )
        return table

    def _part(self, title: str) -> Part:
        return self._parts[self._sheets[title]._worksheet_path]

    def _uncalculated(self, title: str) -> set[str]:
        return self._part(title).uncalculated(any(part.recalculates for part in self._parts.values()))

    def _rows(self, title: str) -> Iterator[Row]:
        sheet = self._sheets[title]
        with self._damage_reported():
            sheet.reset_dimensions()  # Some programs state them wrongly.
            uncalculated, merges = self._uncalculated(title), _Merges(self._part(title).merged)
            for number, row in enumerate(sheet.iter_rows(), 1):
                self._cells_left -= len(row)
                if self._cells_left < 0 or number > _MAX_ROWS:
                    raise DataError(
                        f"{self._source.name} spans far more cells than it fills. Copy the table to a new one."
                    )
                cells = [_text(cell, uncalculated) for cell in row]
                self._cells_left -= merges.fill(number, cells)
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield number, cells

    @contextmanager
    def _damage_reported(self) -> Iterator[None]:
        try:
            yield
        except (DataError, MemoryError):
            raise
        except Exception as error:  # openpyxl raises whatever a damaged part leads it to.
            raise DataError(
                f"{self._source.name} is not a readable Excel workbook ({str(error)[:200]}). Save it again, or as CSV."
            ) from error


def which_sheet(source: Source, tables: Sequence[Table]) -> DataError:
    return DataError(
        f"{source.name} has several sheets that fit: {listing(table.sheet for table in tables)}. "
        f"Name one after the file, as in {listing([f'{Path(source.name).name}#{tables[0].sheet}'])}."
    )


class _Merges:
    """Fills in merged cells.

    A cell that is merged with those below it holds for each of their rows, as in pandas's two-level index.
    """

    def __init__(self, ranges: list[str]) -> None:
        from openpyxl.utils import range_boundaries

        self._starting: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
        for left, top, _, bottom in map(range_boundaries, ranges):
            if bottom > top:
                self._starting[top].append((left - 1, bottom))
        self._open: dict[int, tuple[int, str]] = {}

    def fill(self, number: int, cells: list[str]) -> int:
        """Complete the next row. Returns the work done, in cells."""
        self._open = {column: merge for column, merge in self._open.items() if merge[0] >= number}
        if any(cells):  # A title that is two rows high has no second row.
            for column, (_, text) in self._open.items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        for column, bottom in self._starting.get(number, ()):
            if column < len(cells):
                self._open[column] = bottom, cells[column]
        return max(self._open, default=0)


def _text(cell: Any, uncalculated: set[str]) -> str:
    if uncalculated and getattr(cell, "coordinate", None) in uncalculated:
        return UNCALCULATED
    value = cell.value
    if value is None or isinstance(value, str):
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), value or "").replace("\xa0", " ").strip(PADDING)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if abs(value) >= 1e15:  # Excel keeps 15 digits.
        return f"{value:.5E}"
    shown = cell.number_format or ""
    text = repr(value) if value != int(value) else str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)
    if value == int(value) and not _currency_of(shown):
        return text
    number = StoredNumber(text)
    number.currency = _currency_of(shown)
    return number
