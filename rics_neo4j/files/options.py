"""What can be said about a file when looking at it is not enough."""

from collections.abc import Sequence
from dataclasses import dataclass

from rics_neo4j.model.probability import choose_rule
from rics_neo4j.util.checks import check_choice, check_encoding, check_integer, check_texts
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

FORMATS = (
    "csv",
    "gml",
    "graphml",
    "gexf",
    "mtx",
    "parquet",
    "xlsx",
    "json",
    "pajek",
    "dl",
    "gdf",
    "sif",
    "adjlist",
    "edgelist",
)
DELIMITERS = {"comma": ",", "tab": "\t", "semicolon": ";", "pipe": "|", "blank": " "}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a network's files.

    Whatever is None is worked out from the file. A column goes by its name, or by its position from 1.
    """

    directed: bool | None = None
    """By default what the file says of itself, or else undirected."""
    reverse: bool = False
    """Influence runs from the second column to the first, or against the file's arcs. This implies `directed`."""
    probability: str | float | None = None
    """A constant, "weighted-cascade", "share", "scaled" or "contacts:P"."""
    file_format: str | None = None
    encoding: str | None = None
    """For files that are not UTF-8 and have no byte-order mark."""
    decimal: str | None = None
    """Either "." or ","."""
    delimiter: str | None = None
    header: bool | None = None
    skip_rows: int = 0
    sheet: str | None = None
    """Of a workbook that has several."""
    source_column: str | int | None = None
    target_column: str | int | None = None
    probability_column: str | int | None = None
    """In a graph file, the edge attribute."""
    weight_column: str | int | None = None
    """Another name for `probability_column`."""
    relationship: Sequence[str] = ()
    """The kinds of edge to keep, in a file that has several."""
    users_delimiter: str | None = None
    users_header: bool | None = None
    users_skip_rows: int = 0
    users_sheet: str | None = None
    id_column: str | int | None = None
    name_column: str | int | None = None
    keyword_columns: Sequence[str | int] = ()
    """In a graph file, the node attributes."""
    keywords_separator: str | None = None

    def __post_init__(self) -> None:
        choose_rule(self.probability, has_values=True)
        if self.weight_column is not None:
            if self.probability_column not in (None, self.weight_column):
                raise ParameterError(
                    f"{param('weight_column')} is another name for {param('probability_column')}. Give one."
                )
            object.__setattr__(self, "probability_column", self.weight_column)
        check_integer("skip_rows", self.skip_rows, 0)
        check_integer("users_skip_rows", self.users_skip_rows, 0)
        for name in ("keyword_columns", "relationship"):
            object.__setattr__(self, name, check_texts(name, getattr(self, name)))
        if self.file_format is not None:
            check_choice("file_format", self.file_format, FORMATS)
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        if self.keywords_separator == "":
            raise ParameterError(
                f"{param('keywords_separator')} is empty. Give the text between two keywords, such as ';'."
            )
        for name in ("delimiter", "users_delimiter"):
            if (given := getattr(self, name)) is not None:
                mark = DELIMITERS.get(given, "\t" if given == "\\t" else given)
                if not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n':
                    raise ParameterError(
                        f"{param(name)} must be one character, or one of {', '.join(DELIMITERS)}; not {given!r}."
                    )
                object.__setattr__(self, name, mark)
        check_encoding(self.encoding)
        if self.reverse and self.directed is False:
            raise ParameterError(f"{param('reverse', True)} gives edges a direction. Drop {param('directed', False)}.")
        if self.reverse:
            object.__setattr__(self, "directed", True)
