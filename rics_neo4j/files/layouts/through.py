"""A two-mode table, such as authors and papers. Users are tied if they share a value of one column."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.header import take_unnamed_header
from rics_neo4j.files.layouts.rewritten import IdColumn
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.footer import take_footer
from rics_neo4j.files.tables.names import asked_names, columns_for, plain_name
from rics_neo4j.files.tables.table import Table, cell_at
from rics_neo4j.model.ids import text_of
from rics_neo4j.model.keywords import guess_separator, split_keywords
from rics_neo4j.model.network import MAX_SHARED_PAIRS
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.spelling import param


@dataclass(frozen=True)
class Through:
    users: int
    shared: int
    keywords: list[int]

    def read(self, table: Table, collector: Collector) -> None:
        take_footer(table, self.users, collector.builder.numbers.__contains__, totals=False)
        groups = self._groups(table, collector)
        limit = collector.options.max_shared or np.inf
        if large := sorted((key for key in groups if len(groups[key]) > limit), key=lambda key: -len(groups[key])):
            collector.warnings.append(
                f"{len(large):,} that more than {limit:,} users share are left out: {listing(large, 3)}."
            )
        kept = {key: users for key, users in groups.items() if 1 < len(users) <= limit}
        if (pairs := sum(len(users) * (len(users) - 1) // 2 for users in kept.values())) > MAX_SHARED_PAIRS:
            largest = max(kept, key=lambda key: len(kept[key]))
            raise DataError(
                f"{table.label(self.shared)} would tie {pairs:,} pairs, and the limit is {MAX_SHARED_PAIRS:,}. "
                f"{len(kept[largest]):,} share {listing([largest])}. Leave out what too many share to know each "
                f"other, as with {param('max_shared', min(1000, len(kept[largest]) // 2))}."
            )
        for users in kept.values():
            ends = np.fromiter(users, np.int32)[np.array(np.triu_indices(len(users), 1))]
            collector.builder.edges(ends[0], ends[1], np.ones(ends.shape[1]))
        words = "".join(f"; keywords {table.label(column)}" for column in self.keywords)
        collector.reading += [
            f"{table.name}: {', '.join(table.remarks)}",
            f"{table.name}: users in {table.label(self.users)} are tied if they share one of the {len(groups):,} in "
            f"{table.label(self.shared)}{words}",
        ]

    def _groups(self, table: Table, collector: Collector) -> dict[str, set[int]]:
        ids, groups = IdColumn(table.values(self.users)), defaultdict[str, set[int]](set)
        # A title may hold any mark, so the shared column lists several only under a name in the plural.
        marks = {self.users: _separator(table, self.users), self.shared: "\n"}
        marks |= {self.shared: _separator(table, self.shared)} if _is_plural(table, self.shared) else {}
        marks |= {column: collector.options.keywords_separator or _separator(table, column) for column in self.keywords}
        for column in (self.users, self.shared):
            if listed := next((cell for cell in table.values(column) if marks[column] in text_of(cell)), None):
                table.remarks.append(f"cells such as {listing([listed])} list several")
        for line, cells in table.rows():
            if cells == table.header:
                continue
            try:
                if len(cells) > table.room:
                    raise Unusable(
                        f"{len(cells)} cells where {table.width} are expected. Quote cells that hold the delimiter"
                    )
                parts = {column: _parts(cell_at(cells, column), mark) for column, mark in marks.items()}
                users = [collector.user(ids.id_of(part)) for part in parts[self.users]]
                for user in users if self.keywords else ():
                    collector.describe(user, "", [word for column in self.keywords for word in parts[column]])
            except Unusable as error:
                raise table.error(line, str(error)) from None
            for key in parts[self.shared]:
                groups[key].update(users)
        return groups


def find(table: Table, options: ReadOptions, has_users: bool) -> Through:
    """The columns of a table whose shared one the user has named. It takes the table's title and header off."""
    assert options.through is not None
    if table.header is None and not table.typed and options.header is not False:
        _take_header(table, options)
    header, shared = table.header or (), table.pick(options.through, "through")
    others = [column for column in range(table.width) if column != shared and table.values(column)]
    if options.source_column is not None:
        others = [table.pick(options.source_column, "source_column")]
    for fitting in (others, *([c for c in columns_for(role, header) if c in others] for role in ("people", "id"))):
        if len(fitting) == 1 and fitting != [shared]:
            return Through(fitting[0], shared, _keyword_columns(table, options, has_users, fitting[0], shared))
    raise DataError(
        f"{table.name}: nothing says which column holds the users who share {table.label(shared)}. "
        f"Pick it with {param('source_column')}."
    )


def _take_header(table: Table, options: ReadOptions) -> None:
    asked = asked_names(options.through, options.source_column)
    for number, (_, cells) in enumerate(table.sample[:20] if asked else ()):
        if set(map(plain_name, asked)) <= set(map(plain_name, cells)) and len(cells) > 1:
            table.skip(number)
            table.take_header()
            return
    line, first = table.sample[0]
    if asked or columns_for("people", first) or columns_for("id", first):
        table.take_header()
    elif take_unnamed_header(table, options) and not any(cell in table.texts(c, 1) for c, cell in enumerate(first)):
        raise table.error(
            line, f"{listing(first)} may be a header. Say so with {param('header', True)} or {param('header', False)}"
        )


def _keyword_columns(table: Table, options: ReadOptions, has_users: bool, *taken: int) -> list[int]:
    if has_users:
        return []
    named = [table.pick(column, "keyword_columns") for column in options.keyword_columns]
    return named or [column for column in columns_for("keywords", table.header or ()) if column not in taken]


def _separator(table: Table, column: int) -> str:
    """Under a name in the singular, a comma is part of a title or a name."""
    return guess_separator(table.values(column), commas=_is_plural(table, column))


def _is_plural(table: Table, column: int) -> bool:
    name = plain_name(cell_at(table.header or (), column) or "")
    return name.endswith("s") and not name.endswith(("ss", "us", "is"))


def _parts(cell: object, mark: str) -> list[str]:
    is_one = isinstance(cell, str) and mark == "\n"  # Even if it stands in brackets.
    return list(filter(None, (part.strip() for part in ([text_of(cell)] if is_one else split_keywords(cell, mark)))))
