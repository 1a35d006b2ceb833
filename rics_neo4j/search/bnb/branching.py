"""Whom to branch on: pseudocosts, begun by strong branching (Achterberg, Koch and Martin 2005).

The best user lowers the bound both when taken and when ruled out. How far, as a share of the way to the
cutoff, is learned from the branchings so far, and tried out for a user who has had none. This only steers
the search, and cannot make it wrong.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.kernels.jit import as_int, inline, step
from rics_neo4j.kernels.sorting import sort
from rics_neo4j.search.bnb.dominance import drop_dominated
from rics_neo4j.search.bnb.dual_bound import Prices, dual_bound
from rics_neo4j.search.bnb.dual_workspace import DualWorkspace
from rics_neo4j.search.bnb.node import Node, choose, drop, mark, open_users, unchoose, undo
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

TAKEN, RULED_OUT = 0, 1
_MAX_TRIALS = 4
_LEARNING_RATE = 0.15
_FLOOR = 0.03
"""Added to each side, so that a side of 0 does not hide the other."""


class Pseudocosts(NamedTuple):
    shares: Floats
    """By user and side; NaN until it is first seen."""
    candidates: Ints


def new_pseudocosts(users: int) -> Pseudocosts:
    return Pseudocosts(np.full((users, 2), np.nan), np.empty(users, np.int32))


@inline
def learn(pseudocosts: Pseudocosts, user: int, side: int, before: float, after: float, cutoff: float) -> None:
    if before > cutoff:
        share, known = max(0.0, before - after) / (before - cutoff), pseudocosts.shares[user, side]
        pseudocosts.shares[user, side] = share if np.isnan(known) else known + _LEARNING_RATE * (share - known)


@step
def pick(
    subgraph: Subgraph,
    rules: Rules,
    node: Node,
    workspace: DualWorkspace,
    pseudocosts: Pseudocosts,
    bound: float,
    prices: Prices,
    cutoff: float,
) -> int:
    """Pick the open user to branch on: one whom the last bound had at hand, or else the cheapest."""
    count, best = 0, as_int(node.open[0])
    for user in open_users(node):
        if (workspace.loss[user], user) < (workspace.loss[best], best):
            best = as_int(user)
        if workspace.loss[user] <= 0:
            pseudocosts.candidates[count] = user
            count += 1
    if count < 2 or node.count.chosen == rules.size - 1:
        return best
    sort(pseudocosts.candidates[:count])
    trials, highest = 0, 0.0
    for user in pseudocosts.candidates[:count]:
        if trials < _MAX_TRIALS and np.isnan(pseudocosts.shares[user, RULED_OUT]):
            trials += 1
            before = choose(node, as_int(user))
            learn(
                pseudocosts,
                as_int(user),
                TAKEN,
                bound,
                dual_bound(subgraph, rules, node, workspace, prices, cutoff),
                cutoff,
            )
            unchoose(node, before)
            before = mark(node)
            drop(node, as_int(user))
            drop_dominated(subgraph, node, as_int(user))
            after = dual_bound(subgraph, rules, node, workspace, prices, cutoff)
            learn(pseudocosts, as_int(user), RULED_OUT, bound, after, cutoff)
            undo(node, before)
        merit = (pseudocosts.shares[user, TAKEN] + _FLOOR) * (pseudocosts.shares[user, RULED_OUT] + _FLOOR)
        if merit > highest:  # Never true of NaN.
            best, highest = as_int(user), merit
    return best
