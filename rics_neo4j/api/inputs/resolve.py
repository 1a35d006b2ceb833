"""A query's lists of users, gathered from its files and its Cypher, and checked against the index."""

from dataclasses import dataclass, replace
from typing import Any

from rics_neo4j.api.inputs.amounts import amounts_notes, gather_amounts, renamed
from rics_neo4j.api.inputs.exclusions import excluded_users
from rics_neo4j.api.inputs.list_reader import MUST_NOT_BE_EMPTY, ListReader, Named
from rics_neo4j.api.inputs.shortlist import split_names, unused_costs_note
from rics_neo4j.api.inputs.unknown_ids import likely_causes, own_spellings, unknown_among
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.amounts import Amounts
from rics_neo4j.model.query import AMOUNTS, LISTS, Query, table_of
from rics_neo4j.search.matching import nobody_to_reach
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import NotFoundError, ParameterError, full_stop, listing
from rics_neo4j.util.spelling import action, param


@dataclass(frozen=True)
class Resolved:
    asked: Query
    """As the answer reports it: with the lists' ids and values in place of their files."""
    plain: Query
    """As the search needs it: with nothing but ids that the graph has."""
    unknown: tuple[str, ...]
    notes: list[str]
    names: dict[str, str]
    """By id, those in the shortlist's table."""


def resolve(connection: Connection, record: GraphRecord, packed: Packed, query: Query) -> Resolved:
    """Read a query's lists, and check their ids."""
    cypher = ListQueries(connection, record, query.parameters)
    reader = ListReader(packed, query, cypher)
    by_source = {name: reader.given_and_filed(name) for name in LISTS}
    amounts, blank = gather_amounts(cypher, packed, reader, query)
    if not any(getattr(query, name) for name in LISTS):  # Such a list may have been a frame with that column.
        reader.ids_in.refuse_if_nowhere()
    asked = _without_files(query, by_source, amounts)
    for name, sources in by_source.items():
        sources |= reader.queried(name, is_all=not sources)
    exclude, of_exclusions = excluded_users(packed, by_source.pop("exclude"))

    named = {name: _all_of(sources) for name, sources in by_source.items()}
    named["center"] = [] if query.center is None else [query.center]
    if query.ignore_case:
        own = own_spellings(
            packed, [one for ids in (*named.values(), *amounts.values()) for one in ids], "id", reader.notes
        )
        named = {name: [own.get(one, one) for one in ids] for name, ids in named.items()}
        amounts = {noun: renamed(numbers, noun, own) for noun, numbers in amounts.items()}
        reader.details = {own.get(one, one): row for one, row in reader.details.items()}
        blank = [own.get(one, one) for one in blank]
    unknown, of_unknown = _check_known(packed, query, named, reader.hints)
    left_out = set(unknown)
    notes = [*dict.fromkeys(reader.notes), *dict.fromkeys(cypher.notes), *of_unknown, *of_exclusions]
    notes += [note for noun, numbers in amounts.items() for note in amounts_notes(packed, numbers, noun, left_out)]
    names, details = split_names(reader.details)
    notes += unused_costs_note(query, details)
    changes: dict[str, Any] = _present(named, left_out) | {AMOUNTS[noun]: numbers for noun, numbers in amounts.items()}
    changes |= {"center": next(iter(named["center"]), None), "exclude": [*exclude, *blank]}
    changes |= {f"{name}_query": () for name in (*LISTS, "costs")} | {f"{noun}_column": None for noun in AMOUNTS}
    plain = replace(asked, **changes, costs_file=(), parameters=None, shortlist_details=details or None)
    return Resolved(asked, plain, tuple(unknown), notes, names)


def _all_of(sources: Named) -> list[str]:
    return [one for ids in sources.values() for one in ids]


def _without_files(query: Query, by_source: dict[str, Named], amounts: dict[str, Amounts]) -> Query:
    """The query with what its lists' files held, since a file may be gone when the answer is read."""
    changes: dict[str, Any] = {}
    for name in LISTS:
        if getattr(query, f"{name}_file"):
            changes |= {name: _all_of(by_source[name]), f"{name}_file": ()}
    for noun, numbers in amounts.items():
        table, column = table_of(query, noun), getattr(query, f"{noun}_column")
        if column is not None and f"{table}_file" in changes:
            changes |= {AMOUNTS[noun]: numbers, f"{noun}_column": column if getattr(query, f"{table}_query") else None}
    return replace(query, **changes) if changes else query


def _check_known(packed: Packed, query: Query, named: Named, hints: list[str]) -> tuple[list[str], list[str]]:
    """Refuse ids that the graph does not have, unless they may be left out. Returns those, and a note."""
    look_up = f"Look ids up with {action('users')}"
    if unknown_among(packed, named["center"]):
        raise NotFoundError(f"{_complaint(packed, named['center'])} {look_up}.")
    unknown = unknown_among(packed, [one for name, ids in named.items() if name != "include" for one in ids])
    notes, left_out = [], set(unknown)
    if unknown:
        can_skip = not any(named[name] and left_out.issuperset(named[name]) for name in MUST_NOT_BE_EMPTY)
        complaint = " ".join([_complaint(packed, unknown), *hints])
        if not (query.skip_unknown and can_skip):
            skip = f", or leave these out with {param('skip_unknown', True)}" if can_skip else ""
            raise NotFoundError(f"{complaint} {look_up}{skip}.")
        notes.append(f"{complaint} They were left out.")
    if missing := unknown_among(packed, named["include"]):
        raise NotFoundError(f"{param('include')} cannot be met. {_complaint(packed, missing)} {look_up}.")
    return unknown, notes


def _present(named: Named, unknown: set[str]) -> Named:
    """The lists without the unknown, and the target without those whom `without` takes out."""
    known = {name: [one for one in ids if one not in unknown] for name, ids in named.items()}
    absent = set(known["without"])
    if needed := absent.intersection(known["center"] + known["members"] + known["sources"] + known["include"]):
        raise ParameterError(
            f"{param('without')} takes out {listing(sorted(needed))}, whom the query needs. Keep them."
        )
    if named["target"] and absent.issuperset(known["target"]):
        raise nobody_to_reach()
    return known | {"target": [one for one in known["target"] if one not in absent]}


def _complaint(packed: Packed, unknown: list[str]) -> str:
    which = "user" if len(unknown) == 1 else f"users with these {len(unknown):,} ids:"
    return full_stop(f"The graph has no {which} {listing(unknown, 4)}") + likely_causes(packed, unknown)
