"""A log of actions, in one canonical form whatever it was read from."""

from array import array
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import xxhash

from rics_neo4j.kernels.arrays import Floats, Ints, Words
from rics_neo4j.learning.times import Calendar, TimeColumn
from rics_neo4j.model.ids import plain_form
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.figures import plural
from rics_neo4j.util.progress import task


@dataclass(frozen=True)
class Log:
    """Each user's first action on each item, in order of item. Users go by their number in the network."""

    name: str
    """Of its source, for messages."""
    users: Ints
    items: Ints
    times: Floats
    digest: str
    """A hash of the whole log, which the order of its rows and the spelling of its times have no part in."""
    calendar: Calendar
    reading: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def time_at(self, share: float) -> float:
        """The time by which this share of the actions had been taken."""
        return float(np.quantile(self.times, share, method="lower"))

    def until(self, time: float) -> Self:
        kept = self.times <= time
        return replace(self, users=self.users[kept], items=self.items[kept], times=self.times[kept])


class LogBuilder:
    """Collects the rows of a log in any order. `name` is its source's, and `ids` are the network's."""

    def __init__(self, name: str, ids: Sequence[str], day_first: bool | None) -> None:
        self._name, self._ids = name, ids
        self.numbers = {user_id: number for number, user_id in enumerate(ids)}
        self._item_numbers: dict[str, int] = {}
        self._users, self._items, self._times = array("i"), array("i"), TimeColumn(day_first)
        self._strangers = self._incomplete = 0
        self._a_stranger = ""

    def add(self, user_id: str, item: str, time: object) -> None:
        """Take a row. A time that cannot be read raises `Unusable`."""
        if not (user_id and item) or time is None or time == "":
            self._incomplete += 1
        elif (user := self.numbers.get(user_id)) is None:
            self._strangers, self._a_stranger = self._strangers + 1, self._a_stranger or user_id
        else:
            self._times.add(time)
            self._users.append(user)
            self._items.append(self._item_numbers.setdefault(item, len(self._item_numbers)))

    def finish(self, reading: list[str], warnings: list[str]) -> Log:
        """Build the log. `reading` and `warnings` are what is to be said of its source."""
        if not self._users:
            raise DataError(f"{self._name} has no action by a user of the network. {self._why_nobody()}")
        with task("Sorting the log"):
            times, calendar = self._times.finish(self._name)
            item_hashes, users, items = _hashes(self._item_numbers), np.asarray(self._users), np.asarray(self._items)
            items = np.argsort(np.argsort(item_hashes)).astype(np.int32)[items]  # In an order that rows cannot change.
            order = np.lexsort((times, users, items))
            users, items, times = users[order], items[order], times[order]
            first = np.concatenate([[True], (users[1:] != users[:-1]) | (items[1:] != items[:-1])])
            users, items, times = users[first], items[first], times[first]
            digest = xxhash.xxh3_64()
            for column in (_hashes(self._ids)[users], np.sort(item_hashes)[items], times):
                digest.update(column.data)
        counts = f"Log: {plural(len(users), 'action')} on {plural(len(item_hashes), 'item')}, {calendar.span_of(times)}"
        repeats = [f"{len(first) - len(users):,} later action(s) of a user on the same item do not count"]
        reading = [*reading, *self._times.remarks, counts, *repeats * (len(users) < len(first))]
        return Log(self._name, users, items, times, digest.hexdigest(), calendar, reading, warnings + self._warnings())

    def _why_nobody(self) -> str:
        if not self._strangers:
            return "Each row needs a user, an item and a time."
        return (
            f"It has ids such as {listing([self._a_stranger])}, and the network {listing(self._ids, 2)}. "
            "Check that both go by the same ids."
        )

    def _warnings(self) -> list[str]:
        strangers = f"by users who are not in the network, such as {listing([self._a_stranger])}"
        left_out = ((self._strangers, strangers), (self._incomplete, "without a user, an item or a time"))
        warnings = [f"{self._name}: {count:,} action(s) {which} are left out." for count, which in left_out if count]
        if alike := _lookalikes(self._item_numbers):
            warnings.append(
                f"{self._name}: {len(alike):,} item(s) differ from another only in spelling, such as "
                f"{' and '.join(listing([item]) for item in alike[0])}, and were kept apart. Write one item in one way."
            )
        return warnings + [f"{self._name}: {warning}" for warning in self._times.warnings()]


def _lookalikes(items: Collection[str]) -> list[tuple[str, str]]:
    """Pairs of items that differ only in letter case, blanks and the like."""
    first_of: dict[str, str] = {}
    odd = ((item, form) for item in items if (form := plain_form(item)) != item)
    pairs = ((form if form in items else first_of.setdefault(form, item), item) for item, form in odd)
    return [(one, other) for one, other in pairs if one != other]


def _hashes(texts: Iterable[str]) -> Words:
    return np.fromiter((xxhash.xxh3_64_intdigest(text.encode(errors="surrogatepass")) for text in texts), np.uint64)
