"""A node of the search around one centre: who is chosen, who is still open, and how to undo either.

The open users form a linked list in falling order of weight, from which they can be taken and put
back in constant time (Knuth's dancing links).
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints, Longs, Words
from rics_neo4j.jit import kernel, step, wide
from rics_neo4j.search.arena import Arena

OUT, OPEN, CHOSEN = 0, 1, 2
LINK = 63
"""The most neighbours whose ties to each other are tracked, a bit each."""


class State(NamedTuple):
    status: Bytes
    after: Ints
    """The next open user. The list starts and ends at index `len(status)`."""
    before: Ints
    hops: Ints
    """1 + the hops from the centre, were everyone in the ball chosen."""
    chosen: Ints
    """The centre first."""
    chosen_ties: Ints
    """For each user, how many chosen users they are tied to."""
    trail: Ints
    """Those taken off the open list, in order."""
    counts: Longs
    """The lengths of `chosen` and of `trail`."""
    # Scratch for `pricing`.
    cost: Floats
    payers: Ints
    link: Ints
    link_ties: Words


@kernel
def new_state(users: int) -> State:
    return State(
        np.zeros(users, np.uint8),
        np.empty(users + 1, np.int32),
        np.empty(users + 1, np.int32),
        np.zeros(users, np.int32),
        np.empty(users, np.int32),
        np.zeros(users, np.int32),
        np.empty(users, np.int32),
        np.zeros(2, np.int64),
        np.zeros(users),
        np.empty(users, np.int32),
        np.empty(LINK, np.int32),
        np.empty(LINK, np.uint64),
    )


@step
def begin(arena: Arena, state: State, ball: Ints, center: int) -> None:
    """Open the ball, given in rising rank, and choose its centre."""
    last = len(state.status)
    for user in ball:
        state.status[user] = OPEN
        state.after[last], state.before[user] = user, last
        last = user
    state.after[last], state.before[len(state.status)] = len(state.status), last
    choose(arena, state, center)


@step
def finish(arena: Arena, state: State, ball: Ints) -> None:
    """Leave the state as it was before `begin` and the search for the ball."""
    undo(arena, state, wide(0))
    for user in ball:
        state.status[user] = OUT
        state.hops[user] = 0


@step
def drop(state: State, user: int) -> None:
    """Rule a user out. Their `after` stays valid, so a walk along the list may drop as it goes."""
    state.status[user] = OUT
    state.after[state.before[user]] = state.after[user]
    state.before[state.after[user]] = state.before[user]
    state.trail[state.counts[1]] = user
    state.counts[1] += 1


@step
def choose(arena: Arena, state: State, user: int) -> None:
    drop(state, user)
    state.status[user] = CHOSEN
    state.chosen[state.counts[0]] = user
    state.counts[0] += 1
    for tie in range(arena.ties.starts[user], arena.ties.starts[user + 1]):
        state.chosen_ties[arena.ties.neighbors[tie]] += 1


@step
def undo(arena: Arena, state: State, mark: int) -> None:
    """Reopen everyone chosen or dropped since the trail had length `mark`."""
    while state.counts[1] > mark:
        state.counts[1] -= 1
        user = state.trail[state.counts[1]]
        if state.status[user] == CHOSEN:
            state.counts[0] -= 1
            for tie in range(arena.ties.starts[user], arena.ties.starts[user + 1]):
                state.chosen_ties[arena.ties.neighbors[tie]] -= 1
        state.status[user] = OPEN
        state.after[state.before[user]] = state.before[state.after[user]] = user


@step
def next_open(state: State, user: int) -> int:
    """The open user after `user`, or -1. Pass -1 for the first."""
    following = wide(state.after[user])
    return -1 if following == len(state.status) else following


@step
def score(arena: Arena, state: State) -> float:
    total = 0.0
    for i in range(state.counts[0]):
        total += arena.weights[state.chosen[i]]
    return total


@step
def at_hand(state: State, user: int, free: float) -> bool:
    """Chosen, or open at a cost of at most `free`."""
    return bool(state.status[user] == CHOSEN or (state.status[user] == OPEN and state.cost[user] <= free))
