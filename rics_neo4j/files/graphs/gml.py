"""GML, by way of NetworkX."""

import re

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.source.source import Source
from rics_neo4j.util.errors import DataError

_PIECE = re.compile(r'"[^"]*"|#[^\n]*|[\[\]]|\b(?:directed|multigraph|key)\s+[^\s\[\]"]+|(?<![\w.])\d+[eE][+-]?\d+')
_ONE_WAY = "oneWayEdge"


def read_gml(source: Source, collector: Collector) -> None:
    import networkx as nx

    text, directed = _lenient(source)
    try:
        graph = nx.parse_gml(text.split("\n"), label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, IndexError, OverflowError) as error:
        raise DataError(
            f"{source.name} is not readable GML: {str(error)[:200]}. Correct it, or export it again."
        ) from error
    raw_graph = RawGraph(source.name).add_networkx(graph, directed)
    raw_graph.edges = [edge._replace(one_way=bool(edge.attributes.pop(_ONE_WAY, directed))) for edge in raw_graph.edges]
    raw_graph.leave_out_groups({node for node, own in raw_graph.nodes.items() if own.get("isGroup")}, collector)
    collector.declare_direction(directed)
    collector.reading.append(source.described_as(f"GML, {raw_graph.take_labels_as_ids()}"))
    raw_graph.deliver(collector)


def _lenient(source: Source) -> tuple[str, bool]:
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
        if text.startswith("directed"):
            one_way = text.split()[1] != "0"
            if depth > 1:  # Gephi says it on each edge.
                return f"{_ONE_WAY} {one_way:d}"
            directed = one_way
        return text if text in "[]" else ""

    return _PIECE.sub(mend, re.sub(r"\r\n?", "\n", source.text())), directed
