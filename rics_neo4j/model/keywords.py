"""How keywords are read and compared, and where they fall in a bit vector."""

import ast
import json
import re
import unicodedata
import zlib
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import Unusable, listing

_LISTED = re.compile(r"""\s*(?:"([^"]*)"\s*(?:,|$)|'([^']*)'\s*(?:,|$)|([^,]*),?)""")


def fold(keyword: str) -> str:
    """The form in which keywords compare: trimmed, case-folded and in NFC."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFC", keyword.strip()).casefold())


def bit_of(keyword: str, bits: int) -> int:
    """The keyword's place in a vector of `bits` bits. Stored indexes depend on this hash."""
    return zlib.crc32(fold(keyword).encode()) % bits


def guess_separator(cells: Iterable[object], *, commas: bool = True) -> str:
    """What separates the keywords in a column."""
    return separator_in(cells, commas=commas) or ";"


def separator_in(cells: Iterable[object], *, commas: bool = True) -> str | None:
    """The first of ; | and comma that occurs outside a written list."""
    texts = [cell for cell in cells if isinstance(cell, str) and not _is_bracketed(cell)]
    return next((mark for mark in (";|," if commas else ";|") if any(mark in text for text in texts)), None)


def split_keywords(cell: object, separator: str) -> list[str]:
    """The keywords in a list, in a list written out as JSON, Python or Cypher, or in a delimited string."""
    if isinstance(cell, str) and _is_bracketed(cell):
        cell = _written_list(cell)
    if isinstance(cell, str):
        return cell.split(separator)
    items = list(cell) if isinstance(cell, list | tuple | set | frozenset | np.ndarray) else [cell]
    if any(isinstance(item, list | dict) for item in items):
        raise Unusable(f"the keywords {listing([cell])} are nested. Give a flat list of words")
    return list(map(text_of, items))


def bracketed_items(text: str) -> list[str]:
    """The items of a list such as ["rock, paper", jazz], of which only some need be quoted."""
    return [item for groups in _LISTED.findall(text[1:-1]) if (item := "".join(groups).strip())]


def _is_bracketed(text: str) -> bool:
    return text.startswith("[") and text.endswith("]")


def _written_list(text: str) -> object:
    for parse in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if parse is json.loads or "', '" in text or "' '" not in text:  # Python would join numpy's ['a' 'b'].
                return parse(text)
    if text.startswith("['") and text.endswith("']") and "' '" in text:
        return text[2:-2].split("' '")
    return bracketed_items(text) if "," in text and "[" not in text[1:] else text
