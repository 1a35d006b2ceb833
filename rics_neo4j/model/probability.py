"""The rules by which edges get their probabilities. Each is a row of `_KINDS`."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

if TYPE_CHECKING:  # The command's help reads this table, and must not wait for NumPy.
    from rics_neo4j.kernels.arrays import Bools, Floats, Ints

_SAYS_PROBABILITY = re.compile(r"\W*(?:[a-z]\.)?prob(?:ability)?(?:\W*[(:{].*|\W*)", re.I)


@dataclass(frozen=True, kw_only=True)
class RuleKind:
    """One way of giving edges their probabilities."""

    typed_as: str | None
    """How a user asks for it. A final P stands for its parameter."""
    description: str
    assumption: str
    """What has to be true for it, in a user's words."""
    formula: Callable[[Ints, Floats, ProbabilityRule], Floats]
    """The probabilities of all arcs, from their targets, their weights and the rule."""
    is_guess: bool = False
    """Whether the probabilities' scale is the rule's own invention. Answers then promise no head count."""
    caveat: Callable[[], str] | None = None
    """What an import or attach has to say of it."""
    reads_weights: bool = True
    """Otherwise every edge has the weight 1."""
    adds_weights: bool = False
    """Whether the weights of repeated rows add up. Otherwise the highest stays."""
    counts_rows: bool = False
    """Whether repeated rows without weights count together."""
    is_relative: bool = False
    """Whether an arc's probability depends on other arcs, and so stays the same if all weights are doubled."""
    goes_by_target: bool = False
    """Whether the two arcs of an undirected edge may differ."""


def _scaled(weights: Floats) -> Floats:
    return weights / (weights.max(initial=0.0) or 1.0)


def _shares(targets: Ints, weights: Floats, _: ProbabilityRule) -> Floats:
    import numpy as np

    weights = _scaled(weights)  # So that no sum overflows.
    return np.divide(weights, np.bincount(targets, weights)[targets], out=weights, where=weights > 0)


def _without_days() -> str:
    return (
        "contacts:P assumes that everyone is infectious for exactly as long as the log lasts. "
        f"For an infection, give {param('infectious_days')} and {param('log_days')}"
    )


_KINDS = {
    "given": RuleKind(
        typed_as=None,
        description="as given",
        assumption="the probabilities that you gave are right",
        formula=lambda targets, weights, _: weights,
    ),
    "constant": RuleKind(
        typed_as="P",
        description="{value:g} on every edge",
        assumption="every tie passes it on with the chance that you gave",
        formula=lambda targets, weights, rule: rule.value * weights,
        reads_weights=False,
    ),
    "weighted-cascade": RuleKind(
        typed_as="weighted-cascade",
        description="weighted cascade (1 / the target's in-degree)",
        assumption="everyone heeds each of their contacts equally",
        formula=_shares,
        reads_weights=False,
        is_guess=True,
        is_relative=True,
        goes_by_target=True,
    ),
    "share": RuleKind(
        typed_as="share",
        description="share (weight / all the weight into the target, repeated rows counting up)",
        assumption="everyone heeds their contacts in proportion to the weights",
        formula=_shares,
        adds_weights=True,
        counts_rows=True,
        is_guess=True,
        is_relative=True,
        goes_by_target=True,
    ),
    "scaled": RuleKind(
        typed_as="scaled",
        description="scaled (weight / largest weight)",
        assumption="the heaviest tie always passes it on and the others in proportion",
        formula=lambda targets, weights, _: _scaled(weights),
        counts_rows=True,
        is_guess=True,
        is_relative=True,
    ),
    "contacts": RuleKind(
        typed_as="contacts:P",
        description="contacts (1 - (1 - {value:g})^weight, repeated rows counting up)",
        assumption="each contact passes it on with the chance that you gave, for as long as the log lasts",
        formula=lambda targets, weights, rule: 1.0 - (1.0 - rule.value) ** weights,
        caveat=_without_days,
        adds_weights=True,
        counts_rows=True,
    ),
    "contacts-by-days": RuleKind(
        typed_as=None,
        description="contacts (1 - (1 - {value:g})^(weight × {infectious_days:g} / {log_days:g} days))",
        assumption="each contact passes it on with the chance that you gave, and the log's days are typical",
        formula=lambda targets, weights, rule: (
            1.0 - (1.0 - rule.value) ** (weights * rule.infectious_days / rule.log_days)
        ),
        adds_weights=True,
        counts_rows=True,
    ),
    "learned": RuleKind(
        typed_as=None,
        description="learned from a log of actions",
        assumption="people go on following each other as they did in the log",
        formula=lambda targets, weights, _: weights,  # `learning/` puts its own in their place.
        reads_weights=False,
        goes_by_target=True,
    ),
}
_CHOICES = ", ".join(kind.typed_as for kind in _KINDS.values() if kind.typed_as) + "; P is a number from 0 to 1"
RULE_HELP = f"Make probabilities: {_CHOICES}.  [default: the edges' own, else weighted-cascade]"


def kind_named(name: str | None) -> RuleKind | None:
    """None for a rule that was not recorded, or that only a later release knows."""
    return _KINDS.get(name or "")


class Fault(NamedTuple):
    cause: str
    """The end of a sentence about the value."""
    remedy: str


