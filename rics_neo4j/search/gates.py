"""A far member's need for a way to the centre.

The last step of its path comes from a gate: a neighbour within radius - 1 hops of the centre. At
radius 2 the gate's own tie to the centre must also lie in `support` triangles.
"""

from rics_neo4j.jit import step, wide
from rics_neo4j.search.arena import Arena, Rules, tied
from rics_neo4j.search.state import OPEN, OUT, State, at_hand


@step
def gate_openers(arena: Arena, state: State, rules: Rules, user: int, free: float) -> int:
    """List in `state.payers` open users, one of whom the user needs for a gate. Returns how many; -1 if none is needed.

    The chosen are at hand, and so are the open users who cost `free` or less.
    """
    if state.hops[user] <= 2:
        return -1
    count = unproven = 0
    for gate in arena.ties.neighbors[arena.ties.starts[user] : arena.ties.starts[user + 1]]:
        if state.status[gate] == OUT or state.hops[gate] > rules.radius:
            continue
        if not at_hand(state, gate, free):
            state.payers[count] = gate
            count += 1
        elif rules.radius > 2 or _backed(arena, state, rules.support, wide(gate), free):
            return -1
        else:
            unproven += 1
            state.payers[-unproven] = gate
    center = state.chosen[0]
    for other in arena.ties.neighbors[arena.ties.starts[center] : arena.ties.starts[center + 1] if unproven else 0]:
        # Those tied to the user are gates themselves, and listed already.
        if state.status[other] == OPEN and not at_hand(state, other, free) and not tied(arena, user, wide(other)):
            for i in range(1, unproven + 1):
                if tied(arena, wide(state.payers[-i]), wide(other)):
                    state.payers[count] = other
                    count += 1
                    break
    return count


@step
def _backed(arena: Arena, state: State, wanted: int, gate: int, free: float) -> bool:
    """Whether those at hand close `wanted` triangles on the gate's tie to the centre."""
    for other in arena.ties.neighbors[arena.ties.starts[gate] : arena.ties.starts[gate + 1]]:
        if wanted == 0:
            break
        wanted -= state.hops[other] == 2 and at_hand(state, other, free)
    return wanted == 0
