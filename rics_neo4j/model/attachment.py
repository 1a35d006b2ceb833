"""Where a network lies in a graph that the user already has."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from rics_neo4j.model.probability import Rule, choose_rule, default_rule_note
from rics_neo4j.util.checks import check_integer, check_text
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param


@dataclass(frozen=True, kw_only=True)
class Attachment:
    """Which nodes are the users, and which relationships tie them. Its fields are the keywords of `Graph.attach`."""

    label: str
    """The label of the users."""
    relationship: Sequence[str]
    """One or more relationship types that tie users together, or to the nodes they share."""
    id_property: str
    """Holds a unique string or integer."""
    through: str | None = None
    """Tie users who share a node with this label. The weight is how many they share."""
    max_shared: int | None = None
    """With `through`, leave out the nodes that more users than this share."""
    directed: bool = False
    name_property: str | None = "name"
    keywords_property: str | None = None
    """A list or a delimited string on the user; with `keywords_relationship`, a value on the neighbor."""
    keywords_separator: str | None = None
    """What separates keywords in a string. By default, the first of ; | and comma that occurs."""
    keywords_relationship: Sequence[str] = ()
    """Take keywords from the neighbors along these relationship types."""
    keywords_label: str | None = None
    """Take keywords only from neighbors with this label."""
    keywords_from_labels: bool = False
    """Take a user's other labels as keywords."""
    probability_property: str | None = None
    probability: str | float | None = None
    """A constant, "weighted-cascade", "scaled" or "contacts:P"."""
    skip_invalid: bool = False
    """Leave out nodes and relationships with unusable values, with a warning, where they would be refused."""

    def __post_init__(self) -> None:
        for name in ("relationship", "keywords_relationship"):
            types = getattr(self, name)
            object.__setattr__(
                self, name, tuple(check_text(param(name), t) for t in ([types] if isinstance(types, str) else types))
            )
        for field in fields(self):
            if isinstance(value := getattr(self, field.name), str) and not check_text(param(field.name), value):
                raise ParameterError(f"{param(field.name)} is empty. Give it a value, or leave it out.")
        if not self.relationship:
            raise ParameterError(f"{param('relationship')} names no type. Give at least one.")
        if self.through and (self.directed or self.probability_property):
            raise ParameterError(
                "Ties through a shared node have no direction or property of their own. "
                f"Drop {param('directed', True)} and "
                f"{param('probability_property')}; "
                f"{param('probability', 'scaled')} or contacts:P uses the number of shared nodes."
            )
        if self.max_shared is not None:
            object.__setattr__(self, "max_shared", check_integer("max_shared", self.max_shared, 2))
            if not self.through:
                raise ParameterError(f"{param('max_shared')} needs {param('through')}: the label of the shared nodes.")
        if self.keywords_relationship and not self.keywords_property:
            raise ParameterError(
                f"{param('keywords_relationship')} needs {param('keywords_property')}: "
                "the neighbors' property that holds the word."
            )
        if self.keywords_label and not self.keywords_relationship:
            raise ParameterError(
                f"{param('keywords_label')} needs {param('keywords_relationship')}. "
                f"For the users' own labels, use {param('keywords_from_labels')}."
            )
        self.rule()

    def rule(self) -> Rule:
        """How the ties get their probabilities."""
        return choose_rule(self.probability, has_values=self.probability_property is not None)

    def describe(self) -> list[str]:
        """How the graph is read, as lines of a summary."""
        along = f"that share a {self.through!r} node along" if self.through else "tied by"
        lines = [f"{self.label!r} nodes {along} {listing(self.relationship)}, with ids in {self.id_property!r}"]
        if self.probability is None and self.probability_property is None:
            lines.append(default_rule_note())
        return lines
