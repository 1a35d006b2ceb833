"""What the local search does to a group: bring a user in with those who would hold them, fill up, and trim."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints, Words
from rics_neo4j.kernels.bitsets import (
    END,
    after,
    assign,
    clear,
    contains,
    count_common,
    count_of,
    exclude,
    first,
    include,
    intersect,
)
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
    reach,
    remove,
    weight_of,
)
from rics_neo4j.search.subgraph import Subgraph

_FIT_BONUS = 0.9
"""What `degree` ties into the group make a helper worth, in average members."""
_NEWCOMER_BONUS = 1.0
"""What a newcomer is worth on top of their weight, so that trimming does not simply undo the move."""
_REFILL = 0.3
"""What a place is worth that trimming frees without need."""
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


def new_scratch(group: Group) -> Scratch:
    words = len(group.shaken)
    newcomers, arrivals, link, clique, untried = np.zeros((5, words), np.uint64)
    return Scratch(newcomers, arrivals, link, clique, untried, new_truss(words), np.zeros(64 * words))


@step
def hold_tie(
    subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, member: int, user: int, average: float
) -> None:
    """Unless the group holds the tie between a member and a newcomer, grow a clique on it, best from members."""
    link, clique = scratch.link, scratch.clique
    if _holds(rules, group, link, user) and contains(link, group.slot_of[member]):
        return
    clear(clique)
    include(clique, group.slot_of[user])
    include(clique, group.slot_of[member])
    intersect(link, group.tied_slots[user], group.truss.members)
    intersect(link, link, group.tied_slots[member])
    for _ in range(rules.degree - 1):
        helper = _best_member(group, link)
        if helper == NOBODY:
            helper = _best_outsider(subgraph, rules, group, scratch, user, average)
            if helper == NOBODY:
                return
            include(scratch.arrivals, add(subgraph, group, helper))
        include(clique, group.slot_of[helper])
        intersect(link, link, group.tied_slots[helper])


@inline
def _holds(rules: Rules, group: Group, link: Words, user: int) -> bool:
    """Whether the members could hold the user in. Leaves in `link` those who would."""
    intersect(link, group.tied_slots[user], group.truss.members)
    previous = END
    while rules.degree <= count_of(link) != previous:
        previous, slot = count_of(link), first(link)
        group.state.work += previous * len(link)
        while slot != END:
            if count_common(group.tied_slots[group.user_in[slot]], link) < rules.support:
                exclude(link, slot)
            slot = after(link, slot)
    return count_of(link) >= rules.degree


@inline
def _best_member(group: Group, slots: Words) -> int:
    """The user in one of the slots who is tied to the most of the others, give or take."""
    best, highest, slot = NOBODY, 0.0, first(slots)
    while slot != END:
        merit = count_common(group.tied_slots[group.user_in[slot]], slots) + 2 * uniform(group)
        if merit > highest:
            best, highest = as_int(group.user_in[slot]), merit
        slot = after(slots, slot)
    return best


@inline
def _best_outsider(subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, user: int, average: float) -> int:
    """The user's best neighbor to extend the clique. A core can do with one who is not tied to all of it."""
    clique = scratch.clique
    wanted = min(count_of(clique), rules.support + 1)
    best, highest = NOBODY, 0.0
    group.state.work += len(neighbors_of(subgraph, user))
    for other in neighbors_of(subgraph, user):
        ties = count_common(group.tied_slots[other], clique)
        if ties >= wanted and not is_member(group, as_int(other)):
            merit = ties + appeal(subgraph, rules, group, as_int(other), average)
            merit += count_common(group.tied_slots[other], scratch.newcomers)
            if merit > highest:
                best, highest = as_int(other), merit
    return best


@inline
def appeal(subgraph: Subgraph, rules: Rules, group: Group, user: int, average: float) -> float:
    """How good a helper an outsider would be: heavy and well tied in, give or take an average member."""
    ties = min(count_common(group.tied_slots[user], group.truss.members), 2 * rules.degree)
    group.state.work += 2
    return float(subgraph.lower[user] / average + _FIT_BONUS * ties / rules.degree + uniform(group))


@step
def fill(
    subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, users: Ints, least: float, limit: int
) -> None:
    """Add those of the users, heaviest first, who need no helper: any while there is room, then those above `least`."""
    reach(group, group.truss, group.state.center, rules.radius - 1)
    count = count_of(group.truss.members)
    for user in users[: count + _MAX_LOOKS]:
        if count >= limit or (count >= rules.size and subgraph.lower[user] <= least):
            break
        group.state.work += 4
        if is_member(group, as_int(user)) or not _holds(rules, group, scratch.link, as_int(user)):
            continue
        if count_common(scratch.link, group.reached):
            add(subgraph, group, as_int(user))
            count += 1


@step
def trim(rules: Rules, group: Group, scratch: Scratch) -> None:
    """Remove members until the community fits, each time whoever loses the least for each place gained."""
    members, worth, untried = group.truss.members, scratch.worth, scratch.untried
    while count_of(members) > rules.size:
        count = count_of(members)
        average, excess = weight_of(group, members) / count, count - rules.size
        for slot in range(len(worth)):
            worth[slot] = group.weights[slot] + _NEWCOMER_BONUS * average * contains(scratch.newcomers, slot)
        assign(untried, members)
        exclude(untried, group.state.center)
        best, least = END, np.inf
        # Lightest first. Once a member alone is worth more than the best loss, the others are unlikely to beat it.
        while first(untried) != END:
            slot = _lightest(group, worth, untried)
            if worth[slot] >= least:
                break
            exclude(untried, slot)
            loss, freed = _try_removing(rules, group, scratch, slot)
            loss = (loss - max(0, freed - excess) * _REFILL * average) / min(freed, excess)
            if loss < least:
                best, least = slot, loss
        remove(group, rules, group.truss, best)


@inline
def _lightest(group: Group, worth: Floats, slots: Words) -> int:
    best = slot = first(slots)
    while slot != END:
        best = slot if worth[slot] < worth[best] else best
        slot = after(slots, slot)
    group.state.work += count_of(slots)
    return best


@inline
def _try_removing(rules: Rules, group: Group, scratch: Scratch, slot: int) -> tuple[float, int]:
    """The worth and the number of those who would go with a member."""
    trial, gone = scratch.trial, scratch.link
    assign(trial.members, group.truss.members)
    for row in range(len(trial.ties)):
        for word in range(len(gone)):
            trial.ties[row, word] = group.truss.ties[row, word]
    group.state.work += trial.ties.size // 2
    remove(group, rules, trial, slot)
    for word in range(len(gone)):
        gone[word] = group.truss.members[word] & ~trial.members[word]
    loss, slot = 0.0, first(gone)
    while slot != END:
        loss += scratch.worth[slot]
        slot = after(gone, slot)
    return loss, count_of(gone)
