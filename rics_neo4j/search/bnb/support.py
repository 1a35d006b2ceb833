"""A member's need for neighbors: enough of them, tied to each other, and one of them nearer the center.

Call the member's neighbors at hand their *link*. Suppose that a completion holds the member in with the
link and x other neighbors, the helpers. Two things bound x from below:

- The link's shortfall. See `_shortfall`.
- Any one of those helpers. Their tie to the member lies in `support` triangles. If the link closes
  only t of them, other helpers close the rest, so x >= 1 + support - t.

The larger of the two is the helper's *company*. The helpers taken have a company of at most x each, so
their 1 / company adds up to at least 1. Taking amount / company off every helper's loss therefore takes
at least that amount off any completion.
"""

import numpy as np

from rics_neo4j.kernels.jit import as_int, count_bits, inline, step
from rics_neo4j.search.bnb.dual_workspace import MAX_TRACKED_NEIGHBORS, DualWorkspace, at_hand
from rics_neo4j.search.bnb.node import OPEN, Node, live_neighbors
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph, tied

_ONE = np.uint64(1)


@step
def pay_for_support(
    subgraph: Subgraph, rules: Rules, node: Node, workspace: DualWorkspace, user: int, most: float
) -> float:
    """Pay until the link could hold the user, or `most` is paid. Returns the amount; infinite if nothing could."""
    helpers, helper_ties, loss = workspace.helpers, workspace.helper_ties, workspace.loss
    linked = count = 0
    for other in live_neighbors(node, user):
        if at_hand(node, workspace, as_int(other)):
            linked = _join_link(subgraph, rules, node, workspace, linked, as_int(other))
            if linked >= rules.degree and _shortfall(rules, node, workspace, user, linked) == 0:
                return 0.0
        else:
            helpers[count], helper_ties[count] = other, 0
            count += 1
    places = rules.size - node.count.chosen - (node.status[user] == OPEN)
    paid, counted = 0.0, 0
    while True:
        shortfall = _shortfall(rules, node, workspace, user, linked)
        if shortfall == 0:
            return paid
        if shortfall > min(count, places):
            return np.inf
        for newcomer in workspace.link[counted : linked if rules.support > 0 else 0]:
            for i in range(count):
                helper_ties[i] += tied(subgraph, as_int(newcomer), as_int(helpers[i]))
        node.count.work += count * (2 + linked - counted)
        counted = linked
        # The next amount is the most that leaves no loss below 0. The helper whose loss it uses up joins the link.
        amount, cheapest = np.inf, 0
        for i in range(count):
            company = max(shortfall, 1 + rules.support - helper_ties[i])
            if company <= places and loss[helpers[i]] * company < amount:
                amount, cheapest = loss[helpers[i]] * company, i
        if amount == np.inf:
            return np.inf
        last = amount >= most - paid
        amount = min(amount, most - paid)
        for i in range(count if amount > 0 else 0):
            company = max(shortfall, 1 + rules.support - helper_ties[i])
            if company <= places:  # No completion can use the others.
                loss[helpers[i]] = max(0.0, loss[helpers[i]] - amount / company)
        if last:
            return most
        paid += amount
        loss[helpers[cheapest]] = 0.0
        linked = _join_link(subgraph, rules, node, workspace, linked, as_int(helpers[cheapest]))
        count -= 1
        helpers[cheapest], helper_ties[cheapest] = helpers[count], helper_ties[count]


@inline
def _join_link(subgraph: Subgraph, rules: Rules, node: Node, workspace: DualWorkspace, linked: int, user: int) -> int:
    """Add a user to the link. Returns its new size."""
    workspace.link[linked] = user
    if linked < MAX_TRACKED_NEIGHBORS:
        row = np.uint64(0)
        for i in range(linked if rules.support > 0 else 0):
            bit = np.uint64(tied(subgraph, user, as_int(workspace.link[i])))
            row |= bit << np.uint64(i)
            workspace.link_ties[i] |= bit << np.uint64(linked)
        workspace.link_ties[linked] = row
        node.count.work += 2 * linked
    return linked + 1


@inline
def _shortfall(rules: Rules, node: Node, workspace: DualWorkspace, user: int, linked: int) -> int:
    """At least how many more neighbors the user needs than those in the link.

    Each of a member's truss ties lies in `support` triangles, so those neighbors each have `support`
    ties to one another. If the link's best core has degree c, then support - c must come from elsewhere.
    """
    if linked > MAX_TRACKED_NEIGHBORS:
        return max(0, rules.degree - linked)
    core = (_ONE << np.uint64(linked)) - _ONE
    for degree in range(1, rules.support + 1):
        previous = np.uint64(0)
        while core != previous:
            previous = core
            for i in range(linked):
                if count_bits(workspace.link_ties[i] & core) < degree:
                    core &= ~(_ONE << np.uint64(i))
        if core == 0:
            return max(rules.degree - linked, rules.support - degree + 1)
    if linked < rules.degree or node.hops[user] == 0:
        return max(0, rules.degree - linked)
    for i in range(linked):
        if core >> np.uint64(i) & _ONE and node.hops[workspace.link[i]] < rules.radius:
            return 0
    return 1  # None of those ties leads towards the center.
