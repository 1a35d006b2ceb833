"""How well some probabilities foretold a log of actions."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tenth:
    """About a tenth of a backtest's exposures, which had similar chances."""

    exposures: int
    said: float
    seen: int


@dataclass(frozen=True, kw_only=True)
class Backtest:
    """What the probabilities said of a log, and what was seen in it.

    An action *exposes* to its item those whom the user has an arc to, unless they have taken it up by then.
    """

    exposures: int
    """Pairs of an item and an exposed user, however many exposed them."""
    said: float
    """In how many of those the user would take up the item, by the probabilities."""
    seen: int
    """In how many they did."""
    factor: float | None
    """The `probability_factor` at which `said` would equal `seen`. None if there is no such number."""
    tenths: tuple[Tenth, ...]
    """The same counts by the chance that was said, the lowest first. Equal chances stay together."""
    learned_from: bool = False
    """Whether these very actions are those that the probabilities were learned from."""
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Learning:
    """The log that probabilities were learned from, and how the learner did on it."""

    actions: int
    digest: str
    """A hash of those actions."""
    until: float
    """The time of the last."""
    self_test: Backtest
    """Of the log's last 30%, with probabilities that were learned from the rest alone."""
