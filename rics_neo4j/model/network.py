"""A network in memory, in one canonical form whatever it was read from."""

import hashlib
import json
from array import array
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints, Longs
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.probability import ProbabilityRule
from rics_neo4j.util.progress import task

MAX_SHARED_PAIRS = 50_000_000
"""The most ties through shared things: as many as one makes that 10,000 users share."""
_MIRRORED_SHARE = 0.95
_SHARED_SETS = 100_000
"""How many lists of keywords are remembered, so that users who have the same one share its work and memory."""


@dataclass(frozen=True)
class Network:
    """Users in order of id, and distinct edges in order of their ends, without self-loops.

    In an undirected network each edge appears once, from its lower end, and stands for two arcs.
    A user without a display name has the name "".
    """

    ids: list[str]
    names: list[str]
    keywords: list[tuple[str, ...]]
    sources: Ints
    targets: Ints
    probabilities: Floats
    directed: bool
    weights: Floats | None = None
    """The edges' own values, where the rule `needs_weights`."""

    @cached_property
    def ties(self) -> int:
        """The number of pairs of users with an arc in either direction."""
        if not self.directed:
            return len(self.sources)
        keys = pair_keys(self.sources, self.targets, directed=False)
        keys.sort()
        return int(np.count_nonzero(keys[1:] != keys[:-1])) + bool(len(keys))

    @cached_property
    def vocabulary(self) -> dict[str, str]:
        """Each keyword in use, folded and in order, with one of its spellings."""
        spellings = sorted(set(chain.from_iterable(self.keywords)), reverse=True)
        return dict(sorted({fold(spelling): spelling for spelling in spellings}.items()))

    def digest(self) -> str:
        """A hash of everything that an index is built from, as format 1 recorded it."""
        digest = hashlib.sha256(json.dumps([self.directed, self.ids, self.names, self.keywords]).encode())
        for column in (self.sources, self.targets, self.probabilities):
            digest.update(column.astype(column.dtype.newbyteorder("<"), copy=False).data)
        return digest.hexdigest()


@dataclass(frozen=True)
class Tally:
    """What became of the edge rows on their way into a network."""

    directed: bool
    rows: int
    self_loops: int
    merged: int
    asymmetric: int
    """Pairs read as undirected whose two directions were given different values."""
    mirrored: bool = False
    """Whether rows that add up were read as undirected, and nearly every pair had the same in both directions."""
    counted_once: bool = False
    """Whether the two directions of such a pair were taken for one."""


def pair_keys(sources: Ints, targets: Ints, directed: bool) -> Longs:
    """One sortable integer an edge. Undirected, both directions get the same one."""
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = sources.astype(np.int64)
    keys <<= 32
    keys |= targets
    return keys


def pair_ends(keys: Longs) -> tuple[Ints, Ints]:
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def _runs(keys: Longs) -> Longs:
    """Where each run of equal keys begins."""
    return np.flatnonzero(np.diff(keys, prepend=-1))


