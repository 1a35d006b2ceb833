"""Rules that turn the edges of a graph without probabilities into probabilities."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

if TYPE_CHECKING:
    from rics_neo4j.kernels.arrays import Bools, Floats

CHOICES = "a number from 0 to 1, weighted-cascade, share, scaled or contacts:P"
UNRECORDED = "as stored (an earlier release did not record the rule)"
Kind = Literal["given", "constant", "weighted-cascade", "share", "scaled", "contacts"]
_ASSUMPTIONS: dict[Kind, str] = {
    "given": "the probabilities that you gave are right",
    "weighted-cascade": "everyone heeds each of their contacts equally",
    "share": "everyone heeds their contacts in proportion to the weights",
    "scaled": "the heaviest tie always passes it on and the others in proportion",
}
_SAYS_PROBABILITY = re.compile(r"\W*(?:[a-z]\.)?prob(?:ability)?(?:\W*[(:{].*|\W*)", re.I)


class Fault(NamedTuple):
    cause: str
    """The end of a sentence about the value."""
    remedy: str


@dataclass(frozen=True)
class ProbabilityRule:
    """How edges get their probabilities.

    `given` takes the edges' own values as they are. `value` is the constant, or the P of `contacts`.
    """

    kind: Kind
    value: float = 0.0

    @property
    def reads_weights(self) -> bool:
        return self.kind in ("given", "share", "scaled", "contacts")

    @property
    def goes_by_target(self) -> bool:
        """Whether an arc's probability depends on the other arcs into its target."""
        return self.kind in ("weighted-cascade", "share")

    @property
    def needs_weights(self) -> bool:
        """Whether an arc's probability depends on the values of other edges."""
        return self.kind in ("share", "scaled")

    def adds_up(self, weighted: bool) -> bool:
        """Whether repeated rows count together. Otherwise the highest stays. `weighted` says if they have values."""
        return self.kind in ("share", "contacts") or (self.kind == "scaled" and not weighted)

    def fault(self, weight: float | None) -> Fault | None:
        """Why this rule cannot use an edge's value; None if it can."""
        if weight is None or weight != weight:
            return Fault("is missing", f"Fill it in, or set {param('probability')} to a constant or weighted-cascade")
        if weight < 0 or weight == float("inf"):
            cause, remedy = ("is negative", "Remove such edges") if weight < 0 else ("is not finite", "Correct it")
            return Fault(cause, f"{remedy}, or ignore the values with {param('probability', 'weighted-cascade')}")
        if weight > 1 and self.kind == "given":
            remedy = f"For weights or counts, use {param('probability', 'scaled')}, share or contacts:P"
            return Fault("is above 1, so it is no probability", remedy)
        return None

    def can_use(self, weights: "Floats") -> "Bools":
        """For each value, whether it has no `fault`."""
        return (weights >= 0) & (weights <= 1 if self.kind == "given" else weights < float("inf"))

    def keeps_zeros(self, name: object, picked: bool) -> bool:
        """Whether an edge with the value 0 is a tie. It is only where the values are known to be probabilities.

        `name` is that of their column or property, and `picked` says whether the user named it.
        """
        return (picked and self.kind == "given") or bool(_SAYS_PROBABILITY.fullmatch(str(name)[:200]))

    def as_json(self) -> str:
        return json.dumps([self.kind, self.value])

    def describe(self) -> str:
        return {
            "given": "as given",
            "constant": f"{self.value:g} on every edge",
            "weighted-cascade": "weighted cascade (1 / the target's in-degree)",
            "share": "share (weight / all the weight into the target, repeated rows counting up)",
            "scaled": "scaled (weight / largest weight)",
            "contacts": f"contacts (1 - (1 - {self.value:g})^weight, repeated rows counting up)",
        }[self.kind]


def assumption_of(description: str) -> str:
    """What has to be true for the rule that was stored under this description, in a user's words."""
    for kind, assumption in _ASSUMPTIONS.items():
        if description == ProbabilityRule(kind).describe():
            return assumption
    if description.startswith("contacts"):
        return "each contact passes it on with the chance that you gave"
    return "the stored probabilities are right" if description == UNRECORDED else f"the probability is {description}"


def choose_rule(text: str | float | None, has_values: bool) -> ProbabilityRule:
    """The rule that a `probability` argument names; by default the edges' own values, or else weighted cascade."""
    if text is None:
        return ProbabilityRule("given" if has_values else "weighted-cascade")
    word = str(text).strip().lower()
    if word == "weighted-cascade":
        return ProbabilityRule("weighted-cascade")
    if word == "share":
        return ProbabilityRule("share")
    if word == "scaled":
        return ProbabilityRule("scaled")
    with suppress(ValueError):
        value = float(word.removeprefix("contacts:"))
        if 0 <= value <= 1:
            return ProbabilityRule("contacts" if word.startswith("contacts:") else "constant", value)
    raise ParameterError(f"{param('probability')} cannot be {text!r}. Give {CHOICES}, with P from 0 to 1.")


def ignored_values_warnings(rule: ProbabilityRule, has_values: bool) -> list[str]:
    """A warning, if the edges have values and the rule does not look at them."""
    if not has_values or rule.reads_weights:
        return []
    name = "A constant probability" if rule.kind == "constant" else "Weighted cascade"
    return [
        f"{name} ignores the edges' values. To give each arc its share of the values into its target, "
        f"use {param('probability', 'share')}."
    ]


def zeros_note(count: int) -> list[str]:
    return [f"{count:,} edge(s) with the value 0 are no ties"] if count else []


def default_rule_note() -> str:
    return f"The edges have no probabilities, so weighted cascade is used. {param('probability')} chooses another rule."
