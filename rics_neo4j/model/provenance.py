"""Where a graph's probabilities came from. It is stored with the graph and its index, and goes into every answer."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

from rics_neo4j.model.backtest import Backtest, Learning, Tenth
from rics_neo4j.model.probability import ProbabilityRule
from rics_neo4j.util import figures

UNRECORDED = "as stored (an earlier release did not record the rule)"
_WORDS_OF_0_3_0 = {
    "as given": "given",
    "on every edge": "constant",
    "weighted cascade (": "weighted-cascade",
    "share (": "share",
    "scaled (": "scaled",
    "contacts (": "contacts",
}
"""That release stored only a description. These are the words by which each of its rules is known."""


class Provenance(NamedTuple):
    """The fields have the names that they have as properties, and in an answer."""

    probability: str = UNRECORDED
    """The rule, in words."""
    probability_rule: str | None = None
    """The name of its kind."""
    learning: Learning | None = None

    def as_properties(self) -> dict[str, Any]:
        return self._asdict() | {"learning": self.learning and json.dumps(asdict(self.learning))}


def provenance_of(rule: ProbabilityRule, learning: Learning | None = None) -> Provenance:
    return Provenance(rule.describe(), rule.name, learning)


def stored_provenance(properties: Mapping[str, Any]) -> Provenance | None:
    """What the properties of a graph or an index record. None if they record nothing."""
    if not isinstance(description := properties.get("probability"), str):
        return None
    name = properties.get("probability_rule") or rule_of_0_3_0(description)
    try:
        learning = json.loads(properties["learning"])
        tenths = tuple(Tenth(**tenth) for tenth in learning["self_test"]["tenths"])
        self_test = Backtest(**learning["self_test"] | {"tenths": tenths, "notes": ()})
        return Provenance(description, name, Learning(**learning | {"self_test": self_test}))
    except (KeyError, TypeError, ValueError):
        return Provenance(description, name)


def rule_of_0_3_0(description: str) -> str | None:
    return next((name for words, name in _WORDS_OF_0_3_0.items() if words in description), None)


def self_test_phrase(learning: Learning) -> str:
    said, seen = figures.estimate(learning.self_test.said), learning.self_test.seen
    return f"on the last 30% of the log, the learner foretold {said} followers where there were {seen:,}"
