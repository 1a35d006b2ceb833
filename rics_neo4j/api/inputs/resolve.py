"""A query's lists of users, gathered from its files and its Cypher, and checked against the index."""

from dataclasses import dataclass, replace
from typing import Any

from rics_neo4j.api.inputs.amounts import COSTS, VALUES, gather_amounts
from rics_neo4j.api.inputs.exclusions import excluded_users
from rics_neo4j.api.inputs.unknown_ids import KnownIds, in_own_case, likely_causes, unknown_among
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.amounts import Amounts, collect_amounts
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import nobody_to_reach
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import DataError, NotFoundError, ParameterError, full_stop, listing
from rics_neo4j.util.spelling import action, param

Named = dict[str, list[str]]
"""Ids, by the parameter that names them."""


@dataclass(frozen=True)
class Lists:
    asked: Query
    """As the answer reports it: with the lists' ids and values in place of their files."""
    plain: Query
    """As the search needs it: with nothing but ids that the graph has."""
    unknown: tuple[str, ...]
    notes: list[str]


def gather(connection: Connection, record: GraphRecord, packed: Packed, query: Query) -> Lists:
    """Read a query's lists, and check their ids."""
    cypher = ListQueries(connection, record, query.parameters)
    reading = _Reading(packed, query)
    target = [*query.target, *reading.all_ids(query.target_file, value_column=query.value_column)]
    members = [*query.members, *reading.all_ids(query.members_file)]
    exclusions = {param("exclude"): list(query.exclude)} if query.exclude else {}
    exclusions |= reading.by_file(query.exclude_file, eager=True)
    values, costs = (gather_amounts(cypher, packed, query, kind, reading.notes) for kind in (VALUES, COSTS))
    asked = query
    if query.target_file or query.exclude_file or query.members_file:
        files_read: dict[str, Any] = {"target_file": (), "exclude_file": (), "members_file": ()}
        if query.value_column is not None and query.target_file:
            files_read |= {"target_values": values, "value_column": query.value_column if query.target_query else None}
        exclude = [one for ids in exclusions.values() for one in ids]
        asked = replace(query, target=target, members=members, exclude=exclude, **files_read)

    target += [one for text in query.target_query for one in cypher.ids("target_query", text)]
    if query.target_query and not target:
        raise NotFoundError(f"{param('target_query')} returned no ids, so there is nobody to reach. Check its filter.")
    if query.target_query:
        reading.hints.append(f"Users who are newer than the index need {action('index')}.")
    for text in query.exclude_query:
        exclusions[f"{param('exclude_query')} {listing([text])}"] = cypher.ids("exclude_query", text)
    exclude, of_exclusions = excluded_users(packed, exclusions)

    named = {"target": target, "members": members, "center": [] if query.center is None else [query.center]}
    named |= {name: list(getattr(query, name)) for name in ("without", "sources", "include")}
    if query.ignore_case:
        named, values, costs = _in_own_case(packed, named, values, costs, reading.notes)
    unknown, of_unknown = _check_known(packed, query, named, reading.hints)
    left_out = set(unknown)
    notes = [*dict.fromkeys(reading.notes), *cypher.notes, *of_unknown, *of_exclusions]
    notes += _amounts_notes(packed, values, "value", left_out) + _amounts_notes(packed, costs, "cost", left_out)
    changes: dict[str, Any] = _present(named, left_out)
    changes |= {
        "center": next(iter(named["center"]), None),
        "exclude": exclude,
        "target_values": values,
        "costs": costs,
    }
    changes |= {"value_column": None, "cost_column": None, "parameters": None}
    plain = replace(asked, **changes, target_query=(), exclude_query=(), costs_file=(), costs_query=())
    return Lists(asked, plain, tuple(unknown), notes)


class _Reading:
    """Reads a query's files of ids, and keeps what is to be said of them."""

    def __init__(self, packed: Packed, query: Query) -> None:
        self._graph, self._query = KnownIds(packed), query
        self.notes: list[str] = []
        self.hints: list[str] = []
        """For when ids turn out to be unknown."""

    def all_ids(self, paths: Any, **how: Any) -> list[str]:
        return [one for ids in self.by_file(paths, **how).values() for one in ids]

    def by_file(self, paths: Any, **how: Any) -> Named:
        return {path: self._ids(path, how) for path in paths}

    def _ids(self, path: str, how: dict[str, Any]) -> list[str]:
        from rics_neo4j.files.users.id_list import read_ids

        listed = read_ids(path, self._graph, self._query.id_column, self._query.encoding, **how)
        self.notes += listed.notes
        self.hints += listed.hints
        return listed.ids


def _in_own_case(
    packed: Packed, named: Named, values: Amounts | None, costs: Amounts | None, notes: list[str]
) -> tuple[Named, Amounts | None, Amounts | None]:
    """The same lists, with each id in the letter case that the graph has it in."""
    own = in_own_case(packed, [one for ids in (*named.values(), values or (), costs or ()) for one in ids])
    if own:
        example = " for ".join(listing([one]) for one in next(iter(own.items())))
        notes.append(f"{len(own):,} id(s) were matched in another letter case, such as {example}.")

    def recased(amounts: Amounts | None, noun: str) -> Amounts | None:
        pairs = ((own.get(one, one), amount) for one, amount in (amounts or {}).items())
        return amounts and collect_amounts(f"the {noun}s", noun, pairs, DataError)

    lists = {name: [own.get(one, one) for one in ids] for name, ids in named.items()}
    return lists, recased(values, "value"), recased(costs, "cost")


def _check_known(packed: Packed, query: Query, named: Named, hints: list[str]) -> tuple[list[str], list[str]]:
    """Refuse ids that the graph does not have, unless they may be left out. Returns those, and a note."""
    look_up = f"Look ids up with {action('users')}"
    if unknown_among(packed, named["center"]):
        raise NotFoundError(f"{_complaint(packed, named['center'])} {look_up}.")
    unknown = unknown_among(
        packed, [one for name in ("target", "members", "without", "sources") for one in named[name]]
    )
    notes, left_out = [], set(unknown)
    if unknown:
        can_skip = not any(
            named[name] and left_out.issuperset(named[name]) for name in ("target", "members", "sources")
        )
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
    if needed := absent.intersection(
        one for name in ("center", "members", "sources", "include") for one in known[name]
    ):
        raise ParameterError(
            f"{param('without')} takes out {listing(sorted(needed))}, whom the query needs. Keep them."
        )
    if named["target"] and absent.issuperset(known["target"]):
        raise nobody_to_reach()
    return known | {"target": [one for one in known["target"] if one not in absent]}


def _amounts_notes(packed: Packed, amounts: Amounts | None, noun: str, left_out: set[str]) -> list[str]:
    """Notes on values or costs that are for users whom the graph does not have.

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
