"""The one step that tells how a table lays its network out. Each layout then has a reader of its own.

The evidence is taken in order of strength: the user's word, the names in a header, the shape of the rows. Where none
of it settles the matter, the table is refused with a question.
"""

from typing import NamedTuple, Protocol

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts import adjacency, doubts, end_columns, matrix, nominations, through
from rics_neo4j.files.layouts.apoc import ApocTable, is_apoc_header
from rics_neo4j.files.layouts.edge_list import EdgeList
from rics_neo4j.files.layouts.header import take_named_header, take_unnamed_header
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.util.errors import DataError


class Layout(Protocol):
    def read(self, table: Table, collector: Collector) -> None: ...


class Recognized(NamedTuple):
    layout: Layout
    doubtful_row: Cells | None = None
    """The ends of the first row, if nothing in the file shows whether that is a header."""


def recognize(table: Table, options: ReadOptions, file_format: str, has_users: bool) -> Recognized:
    """Work out a table's layout, and take its title and header off."""
    if not table.sample and table.header is None:
        raise DataError(f"{table.name} has no edges. Check that it is the right file.")
    if options.through is not None:
        return Recognized(through.find(table, options, has_users))
    picked = options.source_column is not None or options.target_column is not None
    may_have_header = table.header is None and not table.typed and options.header is not False
    if not picked and file_format in ("sif", "adjlist"):
        listed = adjacency.AdjacencyList(has_relation=file_format == "sif")
        return Recognized(listed if options.file_format else matrix.find(table, options.header) or listed)
    if may_have_header:
        take_named_header(table, options)
    if not picked and table.header is None and (layout := _by_shape(table, options)):
        return Recognized(layout)
    if may_have_header and table.header is None and not options.header and not options.skip_rows:
        doubts.refuse_counts_of_another_width(table)
    top = table.header or table.sample[0][1]
    in_doubt = may_have_header and table.header is None and take_unnamed_header(table, options)
    layout = None if picked or table.header is None else _by_header(table, options)
    if isinstance(layout, EdgeList):
        matrix.refuse_flags_as_users(table, layout.target)
    if layout:
        return Recognized(layout)
    if not picked:
        matrix.refuse_near_miss(table, top)
        matrix.refuse_two_mode(table)
        matrix.refuse_flags_as_users(table, 1)
    edges = end_columns.picked(table, options) if picked else end_columns.first_two(table, options)
    first = table.sample[0][1] if in_doubt else ()
    ends = [first[edges.source], first[edges.target]] if len(first) > max(edges.source, edges.target) else None
    return Recognized(edges, ends)


def _by_header(table: Table, options: ReadOptions) -> Layout | None:
    if is_apoc_header(table.header or ()):
        return ApocTable()
    if table.width > 3 and (square := matrix.find(table, options.header)):  # Its users may be id1, id2 and so on.
        return square
    return (
        end_columns.stated(table, options)
        or end_columns.named(table, options)
        or matrix.find(table, options.header)
        or nominations.find(table, options)
    )


def _by_shape(table: Table, options: ReadOptions) -> Layout | None:
    """Work out the layout of a table without a header of usual names."""
    if found := matrix.find(table, options.header):
        return found
    if table.typed or options.probability_column is not None:
        return None
    return (None if options.header else adjacency.find(table)) or (
        None if options.header is False else nominations.find(table, options)
    )
