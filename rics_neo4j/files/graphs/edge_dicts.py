"""NetworkX's default edge list: two ids, and the edge's attributes as a Python dict."""

import ast
import re

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.source.source import Source
from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import param

_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")


def read_edge_dicts(source: Source, collector: Collector) -> None:
    """Read an edge list whose lines end in a dict of attributes.

    NetworkX's own reader cuts ids at a #, and silently passes over a line that is too short.
    """
    raw_graph = RawGraph(source.name, decimal=".")
    for line, text in source.numbered_lines():
        front, brace, rest = text.partition("{")
        if text.startswith("#") and not brace:
            continue
        ends = front[:-1].split(front[-1:] or " ")
        if len(ends) != 2 or not brace:
            raise source.error(
                line,
                f"{listing([text])} is not two ids and a dict. If ids hold blanks, write it again with delimiter=','. "
                f"If it is a table, add {param('file_format', 'csv')}",
            )
        try:
            attributes = {} if rest == "}" else ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", brace + rest))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            attributes = None
        if not isinstance(attributes, dict):
            raise source.error(line, f"{listing([brace + rest])} is not a dict of plain values. Correct it")
        raw_graph.add_edge(ends[0].strip(), ends[1].strip(), attributes, one_way=False)
    collector.reading.append(source.described_as("NetworkX's edge list"))
    raw_graph.deliver(collector)
