"""What a set can be chosen for. Each goal is a row of `GOALS`, and its sampler is a module of `diffusion/`."""

from dataclasses import dataclass
from typing import NamedTuple

from rics_neo4j.util import figures


class SearchEffort(NamedTuple):
    work: float
    patience: int
    """So many restarts in a row may find nothing better."""


class Effort(NamedTuple):
    """The most work for each part of a query, in steps of about a nanosecond each on one core."""

    drawing: float
    exploring: SearchEffort
    """For the last stage but one, on a part of the samples."""
    polishing: SearchEffort
    """For the last stage."""
    checking: float
    """For the fresh draws."""
    bounding: float


@dataclass(frozen=True, kw_only=True)
class Goal:
    """A goal. This one is worked out exactly, so its answers can be proven."""

    measure: str
    """The heading of a column of worths."""
    would_get: str
    """Follows "would", with a worth."""
    gain_is: str
    """Follows "A member's gain is", and comes before "without them"."""
    immunizes: bool = False
    """Whether the members stand in an outbreak's way. Otherwise the cascade starts with them."""

    def worded(self, worth: float) -> str:
        return figures.score(worth)


@dataclass(frozen=True, kw_only=True)
class SampledGoal(Goal):
    """A goal that is estimated on samples of cascades."""

    sampler: str
    """The function that gives its `Sampler`. It goes by name, so that only a query with this goal imports it."""
    effort: Effort
    diminishing: bool
    """Whether a user's gain can only fall as the set grows."""
    does: str
    by_heads: str
    by_value: str
    """With `by_heads`, the sentence on a set's outcome: with and without values."""

    def worded(self, worth: float) -> str:
        return figures.estimate(worth)


GOALS = {
    "score": Goal(measure="score", would_get="score at least {}", gain_is="how much lower the score would be"),
    "reach": SampledGoal(
        sampler="rics_neo4j.diffusion.reach:sampler",
        effort=Effort(1.0e9, SearchEffort(0.3e9, 24), SearchEffort(0.3e9, 8), 0.5e9, 0.2e9),
        diminishing=True,
        measure="reached",
        does="reaches",
        would_get="reach about {}",
        gain_is="how many fewer of the target would be reached",
        by_heads="Would reach {outcome} of {target} on average",
        by_value="Would reach target users worth {outcome}, of {at_stake} in all, on average",
    ),
    "protect": SampledGoal(
        sampler="rics_neo4j.diffusion.protect:sampler",
        effort=Effort(1.6e9, SearchEffort(0.9e9, 16), SearchEffort(1.2e9, 0), 0.8e9, 1.0e9),
        diminishing=False,
        immunizes=True,
        measure="prevented",
        does="prevents",
        would_get="prevent about {}",
        gain_is="how many more of the target an average outbreak would infect",
        by_heads="Would prevent {outcome} of {at_stake} infections among the target in an average outbreak{share}",
        by_value="Would prevent infections worth {outcome}, of {at_stake}, among the target in an average outbreak"
        "{share}",
    ),
}
