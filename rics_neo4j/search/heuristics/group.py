"""The set that a local search is changing, with its ties as bits.

Each member has a *slot*, and every user knows the slots that they are tied to. So how well an outsider would
fit costs a few instructions to tell. A slot stays with its user after they leave, until it is needed, since
telling a hub's neighbors is dear and the same hubs come and go.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels import bitsets
from rics_neo4j.kernels.arrays import Floats, Ints, Record, Words, new_record
from rics_neo4j.kernels.bitsets import END
from rics_neo4j.kernels.jit import as_int, inline, step, view
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

NOBODY = -1


class Truss(NamedTuple):
    """Some slots, and the ties among them that a community could use. For a core, that is all of them."""

    members: Words
    ties: Words


class Group(NamedTuple):
    state: Record
    """The `center`'s slot, and whether it is `pinned`; the slot last `given` out; the `work` so far; and the `seed`
    of the next random number."""
    slot_of: Ints
    user_in: Ints
    weights: Floats
    costs: Floats
    """Both by slot."""
    required: Words
    """The slots of those who must be members."""
    tied_slots: Words
    """By user."""
    truss: Truss
    shaken: Words
    """The slots that may have ties without enough support."""
    reached: Words
    frontier: Words
    following: Words


def spare_places(rules: Rules) -> int:
    """How far a move may overfill the group before it is trimmed."""
    return 3 * (rules.degree + 1) + 4


def new_truss(words: int) -> Truss:
    return Truss(np.zeros(words, np.uint64), np.zeros((64 * words, words), np.uint64))


def new_group(subgraph: Subgraph, rules: Rules, seed: int) -> Group:
    words = (rules.size + spare_places(rules)) // 64 + 1
    return Group(
        new_record(center=0, pinned=False, given=0, work=0, seed=seed),
        np.full(len(subgraph.users), NOBODY, np.int32),
        np.full(64 * words, NOBODY, np.int32),
        np.zeros(64 * words),
        np.zeros(64 * words),
        np.zeros(words, np.uint64),
        np.zeros((len(subgraph.users), words), np.uint64),
        new_truss(words),
        *np.zeros((4, words), np.uint64),
    )


@view
def neighbors_of(subgraph: Subgraph, user: int) -> Ints:
    return subgraph.ties.neighbors[subgraph.ties.starts[user] : subgraph.ties.starts[user + 1]]


@inline
def is_member(group: Group, user: int) -> bool:
    return bool(group.slot_of[user] != NOBODY and bitsets.contains(group.truss.members, group.slot_of[user]))


@inline
def add(subgraph: Subgraph, group: Group, user: int) -> int:
    """Make a user a member, and return their slot. The truss is out of date until `repair`."""
    if group.slot_of[user] == NOBODY:
        _give_slot(subgraph, group, user)
    bitsets.include(group.truss.members, group.slot_of[user])
    return as_int(group.slot_of[user])


@step
def _give_slot(subgraph: Subgraph, group: Group, user: int) -> None:
    slot = (group.state.given + 1) % len(group.user_in)
    while bitsets.contains(group.truss.members, slot):
        slot = (slot + 1) % len(group.user_in)
    former = as_int(group.user_in[slot])
    if former != NOBODY:
        group.slot_of[former] = NOBODY
        for other in neighbors_of(subgraph, former):
            bitsets.exclude(group.tied_slots[other], slot)
    for other in neighbors_of(subgraph, user):
        bitsets.include(group.tied_slots[other], slot)
    group.slot_of[user], group.user_in[slot], group.costs[slot] = slot, user, subgraph.costs[user]
    _describe_slot(subgraph, group, slot)
    group.state.given = slot
    group.state.work += len(neighbors_of(subgraph, user))


@step
def describe_slots(subgraph: Subgraph, group: Group) -> None:
    """Take in the subgraph's weights and required members, which may have changed since the slots were given out."""
    for slot in range(len(group.user_in)):
        if group.user_in[slot] != NOBODY:
            _describe_slot(subgraph, group, slot)


@inline
def _describe_slot(subgraph: Subgraph, group: Group, slot: int) -> None:
    group.weights[slot] = subgraph.lower[group.user_in[slot]]
    bitsets.exclude(group.required, slot)
    for user in subgraph.required:
        if user == group.user_in[slot]:
            bitsets.include(group.required, slot)


