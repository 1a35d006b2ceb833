"""Rows of cells, whatever they came from, and the names by which their columns usually go."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

from rics_neo4j.files import limits
from rics_neo4j.util.errors import DataError, listing, near_matches
from rics_neo4j.util.spelling import param

Cells = Sequence[Any]
Row = tuple[int, Cells]
"""A row's line number, and its cells."""

SAMPLE = 5000

_THING = "(?:node|user|vertex|person|actor|member|name|id)"
NAMES = {
    "source": rf"(?:source|src|from|start|sender|follower|ego){_THING}?(?:id)?"
    rf"|{_THING}(?:id)?(?:1|a|from|source)(?:id)?",
    "target": r"(?:target|tgt|dst|dest|destination|to|end|receiver|recipient|followee|followed|alter)"
    rf"{_THING}?(?:id)?|{_THING}(?:id)?(?:2|b|to|target)(?:id)?",
    "probability": r"probability|prob|p|weight|weights|w|value|strength|count",
    "type": r"type",
    "id": r"id|(?:user|node|vertex|person|member|customer|patient|actor)(?:id)?|username|uid",
    "name": r"name|label|title|(?:display|full)name",
    "keywords": r"(?:keyword|tag|topic|interest|genre)s?\d*|category|categories|labels",
}


def plain_name(cell: object) -> str:
    """A column's name in lower case, without punctuation, units or neo4j-admin's type."""
    text = re.sub(r"\(.*?\)|\{.*?\}", "", str(cell)[:200]).lower().strip()
    name, colon, kind = text.rpartition(":")
    if colon and kind.strip() in ("id", "start_id", "end_id", "label", "type"):
        return {"label": "labels", "type": "relationship"}.get(kind.strip(), kind.strip().replace("_", ""))
    return re.sub(r"[\W_]", "", name if colon else text)


def columns_for(role: str, header: Cells) -> list[int]:
    """The columns whose names suit a role, the most fitting first."""
    names = [plain_name(cell) for cell in header]
    first_choice = {
        "source": ("source", "startid"),
        "target": ("target", "endid"),
        "probability": ("probability", "prob"),
    }
    found = [column for column, name in enumerate(names) if re.fullmatch(NAMES[role], name)]
    return sorted(found, key=lambda column: names[column] not in first_choice.get(role, (role,)))


def asked_names(*columns: str | int | None) -> set[str]:
    """Of the columns that the user picked, those given by name, case-folded. A row that has them is the header."""
    return {str(column).casefold() for column in columns if column and not str(column).isdecimal()}


def text_of(cell: object) -> str:
    """A cell as an id or a name. A whole float loses its .0, which pandas adds to a column with gaps."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else "" if cell != cell else str(cell)
    return "" if cell is None else cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell)


@dataclass
class Table:
    """`sample` holds the first rows, so that they can be looked at before `rows` runs through them all."""

    name: str
    rest: Iterator[Row]
    header: Cells | None = None
    unit: str = "line"
    delimiter: str | None = None
    comments: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    sample: list[Row] = field(init=False)

    def __post_init__(self) -> None:
        self.sample = list(islice(self.rest, SAMPLE))

    def rows(self) -> Iterator[Row]:
        return chain(self.sample, self.rest)

    def values(self, column: int, start: int = 0) -> list[Any]:
        return [cells[column] for _, cells in self.sample[start:] if column < len(cells) and text_of(cells[column])]

    @property
    def width(self) -> int:
        return len(self.header) if self.header else max((len(cells) for _, cells in self.sample), default=0)

    def skip(self, count: int) -> None:
        """Pass over the first rows as a title."""
        if count:
            line, cells = self.sample[0]
            self.remarks.append(f"{count} title {self.unit}(s) skipped, from {self.unit} {line}: {listing(cells[:1])}")
            del self.sample[:count]

    def take_header(self) -> None:
        self.header = self.sample.pop(0)[1]

    def label(self, column: int) -> str:
        return listing([self.header[column]]) if self.header and self.header[column] else f"column {column + 1}"

    def pick(self, wanted: str | int, parameter: str) -> int:
        """The column with this name, in any case, or else at this position from 1."""
        names = [str(cell) for cell in self.header or ()]
        for same in (str, str.casefold, plain_name):
            if same(str(wanted)) in (forms := list(map(same, names))) and same(str(wanted)):
                return forms.index(same(str(wanted)))
        if str(wanted).isdecimal() and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        known = f"Its columns are {listing(names, 20)}" if names else "It has no header"
        raise DataError(
            f"{self.name} has no column {listing([wanted])}.{near_matches(str(wanted), names)} {known}; "
            f"give {param(parameter)} a name, or a position from 1 to {self.width}."
        )

    def error(self, line: int, cause: str) -> DataError:
        return DataError(f"{self.name}, {self.unit} {line}: {cause.rstrip('.')}.")


def records_table(name: str, records: Sequence[dict[str, Any]], remark: str) -> Table:
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) > limits.COLUMNS:
        raise DataError(f"{name} has records with more than {limits.COLUMNS:,} different keys. Check the file.")
    rows = ([record.get(key) for key in header] for record in records)
    return Table(name, enumerate(rows, 1), header, unit="entry", remarks=[remark])
