"""The days in a column of dates. 01/02/2024 may be two of them, so it takes the whole column to tell."""

import re
import warnings
from contextlib import suppress
from datetime import UTC, date, datetime, time

from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.spelling import param

_IN_DIGITS = re.compile(r"(\d{4}|\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_ORDERS = ("dmy", "mdy", "ymd")
_EPOCH = datetime.fromtimestamp(0, UTC)
_LAST_YEAR_OF_THIS_CENTURY = 68


def seconds_of(moment: date) -> float:
    """As Unix time. Without a zone, it is in UTC."""
    moment = moment if isinstance(moment, datetime) else datetime.combine(moment, time())
    return (moment - (_EPOCH if moment.tzinfo else _EPOCH.replace(tzinfo=None))).total_seconds()


class Days:
    """Numbers the distinct days, and keeps each order of day, month and year in which they all make sense."""

    def __init__(self, day_first: bool | None) -> None:
        self.day_first = day_first
        self._numbers: dict[str, int] = {}
        ruled_out = {True: ("mdy", "ymd"), False: ("dmy", "ymd"), None: ()}[day_first]
        self._readings: dict[str, list[date]] = {order: [] for order in _ORDERS if order not in ruled_out}

    def number_of(self, text: str, cell: object) -> int:
        """The number of the day that this part of a cell names."""
        if (number := self._numbers.get(text)) is not None:
            return number
        days = _days_by_order(text.strip(" ,"), dots_may_be_american=self.day_first is False)
        if not days:
            raise Unusable(f"{listing([cell])} is no date or number. Write it as 2024-01-31 or 2024-01-31 14:30")
        if not days.keys() & self._readings.keys():
            raise Unusable(
                f"{listing([cell])} has its day and month the other way round than the dates above it, or than "
                f"{param('day_first')} says. Write them all in one way, best as 2024-01-31"
            )
        self._readings = {order: known for order, known in self._readings.items() if order in days}
        for order, known in self._readings.items():
            known.append(days[order])
        return self._numbers.setdefault(text, len(self._numbers))

    def starts(self, name: str, remarks: list[str]) -> list[float]:
        """When each day begins, by its number. How the days were read is added to `remarks`."""
        if not self._numbers:
            return []
        readings, texts = dict(self._readings), [text.strip(" ,") for text in self._numbers]
        spans = {order: max(days) - min(days) for order, days in readings.items()}
        if len(readings) > 1 and "ymd" in readings:  # If days are taken for years, the log seems to last for decades.
            year_first = all(spans["ymd"] < span for order, span in spans.items() if order != "ymd")
            readings = {order: days for order, days in readings.items() if (order == "ymd") == year_first}
        (order, days), *others = readings.items()
        for text, one, other in zip(texts, days, others[0][1] if others else (), strict=False):
            if one != other:
                raise DataError(
                    f"In {name}, {listing([text])} may be {one:%d %B} or {other:%d %B}, and no other date tells which. "
                    f"Say it with {param('day_first', True)} or {param('day_first', False)}."
                )
        if not others and order != "ymd":
            self.day_first = order == "dmy"
        remarks.append(f"Dates such as {listing(texts[:1])} are read as {days[0].isoformat()}")
        return list(map(seconds_of, days))


def _days_by_order(text: str, dots_may_be_american: bool) -> dict[str, date]:
    """The day that a text names under each order that it allows."""
    if not (digits := _IN_DIGITS.fullmatch(text)):
        return dict.fromkeys(_ORDERS, day) if (day := _in_words(text)) else {}
    numbers, days = digits.group(1, 3, 4), {}
    for order in _ORDERS:
        year, month, of_month = (numbers[order.index(part)] for part in "ymd")
        century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_YEAR_OF_THIS_CENTURY else 1900
        with suppress(ValueError):
            if len(year) > 1:
                days[order] = date(century + int(year), int(month), int(of_month))
    if len(numbers[0]) == 4:
        return dict.fromkeys(_ORDERS, days["ymd"]) if "ymd" in days else {}
    if digits[2] == "." and "dmy" in days and not dots_may_be_american:  # Where dates have dots, the day comes first.
        days.pop("mdy", None)
    return days


def _in_words(text: str) -> date | None:
    """A day with its month's name, or a month alone. dateutil fills in what is missing, so it is asked twice."""
    from dateutil import parser

    if len(text) > 60 or not re.search(r"[A-Za-z]{3}|^\d{4}[/-]\d\d$|^\d\d?[/.-]\d{4}$", text):
        return None
    with suppress(ValueError, ArithmeticError), warnings.catch_warnings(action="ignore"):
        one, other = (parser.parse(text, default=datetime(2000 + turn, turn, 1)).date() for turn in (1, 2))
        return one if one == other else None
    return None
