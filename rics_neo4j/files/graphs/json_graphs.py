"""Graphs in JSON: node-link as NetworkX, D3 and Cytoscape write it; APOC's export; and neighbors by id."""

from collections.abc import Iterable
from typing import Any

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.graphs.words import whole_number
from rics_neo4j.files.source.json_values import parse_json
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.table import Table, records_table
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.spelling import param

Record = dict[str, Any]


def read_json(source: Source, collector: Collector) -> Table | None:
    """Read a graph in JSON. A plain list of edges is returned as a table. Anything else is read here."""
    parsed = parse_json(source)
    if isinstance(parsed, dict) and _is_apoc([parsed]):
        parsed = [parsed]
    if isinstance(parsed, list) and not _is_apoc(parsed):
        if all(isinstance(item, list) for item in parsed):
            return Table(source.name, enumerate(filter(None, parsed), 1), unit="entry", remarks=["JSON"], typed=True)
        if all(isinstance(item, dict) for item in parsed):
            return records_table(source.name, parsed, "JSON")
    raw_graph = RawGraph(source.name, decimal=".")
    try:
        collector.reading.append(source.described_as(_add_all(parsed, raw_graph)))
    except Unusable as error:
        raise DataError(f"{source.name}: {error}.") from None
    raw_graph.deliver(collector)
    return None


def _add_all(parsed: Any, raw_graph: RawGraph) -> str:
    """Add the file's nodes and edges to the graph. Returns the kind of file."""
    if isinstance(parsed, dict) and "rels" in parsed:
        parts = (parsed.get(key) or [] for key in ("nodes", "rels"))
        parsed = [item for part in parts for item in _records(list(part.values()) if isinstance(part, dict) else part)]
    if isinstance(parsed, list) and _is_apoc(parsed):
        _apoc(parsed, raw_graph)
        return "APOC's JSON export"
    if isinstance(parsed, dict):
        wrapped: Record = next((parsed[key] for key in ("elements", "graph") if _has_links(parsed.get(key))), {})
        if _has_links(graph := parsed | wrapped):
            _node_link(graph, raw_graph)
            return "node-link JSON"
        if _are_neighbors(parsed):
            for user, neighbors in parsed.items():
                raw_graph.add_node(user, {})
                for other in neighbors:
                    value = neighbors[other] if isinstance(neighbors, dict) else {}
                    raw_graph.add_edge(
                        user, other, value if isinstance(value, dict) else {"weight": value}, one_way=False
                    )
            return "JSON, neighbors by id"
    raise Unusable(f'this JSON has no "links" or "edges". If it lists users or keywords, give it as {param("users")}')


def _has_links(graph: object) -> bool:
    return isinstance(graph, dict) and any(isinstance(graph.get(key), list) for key in ("links", "edges", "adjacency"))


def _node_link(graph: Record, raw_graph: RawGraph) -> None:
    options = graph.get("options")
    directed = graph.get("directed") is True or (isinstance(options, dict) and options.get("type") == "directed")
    listed = graph.get("nodes") or []
    if isinstance(listed, dict):
        listed = [{"id": key} | (own if isinstance(own, dict) else {}) for key, own in listed.items()]
    nodes = [_flat(node) for node in _records([{"id": n} if isinstance(n, str) else n for n in _list(listed)])]
    key = next((key for key in ("id", "key", "name", "label") if all(key in node for node in nodes)), None)
    ids = [_id(node[key]) if key else str(place) for place, node in enumerate(nodes)]
    if len(set(ids)) < len(ids):
        if key == "id":
            raise Unusable("two nodes have the same id. Give each its own")
        ids = list(map(str, range(len(nodes))))
    for user, node in zip(ids, nodes, strict=True):
        raw_graph.add_node(user, {name: value for name, value in node.items() if name != key or value != user})
    links = [_flat(link) for link in _records(graph.get("links") or graph.get("edges") or [])]
    for user, row in zip(ids, _list(graph.get("adjacency") or []), strict=False):
        links += [{**link, "source": user, "target": link.get("id")} for link in _records(row)]
    pairs = [(_id(link.get("source", link.get("from"))), _id(link.get("target", link.get("to")))) for link in links]
    places = _places(ids, [end for pair in pairs for end in pair])
    for (source, target), link in zip(pairs, links, strict=True):
        one_way = link["directed"] is True if "directed" in link else directed
        raw_graph.add_edge(places.get(source, source), places.get(target, target), link, one_way)


def _places(ids: list[str], ends: list[str]) -> dict[str, str]:
    """The nodes' ids by their places, if the edges use those. D3 may name an end by its place in the list of nodes."""
    numbers = [whole_number(end) for end in set(ends)]
    if set(ends) <= set(ids) or any(number is None or number >= len(ids) for number in numbers):
        return {}
    return {str(place): user for place, user in enumerate(ids)}


def _is_apoc(items: list[Any]) -> bool:
    kinds = (item.get("type") if isinstance(item, dict) and "id" in item else None for item in items)
    return bool(items) and all(kind in ("node", "relationship") for kind in kinds)


def _apoc(items: list[Record], raw_graph: RawGraph) -> None:
    def add_node(node: Record) -> str:
        labels = "".join(f":{label}" for label in _list(node.get("labels", [])))
        raw_graph.add_node(_id(node), ({"labels": labels} if labels else {}) | _properties(node))
        return _id(node)

    for item in items:
        if item["type"] == "node":
            add_node(item)
        else:
            start, end = map(add_node, _records([item.get("start"), item.get("end")]))
            raw_graph.add_edge(start, end, {"type": item.get("label")} | _properties(item), one_way=True)


def _are_neighbors(parsed: Record) -> bool:
    """Whether a mapping of lists is an adjacency list. Keywords by id have the same shape, but are not ids."""
    if not all(isinstance(own, list | dict) for own in parsed.values()):
        return False
    named = [other for own in parsed.values() for other in own]
    return all(isinstance(other, str) for other in named) and 2 * sum(other in parsed for other in named) > len(named)


def _list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise Unusable(f"{listing([value])} stands where a list should. Correct it, or export it again")
    return value


def _records(items: object) -> Iterable[Record]:
    for item in _list(items):
        if not isinstance(item, dict):
            raise Unusable(f"{listing([item])} is not a node or a link. Correct it, or export it again")
        yield item


def _flat(record: Record) -> Record:
    """A record with its nested attributes lifted.

    Cytoscape keeps the attributes under "data", and other tools under other names.
    """
    inner = (record.pop(key) for key in ("data", "attributes", "metadata") if isinstance(record.get(key), dict))
    return {key: value for part in inner for key, value in part.items()} | record


def _properties(item: Record) -> Record:
    return own if isinstance(own := item.get("properties"), dict) else {}


def _id(value: object) -> str:
    value = value.get("id", value.get("name")) if isinstance(value, dict) else value
    if not isinstance(value, str):
        raise Unusable(f"{listing([value])} stands where the id of a node, a source or a target should. Correct it")
    return value