class Builder:
    """Collects users and edge rows in any order. Callers check the values first."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}
        self.order: Ints = np.empty(0, np.int32)
        """After `finish`: for each user of the network, their number here."""
        self._keyword_sets: dict[tuple[str, ...], tuple[str, ...]] = {}
        self._names: dict[int, str] = {}
        self._keywords: dict[int, tuple[str, ...]] = {}
        self._growing: dict[int, dict[str, str]] = {}
        self._spellings: dict[str, tuple[str, str]] = {}
        self._sources = array("i")
        self._targets = array("i")
        self._weights = array("d")

    def user(self, user_id: str) -> int:
        return self.numbers.setdefault(user_id, len(self.numbers))

    def describe(self, user: int, name: str = "", keywords: Iterable[str] = ()) -> int:
        """Name a user and add to their keywords. Returns how many keywords they now have."""
        if name:
            self._names[user] = name
        # Most users are described once, and a tuple is small. The rest keep a dict, which is quick to add to.
        if user in self._keywords or user in self._growing:
            return len(self._fold_into(self._growing.setdefault(user, {}), (*self._keywords.pop(user, ()), *keywords)))
        given = tuple(keywords)
        if (own := self._keyword_sets.get(given)) is None:
            own = tuple(sorted(self._fold_into({}, given).values()))
            if len(self._keyword_sets) < _SHARED_SETS:
                self._keyword_sets[given] = own
        if own:
            self._keywords[user] = own
        return len(own)

    def _fold_into(self, own: dict[str, str], keywords: Iterable[str]) -> dict[str, str]:
        """Add keywords to a user's spellings by folded form."""
        for keyword in keywords:
            if keyword not in self._spellings:  # One string a spelling, however many users share it.
                self._spellings[keyword] = fold(keyword), keyword.strip()
            folded, spelling = self._spellings[keyword]
            if folded:
                own[folded] = min(spelling, own.get(folded, spelling))
        return own

    def edge(self, source: int, target: int, weight: float = 1.0) -> None:
        self._sources.append(source)
        self._targets.append(target)
        self._weights.append(weight)

    def edges(self, sources: Ints, targets: Ints, weights: Floats) -> None:
        self._sources.frombytes(sources.astype(np.int32).tobytes())
        self._targets.frombytes(targets.astype(np.int32).tobytes())
        self._weights.frombytes(weights.astype(np.float64).tobytes())

    def rows(self) -> tuple[Ints, Ints]:
        """The two ends of every edge row so far."""
        return np.asarray(self._sources), np.asarray(self._targets)

    def weights(self) -> Floats:
        return np.asarray(self._weights)

    def names_as_ids(self) -> dict[str, int] | None:
        """What could take the place of `numbers`, if everyone has a name of their own."""
        numbers = {name: user for user, name in sorted(self._names.items())}
        return numbers if len(numbers) == len(self.numbers) else None

    def reverse(self) -> None:
        """Turn round every edge row so far."""
        self._sources, self._targets = self._targets, self._sources

    def drop_zeros(self) -> int:
        """Take out the edge rows whose weight is 0. Returns how many there were."""
        (sources, targets), weights = self.rows(), self.weights()
        kept = weights != 0
        if not kept.all():
            self._sources, self._targets, self._weights = array("i"), array("i"), array("d")
            self.edges(sources[kept], targets[kept], weights[kept])
        return len(kept) - len(self._weights)

    def finish(
        self, directed: bool, rule: ProbabilityRule, weighted: bool = True, may_mirror: bool = False
    ) -> tuple[Network, Tally]:
        """Build the network. `weighted` says whether the rows came with values of their own.

        With `may_mirror`, their source may list each undirected edge from both ends. If it does, they count once.
        """
        with task("Sorting the network"):
            ids = sorted(self.numbers)
            self.order = np.fromiter(map(self.numbers.__getitem__, ids), np.int32, len(ids))
            keys, weights, tally = self._distinct_edges(directed, rule.adds_up(weighted), may_mirror)
            if not rule.kind.reads_weights:
                weights.fill(1.0)
            if rule.kind.goes_by_target and not directed:  # The two arcs of an edge now differ.
                sources, targets = pair_ends(keys)
                keys, directed = np.concatenate([keys, pair_keys(targets, sources, directed=True)]), True
                keys, weights = _merge(keys, np.tile(weights, 2), counting=False)
            sources, targets = pair_ends(keys)
            del keys
            order = self.order.tolist()
            names = [self._names.get(user, "") for user in order]
            self._keywords.update((user, tuple(sorted(own.values()))) for user, own in self._growing.items())
            keywords = [self._keywords.get(user, ()) for user in order]
            probabilities, kept = rule.probabilities(targets, weights), weights if rule.needs_weights else None
            return Network(ids, names, keywords, sources, targets, probabilities, directed, kept), tally

    def _distinct_edges(self, directed: bool, counting: bool, may_mirror: bool) -> tuple[Longs, Floats, Tally]:
        """The keys of the edges in order, and their weights. It uses up the rows, to save memory."""
        renumber = np.empty(len(self.order), np.int32)
        renumber[self.order] = np.arange(len(self.order))
        sources, targets = (renumber[end] for end in self.rows())
        keys, weights, proper = pair_keys(sources, targets, directed=True), self.weights(), sources != targets
        self._sources, self._targets, self._weights = array("i"), array("i"), array("d")
        del sources, targets
        if not proper.all():
            keys, weights = keys[proper], weights[proper]
        edge_rows = len(keys)
        keys, weights = _merge(keys, weights, counting)
        asymmetric, mirrored = 0, False
        if not directed:
            undirected = pair_keys(*pair_ends(keys), directed=False)
            keys, merged = _merge(undirected, weights, counting)
            if len(keys) < len(undirected):
                lowest = -_merge(undirected, -weights, counting=False)[1]
                asymmetric = 0 if counting else int((lowest != merged).sum())
                # Not all, since a database may change between the two rows of a pair.
                mirrored = counting and bool((merged == 2 * lowest).mean() >= _MIRRORED_SHARE)
            weights = _merge(undirected, weights, counting=False)[1] if mirrored and may_mirror else merged
        loops, repeats = len(proper) - edge_rows, edge_rows - len(keys)
        tally = Tally(directed, len(proper), loops, repeats, asymmetric, mirrored, mirrored and may_mirror)
        return keys, weights, tally


def _merge(keys: Longs, weights: Floats, counting: bool) -> tuple[Longs, Floats]:
    """Merge rows with equal keys into one, with the sum of their weights if `counting`, else the highest."""
    # Sums are taken in order of weight, so that they do not depend on the order of the rows.
    order = np.lexsort((weights, keys)) if counting else np.argsort(keys)
    keys, weights = keys[order], weights[order]
    del order
    if (keys[1:] != keys[:-1]).all():
        return keys, weights
    runs = _runs(keys)
    return keys[runs], (np.add if counting else np.maximum).reduceat(weights, runs)
