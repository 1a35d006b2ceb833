"""A query's lists of users, gathered from its files and its Cypher, and checked against the index."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.unknown import likely_causes
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import nobody_to_reach
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.user_cypher import Rows, UserCypher
from rics_neo4j.util.errors import DataError, NotFoundError, ParameterError, full_stop, listing
from rics_neo4j.util.spelling import action, param


@dataclass(frozen=True)
class Lists:
    asked: Query
    """As the answer reports it: with the files' ids in place of the files."""
    plain: Query
    """As the search needs it: with nothing but ids that the graph has."""
    unknown: tuple[str, ...]
    notes: list[str]


def gather(connection: Connection, record: GraphRecord, packed: Packed, query: Query) -> Lists:
    asked, hints = _with_files_read(packed, query)
    source = record.attachment
    id_property = source.id_property if source else "id"
    target, exclude = list(asked.target), list(asked.exclude)
    for ids, name in ((target, "target_query"), (exclude, "exclude_query")):
        for text in getattr(query, name):
            ids += _ids_from(UserCypher(connection, name, text), id_property)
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
    if strangers := _unknown(packed, exclude):
        notes.append(
            full_stop(f"{len(strangers):,} of the excluded ids are not in the graph: {listing(strangers, 4)}")
            + likely_causes(packed, strangers)
        )
    absent = set(known["without"])
    if needed := absent.intersection([query.center, *known["members"], *known["sources"]]):
        raise ParameterError(
            f"{param('without')} takes out {listing(sorted(needed))}, whom the query needs. Keep them."
        )
    if target and absent.issuperset(known["target"]):
        raise nobody_to_reach()
    changes: dict[str, Any] = known | {"target": [user_id for user_id in known["target"] if user_id not in absent]}
    plain = replace(asked, **changes, exclude=exclude, target_query=(), exclude_query=())
    return Lists(asked, plain, tuple(unknown), notes)


def _with_files_read(packed: Packed, query: Query) -> tuple[Query, list[str]]:
    """Also returns what the files' layout suggests, should ids turn out to be unknown."""
    if not (query.target_file or query.exclude_file or query.members_file):
        return query, []
    from rics_neo4j.files.id_list import read_ids

    changes: dict[str, Any] = {}
    hints = []
    for name in ("target", "exclude", "members"):
        ids = list(getattr(query, name))
        for path in getattr(query, f"{name}_file"):
            listed = read_ids(path, lambda ids: len(packed.positions(ids)), query.id_column, query.encoding)
            ids += listed.ids
            hints += listed.hints
        changes |= {name: ids, f"{name}_file": ()}
    return replace(query, **changes), hints


def _ids_from(query: UserCypher, id_property: str | None) -> list[str]:
    """In order, since Cypher promises none. A node stands for its id, and a list for its items."""

    def id_of(value: object) -> str:
        own = value.get(id_property) if isinstance(value, Mapping) and id_property else value
        if type(own) not in (str, int, float):
            raise DataError(
                f"The first column of {query.name} holds {listing([value])}, which is no id. "
                "Return the users' ids, as in RETURN u.email."
            )
        return str(own)

    def consume(rows: Rows) -> list[str]:
        values = (value for row in rows for value in (row[0] if isinstance(row[0], list) else [row[0]]))
        return sorted({id_of(value) for value in values if value is not None})

    return query.read(consume, [0])


def _unknown(packed: Packed, ids: Sequence[str]) -> list[str]:
    found = packed.find_all(ids) if ids else []
    return list(dict.fromkeys(user_id for user_id, user in zip(ids, found, strict=True) if user is None))


def _complaint(packed: Packed, unknown: list[str]) -> str:
    which = "user" if len(unknown) == 1 else f"users with these {len(unknown):,} ids:"
    return full_stop(f"The graph has no {which} {listing(unknown, 4)}") + likely_causes(packed, unknown)
