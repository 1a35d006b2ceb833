"""Delimited text as a table: find the delimiter, pass over comments, and trim the cells."""

import csv
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice, product
from typing import Any

from rics_neo4j.files import limits
from rics_neo4j.files.options import DELIMITERS
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables import quoting
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Padded, Row, Table
from rics_neo4j.util.errors import DataError

EXPORT_HEADER = ["source", "target", "probability", "type"]
EXPORT_USER_HEADER = ["id", "name", "keywords"]
PADDING = " \t\r\n\u202f\u2009\u3000\u200b\ufeff\x1a"
COMMENT = re.compile(r"[#%](?:[\s#%]|$)|```\w*$")  # The fence comes with a table copied from a web page.
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;]*')
_SPACED_NUMBERS = re.compile(r"[0-9]+\s+[0-9]+")
_DECIMAL_COMMA_ROW = re.compile(r"[^\s,;]+\s+[^\s,;]+\s+[0-9]+(?:,[0-9]+)?%?")
_QUOTED_WORDS = re.compile(r'"[^"]*"(?: +"[^"]*")+')
_END = "\ue000end"


def read_table(
    source: Source, delimiter: str | None, skip_rows: int, is_header: Callable[[Cells], bool], ids: int
) -> Table:
    """Read delimited text as a table.

    `is_header` knows a header by its names. The first `ids` columns are expected to hold ids.
    """
    csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))
    lines = _lines(source)
    skipped = sum(1 for _ in islice(lines, skip_rows))
    comments = []
    for line in lines:
        text = line.strip(PADDING)
        if hint := _EXCEL_HINT.fullmatch(line.strip("\r\n\ufeff")):
            delimiter = delimiter or hint[1]
        elif COMMENT.match(text):
            comments.append(text)
        elif text:
            lines = chain([line], lines)
            break
        skipped += 1
    opening = list(islice(lines, 200))
    delimiter = delimiter or _guess_delimiter([line for line in opening if line.strip(PADDING)], is_header, ids)
    remarks = [
        *source.remarks,
        {mark: name for name, mark in DELIMITERS.items()}.get(delimiter, repr(delimiter)) + "-separated",
    ]
    if comments:
        remarks.append(f"{len(comments)} comment line(s) at the top")
    lines, quoted = chain(opening, lines), quoting.quotes_text(opening) and not _is_export(opening)
    rows = _rows(source.name, quoting.mark_quoted(lines) if quoted else lines, delimiter, skipped, remarks)
    rows = quoting.blank_missing(rows) if quoted else rows
    table = Table(source.name, rows, delimiter=delimiter, comments=comments, remarks=remarks, quoted=quoted)
    if '"""' in "".join(opening) and not _is_export(opening) and (columns := quoting.inner_quotes(table.sample)):
        remarks.append("inner quotation marks taken off")
        table = replace(table, rest=quoting.without_inner_quotes(table.rows(), columns))
    # SNAP, numpy and graph-tool put the header in the last comment.
    named = _split(comments[-1].lstrip("#% \t"), delimiter) if comments else []
    has_names = is_header(named) or (ids == 1 and any(columns_for(role, named[1:]) for role in ("name", "keywords")))
    if named and len(named) == table.width and has_names and not is_header(table.sample[0][1]):
        table.header = named
    return table


def _is_export(opening: list[str]) -> bool:
    return bool(opening) and opening[0].rstrip().split(",") in (EXPORT_HEADER, EXPORT_USER_HEADER)


def _lines(source: Source) -> Iterator[str]:
    stream = source.lines()
    for number, line in enumerate(iter(partial(stream.readline, limits.LINE_CHARACTERS + 1), ""), 1):
        if len(line) > limits.LINE_CHARACTERS:
            raise DataError(
                f"{source.name}, line {number}: longer than {limits.LINE_CHARACTERS:,} characters. "
                "Check that this is a table with one row a line."
            )
        yield line if line.isascii() else line.replace("\xa0", " ")  # Pasted text brings no-break spaces.


def _reader(lines: Iterator[str], delimiter: str) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip(PADDING) + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip(PADDING) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _split(line: str, delimiter: str) -> list[str]:
    return _trimmed(next(_reader(iter([line]), delimiter), []))


