"""Numbers as spreadsheets write them: decimal commas, grouped thousands, percentages."""

import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

from rics_neo4j.util.spelling import param

_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,400}(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,4})?")
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}(?:([.,'’ \xa0\u202f])[0-9]{3})(?:\2[0-9]{3}){0,20})(?:(?!\2)[.,]([0-9]+))?"
)
_IN_LAKHS = re.compile(r"([+-]?[1-9][0-9]?(?:(,)[0-9]{2}){1,20},[0-9]{3})(?:\.([0-9]+))?")
MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a", "-"}


class NumberError(ValueError):
    """A cell is no usable number. Its message ends a sentence about the value."""


class StoredNumber(str):
    """A workbook's number, as text. Unlike a number that was typed as text, it can be read in only one way."""

    currency: str | None = None


def decimal_mark(cells: Iterable[object]) -> str | None:
    """The mark that the cells which can be read only one way agree on."""
    texts = (cell.strip().rstrip("% \xa0") for cell in cells if type(cell) is str)
    marks = {_mark_in(text) for text in texts if not _TWO_WAYS.fullmatch(text)} - {None}
    return marks.pop() if len(marks) == 1 else None


def _mark_in(text: str) -> str | None:
    marks = re.findall("[.,]", text)
    if not marks or not is_number(text):
        return None
    return {".": ",", ",": "."}[marks[-1]] if marks.count(marks[-1]) > 1 else str(marks[-1])


def is_number(cell: object) -> bool:
    try:
        return parse_number(cell, ".") is not None
    except NumberError:
        return False


def parse_number(cell: object, decimal: str | None, column: str = "probability_column") -> float | None:
    """A cell's number, or None if it is empty. `column` is the parameter that picks its column.

    `decimal` matters only for the likes of 1,234; "either" takes any mark as decimal.
    """
    if isinstance(cell, Real | Decimal | StoredNumber) and not isinstance(cell, bool):
        return float(str(cell))  # By way of text, a 32-bit 0.1 stays 0.1.
    text = "" if cell is None else str(cell).strip().replace("\u2212", "-")
    if text.lower() in MISSING:
        return None
    scale = -2 if text.endswith("%") else 0
    text = text.removesuffix("%").rstrip()
    if _TWO_WAYS.fullmatch(text):
        if decimal is None:
            raise NumberError(
                f"could mean {text[:-4]}{text[-3:]} or about {text[:-4]}. Say which mark is the decimal one with "
                f"{param('decimal', '.')} or {param('decimal', ',')}"
            )
        text = text if decimal == "either" or decimal in text else text[:-4] + text[-3:]
    elif not _PLAIN.fullmatch(text):
        grouped = _GROUPED.fullmatch(text) or _IN_LAKHS.fullmatch(text)
        if not grouped:
            raise NumberError(f"is not a number. Correct it, or pick the right column with {param(column)}")
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    # Shifting in decimal makes 35% the very same float as 0.35.
    return float(Decimal(text.replace(",", ".")).scaleb(scale))
