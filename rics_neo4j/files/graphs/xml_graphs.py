"""GraphML and GEXF by way of NetworkX, after defusedxml has vetted them.

NetworkX refuses mixed direction, and forgets which way an undirected edge was written. So every edge is first
rewritten as a directed one. It also refuses attributes that it cannot convert, so those become text.
"""

import io
import json
import re
import warnings
from collections import Counter, defaultdict
from contextlib import suppress
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.source.source import Source
from rics_neo4j.model.keywords import bracketed_items
from rics_neo4j.util.errors import DataError, listing

_TITLES = {"graphml": "GraphML", "gexf": "GEXF"}
_NAMESPACES = {"graphml": "http://graphml.graphdrawing.org/xmlns", "gexf": "http://www.gexf.net/1.2draft"}
_ONE_WAY = ("directed", "dir", "true", "1")
_DEFAULT_DIRECTION = {"graphml": "edgedefault", "gexf": "defaultedgetype"}


def read_xml_graph(source: Source, collector: Collector) -> None:
    import networkx as nx

    kind, title = source.format, _TITLES[source.format]
    root = _parse(source)
    graphs = root.findall("graph")
    if root.tag != kind or len(graphs) != 1:
        raise DataError(f"{source.name} is not {title} with exactly one graph. Export one graph as GraphML or GEXF.")
    directed, two_way = _direct_edges(graphs[0], kind)
    groups = _prepare_graphml(root, graphs[0]) if kind == "graphml" else _prepare_gexf(graphs[0], collector)
    root.attrib = {"xmlns": _NAMESPACES[kind], "version": "1.2"}
    document = io.BytesIO(ElementTree.tostring(root).replace(b"\r", b"&#13;"))
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.read_graphml(document, force_multigraph=True) if kind == "graphml" else nx.read_gexf(document)
    except (
        nx.NetworkXError,
        SyntaxError,
        ValueError,
        KeyError,
        OverflowError,
        TypeError,
        AttributeError,
        RuntimeError,
    ) as error:
        raise DataError(
            f"{source.name} is not readable {title}: {str(error)[:200]}. Correct it, or export it again."
        ) from error
    raw_graph = RawGraph(source.name, decimal=".").add_networkx(graph, one_way=True)
    numbers = (
        [key for *_, key in graph.edges(keys=True)]
        if kind == "graphml"
        else [e.attributes["id"] for e in raw_graph.edges]
    )
    raw_graph.edges = [
        edge._replace(one_way=n not in two_way) for edge, n in zip(raw_graph.edges, numbers, strict=True)
    ]
    collector.declare_direction(directed)
    collector.reading.append(source.described_as(title))
    raw_graph.leave_out_groups(groups, collector)
    raw_graph.deliver(collector)


def _parse(source: Source) -> Element:
    """The document without the format's own namespace, of which tools write several versions."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    text = re.sub(r"^<\?xml[^>]*\?>", "", source.text().lstrip())
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text), ("start", "end")):
            depth += 1 if event == "start" else -1
            limits.check_nesting(source.name, depth)
            if event == "end":
                element.tag = re.sub(
                    r"^\{[^}]*(?:graphdrawing|gexf\.net|gephi\.org)(?![^}]*viz)[^}]*\}", "", element.tag
                )
    except DefusedXmlException as error:
        raise DataError(
            f"{source.name} declares XML entities, which are not read. Export it again without a DOCTYPE."
        ) from error
    except ElementTree.ParseError as error:
        raise DataError(f"{source.name} is not well-formed XML: {error}. Correct it, or export it again.") from error
    root: Element = element
    for edge in root.iter("edge"):
        if not edge.get("source") or not edge.get("target"):
            raise DataError(f"{source.name} has an edge without a source or target. Correct it, or export it again.")
    if not all(node.get("id") for node in root.iter("node")):
        raise DataError(f"{source.name} has a node without an id. Correct it, or export it again.")
    return root


def _direct_edges(graph: Element, kind: str) -> tuple[bool, set[str]]:
    """Make every edge directed. Returns the file's default, and the new ids of the edges that were not."""
    default = graph.get(_DEFAULT_DIRECTION[kind], "undirected")
    graph.set(_DEFAULT_DIRECTION[kind], "directed")
    two_way = set()
    for number, edge in enumerate(graph.iter("edge")):
        edge.set("id", f"e{number}")  # NetworkX lets parallel edges with one id overwrite each other.
        if edge.attrib.pop("directed" if kind == "graphml" else "type", default) not in _ONE_WAY:
            two_way.add(f"e{number}")
    return default in _ONE_WAY, two_way


