"""A query's values, costs and uptake, gathered from its mappings, its files and its Cypher."""

from typing import Any

from rics_neo4j.api.inputs.list_reader import ListReader
from rics_neo4j.api.inputs.unknown_ids import KnownIds, in_own_case, likely_causes, own_spellings, unknown_among
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.amounts import Amounts, collect_amounts
from rics_neo4j.model.query import AMOUNTS, Query, table_of
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import DataError, NotFoundError, full_stop, listing
from rics_neo4j.util.spelling import action, param


def gather_amounts(
    cypher: ListQueries, packed: Packed, reader: ListReader, query: Query
) -> tuple[dict[str, Amounts], list[str]]:
    """The numbers that the query gives, by their noun; and who cannot be a member for want of one."""
    amounts, barred = {}, list[str]()
    for noun in AMOUNTS:
        numbers, blank = _gather(cypher, KnownIds(packed), reader.ids_in, query, noun, reader.notes)
        if numbers is None:
            continue
        if noun == "value":
            amounts[noun] = Amounts(dict.fromkeys(blank, 0.0) | numbers) if blank else numbers
        else:  # Whatever `ignore_case` says. A number that was dropped would make its user cheap, or sure to accept.
            unknown = [one for one, user in in_own_case(packed, list(numbers)).items() if user not in numbers]
            amounts[noun] = renamed(numbers, noun, own_spellings(packed, unknown, noun, reader.notes))
            barred += blank
    return amounts, barred


def _gather(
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
    from rics_neo4j.files.users.amount_list import how_to_fill, mixed_currencies, read_amounts

    pairs: list[tuple[str, Any]] = list((given or {}).items())
    source, currencies = " and ".join(param(name) for name in names if getattr(query, name)), set[str]()
    for path in paths:
        listed = read_amounts(path, graph, ids_in, query, noun)
        notes += listed.notes
        pairs += zip(listed.ids, listed.amounts, strict=True)
        if len(currencies := currencies | listed.currencies) > 1:
            raise DataError(f"In {source}, {mixed_currencies(noun, currencies)}.")
    pairs += [pair for text in texts for pair in cypher.amounts(names[-1], text, noun, column)]
    if not query.skip_unknown and (lacking := next((user for user, amount in pairs if amount is None), None)):
        raise DataError(f"In {source}, the {noun} of {listing([lacking])} is missing. {how_to_fill()}.")
    amounts = collect_amounts(source, noun, (pair for pair in pairs if pair[1] is not None), DataError)
    if blank := list(dict.fromkeys(user for user, amount in pairs if amount is None and user not in amounts)):
        notes.append(
            full_stop(f"Warning: {len(blank):,} user(s) with a blank {noun} are left out: {listing(blank, 4)}")
        )
    return amounts, blank


def renamed(amounts: Amounts, noun: str, own: dict[str, str]) -> Amounts:
    pairs = ((own.get(one, one), amount) for one, amount in amounts.items())
    return collect_amounts(f"the {noun}s", noun, pairs, DataError) if own else amounts


def amounts_notes(packed: Packed, amounts: Amounts, noun: str, left_out: set[str]) -> list[str]:
    """Notes on numbers that are for users whom the graph does not have.

    Numbers that are all for strangers would leave everyone with the default.
    """
    ids = [user_id for user_id in amounts if user_id not in left_out] if left_out else list(amounts)
    if not (strangers := unknown_among(packed, ids)):
        return []
    note = full_stop(f"{len(strangers):,} of the ids with a {noun} are not in the graph: {listing(strangers, 4)}")
    note += likely_causes(packed, strangers)
    if len(strangers) == len(amounts):
        raise NotFoundError(f"{note} So nobody has a {noun}. Look ids up with {action('users')}.")
    return [note]
