"""GraphML and GEXF by way of NetworkX, after defusedxml has vetted them.

NetworkX refuses mixed direction, and forgets which way an undirected edge was written. So every edge
is first rewritten as a directed one.
"""

import copy
import io
import re
import warnings
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs import read_graph
from rics_neo4j.files.source import Source
from rics_neo4j.util.errors import DataError

_TITLES = {"graphml": "GraphML", "gexf": "GEXF"}
_NAMESPACES = {"graphml": "http://graphml.graphdrawing.org/xmlns", "gexf": "http://www.gexf.net/1.2draft"}
_DEFAULT_DIRECTION = {"graphml": "edgedefault", "gexf": "defaultedgetype"}


def read_xml_graph(source: Source, collector: Collector) -> None:
    import networkx as nx

    kind, title = source.format, _TITLES[source.format]
    root = _parse(source)
    graphs = root.findall("graph")
    if root.tag != kind or len(graphs) != 1:
        raise DataError(f"{source.name} is not {title} with exactly one graph. Export one graph as GraphML or GEXF.")
    collector.declare_direction(_direct_edges(graphs[0], kind, collector.options.directed))
    (_prepare_graphml if kind == "graphml" else _prepare_gexf)(graphs[0])
    root.attrib = {"xmlns": _NAMESPACES[kind], "version": "1.2"}
    document = io.BytesIO(ElementTree.tostring(root).replace(b"\r", b"&#13;"))
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.read_graphml(document, force_multigraph=True) if kind == "graphml" else nx.read_gexf(document)
    except (nx.NetworkXError, ValueError, KeyError, TypeError, AttributeError, RuntimeError) as error:
        raise DataError(
            f"{source.name} is not readable {title}: {str(error)[:200]}. Correct it, or export it again."
        ) from error
    collector.reading.append(f"{source.name}: {', '.join(source.remarks)}, {title}")
    read_graph(source.name, graph, collector)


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
                element.tag = re.sub(r"^\{[^}]*(?:graphdrawing|gexf\.net)(?![^}]*viz)[^}]*\}", "", element.tag)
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


def _direct_edges(graph: Element, kind: str, overruled: bool | None) -> bool:
    """Make every edge directed. Returns whether the file had directed ones; its other edges then go both ways."""
    default = graph.get(_DEFAULT_DIRECTION[kind], "undirected")
    edges = [(parent, edge) for parent in graph.iter() for edge in parent.findall("edge")]
    stated = [edge.attrib.pop("directed" if kind == "graphml" else "type", default) for _, edge in edges]
    one_way = [word in ("directed", "true", "1") for word in stated]
    directed = any(one_way) if edges else default == "directed"
    graph.set(_DEFAULT_DIRECTION[kind], "directed")
    for number, ((parent, edge), is_one_way) in enumerate(zip(edges, one_way, strict=True)):
        edge.set("id", f"e{number}")  # NetworkX lets parallel edges with one id overwrite each other.
        if directed and not is_one_way and overruled is not False:
            back = copy.deepcopy(edge)
            back.attrib.update(id=f"b{number}", source=edge.attrib["target"], target=edge.attrib["source"])
            parent.append(back)
    return directed


def _prepare_graphml(graph: Element) -> None:
    """Lift nested graphs, which NetworkX would pass over, into the outer one."""
    for node in list(graph.iter("node")):
        node.attrib.pop("yfiles.foldertype", None)
        for inner in node.findall("graph"):
            node.remove(inner)
            graph.extend(element for element in inner if element.tag in ("node", "edge"))


def _prepare_gexf(graph: Element) -> None:
    """Write lists with bars, as GEXF 1.2 does; and where some edges state a weight, give the rest GEXF's default."""
    lists = {
        attribute.get("id") for attribute in graph.iter("attribute") if attribute.get("type", "").startswith("list")
    }
    for attribute in graph.iter("attribute"):
        if attribute.get("type") not in ("integer", "long", "float", "double"):
            attribute.set("type", "string")
    for value in graph.iter("attvalue"):
        text = value.get("value", "")
        if value.get("for") in lists and re.fullmatch(r"\[[^\"']*\]", text):
            value.set("value", text[1:-1].replace(",", "|"))
    if any("weight" in edge.attrib for edge in graph.iter("edge")):
        for edge in graph.iter("edge"):
            edge.attrib.setdefault("weight", "1")
