"""A query's lists of users, gathered from its files and its Cypher, and checked against the index."""

from dataclasses import dataclass, replace
from typing import Any

from rics_neo4j.api.inputs.amounts import gather_amounts
from rics_neo4j.api.inputs.exclusions import excluded_users
from rics_neo4j.api.inputs.shortlist import split_names, unused_costs_note
from rics_neo4j.api.inputs.unknown_ids import KnownIds, in_own_case, likely_causes, unknown_among
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.amounts import Amounts, collect_amounts
from rics_neo4j.model.query import AMOUNTS, LISTS, Query, amount_columns, table_of
from rics_neo4j.search.matching import nobody_to_reach
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import DataError, NotFoundError, ParameterError, full_stop, listing
from rics_neo4j.util.spelling import action, param

Named = dict[str, list[str]]
"""Ids, by the list or the source that has them."""

_MUST_NOT_BE_EMPTY = {
    "target": "there is nobody to reach",
    "members": "there is no set to score",
    "sources": "no outbreak would start",
    "shortlist": "there is nobody to choose from",
}
"""Without anybody on one of these lists, the query would be another question."""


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
    reader = _ListReader(packed, query, cypher)
    by_source = {name: reader.given_and_filed(name) for name in LISTS}
    amounts, blank = _amounts(cypher, packed, reader, query)
    if not any(getattr(query, name) for name in LISTS):  # Such a list may have been a frame with that column.
        reader.ids_in.refuse_if_nowhere()
    asked = _without_files(query, by_source, amounts)
    for name, sources in by_source.items():
        sources |= reader.queried(name, is_all=not sources)
    exclude, of_exclusions = excluded_users(packed, by_source.pop("exclude"))

    named = {name: _all_of(sources) for name, sources in by_source.items()}
    named["center"] = [] if query.center is None else [query.center]
    if query.ignore_case:
        own = _own_case(
            packed, [one for ids in (*named.values(), *amounts.values()) for one in ids], "id", reader.notes
        )
        named = {name: [own.get(one, one) for one in ids] for name, ids in named.items()}
        amounts = {noun: _renamed(numbers, noun, own) for noun, numbers in amounts.items()}
        reader.details = {own.get(one, one): row for one, row in reader.details.items()}
        blank = [own.get(one, one) for one in blank]
    unknown, of_unknown = _check_known(packed, query, named, reader.hints)
    left_out = set(unknown)
    notes = [*dict.fromkeys(reader.notes), *dict.fromkeys(cypher.notes), *of_unknown, *of_exclusions]
    notes += [note for noun, numbers in amounts.items() for note in _amounts_notes(packed, numbers, noun, left_out)]
    names, details = split_names(reader.details)
    notes += unused_costs_note(query, details)
    changes: dict[str, Any] = _present(named, left_out) | {AMOUNTS[noun]: numbers for noun, numbers in amounts.items()}
    changes |= {"center": next(iter(named["center"]), None), "exclude": [*exclude, *blank]}
    changes |= {f"{name}_query": () for name in (*LISTS, "costs")} | {f"{noun}_column": None for noun in AMOUNTS}
    plain = replace(asked, **changes, costs_file=(), parameters=None, shortlist_details=details or None)
    return Resolved(asked, plain, tuple(unknown), notes, names)


def _amounts(
    cypher: ListQueries, packed: Packed, reader: "_ListReader", query: Query
) -> tuple[dict[str, Amounts], list[str]]:
    """The numbers that the query gives, by their noun; and who cannot be a member for want of one."""
    amounts, barred = {}, list[str]()
    for noun in AMOUNTS:
        numbers, blank = gather_amounts(cypher, KnownIds(packed), reader.ids_in, query, noun, reader.notes)
        if numbers is None:
            continue
        if noun == "value":
            amounts[noun] = Amounts(dict.fromkeys(blank, 0.0) | numbers) if blank else numbers
        else:  # Whatever `ignore_case` says. A number that was dropped would make its user cheap, or sure to accept.
            unknown = [one for one, user in in_own_case(packed, list(numbers)).items() if user not in numbers]
            amounts[noun] = _renamed(numbers, noun, _own_case(packed, unknown, noun, reader.notes))
            barred += blank
    return amounts, barred


