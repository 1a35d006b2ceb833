"""Cells that say yes or no."""

from contextlib import suppress

from rics_neo4j.files.tables.numbers import MISSING
from rics_neo4j.model.ids import text_of

_YES = {"1", "true", "t", "yes", "y", "x", "✓", "wahr", "vrai", "verdadero", "ja", "oui"}
_NO = {"0", "false", "f", "no", "n", "falsch", "faux", "falso", "nein", "non"}


def is_flag(cell: object) -> bool:
    return says_yes(cell) is not None


def says_yes(cell: object) -> bool | None:
    """Whether a cell says yes or no. None if it says neither. A missing value says no."""
    text = text_of(cell).lower()
    if text in _YES or text in _NO or text in MISSING:
        return text in _YES
    with suppress(ValueError):
        return {0.0: False, 1.0: True}.get(float(text.replace(",", ".").replace("%", "e-2")))
    return None


def says_no(cell: object) -> bool:
    """Whether it is 0 or the like, and not merely missing."""
    return says_yes(cell) is False and text_of(cell).lower() not in MISSING
