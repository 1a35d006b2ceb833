"""One query's walk down the hierarchy, through Cypher, a level a round trip.

The search proposes centers, and may search only those that the walk passes. A branch is opened only
if it passed and holds a proposed center, so the walk stays as local as the search. The rules and
their reasons are in `cypher/index/walk_level.cypher`.
"""

import time
from collections import Counter

import numpy as np

from rics_neo4j.index.packed import MAX_TRUSSNESS, Packed, center_bounds
from rics_neo4j.kernels.arrays import Bools, Ints, Longs
from rics_neo4j.model.answer import Pruned
from rics_neo4j.model.keywords import bit_of
from rics_neo4j.model.query import Query
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.index.leaves import incomplete_index

_ROUNDING = 1 + 1e-9
_ENTRY = np.dtype(
    [("number", np.int64), ("first", np.int64), ("end", np.int64), ("verdict", "U7"), ("bound", np.float64)]
)


class Walk:
    """The frontier is a list of entries that tile all positions."""

    def __init__(
        self, connection: Connection, generation: Generation, packed: Packed, query: Query, target: Ints, value: float
    ) -> None:
        """`value` is that of the whole target."""
        self._connection, self._packed = connection, packed
        self._frontier = np.array([(0, 0, len(packed), "branch", np.inf)], _ENTRY)
        self._by_influence = query.pruning == "influence"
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
        self.round_trips = self.entries_read = self.vetoed = 0
        self.seconds = 0.0

    def vet(self, centers: Ints, cutoff: float) -> Bools:
        """Which of these centers may hold a community that beats the cutoff."""
        start = time.perf_counter()
        floor = cutoff / _ROUNDING if self._by_influence else 0.0
        while True:
            holders = np.searchsorted(self._frontier["first"], centers, side="right") - 1
            is_leaf, is_branch = self._frontier["verdict"] == "leaf", self._frontier["verdict"] == "branch"
            passed = ((is_leaf | is_branch) & (self._frontier["bound"] >= floor))[holders]
            closed = np.unique(holders[passed & is_branch[holders]])
            if not len(closed):
                break
            self._open(closed)
        passed &= center_bounds(self._packed, centers, self._target, self._value, self._radius) >= floor
        self.vetoed += int(np.count_nonzero(~passed))
        self.seconds += time.perf_counter() - start
        return np.asarray(passed)

    def pruned_entries(self) -> Pruned:
        """Those pruned by influence are the branches that no center with a high enough bound lay under."""
        verdicts = Counter(self._frontier["verdict"].tolist() if self.round_trips else [])
        return Pruned(keyword=verdicts["keyword"], support=verdicts["support"], influence=verdicts["branch"])

    def _open(self, places: Longs) -> None:
        parents = self._frontier["number"][places].tolist()
        (row,) = self._connection.read(statement("index/walk_level"), parents=parents, **self._parameters)
        columns = [row[name] for name in _ENTRY.names or ()]
        if len(set(map(len, columns))) > 1:
            raise incomplete_index()
        frontier = np.concatenate(
            [np.delete(self._frontier, places), np.array(list(zip(*columns, strict=True)), _ENTRY)]
        )
        self._frontier = frontier[np.argsort(frontier["first"])]
        # Children that no longer tile their parents belong to a generation that is being deleted.
        if not np.array_equal([0, *self._frontier["end"]], [*self._frontier["first"], len(self._packed)]):
            raise incomplete_index()
        self.round_trips += 1
        self.entries_read += len(columns[0])
