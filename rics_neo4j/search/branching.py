"""Branch and bound around each centre: take a user or rule them out, the most pressing need first."""

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints, Longs
from rics_neo4j.jit import halted, kernel, step, wide
from rics_neo4j.search.arena import Arena, Rules, hops_from, narrow, tied
from rics_neo4j.search.board import Board, to_beat
from rics_neo4j.search.gates import gate_openers
from rics_neo4j.search.pricing import bound_at, join_link, shortfall
from rics_neo4j.search.state import OPEN, State, begin, choose, drop, finish, new_state, next_open, score, undo
from rics_neo4j.search.validity import check_chosen, record, sort_ranks, valid_part
from rics_neo4j.ties import no_filter, spread


@kernel
def search_centers(
    arena: Arena, rules: Rules, centers: Ints, bounds: Floats, board: Board, effort: int, work: Longs, stop: Bytes
) -> None:
    """Search each centre whose bound beats the board, for at most `effort` nodes each.

    A bound becomes 0 once its centre is finished, and is otherwise tightened. `work[0]` counts the nodes.
    """
    state = new_state(len(arena.users))
    slot = np.zeros(len(arena.users), np.int32)
    ball = np.empty(len(arena.users), np.int32)
    for i in range(len(centers)):
        if bounds[i] <= to_beat(board) or halted(stop):
            continue
        ball[0] = centers[i]
        count = spread(arena.ties, no_filter(), rules.radius, ball, wide(1), state.hops)
        sort_ranks(ball[:count])
        begin(arena, state, ball[:count], wide(centers[i]))
        bounds[i] = min(bounds[i], _root_bound(arena, state, rules, to_beat(board))[0]) if count > 1 else 0.0
        work[0] += 1
        left = _remaining(state)
        finish(arena, state, ball[:count])
        if bounds[i] > to_beat(board):
            sort_ranks(left)
            center = 0
            while left[center] != centers[i]:
                center += 1
            small = narrow(arena, left, rules, slot, stop)
            bounds[i] = min(bounds[i], _search(small, rules, center, board, effort, work, stop))


@kernel
def _remaining(state: State) -> Ints:
    """The centre, then the open users."""
    users = np.empty(len(state.status), np.int32)
    users[0] = state.chosen[0]
    count, user = 1, next_open(state, -1)
    while user >= 0:
        users[count] = user
        count, user = count + 1, next_open(state, user)
    return users[:count]


@kernel
def _search(arena: Arena, rules: Rules, center: int, board: Board, effort: int, work: Longs, stop: Bytes) -> float:
    """Depth first, taking before ruling out. Returns 0 if it finished, else the centre's bound."""
    state = new_state(len(arena.users))
    slot = np.zeros(len(arena.users), np.int32)
    ball, seen = hops_from(arena.ties, center, rules.radius)
    if len(ball) == 1:
        return 0.0
    for user in ball:
        state.hops[user] = seen[user]
    sort_ranks(ball)
    begin(arena, state, ball, center)
    _guess(arena, rules, _remaining(state), board, slot, stop)
    root, price = _root_bound(arena, state, rules, to_beat(board))
    marks = np.empty(len(ball) + 1, np.int64)
    prices = np.full(len(ball) + 1, price)
    for node in range(effort):
        work[0] += 1
        pick, prices[state.counts[0]] = _visit(arena, state, rules, board, prices[state.counts[0]], node, slot, stop)
        if halted(stop):
            break
        if pick >= 0:
            marks[state.counts[0]] = state.counts[1]
            prices[state.counts[0] + 1] = prices[state.counts[0]]
            choose(arena, state, pick)
        elif state.counts[0] == 1:
            return 0.0
        else:
            taken = wide(state.chosen[state.counts[0] - 1])
            undo(arena, state, marks[state.counts[0] - 1])
            drop(state, taken)
    return root


