"""UCINET's DL files: one network, as a matrix, an edge list or lists of neighbors."""

import re
from collections.abc import Iterator

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.graphs.words import whole_number, words_of
from rics_neo4j.files.source.source import Source
from rics_neo4j.util.errors import DataError, Unusable, listing

_SECTION = re.compile(r"\b((?:(?:row|col|column|level|matrix)\s+)?labels|data)\s*:", re.I)
_EMBEDDED = re.compile(r"\b(?:(row|col|column)\s+)?labels[\s=]+embedded\s*:?", re.I)
_SHORT = {"fm": "fullmatrix", "el1": "edgelist1", "nl1": "nodelist1", "uh": "upperhalf", "lh": "lowerhalf"}


def read_dl(source: Source, collector: Collector) -> None:
    raw_graph = RawGraph(source.name, decimal=".")
    try:
        layout = _Reader(source, raw_graph).read()
    except Unusable as error:
        raise DataError(f"{source.name} is not readable UCINET DL: {error}.") from None
    raw_graph.default_weights()
    collector.reading.append(source.described_as(f"UCINET DL, {layout}"))
    raw_graph.deliver(collector, mirror=True)


class _Reader:
    def __init__(self, source: Source, raw_graph: RawGraph) -> None:
        text = "\n".join(line for _, line in source.numbered_lines())
        self._raw_graph = raw_graph
        self._embedded = {(side or "both")[:3].lower() for side in _EMBEDDED.findall(text)}
        head, *rest = _SECTION.split(_EMBEDDED.sub("", text))
        self._sections = {
            name.lower().split()[0].replace("column", "col"): body
            for name, body in zip(rest[::2], rest[1::2], strict=True)
        }
        pairs = re.findall(r"\b(n[rcm]?|format|diagonal)[\s=]+(\w+)", head.lower())
        self._settings: dict[str, str] = dict(pairs)
        self._size = self._declared_size()
        limits.check_declared_users(source.name, self._size, len(source.data))
        self._labels, self._column_labels = (self._listed_labels(*sides) for sides in (("row", "col"), ("col", "row")))

    def read(self) -> str:
        """Read the file, and return the name of its layout."""
        layout = self._settings.get("format", "fullmatrix")
        layout = _SHORT.get(layout, layout)
        if "data" not in self._sections:
            raise Unusable('it has no "data:" line. Add one above the values')
        rows = [words for line in self._sections["data"].split("\n") if (words := words_of(line)) and words != ["!"]]
        if layout in ("edgelist1", "nodelist1"):
            self._read_lists(rows, layout)
        elif layout in ("fullmatrix", "upperhalf", "lowerhalf"):
            self._read_matrix(iter([word for words in rows for word in words]), layout)
        else:
            raise Unusable(f"the format {listing([layout])} is not read. Save it as edgelist1 or fullmatrix")
        return layout

    def _declared_size(self) -> int:
        settings = self._settings
        if settings.get("nm", "1") != "1":
            raise Unusable("it holds several matrices. Unpack the one to use, and save it alone")
        if settings.get("nr") != settings.get("nc"):
            raise Unusable("its rows and columns are two kinds of thing. Convert it to one mode, or save an edge list")
        if (size := whole_number(settings.get("n") or settings.get("nr", ""))) is None:
            raise Unusable("it does not say how many users there are. Add n=")
        return size

    def _listed_labels(self, side: str, other_side: str) -> list[str]:
        """The labels of the rows or of the columns. A side without any has the other's."""
        text = self._sections.get(side) or self._sections.get("labels") or self._sections.get(other_side) or ""
        lines = [line.strip().strip('"') for line in text.split("\n") if line.strip()]
        by_commas = [part.strip().strip('"') for part in re.split("[,\n]", text) if part.strip()]
        for labels in (words_of(text), lines, by_commas):
            if len(labels) == self._size:
                return labels
        if lines:
            raise Unusable(f"it has n={self._size}, but {len(words_of(text))} labels. Quote those with blanks")
        return [] if self._embedded else [str(number + 1) for number in range(self._size)]

    def _add_users(self, labels: list[str]) -> None:
        if len(set(labels)) < len(labels):
            raise Unusable("two users have the same label. Give each their own")
        self._raw_graph.nodes |= {label: {} for label in labels}

    def _user(self, word: str, labels: list[str]) -> str:
        if self._embedded:
            return word
        number = whole_number(word)
        if not number or number > self._size:
            raise Unusable(
                f'{listing([word])} is not a number from 1 to {self._size}. For names, add "labels embedded"'
            )
        return labels[number - 1]

    def _read_lists(self, rows: list[list[str]], layout: str) -> None:
        self._add_users(self._labels)
        self._add_users(self._column_labels)
        for words in rows:
            user = self._user(words[0], self._labels)
            self._raw_graph.add_node(user, {})
            if layout == "edgelist1" and len(words) > 3:
                raise Unusable(f"{listing(words)} is not two users and a value. Quote labels with blanks")
            value = {"weight": words[2]} if layout == "edgelist1" and len(words) == 3 else {}
            for word in words[1:2] if layout == "edgelist1" else words[1:]:
                self._raw_graph.add_edge(user, self._user(word, self._column_labels), value, one_way=True)

    def _read_matrix(self, words: Iterator[str], layout: str) -> None:
        def take() -> str:
            if (word := next(words, None)) is None:
                raise Unusable(f"it has too few values for n={self._size}. Complete it")
            return word

        size, diagonal = self._size, self._settings.get("diagonal") not in ("absent", "no")
        columns = [take() for _ in range(size)] if self._embedded - {"row"} else []
        rows, entries = [], {}
        for row in range(size):
            if self._embedded - {"col"}:
                rows.append(take())
            for column in {"upperhalf": range(row, size), "lowerhalf": range(row + 1)}.get(layout, range(size)):
                if (diagonal or column != row) and (value := take()) != "0":
                    entries[row, column] = value
        if next(words, None) is not None:
            raise Unusable(f"it has too many values for n={self._size}. Correct that")
        rows, columns = (
            rows or (self._labels if "row" in self._sections else columns) or self._labels,
            columns or (self._column_labels if "col" in self._sections else rows) or self._column_labels,
        )
        self._add_users(rows)
        self._add_users(columns)
        named = {(rows[row], columns[column]): value for (row, column), value in entries.items()}
        symmetric = all(named.get((v, u)) == value for (u, v), value in named.items())
        one_way = layout == "fullmatrix" and not symmetric and not set(rows).isdisjoint(columns)
        for (u, v), value in named.items():
            if u <= v or not symmetric:
                self._raw_graph.add_edge(u, v, {"weight": value}, one_way)
