"""Columns of an edge list that describe its two ends, as a contact log has each person's role beside them."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import permutations

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.ends import Ends
from rics_neo4j.files.tables.numbers import MISSING, is_number
from rics_neo4j.files.tables.table import Row, Table, cell_at
from rics_neo4j.model.ids import text_of
from rics_neo4j.model.keywords import split_keywords

_MAX_COLUMNS = 12
_FEWEST_AT_BOTH_ENDS = 2
_FILLED = 0.8


class RoleColumns:
    """Finds such columns among the `unused` ones, and notes each user's roles as the table's rows go by.

    Two columns are roles if they hold a few words, and each user has the same one in every row and at either end.
    """

    def __init__(self, table: Table, source: int, target: int, unused: list[int]) -> None:
        self._table, self._seen = table, set[tuple[int, str, str]]()
        self.ends: dict[int, int] = {}
        """By the column of a role, that of the end which it describes."""
        words = [column for column in unused[:_MAX_COLUMNS] if not all(map(is_number, table.texts(column)))]
        for one, other in permutations(words, 2):
            if self.ends.keys().isdisjoint((one, other)) and _describe_ends(table, (source, one), (target, other)):
                self.ends |= {one: source, other: target}
        if self.ends:
            table.sample, table.rest = list(self._noting(table.sample)), self._noting(table.rest)

    def deliver(self, ends: Mapping[int, Ends], collector: Collector) -> None:
        """Make the roles keywords, once the rows have been read. `ends` go by column."""
        for end, cell, role in self._seen:
            for user in ends[end].users(cell) if role.lower() not in MISSING else ():
                collector.describe(user, "", split_keywords(role, collector.options.keywords_separator or ";"))
        for column, end in self.ends.items():
            self._table.remarks.append(f"keywords for {self._table.label(end)} in {self._table.label(column)}")

    def _noting(self, rows: Iterable[Row]) -> Iterator[Row]:
        for line, cells in rows:
            for column, end in self.ends.items() if cells != self._table.header else ():
                self._seen.add((end, text_of(cell_at(cells, end)), text_of(cell_at(cells, column))))
            yield line, cells


def _describe_ends(table: Table, *ends: tuple[int, int]) -> bool:
    at_sources, at_targets = (_roles_by_user(table, *end) for end in ends)
    pairs, users = at_sources | at_targets, {user for user, _ in at_sources | at_targets}
    # Without a tie between two roles, the columns may as well describe the tie.
    rows = [[text_of(cell_at(cells, role)) for _, role in ends] for _, cells in table.sample]
    filled = [roles for roles in rows if all(roles)]
    crossing = len(filled) >= _FILLED * len(rows) and any(one != other for one, other in filled)
    shared = len({role for _, role in pairs}) < len(users)
    return crossing and shared and len(pairs) == len(users) and len(at_sources & at_targets) >= _FEWEST_AT_BOTH_ENDS


def _roles_by_user(table: Table, user: int, role: int) -> set[tuple[str, str]]:
    pairs = {(text_of(cell_at(cells, user)), text_of(cell_at(cells, role))) for _, cells in table.sample}
    return {pair for pair in pairs if pair[0] and pair[1].lower() not in MISSING}
