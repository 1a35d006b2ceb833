"""A table with a row for each user, and columns for those whom they name: friend1, friend2 and so on."""

import re
from dataclasses import dataclass

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.edge_list import EdgeList
from rics_neo4j.files.layouts.end_columns import MAX_COMPARED, edge_list
from rics_neo4j.files.layouts.ends import NO_VALUE, Ends
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.names import columns_for, plain_name
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Table, cell_at
from rics_neo4j.util.errors import Unusable, listing
from rics_neo4j.util.spelling import param


@dataclass(frozen=True)
class Nominations:
    ego: int
    nominees: list[int]
    top: int = 0
    """1 if the header is still in the sample."""

    def read(self, table: Table, collector: Collector) -> None:
        if self.top:
            table.take_header()
        egos, width = Ends(table, self.ego, self.ego, collector), table.width
        nominees = {column: Ends(table, column, self.ego, collector, optional=True) for column in self.nominees}
        blank = ("0",) if "0" not in table.texts(self.ego) else ()  # A survey's code for nobody.
        asked: set[int] = set()
        for line, cells in table.rows():
            if cells == table.header:
                continue
            try:
                if len(cells) > table.room and width - 1 not in nominees:
                    raise Unusable(
                        f"{len(cells)} cells where {width} are expected. Quote cells that hold the delimiter"
                    )
                if len(own := egos.users(cell_at(cells, self.ego))) != 1:
                    raise Unusable(f"{table.label(self.ego)} must name one user. Correct it, or remove the row")
                asked.update(own)
                for column, cell in enumerate(cells):
                    if (ends := nominees.get(min(column, width - 1))) and cell not in blank:
                        for nominee in ends.users(cell):
                            collector.builder.edge(own[0], nominee)
            except Unusable as error:
                raise table.error(line, str(error)) from None
        for ends in (egos, *nominees.values()):
            ends.report()
        if strangers := [user_id for user_id, user in collector.builder.numbers.items() if user not in asked]:
            collector.warnings.append(f"{len(strangers):,} user(s) are named but have no row: {listing(strangers, 3)}.")
        hint = (
            "" if collector.directed else f" (if those who are named have the influence, add {param('reverse', True)})"
        )
        named = ", ".join(map(table.label, self.nominees))
        collector.reading += [
            f"{table.name}: {', '.join(table.remarks)}",
            f"{table.name}: nominations; {table.label(self.ego)} names {named}{hint}",
        ]


def find(table: Table, options: ReadOptions) -> Nominations | EdgeList | None:
    """Recognize a table in which each row names several others.

    Without a known header, the first row is tried as one.
    """
    top = int(table.header is None)
    header = table.header or (table.sample[0][1] if table.sample else ())
    rows = len(table.sample) - top
    texts = [table.texts(column, top) for column in range(min(len(header), MAX_COMPARED))]
    if top and (any(map(is_number, header)) or not set(header).isdisjoint(set().union(*texts))):
        return None
    named = set(columns_for("nominee", header))
    stems = [
        re.sub(r"\d+$", "", plain_name(name)) if str(name)[-1:].isdecimal() else None for name in header[:MAX_COMPARED]
    ]
    numbered = {column for column, stem in enumerate(stems) if stem and stems.count(stem) > 1}
    parts = [table.mentions(column, top) - set(NO_VALUE) for column in range(len(texts))]
    flags = {column for column, own in enumerate(texts) if own == {"0", "1"} and "0" not in texts[0]}

    def nominees_of(ego: int) -> list[int]:
        def holds_users(column: int) -> bool:
            shared = (parts[column] | {word for text in texts[column] for word in text.split()}) & texts[ego]
            if column in named:  # Those whose names say so need only a sign, or a sibling.
                return bool(shared) or column in numbered
            if column in numbered:
                return bool(shared) and column not in flags
            words = not all(map(is_number, shared))  # Ages and grades occur among any numbered users.
            return (
                words and 2 * len(shared) > len(texts[column]) and table.values(column, top) != table.values(ego, top)
            )

        return [column for column in range(len(texts)) if column != ego and holds_users(column)]

    egos = [
        column for column, own in enumerate(texts) if 10 * len(own) >= 9 * rows > 0 and column not in named | numbered
    ]
    ego = max(egos[:10], key=lambda ego: sum(len(parts[c] & texts[ego]) for c in nominees_of(ego)), default=None)
    nominees = [] if ego is None else nominees_of(ego)
    if ego is None or not (len(nominees) > 1 or (nominees and nominees[0] in named)):
        return None
    if len(nominees) == 1 and not top and all(len(cells) <= len(header) for _, cells in table.sample):
        return edge_list(table, options, ego, nominees[0], optional=nominees[0])  # Such a row may have a value too.
    return Nominations(ego, nominees, top)