class ProbabilityRule(NamedTuple):
    """How a graph's edges get their probabilities: the name of a kind, and any parameters."""

    name: str
    value: float = 0.0
    infectious_days: float = 1.0
    log_days: float = 1.0

    @property
    def kind(self) -> RuleKind:
        return _KINDS[self.name]

    @property
    def needs_weights(self) -> bool:
        """Whether the weights have to be kept, to work out the probabilities again after a change."""
        return self.kind.is_relative and self.kind.reads_weights

    def adds_up(self, weighted: bool) -> bool:
        """Whether repeated rows count together. `weighted` says if they have values."""
        return self.kind.adds_weights if weighted else self.kind.counts_rows

    def probabilities(self, targets: Ints, weights: Floats) -> Floats:
        """The probabilities of all the arcs, which have these targets and weights."""
        return self.kind.formula(targets, weights, self)

    def fault(self, weight: float | None) -> Fault | None:
        """Why this rule cannot use an edge's value; None if it can."""
        if weight is None or weight != weight:
            return Fault("is missing", f"Fill it in, or set {param('probability')} to a constant or weighted-cascade")
        if weight < 0 or weight == float("inf"):
            cause, remedy = ("is negative", "Remove such edges") if weight < 0 else ("is not finite", "Correct it")
            return Fault(cause, f"{remedy}, or ignore the values with {param('probability', 'weighted-cascade')}")
        if weight > 1 and self == GIVEN:
            remedy = f"For weights or counts, use {param('probability', 'scaled')}, share or contacts:P"
            return Fault("is above 1, so it is no probability", remedy)
        return None

    def can_use(self, weights: Floats) -> Bools:
        """For each value, whether it has no `fault`."""
        return (weights >= 0) & (weights <= 1 if self == GIVEN else weights < float("inf"))

    def keeps_zeros(self, name: object, picked: bool) -> bool:
        """Whether an edge with the value 0 is a tie. It is only where the values are known to be probabilities.

        `name` is that of their column or property, and `picked` says whether the user named it.
        """
        return (picked and self == GIVEN) or bool(_SAYS_PROBABILITY.fullmatch(str(name)[:200]))

    def as_list(self) -> list[Any]:
        """The fields as they are stored. A rule without days has two, as it always had."""
        return list(self[:2] if self == ProbabilityRule(self.name, self.value) else self)

    def as_json(self) -> str:
        return json.dumps(self.as_list())

    def describe(self) -> str:
        return self.kind.description.format(**self._asdict())


GIVEN = ProbabilityRule("given")
"""The edges' own values, as they are."""
LEARNED = ProbabilityRule("learned")


class AskedRule(Protocol):
    """The parameters with which an import or an attachment asks for a rule."""

    @property
    def probability(self) -> str | float | None: ...
    @property
    def infectious_days(self) -> float | None: ...
    @property
    def log_days(self) -> float | None: ...


def choose_rule(asked: AskedRule, has_values: bool, log: str | None = None) -> ProbabilityRule:
    """The rule that was asked for; by default the edges' own values, or else weighted cascade.

    `log` is the parameter that gives a log of actions, if one does.
    """
    if log and asked.probability is not None:
        raise ParameterError(f"{param(log)} and {param('probability')} both set the probabilities. Drop one of them.")
    usual = LEARNED if log else GIVEN if has_values else ProbabilityRule("weighted-cascade")
    rule = usual if asked.probability is None else _rule_typed_as(asked.probability)
    if asked.infectious_days is None and asked.log_days is None:
        return rule
    if asked.infectious_days is None or asked.log_days is None or rule.name != "contacts":
        raise ParameterError(
            f"{param('infectious_days')} and {param('log_days')} give {param('probability', 'contacts:P')} its time "
            "scale. Give all three, or neither of the two."
        )
    return ProbabilityRule("contacts-by-days", rule.value, asked.infectious_days, asked.log_days)


def _rule_typed_as(text: str | float) -> ProbabilityRule:
    word = str(text).strip().lower()
    for name, kind in _KINDS.items():
        opening, has_parameter, _ = (kind.typed_as or "").partition("P")
        if word == kind.typed_as:
            return ProbabilityRule(name)
        with suppress(ValueError):
            if has_parameter and word.startswith(opening) and 0 <= (value := float(word[len(opening) :])) <= 1:
                return ProbabilityRule(name, value)
    raise ParameterError(f"{param('probability')} cannot be {text!r}. Give one of {_CHOICES}.")


def ignored_values_warnings(rule: ProbabilityRule, has_values: bool) -> list[str]:
    """A warning, if the edges have values and the rule does not look at them."""
    if not has_values or rule.kind.reads_weights:
        return []
    if rule == LEARNED:
        return ["The probabilities are learned from the log, so the edges' own values are ignored."]
    return [
        f"The rule {rule.describe()!r} ignores the edges' values. To give each arc its share of the values into its "
        f"target, use {param('probability', 'share')}."
    ]


def zeros_note(count: int) -> list[str]:
    return [f"{count:,} edge(s) with the value 0 are no ties"] if count else []


def default_rule_note() -> str:
    return (
        f"The edges have no probabilities, so weighted cascade is used, which is a guess. {param('probability')} "
        f"chooses another rule, and {param('actions')} learns them from a log"
    )
