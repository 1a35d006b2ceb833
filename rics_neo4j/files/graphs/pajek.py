"""Pajek's .net files. NetworkX's reader loses the direction of mixed files, and knows no lists of neighbors."""

import re

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import Attributes, RawGraph
from rics_neo4j.files.graphs.words import whole_number, words_of
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.util.errors import Unusable, listing

_AFTER_THE_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")
_RELATION = re.compile(r'\*\w+\s*:\s*(\d+)\s*(?:"([^"]*)"|(\S*))')
_DECIMAL_COMMA = re.compile(r"-?[0-9]+,[0-9]+")


def read_pajek(source: Source, collector: Collector) -> None:
    reader = _Reader(source)
    for line, text in source.numbered_lines():
        try:
            if text.startswith("*"):
                reader.begin_section(text)
                if reader.section in _AFTER_THE_NETWORK:
                    break
            elif words_of(text) and not text.startswith(("%", "#")):
                reader.read_row(text)
        except Unusable as error:
            raise source.error(line, str(error)) from None
    raw_graph = reader.raw_graph
    raw_graph.default_weights()
    collector.reading.append(source.described_as(f"Pajek, {raw_graph.take_labels_as_ids()}"))
    if reader.first_mode:
        collector.warnings.append(
            f"{source.name} is two-mode: its first {reader.first_mode:,} vertices are of one kind, and the rest of "
            "another. All were read as users. To have only one kind, convert it to one mode in Pajek."
        )
    raw_graph.deliver(collector)


class _Reader:
    def __init__(self, source: Source) -> None:
        self.raw_graph, self._could_name = RawGraph(source.name, decimal="."), len(source.data)
        self.section, self._row = "", 0
        self.first_mode = 0
        """In a two-mode network, how many vertices are of the first kind."""
        self._relation: Attributes = {}
        self._relation_names: dict[str, str] = {}

    def begin_section(self, text: str) -> None:
        words = words_of(text)
        self.section, self._row, self._relation = words[0][1:].partition(":")[0].lower(), 0, {}
        if self.section == "vertices":
            self._declare(words)
        elif found := _RELATION.match(text):
            self._relation = {"relation": self._relation_names.setdefault(found[1], found[2] or found[3] or found[1])}

    def _declare(self, words: list[str]) -> None:
        if self.raw_graph.nodes:
            raise Unusable("a second network begins. Save each in a file of its own")
        if len(words) < 2 or (count := whole_number(words[1])) is None:
            raise Unusable("*Vertices must be followed by their number. Correct it")
        limits.check_declared_users(self.raw_graph.name, count, self._could_name)
        self.raw_graph.nodes = {number: {} for number in range(1, count + 1)}
        self.first_mode = (whole_number(words[2]) or 0) % max(count, 1) if len(words) > 2 else 0

    def read_row(self, text: str) -> None:
        section, words = self.section, self._words(text)
        self._row += 1
        if section == "vertices":
            self.raw_graph.add_node(self._vertex(words[0]), {"label": words[1]} if len(words) > 1 else {})
        elif section in ("arcs", "edges") and len(words) > 1:
            has_value = len(words) > 2 and (is_number(words[2]) or words[2][:1].isdecimal())
            self._add_edge(words[0], words[1], {"weight": words[2]} if has_value else {})
        elif section in ("arcslist", "edgeslist"):
            for word in words[1:]:
                self._add_edge(words[0], word, {})
        elif section == "matrix" and len(words) == len(self.raw_graph.nodes) - self.first_mode:
            for column, word in enumerate(words, self.first_mode + 1):
                if word != "0":
                    self._add_edge(str(self._row), str(column), {"weight": word})
        else:
            raise Unusable(f"{listing(words)} does not belong under {listing(['*' + section])}. Correct it")

    def _words(self, text: str) -> list[str]:
        """The words of a line. Where blanks separate the words, a comma within a value is its decimal mark."""
        words = text.split()
        values = {"arcs": words[2:3], "edges": words[2:3], "matrix": words if len(words) > 1 else []}
        if any(map(_DECIMAL_COMMA.fullmatch, values.get(self.section, ()))):
            self.raw_graph.decimal = None
            return words
        return words_of(text)

    def _add_edge(self, source: str, target: str, value: Attributes) -> None:
        one_way = not self.section.startswith("edges") and not (self.section == "matrix" and self.first_mode)
        self.raw_graph.add_edge(self._vertex(source), self._vertex(target), value | self._relation, one_way)

    def _vertex(self, word: str) -> int:
        number = whole_number(word)
        if number == 0 and self.section == "vertices" and self._row == 1:  # Some tools count from 0.
            self.raw_graph.nodes = {node - 1: {} for node in self.raw_graph.nodes}
        if number is None or number not in self.raw_graph.nodes:
            raise Unusable(f"{listing([word])} is not the number of a vertex. Check the line, and *Vertices")
        return number
