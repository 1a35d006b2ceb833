"""Linear bounds on what immunity saves in stored outbreaks.

Whoever is saved has an immune user on every path to them, and so on any one path that we pick. Their worth can thus be
credited to each user on that path, or else to a constant. Let each user's share be their length. Picking the shortest
path, and the constant where that is 1 or longer, makes the bound lowest at those shares. With no shares at all, the
credits are the users' ceilings.
"""

import numpy as np

from rics_neo4j.diffusion.dominators import Outbreaks, Workspace, add_up_subtrees, saved_in
from rics_neo4j.diffusion.draws import WHOLE_SHARE
from rics_neo4j.kernels.arrays import Bytes, Floats, Record
from rics_neo4j.kernels.heap import Heap, pop, push
from rics_neo4j.kernels.jit import as_int, halted, kernel, step

_UNSEEN = -1
_WAITING = -2
"""A node that waits in the heap has this, less its parent's rank, in place of a rank."""
_NODE_WORK, _ARC_WORK = 14, 4
_TRACE = 1e-9


@kernel
def add_tangent(
    outbreaks: Outbreaks,
    begin: int,
    end: int,
    shares: Floats,
    space: Workspace,
    credits: Floats,
    tally: Record,
    stop: Bytes,
) -> float:
    """Add up the credits in the outbreaks from `begin` to `end`, and return the constant.

    `shares` and `credits` go by user, and end in an entry for those who are unlisted. A user who lies only on other
    paths may be needed too, and gets a trace, so that a ceiling of 0 means no effect at all.
    """
    heap, constant = Heap(np.empty(len(shares)), np.empty(len(shares), np.int32)), 0.0
    for outbreak in range(begin, end):
        if halted(stop):
            break
        reached = _shortest_paths(outbreaks, outbreak, shares, space, heap, tally)
        constant += saved_in(outbreaks, outbreak, space)
        add_up_subtrees(outbreaks, outbreak, space, reached)
        for rank in range(1, reached):
            user = outbreaks.users.items[outbreaks.users.starts[outbreak] + space.nodes[rank]]
            credits[user] += max(space.below[rank], _TRACE)
    return constant


@step
def _shortest_paths(
    outbreaks: Outbreaks, outbreak: int, shares: Floats, space: Workspace, heap: Heap, tally: Record
) -> int:
    """Rank the nodes at a distance below 1, with their parents in a tree of shortest paths. Returns their number.

    Lengths are on nodes, so the first arc that finds a node is its best. Only those with a length wait in the heap.
    """
    first, end = outbreaks.users.starts[outbreak], outbreaks.users.starts[outbreak + 1]
    ranks, nodes, parents = space.ranks, space.nodes, space.parents
    users, arc_starts = outbreaks.users.items[first:end], outbreaks.arc_starts[first : end + 1]
    for node in range(end - first):
        ranks[node] = _UNSEEN
    ranks[0] = nodes[0] = parents[0] = 0
    rank, reached, waiting, distance = 0, 1, as_int(0), 0.0
    while rank < reached:
        for head in outbreaks.heads[arc_starts[nodes[rank]] : arc_starts[nodes[rank] + 1]]:
            if ranks[np.uint32(head)] != _UNSEEN:
                continue
            if shares[users[head]] > 0:
                ranks[head] = _WAITING - rank
                waiting = push(heap, waiting, -distance - shares[users[head]], as_int(head))
            else:
                ranks[head], nodes[reached], parents[reached] = reached, head, rank
                reached += 1
        rank += 1
        if rank == reached and waiting and -heap.keys[0] < WHOLE_SHARE:
            head, distance, waiting = heap.items[0], -heap.keys[0], pop(heap, waiting)
            parents[reached] = _WAITING - ranks[head]
            ranks[head], nodes[reached] = reached, head
            reached += 1
    tally.work += 50 + _NODE_WORK * (end - first) + _ARC_WORK * (arc_starts[-1] - arc_starts[0])
    return reached