def _prepare_graphml(root: Element, graph: Element) -> set[str]:
    """Lift nested graphs, which NetworkX would pass over, into the outer one. Returns the nodes that only group."""
    _mend_keys(root)
    ends = {edge.get(end) for edge in graph.iter("edge") for end in ("source", "target")}
    groups = set()
    for node in list(graph.iter("node")):
        drawn_as_group = node.attrib.pop("yfiles.foldertype", None)
        for inner in node.findall("graph"):
            if drawn_as_group or node.get("id") not in ends:
                groups.add(node.attrib["id"])
            node.remove(inner)
            graph.extend(element for element in inner if element.tag in ("node", "edge"))
    return groups


def _mend_keys(root: Element) -> None:
    texts: defaultdict[str, set[str | None]] = defaultdict(set)
    for data in root.iter("data"):
        texts[data.attrib.setdefault("key", "")].add(data.text)
    declared = {key.attrib.setdefault("id", "") for key in root.findall("key")}
    root.extend(Element("key", id=name) for name in texts if name not in declared)
    for key in root.findall("key"):
        key.attrib.setdefault("attr.name", key.attrib["id"])
        key[:] = [default for default in key.findall("default") if default.text]
        values = texts[key.attrib["id"]] | {default.text for default in key}
        key.set("attr.type", _usable_type(key.get("attr.type"), values))


def _prepare_gexf(graph: Element, collector: Collector) -> set[str]:
    """Leave out time and looks, and write bracketed lists as JSON. GEXF has no groups to return."""
    for element in (*graph.iter("node"), *graph.iter("edge")):
        first, *others = element.findall("attvalues") or [Element("")]
        for block in others:  # NetworkX reads only the first.
            first.extend(block)
            element.remove(block)
        for value in first:
            value.attrib.setdefault("for", value.get("id", ""))  # GEXF 1.0 says id.
    _keep_last_values(graph, collector)
    for element in graph.iter():
        element[:] = [child for child in element if child.tag not in ("spells", "slices") and "viz" not in child.tag]
        for name in ("start", "end", "mode", "timeformat"):
            element.attrib.pop(name, None)
    values = defaultdict(list)
    for value in graph.iter("attvalue"):
        values[value.get("for")].append(value)
    for attribute in graph.iter("attribute"):
        own = values[attribute.get("id", "")]
        for value in own if attribute.get("type", "").startswith("list") else ():
            if (text := value.get("value", "")).startswith("[") and text.endswith("]"):
                value.set("value", json.dumps(bracketed_items(text)))
        attribute[:] = [default for default in attribute.findall("default") if default.text]
        texts = {value.get("value") for value in own} | {default.text for default in attribute}
        attribute.set("type", _usable_type(attribute.get("type"), texts))
    if any("weight" in edge.attrib for edge in graph.iter("edge")):
        for edge in graph.iter("edge"):
            if not any(value.get("for") == "weight" for value in edge.iter("attvalue")):
                edge.attrib.setdefault("weight", "1")
    return set()


def _keep_last_values(graph: Element, collector: Collector) -> None:
    """Keep the last value of each attribute that has several.

    NetworkX lets each value of an attribute overwrite the one before, and an edge's own weight overwrite those.
    """
    titles = {
        (block.get("class"), one.get("id")): one.get("title") for block in graph.iter("attributes") for one in block
    }
    changing: Counter[str] = Counter()
    for element in (*graph.iter("node"), *graph.iter("edge")):
        stated = {(value.get("for"), value.get("value")) for value in element.findall("attvalues/attvalue")}
        for key, count in Counter(key for key, _ in stated).items():
            if count > 1:
                changing[f"{element.tag}(s) have a {listing([titles.get((element.tag, key)) or key])}"] += 1
                element.attrib.pop("weight" if key == "weight" else "", None)
    collector.warnings += [
        f"{count:,} {what} that changes over time. The last value listed was taken." for what, count in changing.items()
    ]


def _usable_type(declared: str | None, texts: set[str | None]) -> str:
    convert = {"int": int, "integer": int, "long": int, "float": float, "double": float}.get(declared or "")
    if convert and declared:
        with suppress(ValueError):
            for text in filter(None, texts):
                convert(text)
            return declared if "" not in texts else "string"
    return "string"
