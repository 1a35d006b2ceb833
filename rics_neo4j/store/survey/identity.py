"""Whether a user's queries give one id to nodes of different kinds, as a UNION of staff 1 and patient 1 does."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.ids import are_numbers, as_id
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.user_cypher import Rows, UserCypher
from rics_neo4j.store.scan.query_scan import QUERY_SECONDS
from rics_neo4j.util.errors import DataError, listing

_RETURNED = re.compile(r"\b(?:toString\(|toInteger\()?(\w+)\.(\w+)\)?\s+AS\s+(id|source|target)\b", re.I)
_OWN_NUMBER = r"id|no|nr|num|number|key"


def check_identity(connection: Connection, attachment: Attachment) -> list[str]:
    """Check that no id comes from nodes of different kinds.

    Refuse if such nodes share their own numbers. Other shared ids may be one person's, and get a warning.
    """
    parameter = "users_query" if attachment.users_query else "ties_query"
    text = getattr(attachment, parameter)
    returned = list(_RETURNED.finditer(text or ""))
    labels = {label for found in returned for label in _declared_labels(text, found[1])}
    if (
        attachment.label
        or not returned
        or (len(labels) == 1 and all(any(_declared_labels(text, r[1])) for r in returned))
    ):
        return []
    shared = _shared_ids(connection, parameter, text, sorted({found[3].lower() for found in returned}))
    if not shared:
        return []
    kinds = sorted(":".join(kind) for kind in next(iter(shared.values())))
    message = (
        f"{len(shared):,} id(s) belong to nodes of different labels, which would be one user: {listing(shared, 4)}, "
        f"of {listing(kinds)}. If they are different people, keep their ids apart, as in RETURN 'staff' + u.id AS id."
    )
    own = re.compile("|".join([_OWN_NUMBER, *(f"{re.escape(label)}_?(?:{_OWN_NUMBER})" for label in labels)]), re.I)
    if are_numbers(shared) and all(own.fullmatch(found[2]) for found in returned):
        raise DataError(f"{message} If they are the same, say so with RETURN '' + u.id AS id.")
    return [message]


def _declared_labels(text: str, variable: str) -> Iterator[str]:
    return (found[1] for found in re.finditer(rf"\(\s*{variable}\s*:\s*([^\s){{]+)", text))


def _shared_ids(
    connection: Connection, parameter: str, text: str, columns: list[str]
) -> dict[str, set[tuple[str, ...]]]:
    """The ids that come from nodes without a label in common, and those labels. Nothing if that cannot be told."""

    def with_labels(found: re.Match[str]) -> str:
        computed = text[: found.start()].rstrip().endswith("+")
        return f"{found[0]}, {'[]' if computed else f'labels({found[1]})'} AS rics_{found[3].lower()}"

    def consume(rows: Rows) -> dict[str, set[tuple[str, ...]]]:
        kinds: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
        for row in rows:
            for value, labels in zip(row[::2], row[1::2], strict=True):
                if labels and (user_id := as_id(value)):
                    kinds[user_id].add(tuple(labels))
        several = ((user_id, own) for user_id, own in kinds.items() if len(own) > 1)
        return {user_id: own for user_id, own in several if not set.intersection(*map(set, own))}

    with suppress(DataError):  # The added column may be out of place, or the variable no node.
        query = UserCypher(connection, parameter, _RETURNED.sub(with_labels, text), QUERY_SECONDS)
        return query.read(consume, [query.required(name) for column in columns for name in (column, f"rics_{column}")])
    return {}
