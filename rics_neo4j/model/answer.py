"""What a query returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from rics_neo4j.model.backtest import Learning
from rics_neo4j.model.provenance import UNRECORDED
from rics_neo4j.model.query import Query
from rics_neo4j.util.errors import listing


@dataclass(frozen=True)
class Arc:
    """The user `source` influences the user `target` directly, with this probability."""

    source: str
    target: str
    probability: float


@dataclass(frozen=True, kw_only=True)
class Route:
    """A path, from a member to a target user."""

    users: tuple[str, ...]
    probability: float


@dataclass(frozen=True, kw_only=True)
class Member:
    """One user of a community."""

    id: str
    influence: float
    """The sum, over the target's users, of the probability of this member's best path to each."""
    name: str | None
    keywords: tuple[str, ...]
    """Those of the member's keywords that the query asked for; all of them if it asked for none."""
    share: float
    """The member's part of the score, from 0 to 1."""
    path: Route | None = None
    """With `explain`, the member's strongest path into the target, if they have any."""
    cost: float | None = None
    """If the query has costs or a budget."""
    gain: float | None = None
    """What the set would be worth less without this member. By score, their influence. None if too few draws told."""
    details: Mapping[str, str] = field(default_factory=dict, hash=False)
    """What else the shortlist's table says of them, by column."""


@dataclass(frozen=True, kw_only=True)
class Reach:
    """How well a community reaches one target user."""

    id: str
    influence: float
    """The sum, over the members, of the probability of each one's best path to this user."""
    strongest: float
    """The probability of the best of those paths."""
    risk: float | None = None
    """For protection: their chance of being infected with nobody immune."""
    risk_if_immune: float | None = None
    """The same with the members immune."""


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """How a community reaches the target. A query gives one with `explain=True`."""

    reach: tuple[Reach, ...]
    """Every target user, the best reached first; or only those, where the answer does not list its target."""
    arcs: tuple[Arc, ...]
    """The arcs on each member's strongest path, and on the strongest path to each target user."""

    def __repr__(self) -> str:
        return f"<Explanation: {len(self.arcs):,} arcs to {len(self.reach):,} target users>"


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """How many target users are activated under the independent cascade model."""

    runs: int
    mean: float
    low: float
    """With `high`, a 95% confidence interval for the mean. It says how exact that is, and not what may happen."""
    high: float
    p5: int = 0
    """With `p95`, the range of outcomes: at least nine runs in ten ended within it."""
    p95: int = 0
    chances: Mapping[str, float] = field(default_factory=dict, hash=False, repr=False)
    """By target user, the share of the runs that reached them. The likeliest come first."""


@dataclass(frozen=True, kw_only=True)
class Shield:
    """How many target users an outbreak infects, by who is immune. All three meet the same random draws."""

    nobody_immune: Simulation
    community_immune: Simulation
    best_connected_immune: Simulation
    best_connected: tuple[str, ...]
    """As many users as the community has: the same as those of `Baselines`."""
    margin: float
    """The 95% margin of error of the difference between the last two means."""
    value_lost: tuple[float, ...] = ()
    """If the target has values: the mean value of the infected, in each of the three cases."""
    value_margin: float | None = None


@dataclass(frozen=True, kw_only=True)
class Community:
    """A set of users, and their influence on the target."""

    score: float
    """The sum of the members' influence."""
    center: str | None
    """A member within the radius of all the others. None for a relaxed community."""
    members: tuple[Member, ...]
    """The most influential first."""
    ties: tuple[Arc, ...]
    """Each tie between two members, as the stronger of its arcs."""
    explanation: Explanation | None = None
    simulation: Simulation | None = None
    shield: Shield | None = None
    outcome: float | None = None
    """For a goal other than the score: the expected value of the target users whom it reaches, or saves."""
    outcome_margin: float | None = None
    """The 95% margin of error of that estimate."""
    cost: float | None = None
    """What the members cost together, if the query has costs or a budget."""

    def __repr__(self) -> str:
        ids = listing((member.id for member in self.members), 3)
        worth = f"score {self.score:.6g}" if self.outcome is None else f"outcome {self.outcome:.3g}"
        return f"<Community of {len(self.members):,}, {worth}: {ids}>"


def worth_of(result: "Community | SizeResult") -> float:
    """What a set is worth by the goal that it was chosen for."""
    return result.score if result.outcome is None else result.outcome


def by_gain(community: Community) -> list[Member]:
    """The members, with the one whom it would cost least to drop at the end."""
    return sorted(community.members, key=lambda member: -(member.gain or 0.0))


def bound_of(result: "PlainAnswer | SizeResult") -> float:
    """What no allowed set is worth more than, by the goal."""
    return result.upper_bound if result.outcome_bound is None else result.outcome_bound


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """A row of the comparison that a query gives with `compare=True`."""

    choice: str
    """The best set that is "relaxed", or has this `k`; the best connected, who have the "highest_probability"
    into the target; or the chosen set at "half" or "twice" the probabilities."""
    k: int | None = None
    members: tuple[str, ...]
    worth: float
    """By the query's goal."""
    chosen: bool
    """Whether it is the answer's first set."""
    best: float | None = None
    """At other probabilities: what the best set found for those is worth."""
    optimal: bool = False
    """Whether the search for this row has proven its result."""


