"""Ids that a tool took for numbers, and wrote in its own way."""

import re
from collections.abc import Iterable
from decimal import Decimal

from rics_neo4j.files.collector import Unusable
from rics_neo4j.files.tables.numbers import MISSING
from rics_neo4j.files.tables.table import text_of
from rics_neo4j.util.errors import listing

_EXACT_BELOW = 10**15
_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]{1,14})?E\+[0-9]{2,3}")
_WITH_POINT = re.compile(r"-?[0-9]{1,30}\.0+")
_WITH_EXPONENT = re.compile(r"[0-9](?:\.[0-9]{1,20})?e\+[0-9]{2}")


class IdColumn:
    """Undoes pandas's 11.0 and R's 1e+05, where the rest of the column shows that they are whole numbers."""

    def __init__(self, sample: Iterable[object]) -> None:
        texts = {cell for cell in sample if isinstance(cell, str) and cell.lower() not in MISSING}
        plain = {text for text in texts if not _WITH_EXPONENT.fullmatch(text)}
        self._has_points = bool(plain) and all(map(_WITH_POINT.fullmatch, plain))
        self._has_exponents = self._has_points or all(text.removeprefix("-").isdecimal() for text in plain)
        self.example = ""
        """Of an id that was restored."""

    def id_of(self, cell: object) -> str:
        if not isinstance(cell, str):
            if isinstance(cell, float) and abs(cell) > 2**53:
                raise _lost(cell)
            if isinstance(cell, dict):
                raise Unusable(f"{listing([cell])} is a whole record. Put the user's id in its place")
            return text_of(cell)
        if "." not in cell and "+" not in cell:
            return cell
        if _ROUNDED.fullmatch(cell):
            raise _lost(cell)
        if not (self._has_points and _WITH_POINT.fullmatch(cell)) and not (
            self._has_exponents and _WITH_EXPONENT.fullmatch(cell)
        ):
            return cell
        number = Decimal(cell)
        if abs(number) >= _EXACT_BELOW:
            raise _lost(cell)
        if number != int(number):
            return cell
        self.example = self.example or f"ids such as {cell!r} read as {str(int(number))!r}"
        return str(int(number))


def _lost(cell: object) -> Unusable:
    return Unusable(
        f"the id {listing([cell])} was rounded by Excel or another tool that took it for a number, so its digits are "
        "lost. Export it again from the original, with the ids as text"
    )
