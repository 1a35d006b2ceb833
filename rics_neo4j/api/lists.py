"""A query's lists of users, gathered from its files and its Cypher, and checked against the index."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rics_neo4j.api.amounts import COSTS, VALUES, gather_amounts
from rics_neo4j.index.find import NOT_FOUND
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.unknown import likely_causes
from rics_neo4j.model.amounts import Amounts
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import nobody_to_reach
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import NotFoundError, ParameterError, full_stop, listing
from rics_neo4j.util.spelling import action, param


@dataclass(frozen=True)
class Lists:
    asked: Query
    """As the answer reports it: with the lists' ids and values in place of their files."""
    plain: Query
    """As the search needs it: with nothing but ids that the graph has."""
    unknown: tuple[str, ...]
    notes: list[str]


def gather(connection: Connection, record: GraphRecord, packed: Packed, query: Query) -> Lists:
    asked, hints = _with_files_read(packed, query)
    cypher = ListQueries(connection, record)
    target, exclude = list(asked.target), list(asked.exclude)
    for ids, name in ((target, "target_query"), (exclude, "exclude_query")):
        for text in getattr(query, name):
            ids += cypher.ids(name, text)
    if query.target_query and not target:
        raise NotFoundError(f"{param('target_query')} returned no ids, so there is nobody to reach. Check its filter.")
    if query.target_query:
        hints.append(f"Users who are newer than the index need {action('index')}.")
    if query.center is not None and _unknown(packed, [query.center]):
        raise NotFoundError(f"{_complaint(packed, [query.center])} Look ids up with {action('users')}.")

    named = {"target": target, "members": asked.members, "without": asked.without, "sources": asked.sources}
    unknown, notes = _unknown(packed, [user_id for ids in named.values() for user_id in ids]), []
    left_out = set(unknown)
    known = {name: [user_id for user_id in ids if user_id not in left_out] for name, ids in named.items()}
    if unknown:
        can_skip = all(known[name] or not named[name] for name in ("target", "members", "sources"))
        complaint = " ".join([_complaint(packed, unknown), *hints])
        if not (query.skip_unknown and can_skip):
            skip = f", or leave these out with {param('skip_unknown', True)}" if can_skip else ""
            raise NotFoundError(f"{complaint} Look ids up with {action('users')}{skip}.")
        notes.append(f"{complaint} They were left out.")
    if missing := _unknown(packed, query.include):
        raise NotFoundError(
            f"{param('include')} cannot be met. {_complaint(packed, missing)} Look ids up with {action('users')}."
        )
    values, costs = (gather_amounts(cypher, packed, query, kind) for kind in (VALUES, COSTS))
    notes += _strangers_note(packed, exclude, "excluded ids")
    notes += _amounts_notes(packed, values, "value", left_out) + _amounts_notes(packed, costs, "cost", left_out)
    absent = set(known["without"])
    if needed := absent.intersection([query.center, *known["members"], *known["sources"], *query.include]):
        raise ParameterError(
            f"{param('without')} takes out {listing(sorted(needed))}, whom the query needs. Keep them."
        )
    if target and absent.issuperset(known["target"]):
        raise nobody_to_reach()
    changes: dict[str, Any] = known | {"target": [user_id for user_id in known["target"] if user_id not in absent]}
    changes |= {"exclude": exclude, "target_values": values, "costs": costs, "value_column": None, "cost_column": None}
    plain = replace(asked, **changes, target_query=(), exclude_query=(), costs_file=(), costs_query=())
    if query.value_column is not None and query.target_file:
        asked = replace(asked, target_values=values)
    return Lists(asked, plain, tuple(unknown), notes)


def _with_files_read(packed: Packed, query: Query) -> tuple[Query, list[str]]:
    """Also returns what the files' layout suggests, should ids turn out to be unknown."""
    if not (query.target_file or query.exclude_file or query.members_file):
        return query, []
    from rics_neo4j.files.users.id_list import read_ids

    changes: dict[str, Any] = {}
    hints = []
    for name in ("target", "exclude", "members"):
        ids = list(getattr(query, name))
        for path in getattr(query, f"{name}_file"):
            listed = read_ids(path, lambda ids: len(packed.positions(ids)), query.id_column, query.encoding)
            ids += listed.ids
            hints += listed.hints
        changes |= {name: ids, f"{name}_file": ()}
    return replace(query, **changes, value_column=query.value_column if query.target_query else None), hints


def _strangers_note(packed: Packed, ids: Sequence[str], what: str) -> list[str]:
    """For a list whose unknown ids do no harm."""
    if not (strangers := _unknown(packed, ids)):
        return []
    count = f"{len(strangers):,} of the {what} are not in the graph: {listing(strangers, 4)}"
    return [full_stop(count) + likely_causes(packed, strangers)]


def _amounts_notes(packed: Packed, amounts: Amounts | None, noun: str, left_out: set[str]) -> list[str]:
    """Numbers that are all for strangers would leave everyone with the default."""
    ids = [user_id for user_id in amounts or () if user_id not in left_out] if left_out else list(amounts or ())
    notes = _strangers_note(packed, ids, f"ids with a {noun}")
    if notes and not len(packed.positions(ids)) and len(ids) == len(amounts or ()):
        raise NotFoundError(f"{notes[0]} So nobody has a {noun}. Look ids up with {action('users')}.")
    return notes


def _unknown(packed: Packed, ids: Sequence[str]) -> list[str]:
    places = np.flatnonzero(packed.locate(ids) == NOT_FOUND).tolist() if ids else []
    return list(dict.fromkeys(ids[place] for place in places))


def _complaint(packed: Packed, unknown: list[str]) -> str:
    which = "user" if len(unknown) == 1 else f"users with these {len(unknown):,} ids:"
    return full_stop(f"The graph has no {which} {listing(unknown, 4)}") + likely_causes(packed, unknown)
