"""From the rows of a scan to a network, counting what cannot be used."""

from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.backtest import Learning
from rics_neo4j.model.keywords import guess_separator, separator_in, split_keywords
from rics_neo4j.model.network import Builder, Network, Tally
from rics_neo4j.model.probability import ProbabilityRule, zeros_note
from rics_neo4j.store.scan.groups import EdgeColumns, Group, UserRow
from rics_neo4j.store.scan.invalid_values import InvalidValues
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.progress import task

NO_NODE = -1
_LEFT_OUT = -1
_TABLE_PER_USER = 16


class NodeKind(NamedTuple):
    """What tells a user's node from another that is later given its internal id."""

    id_property: str | None = None
    """A property that holds the user's id."""
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Scan:
    network: Network
    nodes: Longs
    """The internal id that each user's node had at the time, or `NO_NODE`."""
    tally: Tally
    rule: ProbabilityRule
    has_values: bool
    skipped: list[str]
    """A sentence for each kind of thing that was left out."""
    reading: Sequence[str] = ()
    """What a summary is to say of how it was read."""
    kinds: Sequence[NodeKind] = ()
    """Of each user's node, where a query returned them."""
    warnings: Sequence[str] = ()
    stamps: Longs | None = None
    """A row for each user: their stamp, and their number of relationships."""
    separator: str | None = None
    """What was found to separate the keywords in a text."""
    hubs: Sequence[str] = ()
    """The element ids of the shared nodes that were left out."""
    learning: Learning | None = None
    of_log: Sequence[str] = ()
    """Warnings on the log that the probabilities were learned from."""

    @property
    def of_nodes(self) -> dict[str, NDArray[Any]]:
        """What an index keeps of the users' nodes, by column."""
        if self.stamps is None:
            return {"nodes": self.nodes}
        return {"nodes": self.nodes, "stamps": self.stamps[:, 0], "links": self.stamps[:, 1].astype(np.int32)}

    @property
    def has_nodes(self) -> bool:
        return bool((self.nodes != NO_NODE).any())


