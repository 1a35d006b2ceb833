"""A free sign that an attached graph has changed: Neo4j keeps count of each label and relationship type.

Equal counts prove nothing, and a count may change for reasons that leave the network as it was. So this only ever
leads to a note. For an account that is not allowed to see everything, counts are neither free nor comparable, so it
records none and gets no note.
"""

import json
import re
from contextlib import suppress

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.store import catalog
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.statements import Statement, can_quote, comma_separated, statement
from rics_neo4j.util.errors import ServerError, listing
from rics_neo4j.util.spelling import action

Counts = dict[str, dict[str, int]]
"""The "nodes" by label, and the "relationships" by type."""


def count(connection: Connection, labels: list[str], types: list[str]) -> Counts:
    cypher = statement("counts", counts=_expressions(labels, types))
    return _by_name(labels, types, connection.read(cypher)[0]["counts"] if labels or types else [])


def _expressions(labels: list[str], types: list[str]) -> Statement:
    parts = [statement("fragments/count_nodes", label=label) for label in labels]
    return comma_separated(parts + [statement("fragments/count_relationships", type=name) for name in types])


def _by_name(labels: list[str], types: list[str], found: list[int]) -> Counts:
    return {
        "nodes": dict(zip(labels, found[: len(labels)], strict=True)),
        "relationships": dict(zip(types, found[len(labels) :], strict=True)),
    }


def names_in_use(connection: Connection) -> tuple[list[str], list[str]]:
    """The labels and types that can be named in Cypher."""
    (row,) = connection.read(statement("survey_names"))
    return sorted(filter(can_quote, row["labels"])), sorted(filter(can_quote, row["types"]))


def named_in(cypher: str, names: list[str]) -> list[str]:
    """Those of these labels or types that the text seems to mention, in its order."""
    found = {name: re.search(rf"[:|&]\s*`?{re.escape(name.replace('`', '``'))}(?!\w)", cypher) for name in names}
    return [name for _, name in sorted((match.start(), name) for name, match in found.items() if match)]


def count_attached(connection: Connection, attachment: Attachment | None) -> Counts:
    """Count the nodes and relationships of all labels and types that the attachment names."""
    if attachment is None or not connection.sees_everything:
        return count(connection, [], [])
    labels = [label for label in (*attachment.labels, attachment.through) if label]
    types = [*attachment.relationship, *attachment.keywords_relationship]
    if cypher := " ".join(filter(None, (attachment.users_query, attachment.ties_query, attachment.actions_query))):
        all_labels, all_types = names_in_use(connection)
        labels, types = labels + named_in(cypher, all_labels), types + named_in(cypher, all_types)
    return count(connection, labels, list(filter(can_quote, types)))


def record_and_notes(connection: Connection, graph: str, last: GraphRecord | None) -> tuple[GraphRecord, list[str]]:
    """The graph's record and its `change_notes`, in one round trip if it names the same counts as the `last` did."""
    names = _names_to_count(connection, last) if last else ([], [])
    record = catalog.find(connection, graph, _expressions(*names))
    if names == _names_to_count(connection, record):
        return record, _differences(_recorded(record), _by_name(*names, record.counted))
    return record, change_notes(connection, record)


def change_notes(connection: Connection, record: GraphRecord) -> list[str]:
    """A note if a count is not what it was when the index was last fresh. It never fails."""
    try:
        return _differences(_recorded(record), count(connection, *_names_to_count(connection, record)))
    except ServerError:
        return []


def _names_to_count(connection: Connection, record: GraphRecord) -> tuple[list[str], list[str]]:
    then = _recorded(record)
    if not any(then.values()) or not connection.sees_everything:
        return [], []
    return list(filter(can_quote, then["nodes"])), list(filter(can_quote, then["relationships"]))


def _differences(then: Counts, now: Counts) -> list[str]:
    changes = [
        f"{listing([name])} {kind} from {then[kind][name]:,} to {number:,}"
        for kind in now
        for name, number in now[kind].items()
        if number != then[kind][name]
    ]
    if not changes:
        return []
    return [
        f"The database has changed since this index was built: {', '.join(changes)}. "
        f"The answer is for the graph as it was. Refresh it with {action('index')}."
    ]


def confirm(connection: Connection, record: GraphRecord, counts: Counts, tracking: str | None) -> None:
    """Record that the index was found fresh at these counts, so that queries do not remark on them; and `tracking`."""
    if record.generation and (tracking != record.generation.tracking or change_notes(connection, record)):
        with suppress(ServerError):  # An account that may only read can do without.
            changes = {"counts": json.dumps(counts), "tracking": tracking}
            connection.execute(statement("index/root_update"), generation=record.generation.id, changes=changes)


def _recorded(record: GraphRecord) -> Counts:
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        stored = json.loads(record.counts or "")
        return {kind: {name: int(n) for name, n in stored[kind].items()} for kind in ("nodes", "relationships")}
    # An index of version 0.1.0 has no counts, but it had a user for each node.
    source, built = record.attachment, record.generation
    nodes = (
        {source.labels[0]: built.users}
        if source and len(source.labels) == 1 and built and not source.skip_invalid
        else {}
    )
    return {"nodes": nodes, "relationships": {}}
