"""What other choices would achieve by the query's goal: the table of `compare`."""

from collections.abc import Sequence
from dataclasses import replace

from rics_neo4j.api.query.findings import Findings
from rics_neo4j.api.query.search import search
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.obvious import best_connected
from rics_neo4j.model.answer import Alternative, Baselines, Community, worth_of
from rics_neo4j.model.query import Query, is_sampled
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.eligibility import possible_k
from rics_neo4j.search.incumbents import Members
from rics_neo4j.search.matching import Roles
from rics_neo4j.util.clock import Clock

FACTORS = {"half": 0.5, "twice": 2.0}
"""What the probabilities are multiplied by, to see whether the choice rests on them."""
_SHARE_OF_EACH_FACTOR = 0.25
"""Of the time limit, which the comparison gets once more."""


class Alternatives:
    """Works out what other choices would achieve.

    `as_stored` has the probabilities before any factor, and `chosen` is the answer's first set, if it has one.
    """

    def __init__(self, as_stored: Packed, labels: Labels, query: Query, roles: Roles, chosen: Community | None) -> None:
        self._as_stored, self._labels, self._roles = as_stored, labels, roles
        self._chosen, self._worth = self._set_and_worth(chosen)
        self._chosen_is_allowed = not query.members
        self._query = replace(query, sizes=(), top=1, members=(), pruning="influence")

    def rows(self, best: Community | None, optimal: bool, baselines: Baselines | None) -> tuple[Alternative, ...]:
        """The rows of the comparison. `best` is the best set found under the query's own rules."""
        packed, own = self._labels.packed, self._query
        obvious = tuple(sorted(best_connected(packed, own, self._roles, len(self._chosen) or own.size).tolist()))
        others = [
            replace(own, relaxed=False, k=k)
            for k in possible_k(packed, own, self._roles)[::-1]
            if own.relaxed or k != own.k
        ]
        others += [] if own.relaxed else [replace(own, relaxed=True)]
        found = self._run(others or [own], 1 - len(FACTORS) * _SHARE_OF_EACH_FACTOR, obvious)
        entries = [(own, *self._set_and_worth(best), optimal)] if best else []
        for query, solution in zip(others, found.solutions, strict=False):
            entries += [
                (query, one.members, found.worths[one.members].mean, solution.proven) for one in solution.communities
            ]
        rows: list[Alternative] = []
        for query, members, worth, proven in sorted(entries, key=lambda entry: (entry[0].relaxed, -entry[0].k)):
            row = self._row("relaxed" if query.relaxed else "k", members, worth)
            if rows and rows[-1].worth > row.worth and not proven:  # What stricter rules allow, these do too.
                row = replace(rows[-1], choice=row.choice)
            rows.append(replace(row, k=None if query.relaxed else query.k, optimal=proven))
        rows.reverse()
        if obvious:
            worth = baselines.best_connected if baselines and is_sampled(own) else found.worths[obvious].mean
            rows.append(self._row("highest_probability", obvious, worth))
        return (*rows, *(self._scaled(choice, self._chosen) for choice in FACTORS if self._chosen))

    def _scaled(self, choice: str, chosen: Members) -> Alternative:
        query = replace(self._query, probability_factor=self._query.probability_factor * FACTORS[choice])
        found = self._run([query], _SHARE_OF_EACH_FACTOR, chosen)
        (solution,), worth = found.solutions, found.worths[chosen].mean
        best = max(found.best_worth(solution), worth if self._chosen_is_allowed else 0.0)
        return Alternative(
            choice=choice, members=self._ids(chosen), worth=worth, chosen=True, best=best, optimal=solution.proven
        )

    def _run(self, queries: Sequence[Query], share: float, own_set: Members) -> Findings:
        """Search without the index's walk, which was for the query's own k and probabilities."""
        queries = [replace(query, time_limit=share * query.time_limit) for query in queries]
        packed = self._as_stored.scaled(queries[0].probability_factor)
        found = search(packed, queries, self._roles, pass_everyone, Clock(), [own_set])
        if found.interrupted:
            raise KeyboardInterrupt
        return found

    def _row(self, choice: str, members: Members, worth: float) -> Alternative:
        chosen = members == self._chosen
        worth = self._worth if chosen else worth
        return Alternative(choice=choice, members=self._ids(members), worth=worth, chosen=chosen)

    def _set_and_worth(self, community: Community | None) -> tuple[Members, float]:
        if community is None:
            return (), 0.0
        return self._labels.packed.members([member.id for member in community.members]), worth_of(community)

    def _ids(self, members: Members) -> tuple[str, ...]:
        return tuple(sorted(map(self._labels.id_of, members)))
