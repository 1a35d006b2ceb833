"""An upper bound on the score of every community that extends a node: dual ascent (Wong 1984).

Put a price on each free place. An open user who weighs more than the price brings a gain, and any
other has a cost, so no completion scores more than

    chosen weight + places × price + gains - the costs that cannot be avoided.

A member needs neighbours: enough of them, tied to each other, and one of them nearer the centre.
While the neighbours who cost nothing fall short by d, any completion takes d of the others. Their
costs all fall by the lowest of them, and the bound by d times as much. Each cost is spent once
however many members need that neighbour, so the deductions add up. An open user's needs count
likewise, up to their gain. This holds for every price from 0 up.
"""

import numpy as np

from rics_neo4j.jit import count_bits, step, wide
from rics_neo4j.search.arena import Arena, Rules, tied
from rics_neo4j.search.gates import gate_openers
from rics_neo4j.search.state import LINK, OUT, State, at_hand, drop, next_open, score

_ONE = np.uint64(1)
_ROUNDING = 1e-13


@step
def bound_at(arena: Arena, state: State, rules: Rules, price: float, to_beat: float) -> tuple[float, int]:
    """The bound, and the chosen member whose needs cost most. Drops open users who cannot help to beat `to_beat`."""
    places = rules.size - state.counts[0]
    bound = score(arena, state) + places * price
    user = next_open(state, -1)
    while user >= 0:
        state.cost[user] = price - arena.weights[user]
        bound += max(0.0, -state.cost[user])
        user = next_open(state, user)
    bound *= 1 + _ROUNDING
    dearest, neediest = 0.0, -1
    for i in range(state.counts[0] - 1, -1, -1):
        paid = _pay_needs(arena, state, rules, wide(state.chosen[i]), bound - to_beat)
        if paid >= bound - to_beat:
            return 0.0, -1
        bound -= paid
        if paid > dearest:
            dearest, neediest = paid, state.chosen[i]
    user = next_open(state, -1)
    while user >= 0 and arena.weights[user] > price:
        gain = arena.weights[user] - price
        paid = _pay_needs(arena, state, rules, user, gain)
        bound -= min(paid, gain)
        if bound <= to_beat:
            return 0.0, -1
        if paid == np.inf:
            drop(state, user)
        user = next_open(state, user)
    while user >= 0:
        # Taking this user would lower the bound by what is left of their cost.
        if bound - max(0.0, state.cost[user]) <= to_beat:
            drop(state, user)
        user = next_open(state, user)
    return bound, neediest


@step
def _pay_needs(arena: Arena, state: State, rules: Rules, user: int, most: float) -> float:
    """What the user's needs cost, paid up to `most`; infinite if nobody can meet them."""
    paid = 0.0
    while paid < most:
        payers = gate_openers(arena, state, rules, user, 0.0)
        if payers < 0:
            return paid + _pay_for_link(arena, state, rules, user, most - paid)
        if payers == 0:
            return np.inf
        due = most - paid
        for payer in state.payers[:payers]:
            due = min(due, state.cost[payer])
        for payer in state.payers[:payers]:
            state.cost[payer] -= due
        paid = most if due == most - paid else paid + due
    return paid


@step
def _pay_for_link(arena: Arena, state: State, rules: Rules, user: int, most: float) -> float:
    """Free the user's neighbours, cheapest first, until they could hold the user in a community."""
    linked = payers = 0
    for other in arena.ties.neighbors[arena.ties.starts[user] : arena.ties.starts[user + 1]]:
        if state.status[other] == OUT:
            continue
        if at_hand(state, other, 0.0):
            linked = join_link(arena, state, rules, linked, wide(other))
            if linked >= rules.degree and shortfall(state, rules, user, linked) == 0:
                return 0.0
        else:
            state.payers[payers] = other
            payers += 1
    paid = level = 0.0
    freed = 0
    while paid < most:
        short = shortfall(state, rules, user, linked)
        if short == 0:
            break
        if short > payers - freed:
            return np.inf
        cheapest = freed
        for i in range(freed + 1, payers):
            if state.cost[state.payers[i]] < state.cost[state.payers[cheapest]]:
                cheapest = i
        other = state.payers[cheapest]
        state.payers[cheapest], state.payers[freed] = state.payers[freed], other
        freed += 1
        due = short * (state.cost[other] - level)
        if paid + due >= most:
            level, paid = level + (most - paid) / short, most
        else:
            level, paid = state.cost[other], paid + due
            linked = join_link(arena, state, rules, linked, wide(other))
    for i in range(payers):
        state.cost[state.payers[i]] -= level
    return paid


@step
def join_link(arena: Arena, state: State, rules: Rules, linked: int, user: int) -> int:
    """Add a user to the link, a set of one user's neighbours with the ties among them. Returns its new size."""
    if linked < LINK:
        state.link[linked] = user
        row = np.uint64(0)
        for i in range(linked if rules.support > 0 else 0):
            bit = np.uint64(tied(arena, user, wide(state.link[i])))
            row |= bit << np.uint64(i)
            state.link_ties[i] |= bit << np.uint64(linked)
        state.link_ties[linked] = row
    return linked + 1


@step
def shortfall(state: State, rules: Rules, user: int, linked: int) -> int:
    """At least how many more neighbours the user needs than those in the link.

    Each of a member's truss ties lies in `support` triangles, so those neighbours each have `support`
    ties to one another. If the link's best core has degree c, then support - c must come from elsewhere.
    """
    if linked > LINK:
        return max(0, rules.degree - linked)
    core = (_ONE << np.uint64(linked)) - _ONE
    for degree in range(1, rules.support + 1):
        previous = np.uint64(0)
        while core != previous:
            previous = core
            for i in range(linked):
                if count_bits(state.link_ties[i] & core) < degree:
                    core &= ~(_ONE << np.uint64(i))
        if core == 0:
            return max(rules.degree - linked, rules.support - degree + 1)
    if linked < rules.degree or user == state.chosen[0]:
        return max(0, rules.degree - linked)
    for i in range(linked):
        if core >> np.uint64(i) & _ONE and state.hops[state.link[i]] <= rules.radius:
            return 0
    return 1  # None of those ties leads towards the centre.
