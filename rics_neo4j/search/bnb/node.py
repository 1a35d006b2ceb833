"""A node of the search: who is chosen, who is still open, and how to undo either.

Nothing is copied on the way down. Whoever leaves a list is swapped to its end, so undoing only
restores the list's length. Neighbors who are out leave a user's list of ties in the same way, which
makes a node's cost follow the users who are left, even beside a hub.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints, Longs, Record, new_record
from rics_neo4j.kernels.jit import as_int, inline, step, view
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

OUT, OPEN, CHOSEN = 0, 1, 2


class Node(NamedTuple):
    count: Record
    """The lengths of `chosen`, `open` and `trail`; and the `work` so far, in list items looked at."""
    status: Bytes
    chosen: Ints
    """The root first."""
    open: Ints
    place: Ints
    """By user, where they stand in `open`."""
    hops: Ints
    """By user, the fewest hops from the center. All 0 where no center is fixed."""
    chosen_ties: Ints
    """By user, how many chosen users they are tied to."""
    starts: Longs
    ends: Longs
    neighbors: Ints
    """A user's neighbors who are not out are among `neighbors[starts[user]:ends[user]]`."""
    trail: Longs
    """Each change to `ends`, as the user and the old value."""


class Mark(NamedTuple):
    """A state to which `undo` can return."""

    open: int
    trail: int


def new_node(subgraph: Subgraph) -> Node:
    users, (starts, neighbors) = len(subgraph.users), subgraph.ties
    return Node(
        count=new_record(chosen=0, open=0, trail=0, work=0),
        status=np.zeros(users, np.uint8),
        chosen=np.empty(users, np.int32),
        open=np.empty(users, np.int32),
        place=np.empty(users, np.int32),
        hops=np.zeros(users, np.int32),
        chosen_ties=np.zeros(users, np.int32),
        starts=starts,
        ends=starts[1:].copy(),
        neighbors=neighbors.copy(),
        trail=np.empty((len(neighbors) + 1, 2), np.int64),  # Each change removes a tie.
    )


@view
def open_users(node: Node) -> Ints:
    """The users who are neither chosen nor ruled out. To drop users along the way, walk it backwards."""
    return node.open[: node.count.open]


@view
def chosen_users(node: Node) -> Ints:
    return node.chosen[: node.count.chosen]


@view
def live_neighbors(node: Node, user: int) -> Ints:
    """The user's neighbors who are chosen or open, in no order."""
    return node.neighbors[node.starts[user] : _shorten_ties(node, user)]


@inline
def _shorten_ties(node: Node, user: int) -> int:
    start, end = node.starts[user], node.ends[user]
    node.count.work += end - start
    tie = start
    while tie < end:
        if node.status[np.uint32(node.neighbors[tie])] == OUT:
            end -= 1
            node.neighbors[tie], node.neighbors[end] = node.neighbors[end], node.neighbors[tie]
        else:
            tie += 1
    if end < node.ends[user]:
        node.trail[node.count.trail, 0], node.trail[node.count.trail, 1] = user, node.ends[user]
        node.count.trail += 1
        node.ends[user] = end
    return int(end)


@inline
def drop(node: Node, user: int) -> None:
    """Rule an open user out."""
    node.count.open -= 1
    last = node.open[node.count.open]
    node.open[node.place[user]], node.place[last] = last, node.place[user]
    node.open[node.count.open], node.place[user] = user, node.count.open
    node.status[user] = OUT


@step
def choose(node: Node, user: int) -> Mark:
    """Take an open user in. Returns the mark to give to `unchoose`."""
    for other in live_neighbors(node, user):
        node.chosen_ties[other] += 1
    before = mark(node)
    drop(node, user)
    node.status[user] = CHOSEN
    node.chosen[node.count.chosen] = user
    node.count.chosen += 1
    return before


@step
def unchoose(node: Node, before: Mark) -> int:
    """Take back the last choice and all that followed it. Returns that user, who is open again."""
    undo(node, before)
    node.count.chosen -= 1
    user = as_int(node.chosen[node.count.chosen])
    for other in node.neighbors[node.starts[user] : node.ends[user]]:
        node.chosen_ties[other] -= 1
    return user


@inline
def mark(node: Node) -> Mark:
    return Mark(node.count.open, node.count.trail)


@step
def undo(node: Node, before: Mark) -> None:
    for user in node.open[node.count.open : before.open]:
        node.status[user] = OPEN
    for change in range(node.count.trail - 1, before.trail - 1, -1):
        node.ends[node.trail[change, 0]] = node.trail[change, 1]
    node.count.open, node.count.trail = before


@inline
def score(subgraph: Subgraph, node: Node) -> float:
    """An upper bound on the score of those chosen."""
    total = 0.0
    for user in chosen_users(node):
        total += subgraph.upper[user]
    return total


@inline
def unspent(subgraph: Subgraph, rules: Rules, node: Node) -> float:
    """What those chosen leave of the budget. Below 0 if they cost too much."""
    left = rules.budget
    for user in node.chosen[: node.count.chosen if rules.budget > 0 else 0]:
        left -= subgraph.costs[user]
    return left
