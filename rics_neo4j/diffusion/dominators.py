"""What immunity saves in one outbreak, and what one more or one less immune user would change.

An outbreak is a graph of live arcs from a root. Making v immune saves just those whom v *dominates*: every path
from the root to them leads through v. So one dominator tree gives everyone's gain (Xie and others 2023). It is found
by iteration from a breadth-first tree (Cooper, Harvey and Kennedy 2001; Georgiadis, Tarjan and Werneck 2006).
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.draws import Lists
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Record, Singles
from rics_neo4j.kernels.jit import halted, inline, kernel, step

_UNREACHED, _STOPPED = -1, -2
_NODE_WORK, _ARC_WORK, _CLIMB_WORK = 10, 5, 4


class Outbreaks(NamedTuple):
    """Many outbreaks. The nodes of each are numbered from 0, its root, which stands for no user."""

    users: Lists
    """By outbreak and node. The other columns go by place in `users.items`."""
    worths: Singles
    """What it is worth to keep the outbreak from this node."""
    arc_starts: Ints
    heads: Ints


class Workspace(NamedTuple):
    """The working arrays for one outbreak at a time.

    The nodes that it reaches are *ranked* in the order of a breadth-first search.
    """

    ranks: Ints
    """By node: its rank, `_UNREACHED`, or `_STOPPED` for an immune one at which the outbreak arrives."""
    nodes: Ints
    """By rank."""
    parents: Ints
    """By rank, the parent's rank: first in the search's tree, and then in the dominator tree."""
    below: Floats
    """By rank, the worth of the subtree."""
    joins: Ints
    """Arcs that may change the tree, as the ranks of their two ends."""


@kernel
def new_workspace(nodes: int, arcs: int) -> Workspace:
    ranks, by_rank, parents = np.empty(nodes, np.int32), np.empty(nodes + 1, np.int32), np.empty(nodes + 1, np.int32)
    return Workspace(ranks, by_rank, parents, np.empty(nodes), np.empty((arcs + nodes + 1, 2), np.int32))


@step
def spread(outbreaks: Outbreaks, outbreak: int, immune: Bools, space: Workspace, tally: Record) -> tuple[int, int]:
    """Rank the nodes that the outbreak reaches, and list the arcs among them outside its tree. Returns both counts.

    `immune` goes by user, and ends in a false entry for those who are unlisted.
    """
    first, end = outbreaks.users.starts[outbreak], outbreaks.users.starts[outbreak + 1]
    ranks, nodes, parents, _, joins = space
    users, arc_starts = outbreaks.users.items[first:end], outbreaks.arc_starts[first : end + 1]
    for node in range(end - first):
        ranks[node] = _UNREACHED
    ranks[0] = nodes[0] = parents[0] = 0
    rank, reached, joined = 0, 1, 0
    while rank < reached:
        for head in outbreaks.heads[arc_starts[nodes[rank]] : arc_starts[nodes[rank] + 1]]:
            known = ranks[np.uint32(head)]
            if known == _UNREACHED and immune[users[head]]:
                ranks[head] = _STOPPED
                continue
            # Without branches, which the processor could not predict.
            new = known == _UNREACHED
            nodes[np.uint64(reached)], parents[np.uint64(reached)] = head, rank
            joins[np.uint64(joined), 0], joins[np.uint64(joined), 1] = rank, known
            ranks[np.uint32(head)] = reached if new else known
            reached += new
            joined += known > 0
        rank += 1
    tally.work += 50 + _NODE_WORK * (end - first) + _ARC_WORK * (arc_starts[-1] - arc_starts[0])
    return reached, joined


@inline
def saved_in(outbreaks: Outbreaks, outbreak: int, space: Workspace) -> float:
    """The worth of the nodes that the last `spread` did not reach."""
    first, saved = outbreaks.users.starts[outbreak], 0.0
    for node in range(outbreaks.users.starts[outbreak + 1] - first):
        saved += outbreaks.worths[first + node] * (space.ranks[node] < 0)
    return saved


@step
def find_dominators(space: Workspace, joined: int, tally: Record, stop: Bytes) -> None:
    """Build the dominator tree of an outbreak.

    After `spread`: move nodes up until the parent of each is a common ancestor of all who have an arc to it.
    """
    parents, joins, marked = space.parents, space.joins, space.below
    # A node with only one arc into it keeps its parent. For the others, the tree's own arc counts too.
    count = joined
    for join in range(joined):
        marked[joins[join, 1]] = 0.0
    for join in range(joined):
        head = joins[join, 1]
        joins[count, 0], joins[count, 1] = parents[head], head
        count += marked[head] == 0
        marked[head] = 1.0
    changed = count > 0
    while changed and not halted(stop):
        changed, climbs, open_joins = False, 0, 0
        for join in range(count):
            tail, head = joins[join, 0], joins[join, 1]
            one, other = tail, parents[np.uint32(head)]
            while one != other and other > 0:  # A parent's rank is lower than its child's.
                higher, other = max(one, other), min(one, other)
                one = parents[np.uint32(higher)]
                climbs += 1
            changed |= other != parents[np.uint32(head)]
            parents[np.uint32(head)] = other
            joins[open_joins, 0], joins[open_joins, 1] = tail, head
            open_joins += other > 0  # Nothing moves up from the root.
        tally.work += _CLIMB_WORK * (climbs + 3 * count)
        count = open_joins


@inline
def add_up_subtrees(outbreaks: Outbreaks, outbreak: int, space: Workspace, reached: int) -> None:
    first = outbreaks.users.starts[outbreak]
    for rank in range(reached):
        space.below[rank] = outbreaks.worths[first + space.nodes[rank]]
    for rank in range(reached - 1, 0, -1):
        space.below[np.uint32(space.parents[rank])] += space.below[rank]


@inline
def marginal_of(
    outbreaks: Outbreaks, outbreak: int, immune: Bools, space: Workspace, node: int, tally: Record
) -> float:
    """After `add_up_subtrees`: what the node's immunity would save, or does save."""
    rank = space.ranks[node]
    if rank == _STOPPED:
        return _behind(outbreaks, outbreak, immune, space, node, tally)
    return 0.0 if rank == _UNREACHED else float(space.below[rank])


@step
def _behind(outbreaks: Outbreaks, outbreak: int, immune: Bools, space: Workspace, node: int, tally: Record) -> float:
    """The worth of an immune node, and of all that the outbreak would go on to from there. Uses `space.nodes`."""
    first, ranks, queue = outbreaks.users.starts[outbreak], space.ranks, space.nodes
    queue[0], front, back, worth = node, 0, 1, 0.0
    while front < back:
        place = first + queue[front]
        worth += outbreaks.worths[place]
        for head in outbreaks.heads[outbreaks.arc_starts[place] : outbreaks.arc_starts[place + 1]]:
            if ranks[head] == _UNREACHED and not immune[outbreaks.users.items[first + head]]:
                ranks[head], queue[back] = _STOPPED, head
                back += 1
        front += 1
    for other in queue[1:back]:
        ranks[other] = _UNREACHED
    tally.work += 3 * _NODE_WORK * back
    return worth
