"""Drawing outbreaks, and storing the part of each that matters.

With given sources, an outbreak runs forwards from them, and a node is worth its user's value. With a random source,
it runs backwards from a target user drawn by value: on a large network, a forward run would almost never meet a small
target. Each node is then a source whose outbreak would get there, and is worth the chance of being that source.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.diffusion.dominators import Outbreaks
from rics_neo4j.diffusion.draws import (
    UNLISTED,
    ByValue,
    Coins,
    Lists,
    draw_live_arcs,
    draw_root,
    fetch_arcs,
    takes_part,
)
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Record, Singles
from rics_neo4j.kernels.jit import halted, inline, kernel, step

_BYTES_PER_NODE, _BYTES_PER_ARC, _BYTES_PER_OUTBREAK = 20, 4, 20
_NODE_WORK, _ARC_WORK = 15, 10
_UNSEEN, _SOURCE = 0, -1


class Epidemic(NamedTuple):
    arcs: Coins
    sources: Ints
    """Where every outbreak starts. If there are none, each starts at one of `roots`."""
    roots: ByValue
    worths: Singles
    """By user."""
    uptake: Floats


def new_outbreaks(epidemic: Epidemic, memory: int) -> Outbreaks:
    """Room for so many bytes of outbreaks, and then one of the whole network. Only what is used takes memory."""
    nodes = memory // _BYTES_PER_NODE + len(epidemic.worths) + 2
    arcs = memory // _BYTES_PER_ARC + len(epidemic.arcs.probabilities) + 2
    users = Lists(np.zeros(memory // _BYTES_PER_OUTBREAK + 2, np.int64), np.empty(nodes, np.int32))
    return Outbreaks(users, np.empty(nodes, np.float32), np.zeros(nodes, np.int32), np.empty(arcs, np.int32))


def memory_of(outbreaks: Outbreaks, kept: int) -> int:
    nodes = outbreaks.users.starts[kept]
    arcs = np.int64(outbreaks.arc_starts[nodes])
    return int(_BYTES_PER_NODE * nodes + _BYTES_PER_ARC * arcs + _BYTES_PER_OUTBREAK * kept)


_memory_of = inline(memory_of)


@kernel
def draw_outbreaks(
    epidemic: Epidemic,
    listed: Bools,
    outbreaks: Outbreaks,
    tally: Record,
    count: int,
    work_limit: float,
    memory: int,
    stop: Bytes,
) -> None:
    """Draw outbreaks until there are enough, or the work or the room is spent.

    An outbreak that is begun is finished, and there is always one. Dropping it would favor the small.
    """
    node_of, renumbered = np.zeros(len(listed), np.int32), np.empty(len(listed) + 1, np.int32)
    for source in epidemic.sources:
        node_of[source] = _SOURCE
    while tally.drawn < count and _memory_of(outbreaks, tally.kept) < memory:
        if tally.drawn and (tally.work >= work_limit or halted(stop)):
            break
        first = outbreaks.users.starts[tally.kept]
        nodes = _grow(epidemic, outbreaks, first, node_of, tally)
        _mark_what_matters(outbreaks, first, nodes, renumbered, tally)
        nodes = _compact(outbreaks, first, nodes, renumbered, listed)
        for place in range(first, first + nodes if len(epidemic.uptake) else first):
            user = outbreaks.users.items[place]
            if user != UNLISTED and not takes_part(epidemic.uptake, user, tally):
                outbreaks.users.items[place] = UNLISTED
        outbreaks.users.starts[tally.kept + 1] = first + nodes
        tally.kept += nodes > 0
        tally.drawn += 1


@step
def _grow(epidemic: Epidemic, outbreaks: Outbreaks, first: int, node_of: Ints, tally: Record) -> int:
    """Write an outbreak from the place `first` on. Returns its number of nodes. The root stands for all sources."""
    users, heads, arc_starts = outbreaks.users.items[first:], outbreaks.heads, outbreaks.arc_starts[first:]
    users[0], outbreaks.worths[first] = UNLISTED, 0.0
    end = np.int64(arc_starts[0])
    for source in epidemic.sources:
        end += draw_live_arcs(epidemic.arcs, source, tally, heads[end:])
    if not len(epidemic.sources):
        heads[end] = draw_root(epidemic.roots, tally)
        end += 1
    node, count = 0, 1
    while node < count:
        kept = np.int64(arc_starts[node])
        if node:
            fetch_arcs(epidemic.arcs, users[min(node + 1, count - 1)])
            end = kept + draw_live_arcs(epidemic.arcs, users[node], tally, heads[kept:])
        for user in heads[kept:end]:
            new = node_of[np.uint32(user)] == _UNSEEN
            users[np.uint64(count)] = user
            head = node_of[np.uint32(user)] = count if new else node_of[np.uint32(user)]
            heads[np.uint64(kept)] = head
            count += new
            kept += head != _SOURCE
        node += 1
        arc_starts[node] = kept
    for node in range(1, count):
        node_of[users[node]], outbreaks.worths[first + node] = _UNSEEN, epidemic.worths[users[node]]
    tally.work += _NODE_WORK * count + _ARC_WORK * (arc_starts[count] - arc_starts[0])
    return count


@step
def _mark_what_matters(outbreaks: Outbreaks, first: int, nodes: int, matters: Ints, tally: Record) -> None:
    """Mark the nodes that have a path to one that is worth anything."""
    for node in range(nodes):
        matters[node] = outbreaks.worths[first + node] > 0
    changed = True
    while changed:
        changed = False
        for node in range(nodes - 1, -1, -1):
            if not matters[node]:
                tally.work += _ARC_WORK
                for head in outbreaks.heads[
                    outbreaks.arc_starts[first + node] : outbreaks.arc_starts[first + node + 1]
                ]:
                    matters[node] |= matters[head]
                changed |= matters[node] > 0 and node > 0


@step
def _compact(outbreaks: Outbreaks, first: int, nodes: int, renumbered: Ints, listed: Bools) -> int:
    """Keep the nodes that are marked in `renumbered`. Returns how many they are."""
    users, arc_starts, heads = outbreaks.users.items[first:], outbreaks.arc_starts[first:], outbreaks.heads
    count = 0
    for node in range(nodes):
        renumbered[node], count = count if renumbered[node] else -1, count + renumbered[node]
    kept = end = np.int64(arc_starts[0])
    for node in range(nodes):
        begin, end, new = end, np.int64(arc_starts[node + 1]), renumbered[node]
        if new >= 0:
            for head in heads[begin:end]:
                heads[np.uint64(kept)] = renumbered[np.uint32(head)]
                kept += renumbered[np.uint32(head)] >= 0
            users[new] = users[node] if node and listed[users[node]] else UNLISTED
            outbreaks.worths[first + new], arc_starts[new + 1] = outbreaks.worths[first + node], kept
    return count
