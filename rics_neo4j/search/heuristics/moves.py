"""What the local search does to a group: bring a user in with those who would hold them, fill up, and trim."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels import bitsets
from rics_neo4j.kernels.arrays import Floats, Ints, Words
from rics_neo4j.kernels.bitsets import END
from rics_neo4j.kernels.jit import as_int, inline, step
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.heuristics.chance import uniform
from rics_neo4j.search.heuristics.group import (
    NOBODY,
    Group,
    Truss,
    add,
    is_member,
    neighbors_of,
    new_truss,
    overspent,
    reach,
    remove,
    sum_over,
)
from rics_neo4j.search.subgraph import Subgraph

_FIT_BONUS = 0.9
"""What `degree` ties into the group make a helper worth, in average members."""
_NEWCOMER_BONUS = 1.0
"""What a newcomer is worth on top of their weight, so that trimming does not simply undo the move."""
_REFILL = 0.3
"""What a place is worth that trimming frees without need."""
_REQUIRED_BONUS = 1e6
_LEAST_ROOM = 1e-9
_MAX_LOOKS = 200


class Scratch(NamedTuple):
    newcomers: Words
    """Those whom this move set out to bring in."""
    arrivals: Words
    """The newcomers and their helpers."""
    link: Words
    clique: Words
    untried: Words
    trial: Truss
    worth: Floats
    room: Floats
    """Both by slot, while trimming."""


def new_scratch(group: Group) -> Scratch:
    words = len(group.shaken)
    newcomers, arrivals, link, clique, untried = np.zeros((5, words), np.uint64)
    return Scratch(newcomers, arrivals, link, clique, untried, new_truss(words), *np.zeros((2, 64 * words)))


@step
def hold_tie(
    subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, member: int, user: int, average: float
) -> None:
    """Unless the group holds the tie between a member and a newcomer, grow a clique on it, best from members."""
    link, clique = scratch.link, scratch.clique
    if _holds(rules, group, link, user) and bitsets.contains(link, group.slot_of[member]):
        return
    bitsets.clear(clique)
    bitsets.include(clique, group.slot_of[user])
    bitsets.include(clique, group.slot_of[member])
    bitsets.intersect(link, group.tied_slots[user], group.truss.members)
    bitsets.intersect(link, link, group.tied_slots[member])
    for _ in range(rules.degree - 1):
        helper = _best_member(group, link)
        if helper == NOBODY:
            helper = _best_outsider(subgraph, rules, group, scratch, user, average)
            if helper == NOBODY:
                return
            bitsets.include(scratch.arrivals, add(subgraph, group, helper))
        bitsets.include(clique, group.slot_of[helper])
        bitsets.intersect(link, link, group.tied_slots[helper])


@inline
def _holds(rules: Rules, group: Group, link: Words, user: int) -> bool:
    """Whether the members could hold the user in. Leaves in `link` those who would."""
    bitsets.intersect(link, group.tied_slots[user], group.truss.members)
    previous = END
    while rules.degree <= bitsets.count_of(link) != previous:
        previous, slot = bitsets.count_of(link), bitsets.first(link)
        group.state.work += previous * len(link)
        while slot != END:
            if bitsets.count_common(group.tied_slots[group.user_in[slot]], link) < rules.support:
                bitsets.exclude(link, slot)
            slot = bitsets.after(link, slot)
    return bitsets.count_of(link) >= rules.degree


@inline
def _best_member(group: Group, slots: Words) -> int:
    """The user in one of the slots who is tied to the most of the others, give or take."""
    best, highest, slot = NOBODY, 0.0, bitsets.first(slots)
    while slot != END:
        merit = bitsets.count_common(group.tied_slots[group.user_in[slot]], slots) + 2 * uniform(group)
        if merit > highest:
            best, highest = as_int(group.user_in[slot]), merit
        slot = bitsets.after(slots, slot)
    return best


@inline
def _best_outsider(subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, user: int, average: float) -> int:
    """The user's best neighbor to extend the clique. A core can do with one who is not tied to all of it."""
    clique = scratch.clique
    wanted = min(bitsets.count_of(clique), rules.support + 1)
    best, highest = NOBODY, 0.0
    group.state.work += len(neighbors_of(subgraph, user))
    for other in neighbors_of(subgraph, user):
        ties = bitsets.count_common(group.tied_slots[other], clique)
        if ties >= wanted and not is_member(group, as_int(other)):
            merit = ties + appeal(subgraph, rules, group, as_int(other), average)
            merit += bitsets.count_common(group.tied_slots[other], scratch.newcomers)
            if merit > highest:
                best, highest = as_int(other), merit
    return best


