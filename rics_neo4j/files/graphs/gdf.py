"""GDF, from GUESS and Gephi: a table of nodes and a table of edges, each under a line that defines its columns."""

import re
from collections.abc import Iterator

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.source.source import Source

_DEFINITION = re.compile(r"(node|edge)def\s*>(.*)", re.I)
_DOUBLE_QUOTED = re.compile(r'\s*"((?:[^"]|"")*+)"\s*(?:,|$)')
_SINGLE_QUOTE = re.compile(r"\s*'")
_CLOSING = re.compile(r"'\s*(?:,|$)")
_DEFAULT = re.compile(r"\sdefault\s+(.*)", re.I)


def read_gdf(source: Source, collector: Collector) -> None:
    raw_graph, kind = RawGraph(source.name, decimal="."), ""
    names: list[str] = []
    defaults: dict[str, str] = {}
    for line, text in source.numbered_lines():
        if definition := _DEFINITION.match(text):
            kind, columns = definition[1].lower(), re.sub(r"\([^()]*\)", "", definition[2]).split(",")
            if len(columns) > limits.COLUMNS:
                raise source.error(line, f"more than {limits.COLUMNS:,} columns are defined. Check the file")
            names = [(column.split() or [""])[0].strip("'\"") for column in columns]
            found = zip(names, map(_DEFAULT.search, columns), strict=True)
            defaults = {name: default[1].strip(" '\"") for name, default in found if default}
            continue
        cells = list(_cells(text))
        ends = 1 if kind == "node" else 2
        if not kind or any(cells[len(names) :]) or len(cells) < ends:
            raise source.error(
                line, f"{len(cells)} cell(s) where {len(names)} are defined. Quote cells that hold a comma"
            )
        attributes = defaults | {name: cell for name, cell in zip(names[ends:], cells[ends:], strict=False) if cell}
        if kind == "node":
            raw_graph.add_node(cells[0], attributes)
        else:
            one_way = attributes.pop("directed", "").lower() in ("true", "1")
            raw_graph.add_edge(cells[0], cells[1], attributes, one_way)
    raw_graph.default_weights()
    collector.reading.append(source.described_as("GDF"))
    raw_graph.deliver(collector)


def _cells(text: str) -> Iterator[str]:
    """The cells of a line, in linear time. A quotation mark that never closes is a letter, as in 't Hart."""
    place, may_close = 0, True
    while place < len(text):
        opening = _SINGLE_QUOTE.match(text, place) if may_close else None
        closing = _CLOSING.search(text, opening.end()) if opening else None
        if opening and closing:
            yield text[opening.end() : closing.start()]
            place = closing.end()
        elif quoted := _DOUBLE_QUOTED.match(text, place):
            yield quoted[1].replace('""', '"')
            place = quoted.end()
        else:
            may_close &= not opening
            end = comma if (comma := text.find(",", place)) >= 0 else len(text)
            yield text[place:end].strip()
            place = end + 1
