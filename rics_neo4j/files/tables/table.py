"""Rows of cells, whatever they came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from rics_neo4j.files import limits
from rics_neo4j.files.tables.names import plain_name
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import DataError, listing, near_matches
from rics_neo4j.util.spelling import param

Cells = Sequence[Any]
Row = tuple[int, Cells]
"""A row's line number, and its cells."""

SAMPLE = 5000


class Padded(list[str]):
    """A row that had empty cells after these. Any other short row was cut off."""

    def __init__(self, cells: Iterable[str], room: int) -> None:
        super().__init__(cells)
        self.room = room
        """How many cells it had in all."""


def recast(row: Cells, cells: Iterable[Any]) -> Cells:
    """A row with other cells, which stays `Padded` if it was."""
    return Padded(cells, row.room) if isinstance(row, Padded) else list(cells)


def cell_at(cells: Cells, column: int | None) -> Any:
    """A row's cell in a column. A row lacks its empty last cells, for which this is empty too."""
    return cells[column] if column is not None and column < len(cells) else None


@dataclass
class Table:
    """Rows of text, from any kind of file.

    `sample` holds the first rows, so that they can be looked at before `rows` runs through them all.
    """

    name: str
    rest: Iterator[Row]
    header: Cells | None = None
    unit: str = "line"
    delimiter: str | None = None
    comments: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    typed: bool = False
    """Whether the cells are values, as in a frame, and not text that has to be made sense of."""
    quoted: bool = False
    """Whether the file quotes its text. A bare NA or null is then a blank cell here, and any other is a name."""
    decimal: str | None = None
    """The decimal mark that is usual in the format."""
    sheet: str | None = None
    sample: list[Row] = field(init=False)

    def __post_init__(self) -> None:
        self.sample = list(islice(self.rest, SAMPLE))

    def rows(self) -> Iterator[Row]:
        return chain(self.sample, self.rest)

    def rows_again(self) -> list[Row]:
        """All the rows, which can then be gone through once more."""
        rest = list(self.rest)
        self.rest = iter(rest)
        return self.sample + rest

    def values(self, column: int, start: int = 0) -> list[Any]:
        return [cells[column] for _, cells in self.sample[start:] if column < len(cells) and text_of(cells[column])]

    def texts(self, column: int, start: int = 0) -> set[str]:
        return set(map(text_of, self.values(column, start)))

    def mentions(self, column: int, start: int = 0) -> set[str]:
        """Every id that a column might hold, if its cells list several or have gained a .0."""
        texts = self.texts(column, start)
        return texts | {part.strip().removesuffix(".0") for text in texts for part in re.split("[;|,]", text)}

    @property
    def width(self) -> int:
        return len(self.header) if self.header else max((len(cells) for _, cells in self.sample), default=0)

    @property
    def room(self) -> int:
        """How many cells a row may have. Below a header's empty last cells, there are columns without a name."""
        return self.header.room if isinstance(self.header, Padded) else self.width

    def has(self, wanted: str | int) -> bool:
        return self.find(wanted) is not None

    def skip(self, count: int) -> None:
        """Pass over the first rows as a title."""
        if count:
            line, cells = self.sample[0]
            self.remarks.append(f"{count} title {self.unit}(s) skipped, from {self.unit} {line}: {listing(cells[:1])}")
            del self.sample[:count]

    def take_header(self) -> None:
        self.header = self.sample.pop(0)[1]
        # R's write.table quotes its text, and gives the column of row names no heading.
        longer = [cells[0] for _, cells in self.sample if len(cells) == len(self.header) + 1]
        if self.quoted and len(set(longer)) == len(self.sample) > 0:
            self.head_row_names()

    def head_row_names(self) -> None:
        self.header = ["", *(self.header or ())]
        self.remarks.append("row names in the first column")

    def label(self, column: int) -> str:
        return (
            listing([self.header[column]]) if self.header and cell_at(self.header, column) else f"column {column + 1}"
        )

    def pick(self, wanted: str | int, parameter: str) -> int:
        """The column with this name, in any case, or else at this position from 1."""
        if (column := self.find(wanted)) is not None:
            return column
        names = [str(cell) for cell in self.header or ()]
        known = f"Its columns are {listing(names, 20)}" if names else "It has no header"
        raise DataError(
            f"{self.name} has no column {listing([wanted])}.{near_matches(str(wanted), names)} {known}; "
            f"give {param(parameter)} a name, or a position from 1 to {self.width}."
        )

    def find(self, wanted: str | int) -> int | None:
        """As `pick`, but None if there is no such column."""
        names = [str(cell) for cell in self.header or ()]
        for same in (str, str.casefold, plain_name):
            if same(str(wanted)) in (forms := list(map(same, names))) and same(str(wanted)):
                return forms.index(same(str(wanted)))
        return int(wanted) - 1 if str(wanted).isdecimal() and 1 <= int(wanted) <= self.width else None

    def error(self, line: int, cause: str) -> DataError:
        return DataError(f"{self.name}, {self.unit} {line}: {cause.rstrip('.')}.")


def records_table(name: str, records: Sequence[dict[str, Any]], remark: str) -> Table:
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) > limits.COLUMNS:
        raise DataError(f"{name} has records with more than {limits.COLUMNS:,} different keys. Check the file.")
    rows = ([record.get(key) for key in header] for record in records)
    return Table(name, enumerate(rows, 1), header, unit="entry", remarks=[remark], typed=True, decimal=".")
