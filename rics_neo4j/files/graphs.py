"""NetworkX graphs, and GML by way of NetworkX."""

import re
from collections.abc import Iterable
from typing import Any

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector, Unusable, split_keywords
from rics_neo4j.files.source import Source
from rics_neo4j.files.table import columns_for, text_of
from rics_neo4j.model.keywords import guess_separator
from rics_neo4j.util.errors import DataError, listing, near_matches
from rics_neo4j.util.spelling import param

# How NetworkX writes short lists to GML.
_LIST_MARKERS = ("_networkx_list_start", "()")
_GML_PIECE = re.compile(r'"[^"]*"|#[^\n]*|[\[\]]|\b(?:directed|multigraph|key)\s+[^\s\[\]"]+|(?<![\w.])\d+[eE][+-]?\d+')


def read_graph(name: str, graph: Any, collector: Collector, ids: dict[Any, str] | None = None) -> None:
    """Read a graph's nodes and edges. The caller declares the direction; `ids` replaces the nodes' own."""
    options = collector.options
    nodes = [(node, {**graph.graph.get("node_default", {}), **data}) for node, data in graph.nodes(data=True)]
    attributes = list(dict.fromkeys(key for _, data in nodes for key in data))
    id_key = next(iter(_choose(name, "node", attributes, [options.id_column], None)), None)
    name_key = next(iter(_choose(name, "node", attributes, [options.name_column], "name")), None)
    keyword_keys = _choose(name, "node", attributes, options.keyword_columns, "keywords")
    texts = [
        data[key]
        for _, data in nodes
        for key in keyword_keys
        if isinstance(data.get(key), str) and data[key][:1] != "["
    ]
    separator = options.keywords_separator or guess_separator(texts)
    users: dict[Any, int] = {}
    for node, data in nodes:
        user_id = text_of(data.get(id_key)) if id_key else ids[node] if ids else text_of(node)
        try:
            if user_id in collector.builder.numbers:
                raise Unusable(f"another node also has the id {listing([user_id])}. Give each its own")
            users[node] = collector.user(user_id)
            words = [
                word
                for key in keyword_keys
                for word in split_keywords(data.get(key), separator)
                if word not in _LIST_MARKERS
            ]
            shown = text_of(data.get(name_key))
            collector.describe(users[node], "" if ids and shown == user_id else shown, words)
        except Unusable as error:
            raise DataError(f"{name}, node {listing([node])}: {error}.") from None
    value_key = _read_edges(name, graph, users, collector)
    used = {"ids": [id_key], "names": [name_key], "keywords": keyword_keys, "values": [value_key]}
    parts = [f"{role} from {listing(keys)}" for role, keys in used.items() if any(keys)]
    if unused := [key for key in attributes if key not in (id_key, name_key, *keyword_keys)]:
        parts.append(f"node attributes not used: {listing(unused)} (see {param('keyword_columns')})")
    collector.reading.append(f"{name}: {'; '.join(parts) or 'no attributes'}")


def _read_edges(name: str, graph: Any, users: dict[Any, int], collector: Collector) -> Any:
    """Returns the attribute that holds the values, if any does."""
    defaults = graph.graph.get("edge_default", {})
    attributes = list(dict.fromkeys([*defaults, *(key for _, _, data in graph.edges(data=True) for key in data)]))
    key = next(iter(_choose(name, "edge", attributes, [collector.options.probability_column], "probability")), None)
    edges = (
        graph.edges(data=key, default=defaults.get(key))
        if key is not None
        else ((u, v, None) for u, v in graph.edges())
    )
    if key is not None:
        collector.declare_values(value for _, _, value in edges)
    for u, v, value in edges:
        try:
            weight = collector.weight(value)
        except Unusable as error:
            raise DataError(f"{name}, edge from {listing([u])} to {listing([v])}: {error}.") from None
        collector.builder.edge(users[u], users[v], weight)
        if collector.directed and not graph.is_directed():
            collector.builder.edge(users[v], users[u], weight)
    return key


def _choose(name: str, kind: str, attributes: list[Any], given: Iterable[Any], role: str | None) -> list[Any]:
    wanted = [str(key) for key in given if key is not None]
    for key in wanted:
        if key not in attributes:
            hint = near_matches(key, map(str, attributes))
            raise DataError(
                f"{name} has no {kind} attribute {listing([key])}.{hint} Choose from: "
                f"{listing(attributes, 20) or 'none'}."
            )
    return wanted or [attributes[column] for column in (columns_for(role, attributes) if role else ())]


def read_gml(source: Source, collector: Collector) -> None:
    import networkx as nx

    text, directed = _lenient_gml(source)
    try:
        graph = nx.parse_gml(text.split("\n"), label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, IndexError) as error:
        raise DataError(
            f"{source.name} is not readable GML: {str(error)[:200]}. Correct it, or export it again."
        ) from error
    collector.declare_direction(directed)
    labels = {node: text_of(label) for node, label in graph.nodes(data="label")}
    by_label = all(labels.values()) and len(set(labels.values())) == len(labels)
    ids = "ids from the labels" if by_label else "labels are missing or repeated, so ids are the nodes' numbers"
    collector.reading.append(f"{source.name}: {', '.join(source.remarks)}, GML, {ids}")
    read_graph(source.name, graph, collector, labels if by_label else None)


def _lenient_gml(source: Source) -> tuple[str, bool]:
    """The text as a directed multigraph, so that NetworkX keeps every edge as written; and the file's own direction.

    Also mends what NetworkX would refuse or misread: strings that span lines, and numbers such as 1e-05.
    """
    depth, directed = 0, False

    def mend(piece: re.Match[str]) -> str:
        nonlocal depth, directed
        text = piece[0]
        depth += (text == "[") - (text == "]")
        limits.check_nesting(source.name, depth)
        if text == "[" and depth == 1:
            return "[ directed 1 multigraph 1 "
        if text[0] == '"':
            return text.replace("\n", " ")
        if text[0].isdigit():
            return re.sub("[eE]", ".0e", text)
        if text.startswith("directed") and depth == 1:
            directed = text.split()[1] != "0"
        return text if text in "[]" else ""

    return _GML_PIECE.sub(mend, re.sub(r"\r\n?", "\n", source.text())), directed
