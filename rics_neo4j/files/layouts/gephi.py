"""A column that says whether each edge is directed: `directed`, or Gephi's Type, in the language of its user."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.tables.flags import says_yes
from rics_neo4j.files.tables.names import columns_for, plain_name
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param

# Without accents, blanks or hyphens.
_DIRECTED = (
    r"directed|orientee?|dirigee?|dirigid[ao]|orientad[ao]|direcionad[ao]|gerichtet|gericht|orientat[ao]?|dirett[ao]"
    r"|skierowan[aey]|orientovan[aey]|rizen[aey]|iranyitott|yonlu|riktad|ориентированн\w\w|направленн\w\w|有向|有向的"
)
_UNDIRECTED = rf"(?:un|non?|nao|on|in|nie|ne|o|не)(?:{_DIRECTED})|mutual|iranyitatlan|yonsuz|[无無]向的?"


@lru_cache(maxsize=100)
def is_directed(word: str) -> bool | None:
    """Whether a word says directed or undirected. None if it is no word for either."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", word.lower()) if letter.isalpha())
    return True if re.fullmatch(_DIRECTED, plain) else False if re.fullmatch(_UNDIRECTED, plain) else None


class TypeColumn(NamedTuple):
    table: Table
    column: int
    directed: bool | None
    """What every row must say. None if the user has overruled them."""
    meaning: Callable[[str], bool | None]

    def check(self, line: int, cells: Cells) -> None:
        word = text_of(cells[self.column])
        if word and self.directed is not None and bool(self.meaning(word)) != self.directed:
            raise self.table.error(line, f"directed and undirected edges are mixed. Read them all one way {_flags()}")


def type_column(table: Table, collector: Collector) -> TypeColumn | None:
    """Find Gephi's column of edge types, and declare the direction that it gives."""
    header, overruled = table.header or (), collector.options.directed is not None
    for role, meaning in (("directed", says_yes), ("type", is_directed)):
        for column in columns_for(role, header):
            if (words := table.texts(column)) and None not in map(meaning, words):
                collector.declare_direction(bool(meaning(text_of(table.values(column)[0]))))
                return TypeColumn(table, column, None if overruled else collector.directed, meaning)
    words = next(map(table.texts, columns_for("type", header)), set())
    from_gephi = list(header[:4]) == ["Source", "Target", "Type", "Id"] or "timeset" in map(plain_name, header)
    if from_gephi and 0 < len(words) <= 2 and not overruled:
        raise DataError(
            f"{table.name} gives its edges the Type {listing(sorted(words))}. Say what that means {_flags()}."
        )
    return None


def _flags() -> str:
    return f"with {param('directed', True)} or {param('directed', False)}"
