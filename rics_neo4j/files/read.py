"""Read a network from whatever the user has."""

from collections.abc import Mapping
from itertools import islice
from os import PathLike, fspath
from typing import Any, NamedTuple

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.edge_dicts import read_edge_dicts
from rics_neo4j.files.graphs.gdf import read_gdf
from rics_neo4j.files.graphs.gml import read_gml
from rics_neo4j.files.graphs.json_graphs import read_json
from rics_neo4j.files.graphs.matrix_market import read_matrix
from rics_neo4j.files.graphs.pajek import read_pajek
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.graphs.ucinet import read_dl
from rics_neo4j.files.graphs.xml_graphs import read_xml_graph
from rics_neo4j.files.layouts import adjacency, doubts
from rics_neo4j.files.layouts.header import is_edge_header
from rics_neo4j.files.layouts.recognize import recognize
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source.source import Source, open_source
from rics_neo4j.files.tables.delimited import read_table
from rics_neo4j.files.tables.frames import frame_table, parquet_table
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.files.tables.workbook import Workbook
from rics_neo4j.files.users.user_sources import MAPPING_HEADER, user_table
from rics_neo4j.files.users.user_table import is_user_header, read_mapping, read_users
from rics_neo4j.model.network import Network
from rics_neo4j.model.summary import Summary, summarize
from rics_neo4j.util.errors import DataError, ParameterError, listing
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param

_GRAPH_READERS = {
    "gml": read_gml,
    "graphml": read_xml_graph,
    "gexf": read_xml_graph,
    "mtx": read_matrix,
    "pajek": read_pajek,
    "dl": read_dl,
    "gdf": read_gdf,
    "edgelist": read_edge_dicts,
}


class _Edges(NamedTuple):
    """What is left to do once the edges are read."""

    name: str
    doubtful_row: Cells | None = None
    users: Table | None = None
    """From the same file."""


def read_network(
    edges: Any, users: Any = None, options: ReadOptions | None = None, actions: Any = None
) -> tuple[Network, Summary]:
    """Read the edges and any users. With a log of `actions`, the probabilities are learned from that."""
    tables = [] if users is None else list(users) if isinstance(users, list | tuple) else [users]
    has_users = any(not _is_same_path(table, edges) for table in tables)
    collector = Collector(options or ReadOptions(), learns=actions is not None, has_users=has_users)
    if sum(isinstance(given, str) and given == "-" for given in (edges, *tables, actions)) > 1:
        raise ParameterError("Only one file can come from standard input. Give the others by path.")
    name, doubtful_row, own_users = _read_edges(edges, collector)
    tables = tables or ([own_users] if own_users else [])
    with_edges = len(collector.builder.numbers)
    listed = {user for table in tables for user in _read_users(table, collector, with_edges)}
    if not collector.builder.numbers:
        raise DataError(f"{name} has no users or edges. Check that it is the right file.")
    unlisted = [
        user_id for user_id, user in islice(collector.builder.numbers.items(), with_edges) if user not in listed
    ]
    if tables and unlisted:
        collector.warnings.append(
            f"{len(unlisted):,} user(s) have edges but are not among the users given: {listing(unlisted, 3)}."
        )
    if isolated := list(islice(collector.builder.numbers, with_edges, None)):
        collector.warnings.append(
            f"{len(isolated):,} of the users given have no edges, and are kept: {listing(isolated, 3)}."
        )
    if doubtful_row and not any(collector.builder.numbers.get(end) in listed for end in doubtful_row):
        doubts.refuse_possible_header(name, doubtful_row, collector)
    (network, tally), learning = collector.finish(), None
    if actions is not None:
        from rics_neo4j.files.actions import read_log
        from rics_neo4j.learning.learner import learn

        network, learning, reading, warnings = learn(network, read_log(actions, network.ids, collector.options))
        collector.reading += reading
        collector.warnings += warnings
    return network, summarize(network, tally, collector.rule, collector.reading, collector.warnings, learning)


