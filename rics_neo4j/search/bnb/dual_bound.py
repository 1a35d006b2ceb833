"""An upper bound on the score of every community that extends a node: dual ascent (Wong 1984).

Put a price on each free place, and a rate on each unit of the budget. An open user is then charged the price, and the
rate times their cost. One who weighs more than that brings a gain, and any other a loss. For every price and rate from
0 up, no completion scores more than

    chosen weight + places × price + unspent budget × rate + gains - the losses that cannot be avoided.

Those who are chosen or have no loss are *at hand*. A member needs neighbors (`support.py`) and a path to
the center (`connectivity.py`). Where those at hand cannot provide them, any completion takes some other
helpers. So an amount is taken off the bound, and off what is left of those helpers' losses. A loss is spent
only once, however many members need that helper, and so the deductions add up. The needs of an open user
count likewise, up to their gain.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.jit import as_int, inline, step
from rics_neo4j.kernels.sorting import sort
from rics_neo4j.search.bnb.connectivity import pay_for_path
from rics_neo4j.search.bnb.dual_workspace import DualWorkspace
from rics_neo4j.search.bnb.node import CHOSEN, Node, chosen_users, drop, open_users, score, unspent
from rics_neo4j.search.bnb.support import pay_for_support
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

_ROUNDING = 1e-13
_WORK_ALLOWED, _WORK_PER_TIE = 5_000_000, 8
"""Beside a hub, paying for all needs can take quadratic time, in which nobody looks at the clock. Needs that are left
unpaid only make the bound higher."""


class Prices(NamedTuple):
    place: float
    rate: float


@step
def dual_bound(
    subgraph: Subgraph, rules: Rules, node: Node, workspace: DualWorkspace, prices: Prices, cutoff: float
) -> float:
    """The bound at these prices, or `cutoff` if it is no higher. Drops open users who cannot help to beat `cutoff`."""
    places, left = rules.size - node.count.chosen, unspent(subgraph, rules, node)
    node.count.work += 2 * node.count.open + 100
    if left < 0:
        return cutoff
    bound, needy = score(subgraph, node) + places * prices.place + left * prices.rate, 0
    for user in chosen_users(node):
        needy = _enlist(node, workspace, needy, as_int(user))
    for user in open_users(node)[::-1]:
        cost = subgraph.costs[user] if rules.budget > 0 else 0.0
        # The degree rule: this user would lack ties even if all the other free places went to their neighbors.
        if node.chosen_ties[user] + places - 1 < rules.degree or places == 0 or cost > left:
            drop(node, as_int(user))
            continue
        workspace.loss[user] = prices.place + prices.rate * cost - subgraph.upper[user]
        if workspace.loss[user] < 0:
            bound -= workspace.loss[user]
            needy = _enlist(node, workspace, needy, as_int(user))
    bound *= 1 + _ROUNDING
    # Those with the fewest neighbors go first: they get the most for the least of others' losses.
    sort(workspace.order[:needy])
    work_limit = node.count.work + _WORK_ALLOWED + _WORK_PER_TIE * len(node.neighbors)
    for key in workspace.order[:needy]:
        if bound <= cutoff or node.count.work > work_limit:
            break
        user = key & 0xFFFFFFFF
        node.count.work += 20
        charge = prices.place + prices.rate * subgraph.costs[user]
        gain = np.inf if node.status[user] == CHOSEN else subgraph.upper[user] - charge
        slack = bound - cutoff
        most = min(gain, slack)
        paid = pay_for_path(rules, node, workspace, user, most, work_limit)
        if paid < most:
            rest = pay_for_support(subgraph, rules, node, workspace, user, most - paid)
            paid = most if rest == most - paid else paid + rest
        if min(paid, gain) >= slack:
            return cutoff
        bound -= min(paid, gain)
        if paid == np.inf:
            drop(node, user)
        elif gain < np.inf:
            workspace.loss[user] = min(0.0, paid - gain)
    if bound <= cutoff:
        return cutoff
    for user in open_users(node)[::-1]:
        # Taking a user would lower the bound by what is left of their loss, and ruling one out by that of their gain.
        if bound - workspace.loss[user] <= cutoff:
            drop(node, as_int(user))
        elif bound + workspace.loss[user] <= cutoff:
            workspace.needed[user] = True
    return float(bound)


@inline
def _enlist(node: Node, workspace: DualWorkspace, count: int, user: int) -> int:
    workspace.order[count] = (node.ends[user] - node.starts[user]) << 32 | user
    return count + 1
