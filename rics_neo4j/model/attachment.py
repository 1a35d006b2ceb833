"""Where a network lies in a graph that the user already has."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rics_neo4j.model.parameters import DAYS, TRUTH, Kind, Section, check_fields, repeated, settle, whole
from rics_neo4j.model.probability import RULE_HELP, ProbabilityRule, choose_rule, default_rule_note
from rics_neo4j.util.checks import check_text
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

_OF_KEYWORDS = ("keywords_property", "keywords_relationship", "keywords_label", "keywords_from_labels")
_OF_LABEL = ("label", "id_property", "name_property", *_OF_KEYWORDS)
_OF_RELATIONSHIP = ("relationship", "through", "max_shared", "probability_property")


def _check_filled(name: str, value: Any) -> Any:
    if isinstance(value, str) and not check_text(param(name), value):
        raise ParameterError(f"{param(name)} is empty. Give it a value, or leave it out.")
    return value


def _check_types(name: str, types: object) -> tuple[str, ...]:
    several = types if isinstance(types, Iterable) and not isinstance(types, str) else [types]
    return tuple(check_text(param(name), one) for one in several)


def _check_labels(name: str, given: str | Sequence[str]) -> Any:
    labels = tuple(dict.fromkeys(_check_types(name, given)))
    return _check_filled(name, labels[0] if len(labels) == 1 else labels or None)


_NAME, _LABEL, _CYPHER = (Kind(_check_filled, metavar) for metavar in ("NAME", "LABEL", "CYPHER"))
_TYPES = repeated("TYPE", _check_types)

_users = Section("Who the users are")
_ties = Section("What ties them")
_flow = Section("How influence runs")
_words = Section("Where their keywords are")
_read = Section("How the graph is read")


@dataclass(frozen=True, kw_only=True)
class Attachment:
    """Which nodes are the users, and what ties them. Its fields are the keywords of `Graph.attach`.

    Give `label`, `id_property` and `relationship`; or say the ties, or both, in Cypher.
    """

    label: str | Sequence[str] | None = _users(
        None, repeated("LABEL", _check_labels), "The label of the users; or several, of which each has at least one."
    )
    id_property: str | None = _users(None, _NAME, "Holds a unique string or integer.")
    name_property: str | None = _users("name", _NAME, "The display name.")
    users_query: str | None = _users(None, _CYPHER, "Or: a query that returns id, and perhaps name, keywords and node.")

    relationship: Sequence[str] = _ties((), _TYPES, "Ties users together, or to the nodes they share. May be repeated.")
    through: str | None = _ties(
        None, _LABEL, "Tie users who share a node with this label. Each counts as a weight of 1."
    )
    max_shared: int | None = _ties(None, whole(2), "Leave out such nodes that more users than this share.")
    ties_query: str | None = _ties(None, _CYPHER, "Or: a query that returns source, target and perhaps value.")

    directed: bool = _flow(False, TRUTH, "Influence follows the relationships, or runs from source to target.")
    reverse: bool = _flow(False, TRUTH, "Influence runs against them, as with FOLLOWS. Implies directed.")
    probability: str | float | None = _flow(None, Kind(_check_filled, "RULE"), RULE_HELP)
    probability_property: str | None = _flow(None, _NAME, "The relationships' probabilities or weights.")
    infectious_days: float | None = _flow(None, DAYS, "For contacts:P: how long someone can pass it on.")
    log_days: float | None = _flow(None, DAYS, "With that: how long the contacts' log lasts, idle days included.")
    actions_query: str | None = _flow(None, _CYPHER, "Learn the probabilities from a log: returns user, item and time.")
    day_first: bool | None = _flow(None, TRUTH, "How to read that log's 01/02/2024, where no other date shows it.")

    keywords_property: str | None = _words(
        None, _NAME, "A list or delimited string on the user, or on their neighbors."
    )
    keywords_separator: str | None = _words(
        None, Kind(_check_filled, "TEXT"), "Between keywords in one string.  [default: ; or | or comma]"
    )
    keywords_relationship: Sequence[str] = _words((), _TYPES, "Take keywords from these neighbors. May be repeated.")
    keywords_label: str | None = _words(None, _LABEL, "Only from neighbors with this label.")
    keywords_from_labels: bool = _words(False, TRUTH, "Take the users' other labels as keywords.")

    updated_property: str | None = _read(
        None,
        _NAME,
        "A date-time or number that rises when a user's keywords or ties change. A refresh reads only those.",
    )
    skip_invalid: bool = _read(False, TRUTH, "Leave out unusable nodes and relationships, with a warning.")

    def __post_init__(self) -> None:
        check_fields(self)
        if self.reverse:
            settle(self, "directed", True)
        self._check_sources()
        if self.through and (self.directed or self.probability_property):
            raise ParameterError(
                "Ties through a shared node have no direction or property of their own. "
                f"Drop {param('directed', True)}, {param('reverse', True)} and {param('probability_property')}; "
                f"{param('probability', 'scaled')} or contacts:P uses the number of shared nodes."
            )
        if self.max_shared is not None and not self.through:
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
        if self.updated_property and self.actions_query:
            raise ParameterError(
                f"{param('updated_property')} cannot work with {param('actions_query')}, since any change may move all "
                "the learned probabilities. Leave it out."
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

    def rule(self, has_values: bool = False) -> ProbabilityRule:
        """How the ties get their probabilities. `has_values` says that `ties_query` returns values."""
        has_values = has_values or self.probability_property is not None
        return choose_rule(self, has_values, self.actions_query and "actions_query")

    def describe(self) -> list[str]:
        """How the graph is read, as lines of a summary."""
        if self.ties_query:
            return [f"{listing(self.labels)} nodes, with ids in {self.id_property!r}"] if self.label else []
        along = f"that share a {self.through!r} node along" if self.through else "tied by"
        lines = [f"{listing(self.labels)} nodes {along} {listing(self.relationship)}, with ids in {self.id_property!r}"]
        if self.probability is None and self.rule().kind.is_guess:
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
