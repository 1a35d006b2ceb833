"""One query's walk down the hierarchy, through Cypher, in one round trip that overlaps the work on the weights.

The search proposes centers, and may search only those that the walk passes. The walk opens the large branches, and
those around the target, so it stays as local as the search. A center under any other branch is judged by that branch's
bounds and its own. The rules and their reasons are in `cypher/index/walk.cypher`.
"""

import math
import time
from collections import Counter
from functools import cached_property, partial

import numpy as np

from rics_neo4j.index.packed import MAX_TRUSSNESS, Packed, center_bounds
from rics_neo4j.kernels.arrays import Bools, Ints, Records
from rics_neo4j.model.answer import Pruned
from rics_neo4j.model.keywords import bit_of
from rics_neo4j.model.query import Query
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.index.leaves import incomplete_index
from rics_neo4j.util.background import in_background, result_of

_ROUNDING = 1 + 1e-9
_LARGE_BRANCHES = 16
"""A branch is always opened if it holds more than one user in this many."""
_PLACES = 4
"""The walk goes down to the leaves of so many target users."""
_ENTRY = np.dtype(
    [("number", np.int64), ("first", np.int64), ("end", np.int64), ("verdict", "U7"), ("bound", np.float64)]
)


class Walk:
    """One query's walk down the hierarchy. It sets out on construction."""

    def __init__(
        self, connection: Connection, generation: Generation, packed: Packed, query: Query, target: Ints, value: float
    ) -> None:
        """`value` is that of the whole target."""
        self._packed, self._floor = packed, 0.0
        # The stored bounds on influence are for the stored probabilities. They hold for lower ones too.
        self._by_influence = query.pruning == "influence" and query.probability_factor <= 1
        self._target, self._value = target, value
        # A relaxed community has no ball, so each of its members is vetted as the center of the smallest.
        self._radius = 1 if query.relaxed else query.radius
        pivots = packed.rows("user_pivots")[target]
        bits = sorted({bit_of(keyword, generation.settings.bits) for keyword in query.keywords})
        self._parameters = {
            "generation": generation.id,
            "keyword_bits": [[bit >> 3, 1 << (bit & 7)] for bit in bits],
            "cohesion": f"{query.structure}ness",
            "k": 0 if query.relaxed or query.pruning == "keyword" else min(query.k, MAX_TRUSSNESS),
            "radius": self._radius,
            "target_value": value,
            "highest_probability": packed.highest_probability,
            "pivots_min": pivots.min(axis=0).tolist(),
            "pivots_max": pivots.max(axis=0).tolist(),
        }
        self._place_of, self._places = packed.columns["places"], generation.users
        self._parameters["many"] = self._places // _LARGE_BRANCHES
        self._parameters["places"] = np.sort(self._place_of[target])[:: math.ceil(len(target) / _PLACES)].tolist()
        self._rows = in_background(partial(connection.read, statement("index/walk"), **self._parameters))
        self.round_trips, self.entries_read, self.vetoed = 1, 0, 0
        self.seconds = 0.0
        """How long the search waited for the walk."""

    def vet(self, centers: Ints, cutoff: float) -> Bools:
        """Which of these centers may hold a community that beats the cutoff."""
        start, frontier = time.perf_counter(), self._frontier
        floor = cutoff / _ROUNDING if self._by_influence else 0.0
        holders = np.searchsorted(frontier["first"], self._place_of[centers], side="right") - 1
        passing = (frontier["verdict"] == "leaf") | (frontier["verdict"] == "branch")
        passed = (passing & (frontier["bound"] >= floor))[holders]
        passed &= center_bounds(self._packed, centers, self._target, self._value, self._radius) >= floor
        self.vetoed += int(np.count_nonzero(~passed))
        self._floor = max(self._floor, floor)
        self.seconds += time.perf_counter() - start
        return np.asarray(passed)

    def pruned_entries(self) -> Pruned:
        """How many entries each rule pruned. Those by influence are too far for the highest cutoff, or unopened."""
        verdicts = Counter(self._frontier["verdict"].tolist())
        too_far = int(np.count_nonzero(self._frontier[self._frontier["verdict"] == "leaf"]["bound"] < self._floor))
        return Pruned(keyword=verdicts["keyword"], support=verdicts["support"], influence=verdicts["branch"] + too_far)

    @cached_property
    def _frontier(self) -> Records:
        """The entries that were met and not opened. They tile all places."""
        (row,) = result_of(self._rows)
        columns = [row[name] for name in _ENTRY.names or ()]
        if len(set(map(len, columns))) > 1:
            raise incomplete_index()
        entries = np.array(list(zip(*columns, strict=True)), _ENTRY)
        frontier = np.sort(entries[~np.isin(entries["number"], row["opened"])], order="first")
        # Entries that no longer tile the users belong to a generation that is being deleted.
        if not np.array_equal([0, *frontier["end"]], [*frontier["first"], self._places]):
            raise incomplete_index()
        self.entries_read = len(entries)
        return frontier
