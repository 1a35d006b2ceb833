"""From a query's words to users: the target, and who may be a seed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Ints, Longs
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.ties import EVERYONE, only, within
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.query import Query
from rics_neo4j.util.errors import NotFoundError, listing, near_matches
from rics_neo4j.util.spelling import action, param


@dataclass(frozen=True)
class Roles:
    target: Ints
    candidates: Bools
    """Matching users who are outside the target, far enough from it, and not excluded."""
    unmatched: int
    notes: list[str]


def assign_roles(packed: Packed, query: Query) -> Roles:
    notes: list[str] = []
    named = find_users(packed, [query.center] if query.center is not None else query.target)
    candidates = _matching(packed, query.keywords, notes)
    unmatched = len(packed) - np.count_nonzero(candidates)
    target = named
    if query.center is not None:
        around = candidates if query.target_keywords is None else _matching(packed, query.target_keywords, notes)
        if not around[named[0]]:
            own = packed.keywords_of(named[0])
            raise NotFoundError(
                f"The center {listing([query.center])} has none of the keywords. "
                + (f"Add one of their own: {listing(own, 20)}." if own else "They have no keywords at all.")
                + f" Or name the group to reach with {param('target')}."
            )
        radius = query.radius if query.target_radius is None else query.target_radius
        target = within(packed.ties, only(around), named, radius)[0].copy()
    candidates[target] = False
    if query.min_distance > 1:
        candidates[within(packed.ties, EVERYONE, target, query.min_distance - 1)[0]] = False
    excluded = dict(zip(query.exclude, packed.find_all(query.exclude), strict=True))
    candidates[[user for user in excluded.values() if user is not None]] = False
    if unknown := [user_id for user_id, user in excluded.items() if user is None]:
        notes.append(f"{len(unknown)} of the excluded ids are not in the graph: {listing(unknown, 4)}.")
    return Roles(target, candidates, int(unmatched), notes)


def find_users(packed: Packed, ids: Sequence[str]) -> Ints:
    found = packed.find_all(ids)
    if unknown := [user_id for user_id, user in zip(ids, found, strict=True) if user is None]:
        hint = near_matches(unknown[0], packed.texts("id"))
        which = "user" if len(unknown) == 1 else f"users with these {len(unknown)} ids:"
        raise NotFoundError(
            f"The graph has no {which} {listing(unknown, 4)}.{hint} Look ids up with {action('users')}."
        )
    return np.array(found, np.int32)


def _matching(packed: Packed, keywords: Sequence[str], notes: list[str]) -> Bools:
    """Decided by the keywords themselves, never by bit vectors, so a collision cannot change an answer."""
    if not keywords:
        return np.ones(len(packed), np.bool_)
    unknown = [keyword for keyword in keywords if fold(keyword) not in packed.keyword_numbers]
    complaints = [
        f"Nobody has the keyword {listing([word])}.{near_matches(word, packed.vocabulary)}" for word in unknown[:5]
    ]
    if len(unknown) == len(keywords):
        raise NotFoundError(" ".join(complaints) + f" {action('keywords')} lists those in use.")
    notes += complaints
    wanted = np.zeros(len(packed.vocabulary), np.bool_)
    wanted[[packed.keyword_numbers[fold(keyword)] for keyword in keywords if keyword not in unknown]] = True
    return have_any(*packed.keyword_lists, wanted)


@kernel
def have_any(starts: Longs, numbers: Ints, wanted: Bools) -> Bools:
    matches = np.empty(len(starts) - 1, np.bool_)
    for user in range(len(matches)):
        found = False
        for i in range(np.uint64(starts[user]), np.uint64(starts[user + 1])):
            found |= wanted[np.uint32(numbers[i])]
        matches[user] = found
    return matches
