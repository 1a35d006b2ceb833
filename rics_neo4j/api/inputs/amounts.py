"""A query's values and costs, gathered from its mappings, its files and its Cypher."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rics_neo4j.api.inputs.unknown_ids import KnownIds
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.amounts import Amounts, collect_amounts
from rics_neo4j.model.query import Query
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.spelling import param


class Kind(NamedTuple):
    """What a number is called, and the parameters through which such numbers come."""

    noun: str
    mapping: str
    files: str
    queries: str


VALUES = Kind("value", "target_values", "target_file", "target_query")
COSTS = Kind("cost", "costs", "costs_file", "costs_query")


def gather_amounts(cypher: ListQueries, packed: Packed, query: Query, kind: Kind, notes: list[str]) -> Amounts | None:
    """All the numbers of one kind. None if the query gives none. How files were read is added to `notes`."""
    given: Amounts | None = getattr(query, kind.mapping)
    column = getattr(query, f"{kind.noun}_column")
    sources = [name for name in (kind.files, kind.queries) if getattr(query, name)]
    if not sources or (kind is VALUES and column is None):
        return given

    def pairs() -> Iterator[tuple[str, Any]]:
        from rics_neo4j.files.users.amount_list import read_amounts

        yield from (given or {}).items()
        for path in getattr(query, kind.files):
            listed = read_amounts(path, KnownIds(packed), query, kind.noun)
            notes.extend(listed.notes)
            yield from zip(listed.ids, listed.amounts, strict=True)
        for text in getattr(query, kind.queries):
            yield from cypher.amounts(kind.queries, text, kind.noun, column)

    names = [kind.mapping] * bool(given) + sources
    return collect_amounts(" and ".join(map(param, names)), kind.noun, pairs(), DataError)
