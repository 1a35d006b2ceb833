"""What a database holds, told to someone whose attachment is incomplete or came out empty."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from rics_neo4j.model.attachment import Attachment, still_needed
from rics_neo4j.model.direction import points_upstream
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.statements import can_quote, statement
from rics_neo4j.store.counts import Counts, count, named_in, names_in_use
from rics_neo4j.store.survey.paths import Path, cypher_name, paths_between, pattern
from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import action, attach_call, param

_SAMPLE = 300
_LISTED = 30
_OWN_TYPES = {"HAS_INDEX", "HAS_CHILD", "HAS_RESULT", "HAS_COMMUNITY", "HAS_MEMBER", "TIED_TO", "INFLUENCES"}
_PEOPLE = re.compile("person|people|user|customer|patient|member|employee|author|student|actor|account|contact", re.I)
_ID_NAMES = ("id", ".*id", "e?mail|login|handle|user_?name|screen_?name|key|code", "name", ".*")
_KEYWORD_NAMES = re.compile("keywords?|tags?|topics?|interests?|skills?|genres?", re.I)


class _Sample:
    """The first few nodes of a label."""

    def __init__(self, connection: Connection, label: str) -> None:
        self.label = label
        rows = connection.read(statement("survey/sample_nodes", label=label), limit=_SAMPLE)
        values = defaultdict(list)
        for row in rows:
            for key, value in row["properties"]:
                values[key].append(value)
        distinct = [key for key, own in values.items() if len({v for v in own if type(v) in (str, int)}) == len(rows)]
        self.ids = sorted(filter(can_quote, distinct), key=_id_rank)
        self.keywords = next(filter(_KEYWORD_NAMES.fullmatch, sorted(values)), None)
        self.paths = paths_between(connection, label, [row["element"] for row in rows])

    def joins(self) -> str:
        if not self.paths:
            return f"In a sample, no {self.label!r} node is within four steps of another."
        return f"Between {self.label!r} nodes, the database holds:" + "".join(
            f"\n  {pattern(p)}" for p in self.paths[:5]
        )


def how_to_attach(connection: Connection, given: Mapping[str, Any]) -> str:
    """What is missing from these fields, what there is to choose from, and an attachment to try."""
    lines = [f"To attach a graph, also give {', '.join(map(param, still_needed(given)))}."]
    counts = _counts(connection)
    if not counts["nodes"]:
        return f"{lines[0]} But this database has no labeled nodes. Check its address, or use {action('import')}."
    lines.append(_inventory(counts))
    sample = _likely_users(
        connection, counts, [label] if isinstance(label := given.get("label") or (), str) else list(label)
    )
    ids = listing(sample.ids) or "none, since no property differs on every node"
    lines += [f"Likely id properties of {sample.label!r}: {ids}", sample.joins()]
    if (id_property := given.get("id_property") or next(iter(sample.ids), None)) and sample.paths:
        lines.append(f"Try:\n  {attach_call(_suggestion(sample, id_property, given))}")
    return "\n".join(lines)


def why_no_users(connection: Connection) -> str:
    return f"There are no users, so nothing can be indexed yet. The database holds:\n{_inventory(_counts(connection))}"


def why_no_ties(connection: Connection, attachment: Attachment) -> str:
    counts = _counts(connection)
    cypher = f"{attachment.users_query or ''} {attachment.ties_query or ''}"
    labels = [*attachment.labels, *named_in(cypher, list(counts["nodes"]))]
    held = _likely_users(connection, counts, labels).joins() if counts["nodes"] else _inventory(counts)
    return f"There are no ties. {held}\nAny such path can be a tie, with {param('ties_query')}."


def _counts(connection: Connection) -> Counts:
    """The counts of the user's own labels or types, without what rics itself has stored."""
    labels, types = names_in_use(connection)
    theirs = [label for label in labels if not label.startswith("Rics")]
    counts = count(connection, theirs, [name for name in types if theirs == labels or name not in _OWN_TYPES])
    return {kind: dict(sorted(found.items(), key=lambda pair: -pair[1])) for kind, found in counts.items()}


def _inventory(counts: Counts) -> str:
    def listed(found: dict[str, int]) -> str:
        shown = [f"{name} ({number:,})" for name, number in found.items()]
        return ", ".join(shown[:_LISTED] + ["..."] * (len(shown) > _LISTED)) or "none"

    return f"Labels: {listed(counts['nodes'])}\nRelationship types: {listed(counts['relationships'])}"


def _likely_users(connection: Connection, counts: Counts, named: list[str]) -> _Sample:
    """The first label that was named; else one that sounds like people; else the largest."""
    label = next((label for label in named if label in counts["nodes"]), None)
    return _Sample(connection, label or min(counts["nodes"], key=lambda label: not _PEOPLE.search(label)))


def _id_rank(key: str) -> tuple[int, str]:
    return next(rank for rank, usual in enumerate(_ID_NAMES) if re.fullmatch(usual, key, re.I | re.S)), key


def _suggestion(sample: _Sample, id_property: str, given: Mapping[str, Any]) -> dict[str, str | bool]:
    wanted = given.get("relationship") or ()
    path = min(sample.paths, key=lambda path: (path[0].type not in wanted, len(path), _is_shared(path)))
    fields: dict[str, str | bool] = {"label": sample.label, "id_property": id_property}
    if len(path) == 1:
        fields |= {"relationship": path[0].type} | ({"reverse": True} if points_upstream(path[0].type) else {})
    elif len(path) == 2 and _is_shared(path) and path[0].label:
        fields |= {"relationship": path[0].type, "through": path[0].label}
    else:
        key = cypher_name(id_property)
        fields["ties_query"] = f"MATCH {pattern(path)} RETURN a.{key} AS source, b.{key} AS target"
    return fields | ({"keywords_property": sample.keywords} if sample.keywords else {})


def _is_shared(path: Path) -> bool:
    """Whether both ends do the same to the middle, as two who act in one film."""
    return [step.type for step in path] == [step.type for step in reversed(path)] and len(path) % 2 == 0