@inline
def sum_over(values: Floats, slots: Words) -> float:
    total, slot = 0.0, bitsets.first(slots)
    while slot != END:
        total += values[slot]
        slot = bitsets.after(slots, slot)
    return total


@inline
def overspent(group: Group, rules: Rules) -> float:
    """By how much the members exceed the budget; 0 or less if they keep it."""
    return sum_over(group.costs, group.truss.members) - rules.budget if rules.budget > 0 else 0.0


@step
def repair(group: Group, rules: Rules) -> None:
    """Cut the members down to a community, of any size, around the old center or a better one. None may be left."""
    members, ties = group.truss
    slot = bitsets.first(members)
    while slot != END:
        bitsets.intersect(ties[slot], group.tied_slots[group.user_in[slot]], members)
        slot = bitsets.after(members, slot)
    bitsets.assign(group.shaken, members)
    _peel(group, rules, group.truss)
    if not group.state.pinned and reach(group, group.truss, group.state.center, rules.radius) < bitsets.count_of(
        members
    ):
        group.state.center = _best_center(group, rules)
    _keep_within_radius(group, rules, group.truss)


@inline
def _best_center(group: Group, rules: Rules) -> int:
    """The member who has the most weight within the radius. There must be members."""
    members = group.truss.members
    best, heaviest, slot = END, -1.0, bitsets.first(members)
    while slot != END:
        if reach(group, group.truss, slot, rules.radius) == bitsets.count_of(members):
            return slot
        weight = sum_over(group.weights, group.reached)
        if weight > heaviest:
            best, heaviest = slot, weight
        slot = bitsets.after(members, slot)
    return best


@step
def remove(group: Group, rules: Rules, truss: Truss, slot: int) -> None:
    """Take a member out of a community, and with them all who then no longer belong."""
    _cut_off(group, truss, slot)
    _peel(group, rules, truss)
    _keep_within_radius(group, rules, truss)


@inline
def _cut_off(group: Group, truss: Truss, slot: int) -> None:
    own = truss.ties[slot]
    other = bitsets.first(own)
    while other != END:
        bitsets.exclude(truss.ties[other], slot)
        bitsets.include(group.shaken, other)
        other = bitsets.after(own, other)
    bitsets.clear(own)
    bitsets.exclude(truss.members, slot)


@step
def _peel(group: Group, rules: Rules, truss: Truss) -> None:
    """Drop the ties that lack support and the members who lack ties, starting from the shaken."""
    while bitsets.first(group.shaken) != END:
        slot = bitsets.first(group.shaken)
        bitsets.exclude(group.shaken, slot)
        own = truss.ties[slot]
        degree = bitsets.count_of(own)
        group.state.work += degree * len(own)
        if degree < rules.degree:
            _cut_off(group, truss, slot)
        other = bitsets.first(own) if rules.support > 0 else END
        while other != END:
            if bitsets.count_common(own, truss.ties[other]) < rules.support:
                bitsets.exclude(own, other)
                bitsets.exclude(truss.ties[other], slot)
                bitsets.include(group.shaken, other)
                bitsets.include(group.shaken, slot)
            other = bitsets.after(own, other)


@step
def _keep_within_radius(group: Group, rules: Rules, truss: Truss) -> None:
    while reach(group, truss, group.state.center, rules.radius) < bitsets.count_of(truss.members):
        slot = bitsets.first(truss.members)
        while slot != END:
            if not bitsets.contains(group.reached, slot):
                _cut_off(group, truss, slot)
            slot = bitsets.after(truss.members, slot)
        _peel(group, rules, truss)


@step
def reach(group: Group, truss: Truss, start: int, radius: int) -> int:
    """Set `group.reached` to the members within `radius` hops of a slot. Returns how many they are."""
    reached, frontier, following = group.reached, group.frontier, group.following
    bitsets.clear(reached)
    if bitsets.contains(truss.members, start):
        bitsets.include(reached, start)
    bitsets.assign(frontier, reached)
    for _ in range(radius):
        slot = bitsets.first(frontier)
        if slot == END:
            break
        bitsets.clear(following)
        while slot != END:
            for word in range(len(following)):
                following[word] |= truss.ties[slot, word]
            slot = bitsets.after(frontier, slot)
        for word in range(len(reached)):
            frontier[word] = following[word] & ~reached[word]
            reached[word] |= following[word]
    count = bitsets.count_of(reached)
    group.state.work += 10 + count * len(reached)
    return count