class Scanner:
    """Builds a network from the groups that a scan returns.

    An edge may arrive before its far end, so that goes by its node until all users are known.
    """

    def __init__(
        self, rule: ProbabilityRule, id_property: str, weight_property: str | None, separator: str | None
    ) -> None:
        self._rule, self._separator = rule, separator
        self._id_property, self._weight_property = id_property, weight_property
        self._builder = Builder()
        self._nodes = array("q")  # By the builder's number.
        self._stamps = array("q")
        self._sources, self._targets, self._weights, self._unusual = array("i"), array("q"), array("d"), array("b")
        self._delimited: list[tuple[int, str]] = []
        self._bad_weights: dict[tuple[Any, int, int], object] = {}
        """By the source's id, the target's node, and the count of such edges between them so far."""
        self.invalid = InvalidValues()

    @classmethod
    def of(cls, attachment: Attachment) -> Self:
        weight = "number of shared nodes" if attachment.through else attachment.probability_property
        return cls(attachment.rule(), str(attachment.id_property), weight, attachment.keywords_separator)

    def read(self, groups: Iterator[Group], expected: int | None) -> Self:
        with task("Reading the graph", expected) as advance:
            for group in groups:
                users = np.array([self._admit(row, row.node in group.strays) for row in group.users()], np.int32)
                if group.stamps:
                    self._stamps.frombytes(group.stamps_and_links()[users != _LEFT_OUT].tobytes())
                edges = group.edges()
                sources = users[edges.places]
                weights = self._checked(group, edges, sources != _LEFT_OUT)
                kept = (sources != _LEFT_OUT) & ~np.isnan(weights)
                self._sources.frombytes(sources[kept].tobytes())
                self._targets.frombytes(edges.targets[kept].tobytes())
                self._weights.frombytes(weights[kept].tobytes())
                self._unusual.frombytes(edges.unusual[kept].tobytes())
                advance(len(users))
        is_user = self._user_test() if self._bad_weights else bool
        for (source, target, repeat), value in self._bad_weights.items():
            if is_user(target):  # Any other relationship is no edge.
                whose = f"relationship(s) whose {self._weight_property!r}"
                self.invalid.check_value((source, target, repeat), value, self._rule, whose, source)
        return self

    def _user_test(self) -> Callable[[int], bool]:
        """Tells whether the node at an edge's far end is a user."""
        return set(self._nodes).__contains__

    def finish(self, directed: bool, reverse: bool = False) -> Scan:
        builder, nodes = self._builder, np.asarray(self._nodes)
        with task("Matching edges to users"):
            separator = self._separator or separator_in(text for _, text in self._delimited)
            add_keywords(builder, self._delimited, separator)
            directed = self._hand_over_edges(directed)
        zeros = 0 if self._rule.keeps_zeros(self._weight_property, picked=True) else builder.drop_zeros()
        if reverse:
            builder.reverse()
        has_values = self._weight_property is not None
        network, tally = builder.finish(directed, self._rule, weighted=has_values)
        sentences = self.invalid.sentences()
        scan = Scan(network, nodes[builder.order], tally, self._rule, has_values, sentences, zeros_note(zeros))
        stamps = np.asarray(self._stamps).reshape(-1, 2)[builder.order] if self._stamps else None
        return replace(scan, stamps=stamps, separator=separator)

    def _hand_over_edges(self, directed: bool) -> bool:
        """Give the builder the edges between users, and free them here. Returns whether the network is directed."""
        user_of = look_up(np.asarray(self._nodes))
        any_unusual = bool(np.asarray(self._unusual).any())
        while self._sources:
            sources, ends = _take_last(self._sources), _take_last(self._targets)
            weights, unusual = _take_last(self._weights), _take_last(self._unusual)
            targets = user_of(ends)
            # An edge to a node that was left out, or that appeared after the scan had passed it, is left out too.
            kept = targets != _LEFT_OUT
            self._builder.edges(sources[kept], targets[kept], weights[kept])
            if any_unusual:  # With both kinds, the network is directed, and an undirected edge is two arcs.
                kept &= unusual == directed
                self._builder.edges(targets[kept], sources[kept], weights[kept])
        return directed or any_unusual

    def _admit(self, row: UserRow, is_stray: bool) -> int:
        """The number of a new user; `_LEFT_OUT` for a node that cannot be one."""
        node, user_id = row.node, row.id
        if is_stray:
            self.invalid.add(node, "tied RicsUser node(s) whose 'graph' is missing", listing([user_id]))
            return _LEFT_OUT
        if type(user_id) is int:
            user_id = str(user_id)
        elif type(user_id) is not str or not user_id:
            example = listing([row.name]) if row.name else f"the node whose id() is {node}"
            user_id = self.invalid.checked_id(node, user_id, f"node(s) whose {self._id_property!r}", example)
            if user_id is None:
                return _LEFT_OUT
        user = self._builder.user(user_id)
        if user < len(self._nodes):
            self.invalid.add(node, f"node(s) whose {self._id_property!r} is a duplicate", listing([row.id]))
            return _LEFT_OUT
        self._nodes.append(node)
        if row.delimited is not None:  # Split at the end, when the separator is known.
            self._delimited.append((user, row.delimited))
        self._builder.describe(user, "" if row.name is None else str(row.name), row.keywords)
        return user

    def _checked(self, group: Group, edges: EdgeColumns, from_users: Bools) -> Floats:
        """The weights, with NaN for those that cannot be used."""
        if self._weight_property is None:
            return np.ones(len(edges.places))
        weights = group.numbers()
        if not self._rule.kind.reads_weights:
            return np.asarray(weights != 0, np.float64)
        repeats: Counter[tuple[int, int]] = Counter()
        for edge in np.flatnonzero(from_users & ~self._rule.can_use(weights)).tolist():
            place, number = int(edges.places[edge]), float(weights[edge])
            repeats[ends := (place, int(edges.targets[edge]))] += 1
            value = (int(number) if number.is_integer() else number) if group.numeric else group.weights[edge]
            self._bad_weights[group.ids[place], ends[1], repeats[ends]] = value
            weights[edge] = np.nan
        return weights


def look_up(nodes: Longs) -> Callable[[Longs], Ints]:
    """A function from nodes to their places among these, or `_LEFT_OUT`. A table is quicker, where it is small."""
    end = int(nodes.max(initial=0)) + 1
    if end <= _TABLE_PER_USER * len(nodes):
        table = np.full(end + 1, _LEFT_OUT, np.int32)
        table[nodes] = np.arange(len(nodes))
        return lambda wanted: table[np.minimum(wanted, end)]
    order = np.argsort(nodes).astype(np.int32)
    in_order = nodes[order]

    def search(wanted: Longs) -> Ints:
        places = np.searchsorted(in_order, wanted) % len(nodes)
        return np.where(in_order[places] == wanted, order[places], np.int32(_LEFT_OUT))

    return search


def _take_last(items: "array[Any]") -> NDArray[Any]:
    """Move up to a million items off the end of an array, so that a copy of it all is never needed."""
    last = np.asarray(items[-(1 << 20) :])
    del items[-(1 << 20) :]
    return last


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
