"""What counts as an id, wherever it comes from, and which ids may be one id written in two ways."""

import re
import unicodedata
from collections.abc import Iterable
from numbers import Integral, Real

from rics_neo4j.util.escaping import unguard_cell

WHOLE_FLOAT = re.compile(r"-?[0-9]{1,20}\.0+|[0-9](?:\.[0-9]{1,20})?[eE]\+?[0-9]{1,2}")
_GUARDED_NUMBER = re.compile(r"'([0-9]+)|=\"([0-9]+)\"")
_WRAPPED_ADDRESS = re.compile(r"(?:[^<>]*<|mailto:)([^<>\s]+@[^<>\s]+)>?", re.I)
_EXACT_FLOATS = 2**53


def as_id(value: object) -> str | None:
    """The id that a value stands for, or None. A whole number gives its digits, also if it is held as 101.0."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        return None
    if isinstance(value, Integral):
        return str(value)
    return f"{float(value) + 0.0:.0f}" if float(value).is_integer() and abs(float(value)) < _EXACT_FLOATS else None


def text_of(cell: object) -> str:
    """A cell as an id, a name or a keyword. A missing value is empty."""
    if isinstance(cell, str):
        return cell
    if cell is None or (isinstance(cell, float) and cell != cell):
        return ""
    return cell.decode(errors="replace") if isinstance(cell, bytes) else as_id(cell) or str(cell)


def unguarded(text: str) -> str:
    """The text without what guards it in a spreadsheet, as in '@ann, '007 and ="007"."""
    if text[:1] not in ("'", "="):
        return text
    number = _GUARDED_NUMBER.fullmatch(text)
    return number[1] or number[2] if number else unguard_cell(text)


def bare_address(text: str) -> str:
    """The address in `Ann <ann@example.org>` or a mailto: link. Other text stays."""
    wrapped = _WRAPPED_ADDRESS.fullmatch(text) if "@" in text else None
    return wrapped[1] if wrapped else text


def caseless(text: str) -> str:
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


def whole(text: str) -> str:
    """Write a whole number such as 11.0 or 1e+05 as digits. Other text stays."""
    return f"{float(text):.0f}" if WHOLE_FLOAT.fullmatch(text) else text


def plain_form(user_id: str) -> str:
    """The form that is common to an id's lookalikes: without case, blanks, guards, a decimal point or leading zeros."""
    if user_id.isascii() and user_id.isdecimal():
        return user_id.lstrip("0") or "0"
    text = whole("".join(caseless(bare_address(unguarded(user_id.strip()))).split()).rstrip("."))
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def are_numbers(ids: Iterable[str]) -> bool:
    """Whether these are numbers. Things of two kinds often share a number, and hardly ever a name or an address."""
    return all(user_id.removeprefix("-").isdecimal() for user_id in ids)
