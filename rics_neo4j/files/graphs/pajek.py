"""Pajek's .net files. NetworkX's reader loses the direction of mixed files, and knows no lists of neighbors."""

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector, Unusable
from rics_neo4j.files.graphs.sketch import Sketch
from rics_neo4j.files.graphs.words import whole_number, words_of
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.util.errors import listing

_AFTER_THE_NETWORK = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read_pajek(source: Source, collector: Collector) -> None:
    sketch, section, row = Sketch(source.name, decimal="."), "", 0
    for line, text in source.numbered_lines():
        words = words_of(text)
        try:
            if text.startswith("*"):
                section, row = words[0][1:].lower(), 0
                if section in _AFTER_THE_NETWORK:
                    break
                if section == "vertices":
                    _declare(sketch, words, len(source.data))
            elif words and not text.startswith(("%", "#")):
                row += 1
                _read_row(sketch, section, words, row)
        except Unusable as error:
            raise source.error(line, str(error)) from None
    sketch.default_weights()
    collector.reading.append(source.described_as(f"Pajek, {sketch.take_labels_as_ids()}"))
    sketch.deliver(collector)


def _declare(sketch: Sketch, words: list[str], could_name: int) -> None:
    if sketch.nodes:
        raise Unusable("a second network begins. Save each in a file of its own")
    if len(words) < 2 or (count := whole_number(words[1])) is None:
        raise Unusable("*Vertices must be followed by their number. Correct it")
    limits.check_declared_users(sketch.name, count, could_name)
    sketch.nodes = {number: {} for number in range(1, count + 1)}


def _read_row(sketch: Sketch, section: str, words: list[str], row: int) -> None:
    def vertex(word: str) -> int:
        number = whole_number(word)
        if number == 0 and section == "vertices" and row == 1:  # Some tools count from 0.
            sketch.nodes = {node - 1: {} for node in sketch.nodes}
        if number is None or number not in sketch.nodes:
            raise Unusable(f"{listing([word])} is not the number of a vertex. Check the line, and *Vertices")
        return number

    one_way = not section.startswith("edges")
    if section == "vertices":
        sketch.add_node(vertex(words[0]), {"label": words[1]} if len(words) > 1 else {})
    elif section in ("arcs", "edges") and len(words) > 1:
        value = {"weight": words[2]} if len(words) > 2 and (is_number(words[2]) or words[2][:1].isdecimal()) else {}
        sketch.add_edge(vertex(words[0]), vertex(words[1]), value, one_way)
    elif section in ("arcslist", "edgeslist"):
        for word in words[1:]:
            sketch.add_edge(vertex(words[0]), vertex(word), {}, one_way)
    elif section == "matrix" and len(words) == len(sketch.nodes):
        for column, word in enumerate(words, 1):
            if word != "0":
                sketch.add_edge(vertex(str(row)), column, {"weight": word}, one_way)
    else:
        raise Unusable(f"{listing(words)} does not belong under {listing(['*' + section])}. Correct it")
