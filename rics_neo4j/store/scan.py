"""Read a graph's current content from Neo4j, counting what cannot be used."""

import math
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.keywords import guess_separator
from rics_neo4j.model.network import Builder, Network, Tally
from rics_neo4j.model.probability import Rule
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.connection import Connection
from rics_neo4j.store.failures import VanishedError
from rics_neo4j.store.statements import statement
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param

_RETRIES = 3


@dataclass(frozen=True)
class Scan:
    network: Network
    elements: list[str]
    """Each user's element id at the time."""
    tally: Tally
    skipped: list[str]
    """A sentence for each kind of fault that was passed over."""


def scan_graph(connection: Connection, record: GraphRecord) -> Scan:
    if record.attachment:
        return scan_attached(connection, record.attachment, record.users)
    rows = partial(connection.stream, statement("scan_imported"), graph=record.name, version=record.version)
    reader = _read_steadily(rows, partial(_Reader, Rule("given"), "id", "probability", None), record.users)
    return reader.finish(record.directed, skip_invalid=None)


def scan_attached(connection: Connection, attachment: Attachment, expected: int | None = None) -> Scan:
    names: dict[str, Any] = {"label": attachment.label, "types": attachment.relationship, "through": attachment.through}
    edges = statement("scan_edges_through" if attachment.through else "scan_edges_direct", **names)
    rows = partial(connection.stream, statement("scan_attached", edges=edges, **names), **asdict(attachment))
    weight = "number of shared nodes" if attachment.through else attachment.probability_property
    readers = partial(_Reader, attachment.rule(), attachment.id_property, weight, attachment.keywords_separator)
    reader = _read_steadily(rows, readers, expected, confirm=not attachment.skip_invalid)
    return reader.finish(attachment.directed, attachment.skip_invalid)


def _read_steadily(
    rows: Callable[[], Iterator[tuple[Any, ...]]],
    readers: Callable[[], "_Reader"],
    expected: int | None,
    confirm: bool = True,
) -> "_Reader":
    """Read a graph that others may be writing.

    Neo4j reads have no snapshot. Something deleted during one may end it, or seem to have no properties. So a
    read that trips is repeated, and a fault counts only if a second read finds it too.
    """

    def read() -> "_Reader":
        for _ in range(_RETRIES):
            with suppress(VanishedError):
                return readers().read(rows(), expected)
        return readers().read(rows(), expected)

    reader = read()
    if confirm and (suspects := reader.faults.keys()):
        reader = read()
        reader.faults = {where: fault for where, fault in reader.faults.items() if where in suspects}
    return reader


class _Reader:
    """Nodes are numbered as they are first mentioned, since an edge may arrive before its far end."""

    def __init__(self, rule: Rule, id_property: str, weight_property: str | None, separator: str | None) -> None:
        self._rule, self._id_property, self._weight_property, self._separator = (
            rule,
            id_property,
            weight_property,
            separator,
        )
        self._builder = Builder()
        self._nodes: defaultdict[str, int] = defaultdict(lambda: len(self._nodes))
        self._elements: list[str] = []  # By the builder's number.
        self._sources, self._targets, self._weights = array("i"), array("i"), array("d")
        self._delimited: dict[int, str] = {}
        self.faults: dict[tuple[object, ...], tuple[str, str]] = {}
        """By where each is: its kind, and an example of it."""

    def read(self, rows: Iterator[tuple[Any, ...]], expected: int | None) -> "_Reader":
        with task("Reading the graph", expected) as advance:
            for element, user_id, name, words, more, targets, weights in rows:
                advance(1)
                user = self._admit(element, user_id, name)
                if user is None:
                    continue
                if isinstance(words, str):  # Split at the end, when the separator is known.
                    self._delimited[user], words = words, None
                self._builder.describe(user, "" if name is None else str(name), _flatten([words, *(more or ())]))
                self._sources.extend([user] * len(targets))
                self._targets.extend(map(self._nodes.__getitem__, targets))
                self._weights.extend(self._checked(user_id, targets, weights))
        return self

    def finish(self, directed: bool, skip_invalid: bool | None) -> Scan:
        """`skip_invalid` is None where the user has no such choice."""
        kinds: defaultdict[str, list[str]] = defaultdict(list)
        for kind, example in self.faults.values():
            kinds[kind].append(example)
        sentences = [
            f"{len(found):,} {kind}; for example {', '.join(found[:3])}." for kind, found in sorted(kinds.items())
        ]
        if sentences and not skip_invalid:
            choice = "" if skip_invalid is None else f", or attach with {param('skip_invalid', True)} to leave them out"
            raise DataError(
                "\n".join(["The graph has values that cannot be used:", *sentences, f"Correct them in Neo4j{choice}."])
            )
        if not self._elements:
            raise DataError("The graph has no users with an id. Add some, or check the label and the id property.")
        separator = self._separator or guess_separator(self._delimited.values())
        for user, text in self._delimited.items():
            self._builder.describe(user, keywords=text.split(separator))
        # An edge to a node that was left out, or that appeared after the scan had passed it, is left out too.
        user_of = np.full(len(self._nodes), -1, np.int32)
        user_of[[self._nodes[element] for element in self._elements]] = np.arange(len(self._elements))
        targets, weights = user_of[np.asarray(self._targets)], np.asarray(self._weights)
        kept = (targets >= 0) & ~np.isnan(weights)
        self._builder.edges(np.asarray(self._sources)[kept], targets[kept], weights[kept])
        network, tally = self._builder.finish(directed, self._rule, weighted=self._weight_property is not None)
        return Scan(
            network, [self._elements[self._builder.numbers[user_id]] for user_id in network.ids], tally, sentences
        )

    def _admit(self, element: str, user_id: object, name: object) -> int | None:
        """The number of a new user; None for a node that cannot be one, or that the scan has repeated."""
        if type(user_id) not in (str, int) or user_id == "":
            kind = "missing" if user_id in (None, "") else "neither text nor an integer"
            self.faults[element,] = (
                f"node(s) whose {self._id_property!r} is {kind}",
                listing([name]) if name else f"element {element}",
            )
            return None
        user = self._builder.user(str(user_id))
        if user < len(self._elements):
            if self._elements[user] != element:
                self.faults[element,] = (f"node(s) whose {self._id_property!r} is a duplicate", listing([user_id]))
            return None
        self._elements.append(element)
        self._nodes.setdefault(element, len(self._nodes))
        return user

    def _checked(self, user_id: object, targets: list[str], weights: list[Any]) -> list[float]:
        """The weights, with NaN for those that cannot be used."""
        if not self._rule.reads_weights or self._weight_property is None:
            return [1.0] * len(weights)
        repeats: dict[str, int] = {}
        for i, weight in enumerate(weights):
            if type(weight) is float and 0 <= weight <= 1:
                continue
            fault = (
                self._rule.fault(weight)
                if type(weight) in (int, float)
                else "is not a number. Convert it with toFloat()"
            )
            if fault:
                repeats[targets[i]] = repeats.get(targets[i], 0) + 1
                cause, _, remedy = fault.partition(". ")
                value = "null" if weight != weight else listing([weight])
                self.faults[user_id, targets[i], repeats[targets[i]]] = (
                    f"relationship(s) whose {self._weight_property!r} {cause} ({remedy})",
                    f"{value} from {listing([user_id])}",
                )
                weights[i] = math.nan
        return weights


def _flatten(values: list[object]) -> list[str]:
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    return [str(item) for item in items if item is not None]
