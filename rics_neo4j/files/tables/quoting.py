"""What the quotation marks of a delimited file say about its cells.

R and Neo4j Browser quote all text. There a bare NA or null is a missing value, and a quoted one is a name.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile

from rics_neo4j.files.tables.table import Row, recast

_MISSING = ("NA", "null")
_MARK = "\ue001"
_QUOTED = re.compile(r'"[^"]*"')
_QUOTED_MISSING = re.compile(f'"(?=(?:{"|".join(_MISSING)})")')
_NO_TEXT = re.compile(r"NA|NaN|Inf|null|TRUE|FALSE|true|false|(?<=\d)[eET](?=[-+\d])|(?<=\d)Z")


def quotes_text(opening: list[str]) -> bool:
    """Whether the file puts quotation marks around all text.

    The first line may be a header, which Neo4j Browser does not quote.
    """
    body = "".join(opening[1:])
    bare = _NO_TEXT.sub("", _QUOTED.sub(" ", body))
    from_browser = 2 * sum('"""' in line for line in opening) > len(opening)
    return (
        from_browser
        or bool(_QUOTED_MISSING.search(body))
        or ('"' in "".join(opening) and not any(map(str.isalpha, bare)))
    )


def mark_quoted(lines: Iterator[str]) -> Iterator[str]:
    """Mark the cells that look missing but are quoted, such as "NA".

    The csv module does not tell which cells were quoted, so those where it matters are marked beforehand.
    """
    return (_QUOTED_MISSING.sub(f'"{_MARK}', line) if "NA" in line or "null" in line else line for line in lines)


def blank_missing(rows: Iterator[Row]) -> Iterator[Row]:
    for line, cells in rows:
        yield line, recast(cells, ("" if cell in _MISSING else cell.replace(_MARK, "") for cell in cells))


def inner_quotes(sample: list[Row]) -> list[int]:
    """The columns in which most text has quotation marks of its own, as in Neo4j Browser's downloads."""
    lead: Counter[int] = Counter()
    for _, cells in dropwhile(lambda row: not any(map(_is_wrapped, row[1])), sample):  # Past any title and header.
        lead.update({column: 1 if _is_wrapped(cell) else -1 for column, cell in enumerate(cells) if cell})
    return [column for column, count in lead.items() if count > 0]


def _is_wrapped(cell: str) -> bool:
    return len(cell) > 1 and cell[0] == cell[-1] == '"'


def without_inner_quotes(rows: Iterator[Row], columns: list[int]) -> Iterator[Row]:
    for line, cells in rows:
        unwrapped = (cell[1:-1] if n in columns and _is_wrapped(cell) else cell for n, cell in enumerate(cells))
        yield line, recast(cells, unwrapped)
