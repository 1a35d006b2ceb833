"""From the rows of a scan to a network, counting what cannot be used."""

import math
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.model.keywords import guess_separator, split_keywords
from rics_neo4j.model.network import Builder, Network, Tally
from rics_neo4j.model.probability import Rule, zeros_note
from rics_neo4j.store.scan.invalid_values import InvalidValues
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.progress import task

_LEFT_OUT = -1


class NodeKind(NamedTuple):
    """What tells a user's node from another that is later given its element id."""

    id_property: str | None = None
    """A property that holds the user's id."""
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scan:
    network: Network
    elements: list[str]
    """Each user's element id at the time; "" for one whose node is not known."""
    tally: Tally
    rule: Rule
    has_values: bool
    skipped: list[str]
    """A sentence for each kind of thing that was left out."""
    reading: Sequence[str] = ()
    """What a summary is to say of how it was read."""
    kinds: Sequence[NodeKind] = ()
    """Of each user's node, where a query returned them."""
    warnings: Sequence[str] = ()


class _Edges:
    """From a user to a node, which may not turn out to be one."""

    def __init__(self) -> None:
        self.sources, self.targets, self.weights = array("i"), array("i"), array("d")

    def between_users(self, user_of: Ints) -> tuple[Ints, Ints, Floats]:
        targets, weights = user_of[np.asarray(self.targets)], np.asarray(self.weights)
        kept = (targets != _LEFT_OUT) & ~np.isnan(weights)
        return np.asarray(self.sources)[kept], targets[kept], weights[kept]


class Scanner:
    """Nodes are numbered as they are first mentioned, since an edge may arrive before its far end."""

    def __init__(self, rule: Rule, id_property: str, weight_property: str | None, separator: str | None) -> None:
        self._rule, self._separator = rule, separator
        self._id_property, self._weight_property = id_property, weight_property
        self._builder = Builder()
        self._nodes: defaultdict[str, int] = defaultdict(lambda: len(self._nodes))
        self._elements: list[str] = []  # By the builder's number.
        self._edges = _Edges()
        self._added = _Edges()
        """Arcs that were added to an undirected graph, or undirected edges to a directed one."""
        self._delimited: dict[int, str] = {}
        self.invalid = InvalidValues()

    def read(self, rows: Iterator[tuple[Any, ...]], expected: int | None) -> "Scanner":
        with task("Reading the graph", expected) as advance:
            for element, user_id, name, words, more, targets, weights, added, stray in rows:
                advance(1)
                if stray:
                    self.invalid.add(element, "tied RicsUser node(s) whose 'graph' is missing", listing([user_id]))
                    continue
                user = self._admit(element, user_id, name)
                if user is None:
                    continue
                if isinstance(words, str):  # Split at the end, when the separator is known.
                    self._delimited[user], words = words, None
                self._builder.describe(user, "" if name is None else str(name), flat_texts([words, *(more or ())]))
                self._add(self._edges, user, user_id, targets, weights)
                if added:
                    self._add(self._added, user, user_id, [pair[0] for pair in added], [pair[1] for pair in added])
        return self

    def finish(self, directed: bool, reverse: bool = False) -> Scan:
        add_keywords(self._builder, self._delimited.items(), self._separator)
        # An edge to a node that was left out, or that appeared after the scan had passed it, is left out too.
        user_of = np.full(len(self._nodes), _LEFT_OUT, np.int32)
        user_of[[self._nodes[element] for element in self._elements]] = np.arange(len(self._elements))
        edges, added = self._edges.between_users(user_of), self._added.between_users(user_of)
        self._builder.edges(*edges)
        if len(added[0]):  # With both kinds, the network is directed, and an undirected edge is two arcs.
            sources, targets, weights = added if directed else edges
            self._builder.edges(*added)
            self._builder.edges(targets, sources, weights)
            directed = True
        zeros = 0 if self._rule.keeps_zeros(self._weight_property, picked=True) else self._builder.drop_zeros()
        if reverse:
            self._builder.reverse()
        has_values = self._weight_property is not None
        network, tally = self._builder.finish(directed, self._rule, weighted=has_values)
        elements = [self._elements[self._builder.numbers[user_id]] for user_id in network.ids]
        return Scan(network, elements, tally, self._rule, has_values, self.invalid.sentences(), zeros_note(zeros))

    def _add(self, edges: _Edges, user: int, user_id: object, targets: list[str], weights: list[Any]) -> None:
        edges.sources.extend([user] * len(targets))
        edges.targets.extend(map(self._nodes.__getitem__, targets))
        edges.weights.extend(self._checked(user_id, targets, weights))

    def _admit(self, element: str, user_id: object, name: object) -> int | None:
        """The number of a new user; None for a node that cannot be one, or that the scan has repeated."""
        if type(user_id) is not str or not user_id:
            example = listing([name]) if name else f"element {element}"
            user_id = self.invalid.checked_id(element, user_id, f"node(s) whose {self._id_property!r}", example)
            if user_id is None:
                return None
        user = self._builder.user(user_id)
        if user < len(self._elements):
            if self._elements[user] != element:
                self.invalid.add(element, f"node(s) whose {self._id_property!r} is a duplicate", listing([user_id]))
            return None
        self._elements.append(element)
        self._nodes.setdefault(element, len(self._nodes))
        return user

    def _checked(self, user_id: object, targets: list[str], weights: list[Any]) -> list[float]:
        """The weights, with NaN for those that cannot be used."""
        if not self._rule.reads_weights or self._weight_property is None:
            return [float(weight != 0) for weight in weights]
        repeats: dict[str, int] = {}
        for i, weight in enumerate(weights):
            if type(weight) is float and 0 <= weight <= 1:
                continue
            repeats[targets[i]] = repeats.get(targets[i], 0) + 1
            where, whose = (
                (user_id, targets[i], repeats[targets[i]]),
                f"relationship(s) whose {self._weight_property!r}",
            )
            if not self.invalid.check_value(where, weight, self._rule, whose, user_id):
                weights[i] = math.nan
        return weights


def add_keywords(
    builder: Builder, texts: Collection[tuple[int, str]], separator: str | None, commas: bool = True
) -> None:
    """Give users the keywords that were stored as one text: delimited, or a list written out."""
    separator = separator or guess_separator((text for _, text in texts), commas=commas)
    for user, text in texts:
        try:
            builder.describe(user, keywords=split_keywords(text, separator))
        except Unusable as error:
            raise DataError(f"In the graph, {error}.") from None


def flat_texts(values: list[object]) -> list[str]:
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    return [str(item) for item in items if item is not None]