def _guess_delimiter(lines: list[str], is_header: Callable[[Cells], bool], ids: int) -> str:
    """Guess the delimiter.

    The one that shows a known header; else the first that splits most lines and leaves no other in the ids.
    """
    lines = [line[:10_000] for line in lines if not COMMENT.match(line)]
    splits = {mark: [_split(line, mark) for line in lines] for mark in "\t;,| "}
    for row, mark in product(range(min(len(lines), 20)), "\t;,|"):  # Blanks would find one in "from here to there".
        cells = splits[mark][row]
        # A keyword may be a usual name too, as in "7,jazz;actor". Then the first cell shows the real delimiter.
        if len(cells) > 1 and is_header(cells) and not set("\t;,") & set(cells[0]):
            return mark
    if lines and _QUOTED_WORDS.fullmatch(lines[0].strip()):
        return " "
    if ids == 1 and any(len(cells) == 1 and is_header(cells) for cells in splits[","][:1]):
        return ","  # A list of ids alone, which may well hold blanks.
    body = slice(min(len(lines) // 2, 20), None)  # Clear of any title.
    if ids == 2 and all(_DECIMAL_COMMA_ROW.fullmatch(line.strip()) for line in lines[body]):
        return "\t" if all(line.count("\t") == 2 for line in lines[body]) else " "
    usable = [
        mark for mark, rows in splits.items() if 2 * sum(len(cells) > 1 for cells in rows[body]) > len(rows[body])
    ]
    if not usable:  # Most users may have no keywords, or no neighbors.
        usable = [mark for mark in "\t,;" if any(mark in line for line in lines[body if ids == 1 else slice(None)])]
    if not usable and ids == 2 and any(set(cells[1:]) & {line.strip() for line in lines} for cells in splits[" "]):
        return " "
    rivals = [splits[mark] for mark in usable if mark != " "]
    if ids == 2 and rivals and "\t" not in usable and _blanks_come_first(splits[" "], rivals):
        return " "
    for mark in usable:
        leading = [cells[:ids] for cells in splits[mark][body] if cells]
        others = set(usable) - {mark, " "}
        if not all(others & set("".join(cells)) or _SPACED_NUMBERS.fullmatch(cells[0]) for cells in leading):
            return mark
    return usable[0] if usable else ","


def _blanks_come_first(by_blanks: list[list[str]], rivals: list[list[list[str]]]) -> bool:
    """Whether blanks separate two ids, and any other mark lies in a later cell, as in "ann bo 0.5 work,gym"."""
    if any(len(cells) < 3 or set("\t;,|") & set(cells[0] + cells[1]) for cells in by_blanks):
        return False

    def shared(rows: list[list[str]]) -> int:
        return len({cells[0] for cells in rows if cells} & {cells[1] for cells in rows if len(cells) > 1})

    return not any(map(shared, rivals)) and (shared(by_blanks) > 0 or all(is_number(row[2]) for row in by_blanks))


def _swallows_rows(cell: str, delimiter: str, width: int) -> bool:
    """Whether a stray quotation mark has taken in further rows.

    A cell may span lines, but not run to the end of the file, or hold what look like further rows.
    """
    more = cell.splitlines()[1:]
    return _END in cell or any(line.count(delimiter) >= max(1, width - 1) for line in more)


def _rows(name: str, lines: Iterator[str], delimiter: str, skipped: int, remarks: list[str]) -> Iterator[Row]:
    """Rows that are not empty or comments, without their empty last cells."""
    reader = _reader(chain(lines, [_END]), delimiter)
    end = comments = 0
    try:
        for raw in reader:
            start, end = end + 1, reader.line_num
            cells = _trimmed(raw)
            if end > start and any(_swallows_rows(cell, delimiter, len(cells)) for cell in cells):
                raise csv.Error
            if not cells or cells[0] == _END:
                continue
            # Past the top, only a # or % that stands alone starts a comment: #jazz is an id.
            if cells[0][:1] in "#%`" and COMMENT.match(cells[0]) and (delimiter == " " or len(cells) == 1):
                comments += 1
            else:
                yield start + skipped, cells if len(cells) == len(raw) else Padded(cells, len(raw))
    except csv.Error:
        line = skipped + (start if end == reader.line_num else end + 1)
        raise DataError(
            f'{name}, line {line}: a quotation mark opens and swallows the next rows. Close it, or double it ("").'
        ) from None
    if comments:
        remarks.append(f"{comments} comment line(s) further down")
