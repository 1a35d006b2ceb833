"""How keywords compare, and where they fall in a bit vector."""

import unicodedata
import zlib
from collections.abc import Collection


def fold(keyword: str) -> str:
    """The form in which keywords compare: trimmed, case-folded and in NFC."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFC", keyword.strip()).casefold())


def bit_of(keyword: str, bits: int) -> int:
    """The keyword's place in a vector of `bits` bits. Stored indexes depend on this hash."""
    return zlib.crc32(fold(keyword).encode()) % bits


def guess_separator(cells: Collection[str], *, commas: bool = True) -> str:
    """What separates the keywords in a column of strings: the first of ; | and comma that occurs in any."""
    marks = ";|," if commas else ";|"
    return next((mark for mark in marks if any(mark in cell for cell in cells)), ";")
