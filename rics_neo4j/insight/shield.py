"""What it is worth to make a community immune, against nobody and against the obvious choice."""

import numpy as np

from rics_neo4j.insight.cascade import Outcomes, Start, margin_of, run_cascades, summarize
from rics_neo4j.insight.labels import Labels
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.model.answer import Shield
from rics_neo4j.model.query import Query


class Outbreaks:
    """The same outbreaks, whoever is immune. Given sources are infected already, and stay so."""

    def __init__(self, labels: Labels, query: Query, target: Ints) -> None:
        self._labels, self._query, self._target = labels, query, target
        packed = labels.packed
        self._sources = packed.positions(query.sources)
        by_id = packed.columns["by_id"]
        outside = by_id[~np.isin(by_id, np.concatenate([target, self._sources, packed.positions(query.without)]))]
        self._one_of = outside[:0] if query.sources else outside
        self._by_ties = outside[np.argsort(-packed.columns["degrees"][outside], kind="stable")]
        self._nobody_immune = summarize(packed, target, self._run(outside[:0]))
        self._of_best_connected: dict[int, Outcomes] = {}

    def shield(self, members: Ints) -> Shield:
        packed, best_connected = self._labels.packed, self._by_ties[: len(members)]
        if len(members) not in self._of_best_connected:
            self._of_best_connected[len(members)] = self._run(best_connected)
        own, theirs = self._run(members), self._of_best_connected[len(members)]
        return Shield(
            nobody_immune=self._nobody_immune,
            community_immune=summarize(packed, self._target, own),
            best_connected_immune=summarize(packed, self._target, theirs),
            best_connected=tuple(map(self._labels.id_of, best_connected.tolist())),
            margin=margin_of(own.counts - theirs.counts),
        )

    def _run(self, immune: Ints) -> Outcomes:
        start = Start(self._sources, self._one_of, np.setdiff1d(immune, self._sources))
        return run_cascades(self._labels.packed, start, self._target, self._query.shield, self._query.seed)
