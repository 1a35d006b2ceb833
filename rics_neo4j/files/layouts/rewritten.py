"""Ids that a tool took for numbers or formulas, and wrote in its own way."""

import re
from collections.abc import Iterable
from decimal import Decimal

from rics_neo4j.files.tables.numbers import MISSING
from rics_neo4j.files.tables.spreadsheet_errors import refuse_spreadsheet_error
from rics_neo4j.model.ids import text_of, unguarded
from rics_neo4j.util.errors import Unusable, listing

_EXACT_BELOW = 10**15
_ROUNDED = re.compile(r"[0-9](?:[.,][0-9]{1,14})?E\+[0-9]{2,3}")
_WITH_POINT = re.compile(r"-?[0-9]{1,30}\.0+")
_WITH_EXPONENT = re.compile(r"[0-9](?:\.[0-9]{1,20})?e\+[0-9]{2}")


class IdColumn:
    """Undoes a guard, as in '007; and pandas's 11.0 and R's 1e+05, in a column of whole numbers."""

    def __init__(self, sample: Iterable[object]) -> None:
        texts = {cell for cell in sample if isinstance(cell, str) and cell.lower() not in MISSING}
        plain = {text for text in texts if not _WITH_EXPONENT.fullmatch(text)}
        self._has_points = bool(plain) and all(map(_WITH_POINT.fullmatch, plain))
        self._has_exponents = self._has_points or all(text.removeprefix("-").isdecimal() for text in plain)
        self.example = ""
        """Of an id that was restored."""

    def id_of(self, cell: object) -> str:
        if not isinstance(cell, str):
            if isinstance(cell, float) and abs(cell) >= 2**53:
                raise _lost(cell)
            if isinstance(cell, dict):
                raise Unusable(f"{listing([cell])} is a whole record. Put the user's id in its place")
            return text_of(cell)
        refuse_spreadsheet_error(cell)
        if (bare := unguarded(cell)) != cell:
            return self._restored(cell, bare)
        if "." not in cell and "+" not in cell:
            return cell
        if _ROUNDED.fullmatch(cell):
            number = Decimal(cell.replace(",", "."))
            if number.adjusted() >= len(number.as_tuple().digits) or number != int(number):
                raise _lost(cell)
            return self._restored(cell, str(int(number)))  # It still has all of its digits.
        if not (self._has_points and _WITH_POINT.fullmatch(cell)) and not (
            self._has_exponents and _WITH_EXPONENT.fullmatch(cell)
        ):
            return cell
        number = Decimal(cell)
        if abs(number) >= _EXACT_BELOW:
            raise _lost(cell)
        if number != int(number):
            return cell
        return self._restored(cell, str(int(number)))

    def _restored(self, cell: str, user_id: str) -> str:
        self.example = self.example or f"ids such as {listing([cell])} read as {listing([user_id])}"
        return user_id


def _lost(cell: object) -> Unusable:
    return Unusable(
        f"the id {listing([cell])} was rounded by Excel or another tool that took it for a number, so its digits are "
        "lost. Export it again from the original, with the ids as text"
    )
