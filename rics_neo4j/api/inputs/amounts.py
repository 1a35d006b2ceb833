"""A query's values, costs and uptake, gathered from its mappings, its files and its Cypher."""

from typing import Any

from rics_neo4j.api.inputs.unknown_ids import KnownIds
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.model.amounts import Amounts, collect_amounts
from rics_neo4j.model.query import AMOUNTS, Query, table_of
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import DataError, full_stop, listing
from rics_neo4j.util.spelling import param


def gather_amounts(
    cypher: ListQueries, graph: KnownIds, ids_in: WantedColumn, query: Query, noun: str, notes: list[str]
) -> tuple[Amounts | None, list[str]]:
    """Every number of one of the `AMOUNTS`, or None if the query gives none; and who was left out for a blank.

    How files were read is added to `notes`.
    """
    table, column = table_of(query, noun), getattr(query, f"{noun}_column")
    names, given = (AMOUNTS[noun], f"{table}_file", f"{table}_query"), getattr(query, AMOUNTS[noun])
    paths, texts = (getattr(query, name) for name in names[1:])
    if column is None and table != "costs":
        return given if isinstance(given, Amounts) else None, []
    from rics_neo4j.files.users.amount_list import mixed_currencies, read_amounts

    pairs: list[tuple[str, Any]] = list((given or {}).items())
    source, currencies = " and ".join(param(name) for name in names if getattr(query, name)), set[str]()
    for path in paths:
        listed = read_amounts(path, graph, ids_in, query, noun)
        notes += listed.notes
        pairs += zip(listed.ids, listed.amounts, strict=True)
        if len(currencies := currencies | listed.currencies) > 1:
            raise DataError(f"In {source}, {mixed_currencies(noun, currencies)}.")
    pairs += [pair for text in texts for pair in cypher.amounts(names[-1], text, noun, column)]
    filled = [pair for pair in pairs if pair[1] is not None] if query.skip_unknown else pairs
    amounts = collect_amounts(source, noun, filled, DataError)
    if blank := list(dict.fromkeys(user for user, amount in pairs if amount is None and user not in amounts)):
        notes.append(
            full_stop(f"Warning: {len(blank):,} user(s) with a blank {noun} are left out: {listing(blank, 4)}")
        )
    return amounts, blank
