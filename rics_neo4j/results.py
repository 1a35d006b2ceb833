"""What a query returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from rics_neo4j.query import Query


@dataclass(frozen=True, kw_only=True)
class Member:
    id: str
    influence: float
    """The sum, over the target's users, of the probability of this member's best path to each."""
    name: str | None
    keywords: tuple[str, ...]
    """Those of the member's keywords that the query asked for; all of them if it asked for none."""


@dataclass(frozen=True, kw_only=True)
class Community:
    score: float
    """The sum of the members' influence."""
    center: str | None
    """A member within the radius of all the others. None for a relaxed community."""
    members: tuple[Member, ...]
    """The most influential first."""


@dataclass(frozen=True, kw_only=True)
class Phases:
    """Seconds spent on each phase."""

    target: float
    influence: float
    walk: float
    search: float


@dataclass(frozen=True, kw_only=True)
class Pruned:
    """How many each rule ruled out."""

    keyword: int
    support: int
    influence: int


@dataclass(frozen=True, kw_only=True)
class Stats:
    """The work behind an answer."""

    seconds: Phases
    pruned_centers: Pruned
    pruned_entries: Pruned
    centers_searched: int
    search_nodes: int
    region_users: int
    """The size of the part of the network on which influence was computed."""
    entries_read: int
    round_trips: int
    generation: str
    """The generation of the index that answered."""


@dataclass(frozen=True, kw_only=True)
class Answer:
    target: tuple[str, ...]
    communities: tuple[Community, ...]
    """The best first."""
    optimal: bool
    """True only if it is proven that there are no better communities."""
    upper_bound: float
    """No community scores more than this."""
    notes: tuple[str, ...]
    """What the reader should know, such as why there are no communities."""
    seconds: float = field(compare=False)
    stats: Stats = field(compare=False, repr=False)
    query: Query = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `--format json` prints."""
        return asdict(self)

    def to_py2neo(self) -> Any:
        """A `py2neo.Subgraph`: each community HAS_MEMBER its members and INFLUENCES the target."""
        from rics_neo4j.py2neo_bridge import subgraph_of

        return subgraph_of(self)
