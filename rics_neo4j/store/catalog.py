"""What the database records about each graph."""

import json
from dataclasses import dataclass
from datetime import datetime

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.provenance import Provenance, provenance_of, stored_provenance
from rics_neo4j.model.revision import Revision
from rics_neo4j.store import owners
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.statements import Statement, statement
from rics_neo4j.store.migrate import refuse_newer
from rics_neo4j.util.errors import NotFoundError, ParameterError, listing, near_matches
from rics_neo4j.util.spelling import action

NO_COUNTS = Statement("")


@dataclass(frozen=True)
class Generation:
    """A published index, at one revision."""

    id: str
    format: int
    version: str
    """The version of the graph that it was built from."""
    digest: str | None
    """Of the content. Only format 1 has one."""
    settings: IndexSettings
    built_at: datetime
    """When the revision was made."""
    users: int
    ties: int
    bytes: int
    """With `users` and `ties`, the size of the base."""
    leaves: int
    partition_cost: float
    provenance: Provenance
    rule: str | None
    """As JSON, the rule by which the graph was read, from format 2 on. An import is read as it is given."""
    tracking: str | None
    """As JSON, what a refresh by stamps needs to know of the last read."""
    revision: Revision
    patch_bytes: int
    changes: int
    """How many users and ties all the patches have changed."""


@dataclass(frozen=True)
class GraphRecord:
    name: str
    key: str
    """Random, so that caches never confuse graphs of the same name."""
    version: str | None
    """Changes with each import or attach. None before the first has finished, and once a drop has begun."""
    attachment: Attachment | None
    provenance: Provenance
    directed: bool
    users: int
    ties: int
    node_properties: bool
    annotated_with_bytes: bool
    """Whether the users' nodes have byte arrays, as releases up to 0.2.0 wrote them."""
    generation: Generation | None
    busy_with: str | None
    """The owner of a lease that has not expired."""
    dirty: bool
    """Whether a writer is at work, or died and left debris."""
    counts: str | None
    """As JSON, Neo4j's own counts at the time when the index was last known to be fresh."""
    counted: list[int]
    """The values of the counts that were asked for with this record."""


def imported_type(directed: bool) -> str:
    """The type of the relationships that an import makes."""
    return "INFLUENCES" if directed else "TIED_TO"


def records(connection: Connection, graph: str | None = None, counts: Statement = NO_COUNTS) -> list[GraphRecord]:
    """Every graph or the named one, unfinished ones included. `counts` are expressions to evaluate in the same trip."""
    for _ in range(5):
        rows = connection.read(statement("graphs", counts=counts), graph=graph)
        refuse_newer(rows[0]["migration"])
        rows = [row for row in rows if row["graph"]]
        # Reads have no snapshot: a generation may be replaced and deleted between the pointer and the root.
        if all(_whole(row["root"]) and _whole(_last_patch(row)) for row in rows if row["graph"].get("generation")):
            break
    return [_record(row) for row in rows]


def find(connection: Connection, graph: str, counts: Statement = NO_COUNTS) -> GraphRecord:
    found = records(connection, graph, counts)
    if found and found[0].version:
        return found[0]
    if found:
        raise NotFoundError(
            f"The graph {graph!r} holds nothing: an import or drop is under way, or was cut short. Run it again."
        )
    names = [record.name for record in records(connection) if record.version]
    hint = near_matches(graph, names) or (f" This database has {listing(names)}." if names else "")
    step = (
        f"Choose one with {action('choose graph')}."
        if names
        else f"Add one with {action('import')} or {action('attach')}."
    )
    raise NotFoundError(f"There is no graph {graph!r}.{hint} {step}")


def _whole(properties: Row | None) -> bool:
    return bool(properties and None not in properties.values())


def _last_patch(row: Row) -> Row:
    """The properties of a generation's last patch. A base counts as patch 0. Empty if it is missing."""
    if row["graph"].get("patches") or not row["root"]:
        return row["patch"] or {}
    return {"tag": "", "number": 0, "built_at": row["root"]["built_at"], "bytes": 0, "changes": 0}


def _record(row: Row) -> GraphRecord:
    graph = row["graph"]
    owner, token = graph.get("lease_owner", ""), graph.get("lease_token", "")
    attachment = Attachment(**json.loads(graph["attachment"])) if "attachment" in graph else None
    provenance = stored_provenance(graph) or _provenance_by(attachment)
    return GraphRecord(
        name=graph["name"],
        key=graph["key"],
        version=graph.get("version"),
        attachment=attachment,
        provenance=provenance,
        directed=graph.get("directed", False),
        users=graph.get("users", 0),
        ties=graph.get("ties", 0),
        node_properties=graph.get("node_properties", True),
        annotated_with_bytes="annotated" in graph and graph.get("annotated_as_lists") != graph.get("generation"),
        generation=_generation(row, provenance),
        busy_with=owner if row["leased"] and not owners.has_ended(owner, token) else None,
        dirty=graph.get("dirty", False),
        counts=row["counts"],
        counted=row["counted"],
    )


def _provenance_by(attachment: Attachment | None) -> Provenance:
    """Work out the rule of a graph that was stored before rules were recorded, unless its query's columns chose it."""
    if attachment and (attachment.probability is not None or not attachment.ties_query):
        return provenance_of(attachment.rule())
    return Provenance()


def _generation(row: Row, of_graph: Provenance) -> Generation | None:
    """The published index of a graph's row.

    An index whose root or last patch is missing or spoiled counts as none, so that the next build replaces it.
    """
    graph, root, patch = row["graph"], row["root"], _last_patch(row)
    if not _whole(root) or not _whole(patch):
        return None
    try:
        parsed = {"settings": IndexSettings(**json.loads(root["settings"])), "built_at": patch["built_at"].to_native()}
        return Generation(
            **{**root, **parsed},
            id=graph["generation"],
            provenance=stored_provenance(row["provenance"])
            or (of_graph if root["version"] == graph.get("version") else Provenance()),
            digest=row["digest"],
            rule=row["rule"],
            tracking=row["tracking"],
            revision=Revision(str(patch["tag"]), patch["number"]),
            patch_bytes=int(patch["bytes"]),
            changes=int(patch["changes"]),
        )
    except (ValueError, TypeError, AttributeError, ParameterError):
        return None
