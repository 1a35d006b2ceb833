"""How a number is worded, wherever it is shown. None has an exponent."""

import math
from decimal import Decimal

SAME = 0.005
"""Two worths that differ by less than this share are the same, as far as a reader cares."""
_SMALLEST = 1e-6


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def exact(value: float) -> str:
    """A number that the user gave, such as a cost or a budget, with all its digits."""
    return f"{Decimal(f'{value:.15g}'):,f}"


def significant(value: float, digits: int) -> str:
    """A number with at least so many significant digits."""
    if value < _SMALLEST:
        return f"<{_SMALLEST:f}" if value else "0"
    magnitude = math.floor(math.log10(float(f"{value:.{digits}g}")))
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def head_count(value: float) -> str:
    """An expected number of people, as one would say it."""
    return significant(value, 2)


def score(value: float) -> str:
    """Three decimals, or three significant digits for a small value."""
    return f"{value:,.3f}" if value >= 0.1 or value == 0 else significant(value, 3)


def estimate(value: float) -> str:
    """Three significant digits, which is all that sampling gives."""
    return significant(value, 3)


def gap(share: float) -> str:
    """A gap as a percentage, rounded up so that it never looks smaller than it is."""
    return f"{math.ceil(1000 * share - 1e-9) / 10:.1f}%"


def percent(share: float) -> str:
    """A share or a probability as a percentage, never rounded to none or all."""
    if 0 < share < 1e-4 or 0.995 <= share < 1:
        return "<0.01%" if share < 0.5 else ">99%"
    return f"{100 * share:.2g}%" if 0 < share < 0.095 else f"{share:.0%}"


def against(value: float, other: float) -> str | None:
    """How a value compares with another, as in "12% more" or "2.5 times as much". None if they are the same."""
    if abs(value - other) <= SAME * other:
        return None
    if other == 0:
        return "more"
    if value >= 1.995 * other:
        return f"{value / other:,.1f} times as much"
    return f"{percent(abs(value / other - 1))} {'more' if value > other else 'less'}"
