"""Simulated annealing over communities.

A move may first remove some members. It then brings in an outsider together with the helpers who hold them and
lead to them, adds whoever else those helpers make possible, and trims the result to size. A worse community is
accepted now and then, less often as the run goes on. One with fewer of the required members never is.
"""

import math
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels import bitsets
from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.bitsets import END
from rics_neo4j.kernels.jit import as_int, halted, inline, kernel, step
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.finds import Finds, record
from rics_neo4j.search.heuristics.chance import early_place, random_member, uniform
from rics_neo4j.search.heuristics.group import (
    NOBODY,
    Group,
    add,
    describe_slots,
    is_member,
    neighbors_of,
    repair,
    spare_places,
    sum_over,
)
from rics_neo4j.search.heuristics.moves import Scratch, appeal, fill, hold_tie, trim
from rics_neo4j.search.incumbents import kernel_cutoff_of
from rics_neo4j.search.subgraph import Subgraph

_LAST_TEMPERATURE = 0.03
"""Temperatures are losses, in average members, that are accepted about one time in three."""
_REMOVAL_CHANCE = 0.3
_FAR_CHANCE = 0.4
_ONWARD_CHANCE = 0.25
_FILL_WEIGHT = 0.7
"""A full group takes in others only if they weigh this much of an average member."""
_MAX_PATH = 8

_spare_places = inline(spare_places)


class Ball(NamedTuple):
    """The surroundings of the center at which a run starts."""

    heaviest: Ints
    hops: Ints
    """By user, 1 + the hops from that center; 0 beyond the radius."""


@kernel
def anneal(
    subgraph: Subgraph,
    rules: Rules,
    group: Group,
    scratch: Scratch,
    ball: Ball,
    start: Ints,
    temperature: float,
    work: float,
    finds: Finds,
    stop: Bytes,
) -> Ints:
    """Anneal once, and return the best community, its center first. `start` is such a one, or one user."""
    current, path = np.empty(rules.size, np.int32), np.empty(_MAX_PATH + 1, np.int32)
    count, score, held = len(start), 0.0, 0
    for i in range(count):
        current[i] = start[i]
    best, highest = current[:0], -1.0
    began, average = group.state.work, subgraph.lower[ball.heaviest[0]]
    describe_slots(subgraph, group)
    _restore(subgraph, group, start)
    while group.state.work < began + work and not halted(stop):
        repair(group, rules)
        _fit(subgraph, rules, group, scratch, average)
        heat = temperature * (_LAST_TEMPERATURE / temperature) ** ((group.state.work - began) / work)
        weight, holds = (
            sum_over(group.weights, group.truss.members),
            bitsets.count_common(group.required, group.truss.members),
        )
        if bitsets.count_of(group.truss.members) and (
            holds > held or (holds == held and weight >= score + heat * average * math.log(uniform(group)))
        ):
            count, score, held = _save(group, current), weight, holds
            average = score / count
            if score > highest and held == len(subgraph.required):
                best, highest = current[:count].copy(), score
            if score > kernel_cutoff_of(finds.sure):
                record(subgraph, rules, finds, current[:count], as_int(current[0]))
        else:
            _restore(subgraph, group, current[:count])
        _shake(subgraph, rules, group, scratch, ball, path, max(average, 1e-300))
        group.state.work += 200
    return best


@step
def _restore(subgraph: Subgraph, group: Group, users: Ints) -> None:
    bitsets.clear(group.truss.members)
    for user in users:
        add(subgraph, group, as_int(user))
    group.state.center = group.slot_of[users[0]]


@inline
def _save(group: Group, users: Ints) -> int:
    users[0], count = group.user_in[group.state.center], 1
    slot = bitsets.first(group.truss.members)
    while slot != END:
        if slot != group.state.center:
            users[count] = group.user_in[slot]
            count += 1
        slot = bitsets.after(group.truss.members, slot)
    return count


