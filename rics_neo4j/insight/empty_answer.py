"""For an empty answer, the least change to the query that gives a community. Each change is really searched for."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from rics_neo4j.model.query import Query
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.eligibility import possible_k
from rics_neo4j.search.matching import Roles, assign_roles
from rics_neo4j.search.solve import Solver
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.spelling import param

_TRIAL_SECONDS = 1.0
_ALL_TRIALS_SECONDS = 3.0


def suggest_changes(query: Query, roles: Roles, solver: Solver) -> str:
    """Suggest changes to the query that would give a community: sentences, each after a blank; or nothing."""
    trials = _Trials(query, roles, solver)
    sentences = [] if query.relaxed else _highest_k(query, roles, solver, trials)
    for words, change in _other_changes(query, with_k=bool(sentences)):
        if trials.gives_one(**change):
            sentences.append(f"{words} gives one{' too' if sentences else ''}.")
            break
    return "".join(f" {sentence}" for sentence in sentences)


class _Trials:
    def __init__(self, query: Query, roles: Roles, solver: Solver) -> None:
        self._query = replace(query, top=1, sizes=(), pruning="influence")
        self._roles, self._context = roles, solver.context
        self._end = min(query.time_limit, self._context.clock.elapsed + _ALL_TRIALS_SECONDS)

    def gives_one(self, **change: Any) -> bool | None:
        """Whether the changed query has a community. None if there was no time to tell."""
        packed, clock = self._context.packed, self._context.clock
        if clock.elapsed >= self._end:
            return None
        query = replace(self._query, **change, time_limit=min(self._end, clock.elapsed + _TRIAL_SECONDS))
        try:
            roles = assign_roles(packed, query)
        except ParameterError:  # The smaller target has nobody of value.
            return False
        weights = self._context.weights if np.array_equal(roles.valued.users, self._roles.valued.users) else None
        solver = Solver(packed, query, roles, pass_everyone, clock, weights)
        for draft in solver.drafts():
            if draft.communities or draft.proven:
                return bool(draft.communities)
        return None


def _highest_k(query: Query, roles: Roles, solver: Solver, trials: _Trials) -> list[str]:
    """Suggest the highest k that gives a community.

    By bisection: a community for some k is one for every lower k too.
    """
    possible = possible_k(solver.context.packed, query, roles)
    low, high = possible.start - 1, min(query.k, possible.stop) - 1
    certain, k = True, high
    while low < high:
        outcome = trials.gives_one(k=k)
        certain &= outcome is not None
        low, high = (k, high) if outcome else (low, k - 1)
        k = (low + high + 1) // 2
    if low < possible.start:
        return []
    return [f"{param('k', low)} is the highest that gives one." if certain else f"{param('k', low)} gives one."]


def _other_changes(query: Query, with_k: bool) -> Iterator[tuple[str, dict[str, Any]]]:
    """Further changes to try.

    The mildest first. Where a lower k serves, only those that keep the k which was asked for and all the rest.
    """
    smallest = query.k + (query.structure == "core")
    if not query.relaxed and query.size < smallest:
        yield param("size", smallest), {"size": smallest}
    if with_k:
        return
    if query.center is not None:
        radius = query.radius if query.target_radius is None else query.target_radius
        for smaller in range(min(radius - 1, 2), -1, -1):
            yield param("target_radius", smaller), {"target_radius": smaller}
    if query.budget is not None:
        yield f"Dropping {param('budget')}", {"budget": None}
    if query.min_distance > 1:
        yield param("min_distance", 1), {"min_distance": 1}
    if not query.relaxed:
        yield param("relaxed", True), {"relaxed": True}
    if query.keywords:
        yield f"Dropping {param('keywords')}", {"keywords": ()}
    if query.shortlist:
        yield f"Dropping {param('shortlist')}", {"shortlist": ()}
    if query.min_distance == 1:
        yield param("min_distance", 0), {"min_distance": 0}
    if query.exclude:
        yield "Excluding nobody", {"exclude": ()}
