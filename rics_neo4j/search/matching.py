"""From a query's words to users: the target, and who may be a seed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rics_neo4j.index.find import NOT_FOUND
from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.target import Target, part_of
from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.ties import EVERYONE, only, within
from rics_neo4j.model.amounts import DEFAULT_AMOUNT
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.query import Query, barred_sources
from rics_neo4j.search.terms import ROUNDING, Terms
from rics_neo4j.util.errors import NotFoundError, ParameterError, listing, near_matches
from rics_neo4j.util.spelling import action, param

MOST_LISTED = 10_000
"""If the target is everyone, an answer lists it only up to so many users."""


@dataclass(frozen=True)
class Roles:
    target: Ints
    valued: Target
    """Those of the target who are worth anything."""
    candidates: Bools
    """Matching users who are on any shortlist, far enough from the target, and not excluded. To protect, no sources."""
    terms: Terms
    unmatched: int
    notes: list[str]
    uptake: Floats
    """By user, the chance of playing their part as a member. Empty if that is certain."""
    lists_target: bool
    """Whether an answer names the target's users one by one."""


def assign_roles(packed: Packed, query: Query) -> Roles:
    """Work out who is in the target, and who may be a member.

    Of the query's lists, the ids that the graph does not have are passed over.

    Those of `without` must be cut off in `packed` already, and be neither the center nor listed in the target.
    """
    notes: list[str] = []
    candidates = _matching(packed, query.keywords, notes)
    unmatched = len(packed) - np.count_nonzero(candidates)
    admitted = candidates if query.target_keywords is None else _matching(packed, query.target_keywords, notes)
    admitted = np.ones(len(packed), np.bool_) if query.everyone else admitted
    absent = packed.positions(query.without)
    candidates[absent] = admitted[absent] = False
    if query.center is not None:
        target = _circle(packed, query, query.center, admitted)
    else:
        target = packed.positions(query.target) if query.target else np.flatnonzero(admitted).astype(np.int32)
    if not len(target):
        raise nobody_to_reach()
    if query.shortlist:
        candidates = candidates & np.isin(np.arange(len(packed)), packed.positions(query.shortlist))
    if query.min_distance:
        candidates[target] = False
    if query.min_distance > 1:
        candidates[within(packed.ties, EVERYONE, target, query.min_distance - 1)[0]] = False
    candidates[packed.positions(query.exclude)] = False
    candidates[packed.positions(barred_sources(query))] = False
    valued = _valued(packed, query, target, notes)
    lists_target = not query.everyone or len(target) <= MOST_LISTED
    terms, uptake = _terms(packed, query), _uptake(packed, query)
    return Roles(target, valued, candidates, terms, int(unmatched), notes, uptake, lists_target)


def _valued(packed: Packed, query: Query, target: Ints, notes: list[str]) -> Target:
    if query.target_values is None:
        return Target(target, np.full(len(target), DEFAULT_AMOUNT))
    values = _by_position(packed, query.target_values, np.nan)[target]
    if (lacking := np.isnan(values)).any():
        notes.append(f"{lacking.sum():,} of the {len(target):,} target users were given no value, and count as 1.")
        values[lacking] = DEFAULT_AMOUNT
    if not values.any():
        raise ParameterError("Every target user has the value 0, so there is nobody to reach. Give one a higher value.")
    return part_of(Target(target, values), values > 0)


def _terms(packed: Packed, query: Query) -> Terms:
    required = packed.positions(query.include)
    if query.budget is None:
        return Terms(np.zeros(len(packed)), 0.0, required, priced=False)
    return Terms(_by_position(packed, query.costs or {}, DEFAULT_AMOUNT), query.budget * ROUNDING, required)


def _uptake(packed: Packed, query: Query) -> Floats:
    if isinstance(query.uptake, Mapping):
        return _by_position(packed, query.uptake, DEFAULT_AMOUNT)
    return np.zeros(0) if query.uptake is None else np.full(len(packed), float(query.uptake))


def _by_position(packed: Packed, amounts: Mapping[str, float], default: float) -> Floats:
    column = np.full(len(packed), default)
    users = packed.locate(list(amounts))
    column[users[users != NOT_FOUND]] = np.fromiter(amounts.values(), np.float64, len(users))[users != NOT_FOUND]
    return column


def possible_sources(packed: Packed, query: Query, target: Ints) -> Ints:
    """Those with whom an outbreak starts if no sources are given, in order of id.

    They are all who are outside the target; or, if that is everyone, all users.
    """
    outside = np.ones(len(packed), np.bool_)
    outside[packed.positions(query.without)] = False
    if np.count_nonzero(outside) > len(target):
        outside[target] = False
    by_id: Ints = packed.columns["by_id"]
    return by_id[outside[by_id]]


def nobody_to_reach() -> NotFoundError:
    return NotFoundError(f"{param('without')} takes out the whole target. Leave someone to reach.")


def _circle(packed: Packed, query: Query, center_id: str, admitted: Bools) -> Ints:
    center = packed.positions([center_id])
    if not admitted[center[0]]:
        own = packed.keywords_of(center[0])
        raise NotFoundError(
            f"The center {listing([center_id])} has none of the keywords. "
            + (f"Add one of their own: {listing(own, 20)}." if own else "They have no keywords at all.")
            + f" Or name the group to reach with {param('target')}."
        )
    radius = query.radius if query.target_radius is None else query.target_radius
    return within(packed.ties, only(admitted), center, radius)[0].copy()


def _matching(packed: Packed, keywords: Sequence[str], notes: list[str]) -> Bools:
    """By position, who has any of the keywords.

    Decided by the keywords themselves, never by bit vectors, so a collision cannot change an answer.
    """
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