@step
def _shake(
    subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, ball: Ball, path: Ints, average: float
) -> None:
    """The first half of a move: perhaps remove members, then bring in each user of a path that starts at a member."""
    members = group.truss.members
    bitsets.clear(scratch.newcomers)
    while bitsets.count_of(members) > rules.degree + 1 and uniform(group) < _REMOVAL_CHANCE:
        slot = random_member(group)
        if not bitsets.contains(group.required, slot) and (slot != group.state.center or not group.state.pinned):
            bitsets.exclude(members, slot)
    if uniform(group) < _FAR_CHANCE:
        length = _path_from_afar(subgraph, rules, group, ball, path, average)
    else:
        length = _random_walk(subgraph, rules, group, path)
    # All of the path goes in first, so that helpers who serve several of its ties stand out.
    length = min(length, 1 + (rules.size + _spare_places(rules) - bitsets.count_of(members)) // rules.degree)
    for user in path[1:length]:
        bitsets.include(scratch.newcomers, add(subgraph, group, as_int(user)))
    bitsets.assign(scratch.arrivals, scratch.newcomers)
    for i in range(1, length):
        hold_tie(subgraph, rules, group, scratch, as_int(path[i - 1]), as_int(path[i]), average)


@inline
def _random_walk(subgraph: Subgraph, rules: Rules, group: Group, path: Ints) -> int:
    """Fill `path` from a member outwards, and return its length."""
    path[0], count = group.user_in[random_member(group)], 1
    while count == 1 or (count <= min(rules.radius, _MAX_PATH) and uniform(group) < _ONWARD_CHANCE):
        path[count] = _heavy_outsider(group, neighbors_of(subgraph, as_int(path[count - 1])))
        if path[count] == NOBODY:
            break
        count += 1
    return count


@inline
def _path_from_afar(subgraph: Subgraph, rules: Rules, group: Group, ball: Ball, path: Ints, average: float) -> int:
    """Fill `path` up to a required or heavy outsider, found from that end. Returns its length, which may be 0."""
    user, length = _heavy_outsider(group, ball.heaviest), 0
    for required in subgraph.required:
        user = user if is_member(group, as_int(required)) else as_int(required)
    for hops_left in range(min(rules.radius, _MAX_PATH), -1, -1):
        if user == NOBODY:
            break
        for i in range(length, 0, -1):
            path[i] = path[i - 1]
        path[0], length = user, length + 1
        if is_member(group, user):
            return length
        user = _step_inwards(subgraph, rules, group, ball, user, hops_left, average)
    return 0


@inline
def _step_inwards(
    subgraph: Subgraph, rules: Rules, group: Group, ball: Ball, user: int, hops: int, average: float
) -> int:
    """A neighbor fewer than `hops` from the center: best a member, or one whose tie has triangles in the group."""
    best, highest = NOBODY, 0.0
    group.state.work += len(neighbors_of(subgraph, user))
    for other in neighbors_of(subgraph, user):
        if 0 < ball.hops[other] <= hops:
            triangles = min(bitsets.count_common(group.tied_slots[other], group.tied_slots[user]), rules.support)
            merit = appeal(subgraph, rules, group, as_int(other), average) + uniform(group)
            merit += 2 * is_member(group, as_int(other)) + triangles / 2
            if merit > highest:
                best, highest = as_int(other), merit
    return best


@inline
def _heavy_outsider(group: Group, users: Ints) -> int:
    """One of the users who is no member, the earlier the likelier; or `NOBODY`."""
    skip = early_place(group, len(users))
    group.state.work += skip
    for user in users:
        if not is_member(group, as_int(user)):
            if skip == 0:
                return as_int(user)
            skip -= 1
    return NOBODY


@step
def _fit(subgraph: Subgraph, rules: Rules, group: Group, scratch: Scratch, average: float) -> None:
    """The second half of a move: add whom the arrivals make possible, trim to size, and use any places left."""
    members = group.truss.members
    count, slot = bitsets.count_of(members), bitsets.first(scratch.arrivals)
    while slot != END:
        if bitsets.contains(members, slot):
            around = neighbors_of(subgraph, as_int(group.user_in[slot]))
            fill(subgraph, rules, group, scratch, around, _FILL_WEIGHT * average, rules.size + _spare_places(rules))
        slot = bitsets.after(scratch.arrivals, slot)
    if bitsets.count_of(members) > count:
        repair(group, rules)
    trim(rules, group, scratch)
    count = bitsets.count_of(members)
    if 0 < count < rules.size:
        for _ in range(3):
            around = neighbors_of(subgraph, as_int(group.user_in[random_member(group)]))
            limit = min(rules.size, bitsets.count_of(members) + 1 + (rules.size - count) // 3)
            fill(subgraph, rules, group, scratch, around, np.inf, limit)
        if bitsets.count_of(members) > count:
            repair(group, rules)
