"""Rows of any length without a header: a user and their neighbors. Cytoscape's SIF has a relation in between."""

import re
from dataclasses import dataclass

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.ends import NO_VALUE
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.model.direction import direction_notes
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import Unusable


@dataclass(frozen=True)
class AdjacencyList:
    has_relation: bool = False

    def read(self, table: Table, collector: Collector) -> None:
        colons = _have_colons([cells for _, cells in table.sample]) and not self.has_relation
        for line, cells in table.rows():
            try:
                if self.has_relation and len(cells) == 2:
                    raise Unusable("a relation leads to nobody. Complete the row, or leave the user alone on it")
                if text_of(cells[-1]).startswith("{"):
                    raise Unusable("this is NetworkX's multiline adjacency list. Write it with write_edgelist instead")
                first, *others = map(text_of, cells)
                if colons:
                    first, _, nearest = first.partition(":")
                    others.insert(0, nearest.strip())
                user = collector.user(first)
                for neighbor in map(collector.user, filter(None, others[self.has_relation :])):
                    if not self.has_relation or collector.relations.keeps(others[0]):
                        collector.builder.edge(user, neighbor)
            except Unusable as error:
                raise table.error(line, str(error)) from None
        layout = "SIF: a user, a relation and" if self.has_relation else "an adjacency list: a user and"
        collector.reading.append(f"{table.name}: {', '.join(table.remarks)}, {layout} their neighbors on each row")
        if self.has_relation and not collector.options.reverse:
            collector.warnings += direction_notes(table.texts(1))


def conventions(source: Source) -> tuple[str, int]:
    """The delimiter of a known adjacency list, and the lines of NetworkX's heading."""
    lines = source.text().replace("\xa0", " ").splitlines()
    heading = 3 if lines[1:] and lines[1].startswith("# GMT ") else 0
    rows = [line for line in lines[heading:] if not line.startswith("# ")]
    marks = "\t" if source.format == "sif" else "\t;,"
    return next((mark for mark in marks if any(mark in row for row in rows)), " "), heading


def find(table: Table) -> AdjacencyList | None:
    rows = [cells for _, cells in table.sample]
    if len(rows) > 1 and _have_colons(rows):
        return AdjacencyList()
    if len(rows) < 2 or table.width < 3:
        return None
    firsts, seconds = table.texts(0), table.texts(1)
    later = [cell for cells in rows for cell in cells[2:] if cell and cell not in NO_VALUE]
    ends = firsts | set(later)
    # A few relations, which are never users, lie between columns that share their users.
    relations = len(seconds) <= max(3, len(rows) // 4) and ends.isdisjoint(seconds) and not any(map(is_number, seconds))
    if relations and all(len(cells) != 2 for cells in rows) and not firsts.isdisjoint(later) and _is_data(rows):
        return AdjacencyList(has_relation=True) if table.delimiter in (" ", "\t") or table.width == 3 else None
    users = firsts | seconds
    if len(firsts) < len(rows) or 2 * sum(cell in users for cell in later) <= len(later) or not _is_data(rows):
        return None
    # Numbers in a third column may be weights, but no edge list has rows of three different lengths.
    lengths = len(set(map(len, rows)))
    if firsts.isdisjoint(seconds) or (all(map(is_number, later)) and (lengths < 2 or (lengths, table.width) == (2, 3))):
        return None
    return AdjacencyList() if not any("." in cell and is_number(cell) for cell in later) else None


def _is_data(rows: list[Cells]) -> bool:
    """Whether someone in the first row occurs in another, which the words of a header or title do not."""
    return any(not set(rows[0]).isdisjoint(cells) for cells in rows[1:])


def _have_colons(rows: list[Cells]) -> bool:
    """Whether the rows have a colon after their user, as in "ann: bo, cy"."""
    return all(re.fullmatch(r"[^:]+:(?: [^:]+)?", text_of(cells[0])) for cells in rows) and any(
        text_of(cells[0]).endswith(":") or len(cells) != len(rows[0]) for cells in rows
    )