@dataclass(frozen=True, kw_only=True)
class Baselines:
    """What the obvious choices of as many users as the first set has would achieve.

    They obey the same rules, apart from ties. The figures are by the goal; by score, they are of reach.
    """

    random: float
    """The mean of many sets at random."""
    best_connected: float
    best_connected_members: tuple[str, ...]
    """Those whose arcs into the target add up highest, each times its target user's value."""
    random_share: float
    best_connected_share: float
    """With `random_share`: the same as shares of the first set's outcome, on the same random draws."""
    by_reach_share: float | None = None
    """By score: that share for a set which a short search by reach found, if it is clearly better."""
    like_chance: str | None = None
    """If chance does about as well as the first set, a sentence that says why."""


@dataclass(frozen=True, kw_only=True)
class SizeResult:
    """The best community for one of a query's `sizes`."""

    size: int
    rank: int | None
    """Its place among the answer's communities, from 1. None if none was found."""
    score: float
    optimal: bool
    upper_bound: float
    outcome: float | None = None
    outcome_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Verification:
    """Whether the target, the communities and their scores hold in the live graph. Optimality is not checked."""

    passed: bool
    faults: tuple[str, ...]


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
    centers_vetoed: int
    """Centers that the search proposed, and the index's stored bounds ruled out."""
    centers_searched: int
    search_nodes: int
    region_users: int
    """The size of the part of the network on which influence was computed."""
    entries_read: int
    round_trips: int
    generation: str
    """The generation of the index that answered."""


@dataclass(frozen=True, kw_only=True)
class PlainAnswer:
    """An answer as data alone. Users get `api.answer.Answer`, which can also show itself."""

    target: tuple[str, ...]
    """Empty if it is everyone in a large network. `target_size` counts them."""
    communities: tuple[Community, ...]
    """The best first."""
    optimal: bool
    """True only if it is proven that no communities have better scores."""
    upper_bound: float
    """No community scores more than this."""
    notes: tuple[str, ...]
    """What the reader should know, such as why there are no communities."""
    seconds: float = field(compare=False)
    stats: Stats = field(compare=False)
    query: Query
    names: Mapping[str, str] = field(hash=False)
    """The display names of the users that the answer mentions, where they have one."""
    verification: Verification | None = None
    unknown: tuple[str, ...] = ()
    """The ids that `skip_unknown` left out."""
    index_built_at: datetime | None = field(default=None, compare=False)
    """The answer is for the graph as it was then."""
    joint: Simulation | None = None
    """With `simulate`: the members of all the communities at once. Their reaches overlap, so they do not add up."""
    sizes: tuple[SizeResult, ...] = ()
    valid: bool | None = None
    """For a set that was evaluated: whether it is a community under the query's parameters."""
    why_not: tuple[str, ...] = ()
    best: Community | None = None
    """For a set that was evaluated: the best community that was found, to compare it with."""
    outcome_bound: float | None = None
    """For a goal other than the score: with 99% confidence, no allowed set has a higher outcome."""
    at_stake: float | None = None
    """For such a goal: the value of the target, or of those whom an outbreak infects with nobody immune."""
    without_ties: float | None = None
    """What as many users as the first community has would be worth if no ties were asked for, at least."""
    comparison: tuple[Alternative, ...] = ()
    forecast: Simulation | None = field(default=None, compare=False)
    """How many target users the first community would activate, if that was asked for and could be told quickly."""
    baselines: Baselines | None = field(default=None, compare=False)
    """What chance and the best connected would achieve, on the same conditions."""
    probability: str = UNRECORDED
    """The rule that gave the arcs their probabilities. Every figure rests on it."""
    probability_rule: str | None = None
    """The name of that rule's kind, such as "share". None if it was not recorded."""
    learning: Learning | None = None
    """If the probabilities were learned from a log, how that went."""
    unpriced: tuple[str, ...] = ()
    """The members who were given no cost although others were, and count as 1."""
    target_size: int = 0
    size_binds: bool = False
    """Whether the first set fills its size, although the budget could pay for more people."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "target_size", self.target_size or len(self.target))

    @property
    def gap(self) -> float:
        """How far the first community may fall short of the optimum, as a share of the bound. 0 if it is proven."""
        return gap_between(worth_of(self.communities[0]) if self.communities else 0.0, bound_of(self))

    def to_dict(self) -> dict[str, Any]:
        """The answer as its JSON has it."""
        built_at = self.index_built_at and self.index_built_at.isoformat()
        return asdict(self) | {"gap": self.gap, "index_built_at": built_at}


def gap_between(score: float, upper_bound: float) -> float:
    return 1 - score / upper_bound if upper_bound > score else 0.0
