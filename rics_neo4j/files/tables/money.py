"""Amounts of money as people write them: R$ 1.250,00, USD 1,500.00, 12,- kr.

price-parser and Babel do not serve: the first guesses at 1,250 and drops a minus, and the second needs the locale.
"""

import re
import unicodedata

from rics_neo4j.files.tables.numbers import StoredNumber

_PARTS = re.compile(r"([+-]?)\s*([^\d+,\-–]{0,8}?)\s*([+-]?[.,]?\d(?:.*\d)?|[-–])([.,][-–]{1,2})?\s*([^\d%]{0,8})")
_CODE = re.compile(r"(?!MIO|MIL|MLN|MRD|BLN|TSD)[A-Z]{3}")
_IN_LETTERS = {"kr", "zł", "kč", "ft", "rs", "fr", "sfr", "lei", "r", "rp", "rm", "tl", "円", "元", "원", "руб", "грн"}
_CODES = {"$": "USD", "US$": "USD", "€": "EUR", "EURO": "EUR", "£": "GBP", "₹": "INR", "RS": "INR", "R$": "BRL"}
_IN_FORMAT = re.compile(r'\[\$([^\]-]+)|"([^"]+)"|\[[^\]]*\]|[_*].|(.)')


def apart(cell: object) -> tuple[object, str | None]:
    """A cell without its currency, and that currency. An accountant's "$ -" is 0."""
    if isinstance(cell, StoredNumber):
        return cell, cell.currency
    if not isinstance(cell, str) or cell.isdecimal() or not (found := _PARTS.fullmatch(cell[:100].strip())):
        return cell, None
    sign, before, number, _, after = found.groups()
    currency = currency_named(before or after)
    if len(cell) > 100 or (before and after) or (currency is None and (before or after or number in "-–")):
        return cell, None
    return "0" if number in "-–" else sign + number, currency


def currency_named(text: str) -> str | None:
    """The currency that a sign, a code or a usual abbreviation stands for, as its code where that is known."""
    text = text.strip().rstrip(".")
    has_sign = len(text) <= 4 and any(unicodedata.category(character) == "Sc" for character in text)
    known = has_sign or text.lower() in _IN_LETTERS or text.upper() in _CODES or _CODE.fullmatch(text)
    return _CODES.get(text.upper(), text.upper()) if known else None


def currency_in_format(number_format: str) -> str | None:
    """The currency that a workbook shows a number in."""
    marks = (next(filter(None, groups), "") for groups in _IN_FORMAT.findall(number_format))
    return next(filter(None, (currency_named(mark) for mark in marks if len(mark) > 1 or not mark.isalpha())), None)