@inline
def appeal(subgraph: Subgraph, rules: Rules, group: Group, user: int, average: float) -> float:
    """How good a helper an outsider would be: heavy and well tied in, give or take an average member."""
    ties = min(bitsets.count_common(group.tied_slots[user], group.truss.members), 2 * rules.degree)
    group.state.work += 2
    # Under a budget, a helper who takes more than an even share of it crowds out others.
    crowding = subgraph.costs[user] * bitsets.count_of(group.truss.members) / rules.budget if rules.budget > 0 else 0.0
    return float(subgraph.lower[user] / average - crowding + _FIT_BONUS * ties / rules.degree + uniform(group))


@step
def fill(
    subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, users: Ints, least: float, limit: int
) -> None:
    """Add those of the users, heaviest first, who need no helper: any while there is room, then those above `least`.

    Beyond the budget, `least` is for a user who costs an even share of it.
    """
    reach(group, group.truss, group.state.center, rules.radius - 1)
    count, left = bitsets.count_of(group.truss.members), -overspent(group, rules)
    for user in users[: count + _MAX_LOOKS]:
        if count >= limit or (count >= rules.size and subgraph.lower[user] <= least):
            break
        group.state.work += 4
        if subgraph.costs[user] > left and subgraph.lower[user] <= least * subgraph.costs[user] * count / rules.budget:
            continue
        if is_member(group, as_int(user)) or not _holds(rules, group, scratch.link, as_int(user)):
            continue
        if bitsets.count_common(scratch.link, group.reached):
            add(subgraph, group, as_int(user))
            count, left = count + 1, left - subgraph.costs[user]


@step
def trim(rules: Rules, group: Group, scratch: Scratch) -> None:
    """Remove members until the community fits, each time whoever loses the least for the room gained.

    Room is counted in places, and after that in even shares of the budget.
    """
    members, worth, room, untried = group.truss.members, scratch.worth, scratch.room, scratch.untried
    while bitsets.count_of(members) > rules.size or overspent(group, rules) > 0:
        count = bitsets.count_of(members)
        average, too_many = sum_over(group.weights, members) / count, count > rules.size
        excess = count - rules.size if too_many else overspent(group, rules) * count / rules.budget
        for slot in range(len(worth)):
            bonus = _NEWCOMER_BONUS * bitsets.contains(scratch.newcomers, slot) + _REQUIRED_BONUS * bitsets.contains(
                group.required, slot
            )
            worth[slot] = group.weights[slot] + bonus * average
            room[slot] = 1.0 if too_many else group.costs[slot] * count / rules.budget + _LEAST_ROOM
        bitsets.assign(untried, members)
        bitsets.exclude(untried, group.state.center)
        best, least = group.state.center, np.inf
        # Lightest first. Once a member alone is worth more than the best loss, the others are unlikely to beat it.
        while bitsets.first(untried) != END:
            slot = _lightest(group, scratch, untried)
            if worth[slot] >= least * room[slot]:
                break
            bitsets.exclude(untried, slot)
            loss, freed = _try_removing(rules, group, scratch, slot)
            loss = (loss - max(0, freed - excess) * _REFILL * average) / min(freed, excess)
            if loss < least:
                best, least = slot, loss
        remove(group, rules, group.truss, best)


@inline
def _lightest(group: Group, scratch: Scratch, slots: Words) -> int:
    """The slot that is worth the least for the room that it takes."""
    worth, room = scratch.worth, scratch.room
    best = slot = bitsets.first(slots)
    while slot != END:
        best = slot if worth[slot] * room[best] < worth[best] * room[slot] else best
        slot = bitsets.after(slots, slot)
    group.state.work += bitsets.count_of(slots)
    return best


@inline
def _try_removing(rules: Rules, group: Group, scratch: Scratch, slot: int) -> tuple[float, float]:
    """The worth and the room of those who would go with a member."""
    trial, gone = scratch.trial, scratch.link
    bitsets.assign(trial.members, group.truss.members)
    for row in range(len(trial.ties)):
        for word in range(len(gone)):
            trial.ties[row, word] = group.truss.ties[row, word]
    group.state.work += trial.ties.size // 2
    remove(group, rules, trial, slot)
    for word in range(len(gone)):
        gone[word] = group.truss.members[word] & ~trial.members[word]
    return sum_over(scratch.worth, gone), sum_over(scratch.room, gone)