@kernel
def _guess(arena: Arena, rules: Rules, users: Ints, board: Board, slot: Ints, stop: Bytes) -> None:
    """Offer the valid part of the longest run of heaviest users that fits. For a large size it is hard to beat."""
    fits, too_many = min(rules.size, len(users)) - 1, len(users) + 1
    while too_many - fits > 1:
        length = min(2 * fits + 1, (fits + too_many) // 2)
        part = valid_part(arena, rules, users[:length], slot, stop)
        if len(part) > rules.size:
            too_many = length
        else:
            fits = length
            record(arena, board, part)


@kernel
def _visit(
    arena: Arena, state: State, rules: Rules, board: Board, price: float, node: int, slot: Ints, stop: Bytes
) -> tuple[int, float]:
    """Bound a node and record it if valid. Returns the user to branch on, or -1, and the best price found."""
    places = rules.size - state.counts[0]
    neediest = -1
    if places > 0:
        _drop_hopeless(state, rules)
        bound, neediest = bound_at(arena, state, rules, price, to_beat(board))
        if bound > 0:
            trial = _nearby_price(arena, state, price, (1 + places // 3) * (1 if node & 1 else -1))
            if trial != price:
                other, needy = bound_at(arena, state, rules, trial, to_beat(board))
                if other < bound:
                    bound, neediest, price = other, needy, trial
        if bound <= to_beat(board):
            return -1, price
    elif score(arena, state) <= to_beat(board):
        return -1, price
    for i in range(state.counts[0]):
        short = _chosen_shortfall(arena, state, rules, wide(state.chosen[i]))
        if short > places:
            return -1, price
        if neediest < 0 and (short > 0 or gate_openers(arena, state, rules, wide(state.chosen[i]), -np.inf) >= 0):
            neediest = state.chosen[i]
    if neediest >= 0:
        return _best_helper(arena, state, rules, neediest), price
    valid, mender = check_chosen(arena, state, rules, slot, stop)
    if valid:
        record(arena, board, state.chosen[: state.counts[0]])
    if places == 0:
        return -1, price
    return next_open(state, -1) if valid else mender, price


@step
def _drop_hopeless(state: State, rules: Rules) -> None:
    """Drop those who could not reach the least degree even if all the other free places went to their neighbours."""
    wanted = rules.degree - (rules.size - state.counts[0] - 1)
    user = next_open(state, -1) if wanted > 0 else -1
    while user >= 0:
        if state.chosen_ties[user] < wanted:
            drop(state, user)
        user = next_open(state, user)


@step
def _chosen_shortfall(arena: Arena, state: State, rules: Rules, member: int) -> int:
    """How many more neighbours a member needs than the chosen ones."""
    linked = 0
    for other in state.chosen[: state.counts[0]]:
        if other != member and tied(arena, member, wide(other)):
            linked = join_link(arena, state, rules, linked, wide(other))
            if linked >= rules.degree and shortfall(state, rules, member, linked) == 0:
                return 0
    return shortfall(state, rules, member, linked)


@step
def _best_helper(arena: Arena, state: State, rules: Rules, member: int) -> int:
    """The heaviest who would open a gate, while the member has none; else the heaviest open neighbour; or -1."""
    openers = gate_openers(arena, state, rules, member, -np.inf)
    heaviest = len(arena.users)
    for other in state.payers[: max(openers, 0)]:
        heaviest = min(heaviest, other)
    for other in arena.ties.neighbors[arena.ties.starts[member] : arena.ties.starts[member + 1] if openers < 0 else 0]:
        if state.status[other] == OPEN:
            return wide(other)
    return heaviest if openers > 0 else -1


@step
def _nearby_price(arena: Arena, state: State, price: float, steps: int) -> float:
    """The weight of the open user `steps` places down the list from `price`, or up if negative; 0 past the end."""
    place, user = 0, next_open(state, -1)
    while user >= 0 and arena.weights[user] > price:
        place, user = place + 1, next_open(state, user)
    user = next_open(state, -1)
    for _ in range(place + steps):
        user = next_open(state, user) if user >= 0 else -1
    return float(arena.weights[user]) if user >= 0 else 0.0


@step
def _root_bound(arena: Arena, state: State, rules: Rules, threshold: float) -> tuple[float, float]:
    """The bound at the best price that a short descent finds, and that price."""
    price = _nearby_price(arena, state, np.inf, rules.size - 2)
    bound = bound_at(arena, state, rules, price, threshold)[0]
    steps = 1 + rules.size // 2
    for _ in range(6):
        trial = _nearby_price(arena, state, price, steps)
        if bound <= threshold:
            break
        other = bound_at(arena, state, rules, trial, threshold)[0]
        if other < bound:
            bound, price = other, trial
        else:
            steps = -steps if steps > 0 else 1 - steps // 4  # The other way, then shorter.
    return bound, price
