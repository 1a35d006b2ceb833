"""Keeping users' text inert in terminals and spreadsheets."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@])")
_NUMBER = re.compile(r"-[0-9.]+")


def printable(text: str) -> str:
    """The text with escape codes, line breaks, overrides of writing direction and what XML forbids spelled out."""
    return _CONTROLS.sub(lambda control: ascii(control[0])[1:-1], text)


def guard_cell(text: str) -> str:
    """Put an apostrophe before anything that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def unguard_cell(text: str) -> str:
    """The inverse of `guard_cell`."""
    return text[1:] if text.startswith("'") and guard_cell(text[1:]) == text else text
