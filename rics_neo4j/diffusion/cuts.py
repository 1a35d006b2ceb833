"""Small sets of users who together cut an outbreak off from much of its worth, although none does alone.

In one outbreak, put a price on each immune user. A minimum cut then balances that price against the worth that is lost.
"""

from collections.abc import Iterator

import numpy as np

from rics_neo4j.diffusion.dominators import Outbreaks
from rics_neo4j.kernels.arrays import Bools, Ints, Singles

_OUTBREAKS, _MOST_ARCS = 4, 20_000
_WHOLE, _UNCUTTABLE = 1 << 24, 1 << 28
"""Capacities are whole numbers. The first is that of an outbreak's worth."""
_PRICES = (3, 6, 12, 25, 50, 100)
"""A user's price is one part in so many of that."""


def small_cuts(outbreaks: Outbreaks, kept: int, allowed: Bools, most: int) -> set[tuple[int, ...]]:
    """Cuts of two to `most` users, in the largest outbreaks that are not too large.

    `allowed` goes by user, and ends in a false entry for those who are unlisted.
    """
    starts = outbreaks.users.starts[: kept + 1]
    arcs = np.diff(outbreaks.arc_starts[starts])
    with_cycles = np.flatnonzero((arcs >= np.diff(starts)) & (arcs <= _MOST_ARCS))  # In a tree, one user does.
    cuts = set()
    for outbreak in with_cycles[np.argsort(-arcs[with_cycles], kind="stable")[:_OUTBREAKS]]:
        nodes = slice(starts[outbreak], starts[outbreak + 1])
        users, ends = outbreaks.users.items[nodes], outbreaks.arc_starts[nodes.start : nodes.stop + 1]
        tails, heads = (
            np.repeat(np.arange(len(users), dtype=np.int32), np.diff(ends)),
            outbreaks.heads[ends[0] : ends[-1]],
        )
        for cut in _cuts_in(tails, heads, outbreaks.worths[nodes], allowed[users]):
            cuts |= {tuple(sorted(users[cut].tolist()))} if 2 <= len(cut) <= most else set()
    return cuts


def _cuts_in(tails: Ints, heads: Ints, worths: Singles, cuttable: Bools) -> Iterator[Ints]:
    """For each price, the nodes of a minimum cut, in groups that each close off one part of the outbreak."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

    # The flow enters node v at v, leaves it at count + v, and takes v's worth from there to the sink.
    count = len(worths)
    nodes, sink = np.arange(count, dtype=np.int32), 2 * count
    ends = (
        np.concatenate([nodes, count + nodes, count + tails]),
        np.concatenate([count + nodes, 0 * nodes + sink, heads]),
    )
    for parts in _PRICES:
        prices = np.where(cuttable, _WHOLE // parts, _UNCUTTABLE)
        capacities = np.concatenate([prices, _WHOLE * worths / worths.sum(), np.full(len(heads), _UNCUTTABLE)])
        network = csr_array((capacities, ends), shape=(sink + 1, sink + 1))
        network = network.minimum(_UNCUTTABLE).astype(np.int32)  # Several sources may have an arc to one user.
        left = network - maximum_flow(network, 0, sink).flow
        reached = np.zeros(sink + 1, np.bool_)
        reached[breadth_first_order(left > 0, 0, return_predecessors=False)] = True
        saved = ~reached[count:sink]
        within = saved[tails] & saved[heads]
        _, groups = connected_components(csr_array((within[within], (tails[within], heads[within])), (count, count)))
        cut = nodes[reached[:count] & saved]
        yield from (cut[groups[cut] == group] for group in np.unique(groups[cut]))
