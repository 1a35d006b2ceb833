"""Where a graph's probabilities came from. It is stored with the graph and its index, and goes into every answer."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from rics_neo4j.model.probability import ProbabilityRule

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


def provenance_of(rule: ProbabilityRule) -> Provenance:
    return Provenance(rule.describe(), rule.name)


def stored_provenance(properties: Mapping[str, Any]) -> Provenance | None:
    """What the properties of a graph, an index or a saved answer record. None if they record nothing."""
    if not isinstance(description := properties.get("probability"), str):
        return None
    by_words = next((name for words, name in _WORDS_OF_0_3_0.items() if words in description), None)
    return Provenance(description, properties.get("probability_rule") or by_words)
