"""The choices that someone would make without a search. They obey every rule but the ties."""

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Floats, Ints, Longs, starts_of
from rics_neo4j.model.query import Query
from rics_neo4j.search.knapsack import first_that_fit
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.terms import budget_left

_RANDOM_MEMBERS, _FEWEST_SETS, _MOST_SETS = 4000, 8, 128
"""Random sets hold about so many members in all, and number from so many to so many."""
_LOOKED_AT = 5000
"""Under a budget, a random set looks through at least so many users for those whom it can afford."""


def free_users(packed: Packed, query: Query, roles: Roles) -> Ints:
    """In order of id, the candidates who are not required. Nobody would choose a source of the outbreak."""
    free = roles.candidates.copy()
    free[roles.terms.required] = free[packed.positions(query.sources)] = False
    by_id: Ints = packed.columns["by_id"]
    return by_id[free[by_id]]


def best_connected(packed: Packed, query: Query, roles: Roles, count: int) -> Ints:
    """Up to `count` users whose arcs into the target add up highest, each times its target user's value.

    Of equals, those come first whose arcs add up highest in all.
    """
    ties, owners = _ties_of(packed, roles.valued.users)
    worths: Floats = packed.inward[ties] * roles.valued.values[owners]
    into_target, free = np.bincount(packed.ties.neighbors[ties], worths, len(packed)), free_users(packed, query, roles)
    for users in (free[into_target[free] > 0], free):  # The first are far fewer, and nearly always enough.
        ties, owners = _ties_of(packed, users)
        in_all = np.bincount(owners, packed.outward[ties], len(users))
        chosen = _first_that_fit(roles, users[np.lexsort((-in_all, -into_target[users]))], count)
        if len(chosen) == count:
            break
    return chosen


def random_sets(free: Ints, roles: Roles, count: int, seed: int) -> list[Ints]:
    """Sets of up to `count` users at random. They take turns through a shuffle, which steadies their mean."""
    wanted = int(np.clip(_RANDOM_MEMBERS // count, _FEWEST_SETS, _MOST_SETS))
    draw, places, sets = np.random.default_rng(seed), max(1, count - len(roles.terms.required)), list[Ints]()
    while len(sets) < wanted:
        shuffled = draw.choice(free, min(len(free), wanted * places + _LOOKED_AT), replace=False)
        firsts = range(0, max(1, len(shuffled) - places + 1), places)[: wanted - len(sets)]
        sets += [_first_that_fit(roles, np.roll(shuffled, -first), count) for first in firsts]
    return sets


def _first_that_fit(roles: Roles, ranked: Ints, count: int) -> Ints:
    terms = roles.terms
    chosen = first_that_fit(ranked, terms.costs, count - len(terms.required), budget_left(terms))
    return np.array([*terms.required.tolist(), *chosen], np.int32)


def _ties_of(packed: Packed, users: Ints) -> tuple[Longs, Longs]:
    """These users' ties, and for each the place of its user among them."""
    degrees = packed.columns["degrees"][users]
    owners = np.repeat(np.arange(len(users)), degrees)
    return np.arange(len(owners)) + (packed.ties.starts[users] - starts_of(degrees)[:-1])[owners], owners
