"""What a stored graph holds, and the state of its index."""

from dataclasses import dataclass
from datetime import datetime

from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.query import Query


@dataclass(frozen=True, kw_only=True)
class IndexInfo:
    """One generation of an index."""

    generation: str
    built_at: datetime
    """When it was built, or last refreshed."""
    bytes: int
    """The size of the packed network in the leaves and patches."""
    leaves: int
    partition_cost: float
    """The paper's cost of the partition into leaves: lower is better."""
    settings: IndexSettings
    patches: int = 0
    """How many refreshes have added to this generation."""


@dataclass(frozen=True, kw_only=True)
class IndexResult:
    """What `Graph.index` did. If it found nothing to do, `rebuilt` is false and `index` is the one in use."""

    rebuilt: bool
    """Whether the index has changed, by a full build or a refresh."""
    seconds: float
    index: IndexInfo
    refreshed: bool = False
    """Whether only the difference was written."""
    users_changed: int | None = None
    """How many are new or gone, or have another name or other keywords. None if no comparison was made."""
    ties_changed: int | None = None
    """How many are new or gone, or have another value of their own."""
    reason: str | None = None
    """Why `if_stale` made a full build."""
    users_removed: int | None = None
    """How many are gone. After a refresh, the index holds their names until the next full build."""


@dataclass(frozen=True, kw_only=True)
class Status:
    """The size of a graph, and the state of its index."""

    graph: str
    users: int
    ties: int
    directed: bool
    attached: bool
    index: IndexInfo | None
    stale: bool | None
    """Whether the content or the index has changed since the build. None without an index, or if not checked."""
    busy_with: str | None
    """The process that is writing the graph now."""
    problem: str | None
    """Why the graph cannot be read or indexed as it stands."""


@dataclass(frozen=True)
class SavedResult:
    """An answer that `Graph.save` stored, with the score of each community. `Graph.read_saved` gives all of it."""

    name: str
    saved_at: datetime
    query: Query
    optimal: bool
    scores: tuple[float, ...]
    outcomes: tuple[float, ...] = ()
    """Of each community, if `query.goal` is not the score."""
    index_built_at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Match:
    """Whom a query's lists and keywords stand for, as `Graph.match` finds them."""

    target_size: int
    candidates: int
    """How many users may be members, before ties and costs are looked at."""
    unknown: tuple[str, ...]
    """The ids that `skip_unknown` left out."""
    notes: tuple[str, ...]
    shortlist_columns: tuple[str, ...]
    """The titles of the shortlist's columns that the query does not use."""


@dataclass(frozen=True)
class User:
    """A user as `Graph.users` finds them. `name` is the display name, if they have one."""

    id: str
    name: str | None
    keywords: tuple[str, ...]
