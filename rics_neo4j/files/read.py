"""Read a network from whatever the user has."""

from collections.abc import Mapping
from itertools import islice
from os import PathLike
from typing import Any

import numpy as np

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.delimited import read_table
from rics_neo4j.files.edge_table import is_edge_header, read_edges
from rics_neo4j.files.frames import frame_table, parquet_table
from rics_neo4j.files.graphs import read_gml, read_graph
from rics_neo4j.files.matrix_market import read_matrix
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source import Source, open_source
from rics_neo4j.files.table import Cells
from rics_neo4j.files.user_sources import MAPPING_HEADER, user_table
from rics_neo4j.files.user_table import is_user_header, read_mapping, read_users
from rics_neo4j.files.xml_graphs import read_xml_graph
from rics_neo4j.model.network import Network
from rics_neo4j.model.summary import Summary
from rics_neo4j.util.checks import check_keys
from rics_neo4j.util.errors import DataError, ParameterError, listing
from rics_neo4j.util.spelling import param

_GRAPH_READERS = {"gml": read_gml, "graphml": read_xml_graph, "gexf": read_xml_graph, "mtx": read_matrix}


def read_network(edges: Any, users: Any, options: Mapping[str, Any]) -> tuple[Network, Summary]:
    collector = Collector(ReadOptions(**check_keys("An import", options, ReadOptions)))
    tables = [] if users is None else list(users) if isinstance(users, list | tuple) else [users]
    if sum(isinstance(given, str) and given == "-" for given in (edges, *tables)) > 1:
        raise ParameterError("Only one file can come from standard input. Give the others by path.")
    name, doubtful_row = _read_edges(edges, collector)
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
        _refuse_possible_header(name, doubtful_row, collector)
    return collector.finish()


def _read_edges(edges: Any, collector: Collector) -> tuple[str, Cells | None]:
    options = collector.options
    if hasattr(edges, "is_directed") and hasattr(edges, "nodes"):
        collector.declare_direction(edges.is_directed())
        read_graph("the NetworkX graph", edges, collector)
        return "The NetworkX graph", None
    if hasattr(edges, "itertuples"):
        table = frame_table(edges, "the edge frame")
    else:
        source = _open(edges, options.encoding, options.file_format)
        if source.format in _GRAPH_READERS:
            _GRAPH_READERS[source.format](source, collector)
            return source.name, None
        if source.format == "json":
            raise DataError(
                f"{source.name} is JSON, which is read only for keywords ({param('users')}). "
                "Give the edges as CSV or GraphML."
            )
        if source.format == "parquet":
            table = parquet_table(source)
        else:
            table = read_table(source, options.delimiter, options.skip_rows, is_edge_header, ids=2)
    return table.name, read_edges(table, collector)


def _read_users(users: Any, collector: Collector, with_edges: int) -> set[int]:
    options = collector.options
    if isinstance(users, Mapping):
        name, listed = "The mapping", read_mapping("the mapping", users.items(), collector)
    elif hasattr(users, "itertuples"):
        name, listed = "The user frame", read_users(frame_table(users, "the user frame"), collector)
    else:
        source = _open(users, options.encoding, None)
        table = user_table(source, options.users_delimiter, options.users_skip_rows, is_user_header)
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


def _refuse_possible_header(name: str, ends: Cells, collector: Collector) -> None:
    """A first row of two words that occur nowhere else is a header, unless such lone pairs are usual here."""
    sources, targets = collector.builder.rows()
    mentions = np.bincount(np.concatenate([sources, targets]))
    lone = (mentions[sources] == 1) & (mentions[targets] == 1)
    if lone[0] and len(lone) > 1 and lone[1:].mean() < 0.2:
        raise DataError(
            f"{name}: the first row, {listing(ends)}, may be a header or an edge between two users who have no others. "
            f"Say which with {param('header', True)} or {param('header', False)}."
        )