def _is_same_path(one: Any, other: Any) -> bool:
    return isinstance(one, str | PathLike) and isinstance(other, str | PathLike) and fspath(one) == fspath(other)


def _read_edges(edges: Any, collector: Collector) -> _Edges:
    options = collector.options
    if hasattr(edges, "is_directed") and hasattr(edges, "nodes"):
        _refuse_through(options, "a NetworkX graph")
        collector.declare_direction(edges.is_directed())
        RawGraph("the NetworkX graph").add_networkx(edges, edges.is_directed()).deliver(collector, mirror=True)
        return _Edges("The NetworkX graph")
    if hasattr(edges, "itertuples"):
        return _read_table(frame_table(edges, "the edge frame"), collector)
    source = _open(edges, options.encoding, options.file_format)
    if source.format in _GRAPH_READERS:
        _refuse_through(options, source.name)
        with task(f"Reading {source.name}"):
            _GRAPH_READERS[source.format](source, collector)
        return _Edges(source.name)
    if source.format == "json":
        table = read_json(source, collector)
        if table is None:
            _refuse_through(options, source.name)
        return _read_table(table, collector) if table else _Edges(source.name)
    if source.format == "parquet":
        return _read_table(parquet_table(source), collector)
    if source.format == "xlsx":
        book = Workbook(source)
        table = book.edges(options.sheet, options.skip_rows, is_edge_header)
        collector.declare_direction(book.is_directed() and options.through is None)
        return _read_table(table, collector)._replace(users=book.users_beside(table))
    delimiter, skip_rows = options.delimiter, options.skip_rows
    if source.format in ("sif", "adjlist"):
        own_delimiter, comments = adjacency.conventions(source)
        delimiter, skip_rows = delimiter or own_delimiter, skip_rows or comments
    return _read_table(read_table(source, delimiter, skip_rows, is_edge_header, ids=2), collector, source.format)


def _refuse_through(options: ReadOptions, name: str) -> None:
    if options.through is not None:
        raise ParameterError(f"{param('through')} names a column of a table, and {name} is none. Leave it out.")


def _read_table(table: Table, collector: Collector, file_format: str = "csv") -> _Edges:
    collector.warnings += table.warnings
    layout, doubtful_row = recognize(table, collector.options, file_format, collector.has_users)
    with task(f"Reading {table.name}"):
        layout.read(table, collector)
    doubts.refuse_totals(table, collector)
    return _Edges(table.name, doubtful_row)


def _read_users(users: Any, collector: Collector, with_edges: int) -> set[int]:
    options = collector.options
    if isinstance(users, Mapping):
        name, listed = "The mapping", read_mapping("the mapping", users.items(), collector)
    elif isinstance(users, Table):
        name, listed = users.name, read_users(users, collector)
    elif hasattr(users, "itertuples"):
        name, listed = "The user frame", read_users(frame_table(users, "the user frame"), collector)
    else:
        source = _open(users, options.encoding, None)
        table = user_table(source, options, is_user_header)
        name = source.name
        if table.header is MAPPING_HEADER:
            listed = read_mapping(name, ((user, words) for _, (user, words) in table.rows()), collector)
        else:
            listed = read_users(table, collector)
    if with_edges and listed and min(listed) >= with_edges:
        ids = list(collector.builder.numbers)
        raise DataError(
            f"{name} has ids such as {listing([ids[min(listed)]])}, and none of them occurs in the edges, which have "
            f"{listing(ids[:with_edges], 2)}. "
            f"Pick the right column with {param('id_column')}, or check {param('users_delimiter')}."
        )
    return listed


def _open(path: Any, encoding: str | None, file_format: str | None) -> Source:
    if not isinstance(path, str | PathLike):
        raise ParameterError(
            f"Cannot import a {type(path).__name__}. Give a path, a pandas DataFrame or a NetworkX graph."
        )
    return open_source(path, encoding, file_format)
