"""The times of a log: numbers in any one unit, or dates as people write them."""

import math
import re
from array import array
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Floats
from rics_neo4j.learning.days import Days, seconds_of
from rics_neo4j.util import figures
from rics_neo4j.util.errors import DataError, ParameterError, Unusable, listing
from rics_neo4j.util.spelling import param

_CLOCK = re.compile(
    r"(?:T|\bat |\b)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?\s*(?:([AaPp])\.?[Mm]\b\.?|Uhr)?"
    r"\s*([A-Z]{1,4}\b)?(?:([+-])(\d\d?):?(\d\d)?\b)?(?:\s*[(\[].*[)\]])?"
)
_UNIX_TIMES = (2e8, 5e9)
"""From 1976 to 2128, in seconds."""
_NO_DAY = -1


class Calendar(NamedTuple):
    """How a log tells the time."""

    has_dates: bool
    """If so, its times are Unix seconds. Otherwise they are its own numbers."""
    day_first: bool | None

    def worded(self, time: float) -> str:
        if not self.has_dates:
            return figures.exact(time)
        moment = datetime.fromtimestamp(0, UTC) + timedelta(seconds=time)
        return f"{moment:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")

    def span_of(self, times: Floats) -> str:
        return f"from {self.worded(times.min())} to {self.worded(times.max())}"

    def time_of(self, parameter: str, given: object, times: Floats) -> float:
        """A time that the user gave, on the scale of a log that has these `times`."""
        column = TimeColumn(self.day_first)
        try:
            column.add(given)
            (time,), own = column.finish(param(parameter), may_be_dates=self.has_dates)
        except (Unusable, DataError) as error:
            raise ParameterError(f"{param(parameter)}: {str(error).rstrip('.')}.") from None
        if own.has_dates == self.has_dates or (self.has_dates and _UNIX_TIMES[0] < time < _UNIX_TIMES[1]):
            return float(time)
        for per_second in () if self.has_dates else (1, 1e3, 1e6, 1e9):
            if _UNIX_TIMES[0] < np.median(times) / per_second < _UNIX_TIMES[1]:
                return float(time * per_second)
        raise ParameterError(
            f"{param(parameter)} is {listing([given])}, and the log's times run {self.span_of(times)}. "
            "Write it in the same way."
        )


class TimeColumn:
    """Reads times one by one. Which way round the dates are is settled at the end, by all of them."""

    def __init__(self, day_first: bool | None) -> None:
        self._seconds, self._day_numbers, self._days = array("d"), array("i"), Days(day_first)
        self._are_dates: bool | None = None
        self._zones: set[str] = set()
        self.remarks: list[str] = []

    def add(self, cell: object) -> None:
        day, number = _NO_DAY, _as_number(cell)
        if number is None:
            seconds, day = self._as_date(cell)
        if self._are_dates is not (number is None):
            if self._are_dates is not None:
                raise Unusable(f"{listing([cell])} mixes numbers and dates among the times. Write them all in one way")
            self._are_dates = number is None
        self._seconds.append(seconds if number is None else number)
        self._day_numbers.append(day)

    def finish(self, name: str, may_be_dates: bool = True) -> tuple[Floats, Calendar]:
        """All the times. With `may_be_dates`, numbers such as 20240131 are dates."""
        times = np.array(self._seconds)
        if not self._are_dates:
            dates = _compact_dates(times) if may_be_dates else None
            return (times, Calendar(False, self._days.day_first)) if dates is None else (dates, Calendar(True, None))
        starts = self._days.starts(name, self.remarks)
        return times + np.append(starts, 0.0)[self._day_numbers], Calendar(True, self._days.day_first)

    def warnings(self) -> list[str]:
        if len(self._zones) < 2:
            return []
        return [f"the zones {listing(sorted(self._zones))} were all taken for one. Write offsets such as +01:00."]

    def _as_date(self, cell: object) -> tuple[float, int]:
        """Seconds, and the number of the day that they count from."""
        if isinstance(cell, date):
            return seconds_of(cell), _NO_DAY
        text = str(cell).strip()
        with suppress(ValueError):
            return seconds_of(datetime.fromisoformat(text)), _NO_DAY
        if not (clock := _CLOCK.search(text)):
            return 0.0, self._days.number_of(text, cell)
        hour, minute, second, half, zone, sign, hours_off, minutes_off = clock.groups("0")
        if int(hour) > (24 if half == "0" else 12) or int(minute) > 59:
            raise Unusable(f"{listing([cell])} has no such time of day. Correct it")
        hours = int(hour) if half == "0" else int(hour) % 12 + 12 * (half in "Pp")
        offset = (3600 * int(hours_off) + 60 * int(minutes_off)) * (-1 if sign == "-" else 1)
        if sign == "0" != zone:
            self._zones.add("UTC" if zone in ("Z", "GMT") else zone)
        seconds = 3600 * hours + 60 * int(minute) + float(second.replace(",", ".")) - offset
        return seconds, self._days.number_of(f"{text[: clock.start()]} {text[clock.end() :]}", cell)


def is_date(cell: object) -> bool:
    with suppress(Unusable):
        if _as_number(cell) is None:
            TimeColumn(None).add(cell)
            return True
    return False


def _as_number(cell: object) -> float | None:
    if isinstance(cell, str):
        if not cell.removeprefix("-").replace(".", "", 1).isdecimal():
            return None
    elif isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
        return None
    if not math.isfinite(number := float(cell)):
        raise Unusable(f"{listing([cell])} is no time. Correct it")
    return number


def _compact_dates(numbers: Floats) -> Floats | None:
    """The numbers as Unix times, if all are dates such as 20240131 or 20240131235959."""
    days, clocks = np.divmod(numbers, 1e6 if numbers[0] > 1e13 else 1)
    if not (days.min() > 19e6 and days.max() < 21e6 and clocks.max() < 240_000) or (numbers % 1).any():
        return None
    distinct, places = np.unique(days, return_inverse=True)
    with suppress(ValueError):
        starts = np.array([seconds_of(date.fromisoformat(f"{day:.0f}")) for day in distinct])
        return np.asarray(starts[places] + clocks // 1e4 * 3600 + clocks // 100 % 100 * 60 + clocks % 100)
    return None
