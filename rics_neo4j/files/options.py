"""What can be said about a file when looking at it is not enough."""

from collections.abc import Sequence
from dataclasses import dataclass

from rics_neo4j.model.parameters import (
    DAYS,
    DECIMAL,
    ENCODING,
    TRUTH,
    Kind,
    Section,
    check_fields,
    comma_list,
    one_of,
    settle,
    whole,
)
from rics_neo4j.model.probability import RULE_HELP, choose_rule
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

FORMATS = tuple("csv gml graphml gexf mtx parquet xlsx json pajek dl gdf sif adjlist edgelist".split())  # noqa: SIM905
DELIMITERS = {"comma": ",", "tab": "\t", "semicolon": ";", "pipe": "|", "blank": " "}


def _check_delimiter(name: str, given: str) -> str:
    mark = DELIMITERS.get(given, "\t" if given == "\\t" else given)
    if not isinstance(mark, str) or len(mark) != 1 or mark in '"\r\n':
        raise ParameterError(f"{param(name)} must be one character, or one of {', '.join(DELIMITERS)}; not {given!r}.")
    return mark


_COLUMN, _SHEET, _DELIMITER = Kind(metavar="COLUMN"), Kind(metavar="NAME"), Kind(_check_delimiter, "MARK")

_edges = Section("What the edges mean")
_users = Section("Who the users are")
_layout = Section("How the files are laid out")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a network's files.

    Whatever is None is worked out from the file. A column goes by its name, or by its position from 1.
    """

    directed: bool | None = _edges(None, TRUTH, "[default: what the file says, else undirected]")
    reverse: bool = _edges(False, TRUTH, "Influence runs from the second column to the first. Implies directed.")
    probability: str | float | None = _edges(None, Kind(metavar="RULE"), RULE_HELP)
    infectious_days: float | None = _edges(None, DAYS, "For contacts:P: how long someone can pass it on.")
    log_days: float | None = _edges(None, DAYS, "With that: how long the contacts' log lasts, idle days included.")
    probability_column: str | int | None = _edges(
        None, _COLUMN, "The edges' probabilities or weights.", flags=("probability_column", "weight_column")
    )
    weight_column: str | int | None = _edges(None, _COLUMN, "Another name for `probability_column`.", flags=())
    relationship: Sequence[str] = _edges((), comma_list(), "The kinds of edge to keep, if the file has several.")
    source_column: str | int | None = _edges(None, _COLUMN, "A column goes by its name, or its position from 1.")
    target_column: str | int | None = _edges(None, _COLUMN, "The other end of an edge.")
    through: str | int | None = _edges(None, _COLUMN, "Tie users who share a value of this column, such as a paper.")
    max_shared: int | None = _edges(None, whole(2), "With that: leave out the values that more users share.")

    id_column: str | int | None = _users(None, _COLUMN, "The users' ids.")
    name_column: str | int | None = _users(None, _COLUMN, "The users' display names.")
    keyword_columns: Sequence[str | int] = _users((), comma_list(), "The users' keywords.")
    keywords_separator: str | None = _users(None, Kind(metavar="TEXT"), "Between keywords.  [default: ; or | or comma]")

    file_format: str | None = _layout(None, one_of(FORMATS), "[default: told from the content]")
    encoding: str | None = _layout(None, ENCODING, "For files that are not Unicode, such as cp1252.")
    decimal: str | None = _layout(None, DECIMAL, "The decimal mark, where a number like 1,234 leaves it open.")
    day_first: bool | None = _layout(None, TRUTH, "How to read a log's 01/02/2024, where no other date shows it.")
    delimiter: str | None = _layout(None, _DELIMITER, "comma, tab, semicolon, pipe, blank or any one character.")
    header: bool | None = _layout(None, TRUTH, "Whether the edge list has a header.")
    skip_rows: int = _layout(0, whole(0), "Lines to pass over at the top of the edge list.")
    sheet: str | None = _layout(None, _SHEET, "The sheet with the edges, in a workbook that has several.")
    users_delimiter: str | None = _layout(None, _DELIMITER, "The delimiter of the users' table.")
    users_header: bool | None = _layout(None, TRUTH, "Whether the users' table has a header.")
    users_skip_rows: int = _layout(0, whole(0), "Lines to pass over at its top.")
    users_sheet: str | None = _layout(None, _SHEET, "The sheet with the users.")

    def __post_init__(self) -> None:
        check_fields(self)
        choose_rule(self, has_values=True)
        if self.weight_column is not None:
            if self.probability_column not in (None, self.weight_column):
                raise ParameterError(
                    f"{param('weight_column')} is another name for {param('probability_column')}. Give one."
                )
            settle(self, "probability_column", self.weight_column)
        if self.keywords_separator == "":
            raise ParameterError(
                f"{param('keywords_separator')} is empty. Give the text between two keywords, such as ';'."
            )
        if self.max_shared is not None and self.through is None:
            raise ParameterError(f"{param('max_shared')} goes with {param('through')}. Add that, or leave it out.")
        for name in () if self.through is None else ("directed", "reverse", "target_column", "probability_column"):
            if getattr(self, name):
                raise ParameterError(
                    f"{param('through')} gives ties no direction or value, so {param(name)} has no use. Drop it."
                )
        if self.reverse and self.directed is False:
            raise ParameterError(f"{param('reverse', True)} gives edges a direction. Drop {param('directed', False)}.")
        if self.reverse:
            settle(self, "directed", True)