class _ListReader:
    """Reads any of a query's lists, by the source that a message would name; and keeps what is to be said of them."""

    def __init__(self, packed: Packed, query: Query, cypher: ListQueries) -> None:
        self._graph, self._query, self._cypher = KnownIds(packed), query, cypher
        self.ids_in = WantedColumn(query.id_column)
        self.notes: list[str] = []
        self.hints: list[str] = []
        """For when ids turn out to be unknown."""
        self.details = {user: dict(row) for user, row in (query.shortlist_details or {}).items()}
        """By id, the other columns of the shortlist's tables."""

    def given_and_filed(self, name: str) -> Named:
        given = {param(name): list(ids)} if (ids := getattr(self._query, name)) else {}
        return given | {path: self._filed(name, path) for path in getattr(self._query, f"{name}_file")}

    def queried(self, name: str, is_all: bool) -> Named:
        """What the list's Cypher returns. `is_all` says that the list has no other source."""
        parameter = f"{name}_query"
        texts = getattr(self._query, parameter)
        found = {f"{param(parameter)} {listing([text])}": self._cypher.ids(parameter, text) for text in texts}
        for text in texts if name == "shortlist" else ():
            self.details |= self._cypher.details(parameter, text, amount_columns(self._query, name))
        if not found or name == "exclude":
            return found
        if not any(found.values()):
            if is_all and name in _MUST_NOT_BE_EMPTY:
                raise NotFoundError(
                    f"{param(parameter)} returned no ids, so {_MUST_NOT_BE_EMPTY[name]}. Check its filter."
                )
            self.notes.append(f"Warning: {param(parameter)} returned no ids. Check its filter.")
        if (hint := f"Users who are newer than the index need {action('index')}.") not in self.hints:
            self.hints.append(hint)
        return found

    def _filed(self, name: str, path: str) -> list[str]:
        from rics_neo4j.files.users.id_list import read_ids

        query, how = self._query, {"eager": name == "exclude", "with_details": name == "shortlist"}
        listed = read_ids(path, self._graph, self.ids_in, query.encoding, amounts=amount_columns(query, name), **how)
        self.details |= listed.details
        self.notes += listed.notes
        self.hints += listed.hints
        return listed.ids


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


def _own_case(packed: Packed, ids: list[str], noun: str, notes: list[str]) -> dict[str, str]:
    """For each of these ids that the graph has in another letter case, that spelling."""
    if own := in_own_case(packed, ids):
        example = " for ".join(listing([one]) for one in next(iter(own.items())))
        notes.append(f"{len(own):,} {noun}(s) were matched in another letter case, such as {example}.")
    return own


def _renamed(amounts: Amounts, noun: str, own: dict[str, str]) -> Amounts:
    pairs = ((own.get(one, one), amount) for one, amount in amounts.items())
    return collect_amounts(f"the {noun}s", noun, pairs, DataError) if own else amounts


def _check_known(packed: Packed, query: Query, named: Named, hints: list[str]) -> tuple[list[str], list[str]]:
    """Refuse ids that the graph does not have, unless they may be left out. Returns those, and a note."""
    look_up = f"Look ids up with {action('users')}"
    if unknown_among(packed, named["center"]):
        raise NotFoundError(f"{_complaint(packed, named['center'])} {look_up}.")
    unknown = unknown_among(packed, [one for name, ids in named.items() if name != "include" for one in ids])
    notes, left_out = [], set(unknown)
    if unknown:
        can_skip = not any(named[name] and left_out.issuperset(named[name]) for name in _MUST_NOT_BE_EMPTY)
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


def _amounts_notes(packed: Packed, amounts: Amounts | None, noun: str, left_out: set[str]) -> list[str]:
    """Notes on numbers that are for users whom the graph does not have.

    Numbers that are all for strangers would leave everyone with the default.
    """
    ids = [user_id for user_id in amounts or () if user_id not in left_out] if left_out else list(amounts or ())
    if not (strangers := unknown_among(packed, ids)):
        return []
    note = full_stop(f"{len(strangers):,} of the ids with a {noun} are not in the graph: {listing(strangers, 4)}")
    note += likely_causes(packed, strangers)
    if len(strangers) == len(amounts or ()):
        raise NotFoundError(f"{note} So nobody has a {noun}. Look ids up with {action('users')}.")
    return [note]


def _complaint(packed: Packed, unknown: list[str]) -> str:
    which = "user" if len(unknown) == 1 else f"users with these {len(unknown):,} ids:"
    return full_stop(f"The graph has no {which} {listing(unknown, 4)}") + likely_causes(packed, unknown)
