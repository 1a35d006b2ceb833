"""A graph as a file lists it, with attributes on its nodes and edges. Every graph format is read by way of one."""

from collections.abc import Iterable
from typing import Any, NamedTuple, Self

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.model.direction import direction_notes
from rics_neo4j.model.ids import text_of
from rics_neo4j.model.keywords import guess_separator, split_keywords
from rics_neo4j.util.errors import DataError, Unusable, listing, near_matches
from rics_neo4j.util.spelling import param

Attributes = dict[Any, Any]

_LIST_MARKERS = ("_networkx_list_start", "()")
"""How NetworkX writes short lists to GML."""


class Edge(NamedTuple):
    source: Any
    target: Any
    attributes: Attributes
    one_way: bool


class RawGraph:
    def __init__(self, name: str, decimal: str | None = None) -> None:
        self.name, self.decimal = name, decimal
        self.nodes: dict[Any, Attributes] = {}
        self.edges: list[Edge] = []
        self.ids: dict[Any, str] = {}
        """In place of the nodes' own."""

    def add_node(self, node: Any, attributes: Attributes) -> None:
        self.nodes.setdefault(node, {}).update(attributes)

    def add_edge(self, source: Any, target: Any, attributes: Attributes, one_way: bool) -> None:
        self.nodes.setdefault(source, {})
        self.nodes.setdefault(target, {})
        self.edges.append(Edge(source, target, attributes, one_way))

    def add_networkx(self, graph: Any, one_way: bool) -> Self:
        node_default, edge_default = (graph.graph.get(f"{kind}_default", {}) for kind in ("node", "edge"))
        self.nodes = {node: {**node_default, **data} for node, data in graph.nodes(data=True)}
        self.edges = [
            Edge(u, v, {**edge_default, **data} if edge_default else data, one_way)
            for u, v, data in graph.edges(data=True)
        ]
        return self

    def take_labels_as_ids(self) -> str:
        """Use the nodes' labels as ids, if every node has one of its own. Returns what was done, for the summary."""
        labels = {node: text_of(attributes.get("label")) for node, attributes in self.nodes.items()}
        if not all(labels.values()) or len(set(labels.values())) < len(labels):
            return "labels are missing or repeated, so ids are the nodes' numbers"
        self.ids = labels
        return "ids from the labels"

    def leave_out_groups(self, groups: set[Any], collector: Collector) -> None:
        """Leave out a drawing's boxes around users, which are not users."""
        self.nodes = {node: attributes for node, attributes in self.nodes.items() if node not in groups}
        kept = [edge for edge in self.edges if edge.source not in groups and edge.target not in groups]
        if groups:
            collector.reading.append(f"{self.name}: {len(groups):,} group(s) of nodes are not users")
        if len(kept) < len(self.edges):
            collector.warnings.append(
                f"{len(self.edges) - len(kept):,} edge(s) end at a group, and were left out. Draw them between users."
            )
        self.edges = kept

    def deliver(self, collector: Collector, mirror: bool = False) -> None:
        """Hand the nodes and edges to the collector.

        Among one-way edges, another goes both ways. With `mirror`, that holds if only the user says "directed".
        """
        any_one_way = any(edge.one_way for edge in self.edges)
        if self.edges:
            collector.declare_direction(any_one_way)
        users, used, unused = self._deliver_nodes(collector)
        used["values"] = self._deliver_edges(collector, users, collector.directed and (any_one_way or mirror))
        parts = [f"{role} from {listing(keys)}" for role, keys in used.items() if keys]
        if unused:
            parts.append(f"node attributes not used: {listing(unused)} (see {param('keyword_columns')})")
        collector.reading.append(f"{self.name}: {'; '.join(parts) or 'no attributes'}")
        if any_one_way and not collector.options.reverse:
            types = {text_of(edge.attributes.get("type") or edge.attributes.get("label")) for edge in self.edges[:5000]}
            collector.warnings += direction_notes(types)

    def _deliver_nodes(self, collector: Collector) -> tuple[dict[Any, int], dict[str, list[Any]], list[Any]]:
        """Hand over the nodes. Returns the users by node, the attributes used for each role, and the others."""
        options, keys = collector.options, _keys(self.nodes.values())
        id_keys = self._choose("node", keys, [options.id_column], None)[:1]
        name_keys = self._choose("node", keys, [options.name_column], "name")[:1]
        keyword_keys = self._choose("node", keys, options.keyword_columns, "keywords")
        if len(keyword_keys) > 1 and not options.keyword_columns and self._has_neo4j_labels():
            keyword_keys.remove("labels")
        cells = (attributes.get(key) for attributes in self.nodes.values() for key in keyword_keys)
        separator = options.keywords_separator or (
            ":" if keyword_keys == ["labels"] and self._has_neo4j_labels() else guess_separator(cells)
        )
        users: dict[Any, int] = {}
        for node, attributes in self.nodes.items():
            user_id = text_of(attributes.get(id_keys[0])) if id_keys else self.ids.get(node, text_of(node))
            try:
                if user_id in collector.builder.numbers:
                    raise Unusable(f"another node also has the id {listing([user_id])}. Give each its own")
                users[node] = collector.user(user_id)
                words = (word for key in keyword_keys for word in split_keywords(attributes.get(key), separator))
                name = text_of(attributes.get(name_keys[0])) if name_keys else ""
                name = "" if self.ids and name == user_id else name
                collector.describe(users[node], name, [word for word in words if word not in _LIST_MARKERS])
            except Unusable as error:
                raise DataError(f"{self.name}, node {listing([node])}: {error}.") from None
        unused = [key for key in keys if key not in (*id_keys, *name_keys, *keyword_keys)]
        return users, {"ids": id_keys, "names": name_keys, "keywords": keyword_keys}, unused

    def _has_neo4j_labels(self) -> bool:
        """Whether the nodes have Neo4j's labels. APOC writes them as :Person:Nurse."""
        return any(text_of(attributes.get("labels")).startswith(":") for attributes in self.nodes.values())

    def _deliver_edges(self, collector: Collector, users: dict[Any, int], mirror: bool) -> list[Any]:
        """Hand over the edges. Returns the attribute that holds the values, if any does."""
        keys = _keys(edge.attributes for edge in self.edges)
        chosen = self._choose("edge", keys, [collector.options.probability_column], "probability")[:1]
        if chosen:
            collector.declare_values((edge.attributes.get(chosen[0]) for edge in self.edges), chosen[0], self.decimal)
        relation = self._choose("edge", keys, (), "relation")[:1]
        for u, v, attributes, one_way in self.edges:
            if relation and not collector.relations.keeps(text_of(attributes.get(relation[0]))):
                continue
            try:
                weight = collector.weight(attributes.get(chosen[0]) if chosen else None)
            except Unusable as error:
                raise DataError(f"{self.name}, edge from {listing([u])} to {listing([v])}: {error}.") from None
            if weight is not None:
                collector.builder.edge(users[u], users[v], weight)
                if mirror and not one_way:
                    collector.builder.edge(users[v], users[u], weight)
        return chosen

    def _choose(self, kind: str, keys: list[Any], given: Iterable[Any], role: str | None) -> list[Any]:
        wanted = [str(key) for key in given if key is not None]
        for key in wanted:
            if key not in keys:
                raise DataError(
                    f"{self.name} has no {kind} attribute {listing([key])}.{near_matches(key, map(str, keys))} "
                    f"Choose from: {listing(keys, 20) or 'none'}."
                )
        return wanted or [keys[column] for column in (columns_for(role, keys) if role else ())]

    def default_weights(self) -> None:
        """Give the weight 1 to edges without one, where others state theirs."""
        if any("weight" in edge.attributes for edge in self.edges):
            for edge in self.edges:
                edge.attributes.setdefault("weight", 1)


def _keys(all_attributes: Iterable[Attributes]) -> list[Any]:
    return list(dict.fromkeys(key for attributes in all_attributes for key in attributes))
