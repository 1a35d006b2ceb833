"""An upper bound on the score of every community that extends a node: dual ascent (Wong 1984).

Put a price on each free place. An open user who weighs more than the price brings a gain, and any
other has a cost. For every price from 0 up, no completion scores more than

    chosen weight + places × price + gains - the costs that cannot be avoided.

Those who are chosen or cost nothing are *at hand*. A member needs neighbors (`support.py`) and a path to
the center (`connectivity.py`). Where those at hand cannot provide them, any completion takes some other
helpers. So an amount is taken off the bound, and off what is left of those helpers' costs. A cost is spent
only once, however many members need that helper, and so the deductions add up. The needs of an open user
count likewise, up to their gain.
"""

import numpy as np

from rics_neo4j.kernels.jit import as_int, inline, step
from rics_neo4j.kernels.sorting import sort
from rics_neo4j.search.bnb.connectivity import pay_for_path
from rics_neo4j.search.bnb.ledger import Ledger
from rics_neo4j.search.bnb.node import CHOSEN, Node, chosen_users, drop, open_users, score
from rics_neo4j.search.bnb.support import pay_for_support
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

_ROUNDING = 1e-13


@step
def dual_bound(subgraph: Subgraph, rules: Rules, node: Node, ledger: Ledger, price: float, cutoff: float) -> float:
    """The bound at this price, or `cutoff` if it is no higher. Drops open users who cannot help to beat `cutoff`."""
    places = rules.size - node.count.chosen
    node.count.work += 2 * node.count.open + 100
    bound, needy = score(subgraph, node) + places * price, 0
    for user in chosen_users(node):
        needy = _enlist(node, ledger, needy, as_int(user))
    for user in open_users(node)[::-1]:
        # The degree rule: this user would lack ties even if all the other free places went to their neighbors.
        if node.chosen_ties[user] + places - 1 < rules.degree or places == 0:
            drop(node, as_int(user))
            continue
        ledger.cost[user] = price - subgraph.upper[user]
        if ledger.cost[user] < 0:
            bound -= ledger.cost[user]
            needy = _enlist(node, ledger, needy, as_int(user))
    bound *= 1 + _ROUNDING
    # Those with the fewest neighbors go first: they get the most for the least of others' costs.
    sort(ledger.order[:needy])
    for key in ledger.order[:needy]:
        if bound <= cutoff:
            break
        user = key & 0xFFFFFFFF
        node.count.work += 20
        gain = np.inf if node.status[user] == CHOSEN else subgraph.upper[user] - price
        slack = bound - cutoff
        most = min(gain, slack)
        paid = pay_for_path(rules, node, ledger, user, most)
        if paid < most:
            rest = pay_for_support(subgraph, rules, node, ledger, user, most - paid)
            paid = most if rest == most - paid else paid + rest
        if min(paid, gain) >= slack:
            return cutoff
        bound -= min(paid, gain)
        if paid == np.inf:
            drop(node, user)
        elif gain < np.inf:
            ledger.cost[user] = min(0.0, paid - gain)
    if bound <= cutoff:
        return cutoff
    for user in open_users(node)[::-1]:
        # Taking a user would lower the bound by what is left of their cost, and ruling one out by that of their gain.
        if bound - ledger.cost[user] <= cutoff:
            drop(node, as_int(user))
        elif bound + ledger.cost[user] <= cutoff:
            ledger.needed[user] = True
    return float(bound)


@inline
def _enlist(node: Node, ledger: Ledger, count: int, user: int) -> int:
    ledger.order[count] = (node.ends[user] - node.starts[user]) << 32 | user
    return count + 1
