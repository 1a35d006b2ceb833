"""What it is worth to make a community immune, against nobody and against the obvious choice."""

from dataclasses import replace

import numpy as np

from rics_neo4j.diffusion.estimate import estimate_of
from rics_neo4j.diffusion.forward import Runs, Start, affordable_runs, run_cascades, summarize
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.obvious import best_connected
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.model.answer import Community, Shield, Simulation
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles, possible_sources


class Shielding:
    """The same outbreaks, whoever is immune. Given sources are infected already, and stay so."""

    def __init__(self, labels: Labels, query: Query, roles: Roles) -> None:
        self._labels, self._query, self._roles = labels, query, roles
        packed = labels.packed
        self._sources = packed.positions(query.sources)
        self._one_of = self._sources[:0] if query.sources else possible_sources(packed, query, roles.target)
        start = self._start(self._sources[:0])
        self._runs = query.shield or affordable_runs(packed, start, roles, query.seed)
        self._usual, self._of_members = self._run(self._sources[:0]), dict[bytes, Runs]()
        self._nobody_immune = self._summary(self._usual)
        self._of_best_connected: dict[int, Runs] = {}

    def shield(self, members: Ints) -> Shield:
        packed = self._labels.packed
        obvious = best_connected(packed, self._query, self._roles, len(members))
        if len(members) not in self._of_best_connected:
            self._of_best_connected[len(members)] = self._run(obvious)
        self._of_members[members.tobytes()] = own = self._run(members)
        theirs = self._of_best_connected[len(members)]
        shield = Shield(
            nobody_immune=self._nobody_immune,
            community_immune=self._summary(own),
            best_connected_immune=self._summary(theirs),
            best_connected=tuple(map(self._labels.id_of, obvious.tolist())),
            margin=estimate_of(own.counts - theirs.counts).margin(most=0.0),
        )
        if self._query.target_values is None:
            return shield
        most = float(self._roles.valued.values.max())
        return replace(
            shield,
            value_lost=tuple(float(runs.worths.mean()) for runs in (self._usual, own, theirs)),
            value_margin=estimate_of(own.worths - theirs.worths, hit=most).margin(most=0.0),
        )

    def with_risks(self, community: Community, members: Ints) -> Community:
        """The community with each target user's risk in its explanation."""
        assert community.explanation
        packed, reach = self._labels.packed, community.explanation.reach
        places = np.zeros(len(packed), np.int32)
        places[self._roles.target] = np.arange(len(self._roles.target))
        places = places[packed.positions([user.id for user in reach])]
        both = self._usual, self._of_members.get(members.tobytes()) or self._run(members)
        rows = zip(reach, *((runs.hits[places] / self._runs).tolist() for runs in both), strict=True)
        reach = tuple(replace(user, risk=before, risk_if_immune=after) for user, before, after in rows)
        return replace(community, explanation=replace(community.explanation, reach=reach))

    def _start(self, immune: Ints) -> Start:
        return Start(self._sources, self._one_of, immune[:0], np.setdiff1d(immune, self._sources), self._roles.uptake)

    def _run(self, immune: Ints) -> Runs:
        return run_cascades(self._labels.packed, self._start(immune), self._roles, self._runs, self._query.seed)

    def _summary(self, runs: Runs) -> Simulation:
        return summarize(self._labels.packed, self._roles.target, runs, with_chances=self._roles.lists_target)
