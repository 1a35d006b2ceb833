"""Where a network lies in a graph that the user already has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from rics_neo4j.model.probability import ProbabilityRule, choose_rule, default_rule_note
from rics_neo4j.util.checks import check_integer, check_text
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

_OF_LABEL = (
    "label",
    "id_property",
    "name_property",
    "keywords_property",
    "keywords_relationship",
    "keywords_label",
    "keywords_from_labels",
)
_OF_RELATIONSHIP = ("relationship", "through", "max_shared", "probability_property")


@dataclass(frozen=True, kw_only=True)
class Attachment:
    """Which nodes are the users, and what ties them. Its fields are the keywords of `Graph.attach`.

    Give `label`, `id_property` and `relationship`; or say the ties, or both, in Cypher.
    """

    label: str | Sequence[str] | None = None
    """The label of the users; or several, of which each user has at least one."""
    relationship: Sequence[str] = ()
    """One or more relationship types that tie users together, or to the nodes they share."""
    id_property: str | None = None
    """Holds a unique string or integer."""
    users_query: str | None = None
    """Cypher that returns `id`, and perhaps `name`, `keywords` and the user's node. In place of `label`."""
    ties_query: str | None = None
    """Cypher that returns `source`, `target` and perhaps `value`. In place of `relationship`."""
    through: str | None = None
    """Tie users who share a node with this label. The weight is how many they share."""
    max_shared: int | None = None
    """With `through`, leave out the nodes that more users than this share."""
    directed: bool = False
    """Influence runs along the relationships, or from `source` to `target`."""
    reverse: bool = False
    """Influence runs against them, as it does for FOLLOWS. This implies `directed`."""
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
    """A constant, "weighted-cascade", "share", "scaled" or "contacts:P"."""
    skip_invalid: bool = False
    """Leave out nodes and relationships with unusable values, with a warning, where they would be refused."""
    updated_property: str | None = None
    """A date-time or number that your application raises on a user whose keywords or ties change. A refresh then reads
    only those users."""

    def __post_init__(self) -> None:
        for name in ("relationship", "keywords_relationship"):
            types = getattr(self, name)
            object.__setattr__(
                self, name, tuple(check_text(param(name), t) for t in ([types] if isinstance(types, str) else types))
            )
        if not isinstance(self.label, str | None):
            labels = tuple(dict.fromkeys(check_text(param("label"), label) for label in self.label))
            object.__setattr__(self, "label", labels[0] if len(labels) == 1 else labels or None)
        for field in fields(self):
            if isinstance(value := getattr(self, field.name), str) and not check_text(param(field.name), value):
                raise ParameterError(f"{param(field.name)} is empty. Give it a value, or leave it out.")
        if self.reverse:
            object.__setattr__(self, "directed", True)
        self._check_sources()
        if self.through and (self.directed or self.probability_property):
            raise ParameterError(
                "Ties through a shared node have no direction or property of their own. "
                f"Drop {param('directed', True)}, {param('reverse', True)} and {param('probability_property')}; "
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

    @property
    def labels(self) -> tuple[str, ...]:
        return (self.label,) if isinstance(self.label, str) else tuple(self.label or ())

    def _check_sources(self) -> None:
        for query, replaced in (("users_query", _OF_LABEL), ("ties_query", _OF_RELATIONSHIP)):
            if getattr(self, query) and (given := self._given(replaced)):
                raise ParameterError(f"{param(query)} takes the place of {given}. Say that in the Cypher instead.")
        if self.updated_property and (self.ties_query or self.users_query):
            raise ParameterError(
                f"{param('updated_property')} cannot work with {param('ties_query')}, since that Cypher cannot be run "
                "for a few users alone. Leave it out: a refresh then reads everything, and writes only the changes."
            )
        if self.users_query and not self.ties_query:
            raise ParameterError(
                f"{param('users_query')} needs {param('ties_query')}, such as "
                '"MATCH (a)-[:KNOWS]->(b) RETURN a.id AS source, b.id AS target".'
            )
        if missing := still_needed(vars(self)):
            raise ParameterError(f"An attachment also needs {', '.join(map(param, missing))}.")

    def _given(self, names: Sequence[str]) -> str:
        return " and ".join(param(name) for name in names if getattr(self, name) != getattr(Attachment, name))

    def rule(self) -> ProbabilityRule:
        """How the ties get their probabilities, unless `ties_query` returns values."""
        return choose_rule(self.probability, has_values=self.probability_property is not None)

    def describe(self) -> list[str]:
        """How the graph is read, as lines of a summary."""
        if self.ties_query:
            return [f"{listing(self.labels)} nodes, with ids in {self.id_property!r}"] if self.label else []
        along = f"that share a {self.through!r} node along" if self.through else "tied by"
        lines = [f"{listing(self.labels)} nodes {along} {listing(self.relationship)}, with ids in {self.id_property!r}"]
        if self.probability is None and self.probability_property is None:
            lines.append(default_rule_note())
        return lines


def still_needed(given: Mapping[str, object]) -> list[str]:
    """The fields that must join these to make an attachment."""
    if given.get("users_query"):
        return []
    if not given.get("ties_query"):
        return [name for name in ("label", "relationship", "id_property") if not given.get(name)]
    of_users = any(given.get(name) not in (None, (), getattr(Attachment, name)) for name in _OF_LABEL)
    return [name for name in ("label", "id_property") if of_users and not given.get(name)]
