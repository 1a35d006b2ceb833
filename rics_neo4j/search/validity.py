"""Whether a set is a community around its centre, and if not, who could make it one."""

import numpy as np

from rics_neo4j.arrays import Bytes, Ints
from rics_neo4j.jit import halted, kernel, wide
from rics_neo4j.search.arena import Arena, Rules, hops_from, peel
from rics_neo4j.search.board import Board, offer, to_beat
from rics_neo4j.search.state import OPEN, State
from rics_neo4j.ties import find_tie, induce, no_filter


@kernel
def sort_ranks(values: Ints) -> None:
    """Shell sort, in place: numba's own sort takes seconds to compile."""
    gap = 1
    while gap < len(values) // 3:
        gap = 3 * gap + 1
    while gap > 0:
        for i in range(gap, len(values)):
            value, j = values[i], i
            while j >= gap and values[j - gap] > value:
                values[j] = values[j - gap]
                j -= gap
            values[j] = value
        gap //= 3


@kernel
def record(arena: Arena, board: Board, members: Ints) -> None:
    """Offer a valid set, its centre first, to the board."""
    users = np.empty(len(members), np.int32)
    total = 0.0
    for i in range(len(members)):
        users[i] = arena.users[members[i]]
        total += arena.weights[members[i]]
    if total > to_beat(board):
        center = wide(users[0])
        sort_ranks(users)
        offer(board, users, center, total)


@kernel
def valid_part(arena: Arena, rules: Rules, members: Ints, slot: Ints, stop: Bytes) -> Ints:
    """The largest community of any size within `members`, around the first of them. Empty if there is none."""
    while True:
        truss = peel(induce(arena.ties, no_filter(), members, slot), rules, stop)
        reached = hops_from(truss, wide(0), rules.radius)[0]
        if len(reached) == 1 or halted(stop):
            return members[:0]
        if len(reached) == len(members):
            return members
        for i in range(len(reached)):
            reached[i] = members[reached[i]]
        members = reached


@kernel
def check_chosen(arena: Arena, state: State, rules: Rules, slot: Ints, stop: Bytes) -> tuple[bool, int]:
    """Whether the chosen set is a community; if not, the heaviest open user who could mend it, or -1.

    Take a member whom the set's truss does not bring within the radius. In any valid extension, either
    a newcomer closes a triangle on a tie that is now outside the truss, or the truss among the chosen
    stays as it is, and the member's path to the centre goes through a newcomer.
    """
    chosen = state.chosen[: state.counts[0]]
    among = induce(arena.ties, no_filter(), chosen, slot)
    truss = peel(among, rules, stop)
    reached, seen = hops_from(truss, wide(0), rules.radius)
    if len(reached) == len(chosen):
        return len(chosen) > 1 and not halted(stop), -1
    stray = len(chosen) - 1
    while seen[stray] > 0:
        stray -= 1
    from_stray = hops_from(truss, stray, rules.radius)[1]
    best = len(arena.users)
    for i in range(len(chosen)):
        for other in arena.ties.neighbors[arena.ties.starts[chosen[i]] : arena.ties.starts[chosen[i] + 1]]:
            if other >= best:
                break
            if state.status[other] != OPEN:
                continue
            if from_stray[i] > 0 and from_stray[i] + state.hops[other] - 1 <= rules.radius:
                best = other
            for j in among.neighbors[among.starts[i] : among.starts[i + 1] if state.chosen_ties[other] > 1 else 0]:
                if find_tie(truss, i, wide(j)) < 0 and find_tie(arena.ties, wide(chosen[j]), wide(other)) >= 0:
                    best = other
    return False, best if best < len(arena.users) else -1
