"""The packaged Cypher statements, and the one place where a name enters one.

Values travel as parameters. Labels, types and property names cannot, so a statement marks their
places with `<<name>>`, and they pass through `quote`.
"""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from rics_neo4j.util import folders
from rics_neo4j.util.errors import ParameterError, listing


class Statement(NamedTuple):
    body: str

    @property
    def text(self) -> str:
        """The statement as it is sent: pinned to Cypher 5, which both supported lines speak."""
        return f"CYPHER 5\n{self.body}"


ALWAYS = Statement("true")


def can_quote(name: str) -> bool:
    """Whether a name can be put into a statement.

    Cypher expands an escaped backtick before it parses, so doubling backticks is safe only without backslashes.
    """
    return bool(name) and "\\" not in name and "\0" not in name


def quote(name: str) -> str:
    if not can_quote(name):
        raise ParameterError(
            f"{listing([name])} cannot be used as a label, type or property: it is empty, or holds a backslash or NUL. "
            "Rename it in Neo4j first."
        )
    return "`" + name.replace("`", "``") + "`"


@cache
def _template(file: str) -> str:
    return (folders.packaged("cypher") / f"{file}.cypher").read_text(encoding="utf-8")


def statement(file: str, /, **places: str | Sequence[str] | Statement) -> Statement:
    """The statement in `file`. Each place takes a name, several alternative names, or another statement."""

    def fill(place: re.Match[str]) -> str:
        value = places[place[1]]
        if isinstance(value, Statement):
            return value.body
        return quote(value) if isinstance(value, str) else "|".join(map(quote, value))

    return Statement(re.sub(r"<<(\w+)>>", fill, _template(file)))


def comma_separated(parts: Iterable[Statement]) -> Statement:
    return Statement(",\n".join(part.body for part in parts))


def joined(values: Iterable[object]) -> str:
    """Numbers or element ids as one parameter, for Cypher to split. The driver encodes a list far more slowly."""
    return " ".join(map(str, values))
