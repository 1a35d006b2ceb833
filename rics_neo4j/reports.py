"""What the operations other than a query return."""

from dataclasses import dataclass
from datetime import datetime

from rics_neo4j.index.settings import IndexSettings
from rics_neo4j.network import Network, Tally
from rics_neo4j.probability import Rule
from rics_neo4j.query import Query


@dataclass(frozen=True, kw_only=True)
class Summary:
    """How a network was read, and what was kept, merged and dropped."""

    users: int
    ties: int
    directed: bool
    keywords: int
    """Distinct keywords."""
    users_without_keywords: int
    edge_rows: int
    self_loops: int
    """Rows dropped for joining a user to themselves."""
    merged: int
    """Rows merged into another with the same ends."""
    probability: str
    reading: tuple[str, ...]
    warnings: tuple[str, ...]


def summarize(network: Network, tally: Tally, rule: Rule, reading: list[str], warnings: list[str]) -> Summary:
    if tally.asymmetric:
        warnings = [
            *warnings,
            f"{tally.asymmetric:,} pair(s) have different values in their two directions, and the higher was kept. "
            "If direction matters, add --directed.",
        ]
    return Summary(
        users=len(network.ids),
        ties=network.ties,
        directed=tally.directed,
        keywords=len(network.vocabulary),
        users_without_keywords=network.keywords.count(()),
        edge_rows=tally.rows,
        self_loops=tally.self_loops,
        merged=tally.merged,
        probability=rule.describe(),
        reading=tuple(reading),
        warnings=tuple(warnings),
    )


@dataclass(frozen=True, kw_only=True)
class IndexInfo:
    generation: str
    built_at: datetime
    bytes: int
    """The size of the packed network in the leaves."""
    leaves: int
    partition_cost: float
    """The paper's cost of the partition into leaves: lower is better."""
    settings: IndexSettings


@dataclass(frozen=True, kw_only=True)
class IndexResult:
    rebuilt: bool
    seconds: float
    index: IndexInfo


@dataclass(frozen=True, kw_only=True)
class Status:
    graph: str
    users: int
    ties: int
    directed: bool
    attached: bool
    index: IndexInfo | None
    stale: bool | None
    """Whether the content differs from what was indexed. None without an index, or if that was not checked."""
    busy_with: str | None
    """The process that is writing the graph now."""
    problem: str | None
    """Why the graph cannot be read or indexed as it stands."""


@dataclass(frozen=True)
class SavedResult:
    name: str
    saved_at: datetime
    query: Query
    optimal: bool
    scores: tuple[float, ...]


@dataclass(frozen=True)
class User:
    id: str
    name: str | None
    keywords: tuple[str, ...]
