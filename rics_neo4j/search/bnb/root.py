"""Setting a search up at a root, and clearing it again."""

import numpy as np

from rics_neo4j.kernels.jit import as_int, step
from rics_neo4j.search.bnb.dual_bound import Prices, dual_bound
from rics_neo4j.search.bnb.node import CHOSEN, OPEN, OUT, Mark, open_users, undo
from rics_neo4j.search.bnb.price import ROOT_TRIES, lower_the_bound, rate_that_spends_the_budget
from rics_neo4j.search.bnb.stack import Search, take, take_back
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph


@step
def enter(subgraph: Subgraph, rules: Rules, search: Search, root: int, by_center: bool) -> bool:
    """Open all who could share a community with the root, and take it and the required. False if one cannot be had.

    The breadth-first search is not that of `ties`: it also keeps to the anchor's rank, and fills the node's own lists.
    """
    node = search.node
    # Two members are at most two radii apart, and nobody outranks their anchor.
    reach, first = (rules.radius, 0) if by_center else (2 * rules.radius, root)
    node.open[0], node.status[root] = root, OPEN
    front, count = 0, 1
    while front < count and node.hops[node.open[front]] < reach:
        user = node.open[front]
        front += 1
        node.count.work += subgraph.ties.starts[user + 1] - subgraph.ties.starts[user]
        for other in subgraph.ties.neighbors[subgraph.ties.starts[user] : subgraph.ties.starts[user + 1]]:
            if other >= first and node.status[other] == OUT:
                node.open[count], node.status[other], node.hops[other] = other, OPEN, node.hops[user] + 1
                count += 1
    node.count.open = count
    node.count.work += 8 * count
    for place in range(count):
        node.place[node.open[place]] = place
        if not by_center:  # The center is not known, so no member has a distance to keep.
            node.hops[node.open[place]] = 0
    take(search, root, False)
    for user in subgraph.required:
        if node.status[user] != CHOSEN:
            if node.status[user] == OUT or node.count.chosen == rules.size:
                return False
            take(search, as_int(user), False)
    search.dive.fixed, search.dive.reach = node.count.chosen, reach
    return True


@step
def bound_root(
    subgraph: Subgraph, rules: Rules, search: Search, prices: Prices, cutoff: float, enough: float
) -> tuple[float, Prices]:
    """The bound of the fixed users' node and its prices, taking trouble while it is above `enough`.

    `prices` are the best of an earlier visit, or NaN.
    """
    node, workspace = search.node, search.workspace
    bound = np.inf
    first_visit = np.isnan(prices.place)
    if not first_visit:
        bound = dual_bound(subgraph, rules, node, workspace, prices, cutoff)
    if first_visit or bound > enough:
        trial = Prices(_weight_of_last_place(subgraph, rules, search), 0.0)
        other = dual_bound(subgraph, rules, node, workspace, trial, cutoff)
        if other < bound:
            bound, prices = other, trial
        if rules.budget > 0 and bound > cutoff:
            trial = Prices(0.0, rate_that_spends_the_budget(subgraph, rules, node, bound))
            other = dual_bound(subgraph, rules, node, workspace, trial, cutoff)
            if other < bound:
                bound, prices = other, trial
    bound, prices = lower_the_bound(
        subgraph, rules, node, workspace, search.dive, bound, prices, cutoff, enough, as_int(ROOT_TRIES)
    )
    level = search.levels[node.count.chosen - 1]
    level.price, level.rate = prices
    search.dive.nodes += 1
    return bound, prices


@step
def _weight_of_last_place(subgraph: Subgraph, rules: Rules, search: Search) -> float:
    """The best price if nobody had needs: the weight of the lightest who would get a place. Uses `workspace.link`."""
    heaviest, places = search.workspace.link, max(1, rules.size - search.node.count.chosen)
    if search.node.count.open <= places:
        return 0.0
    count = 0
    for user in open_users(search.node):
        if count < places or user < heaviest[count - 1]:
            count = min(count + 1, places)
            place = count - 1
            while place > 0 and heaviest[place - 1] > user:
                heaviest[place] = heaviest[place - 1]
                place -= 1
            heaviest[place] = user
    return float(subgraph.upper[heaviest[places - 1]])


@step
def leave(search: Search) -> None:
    """Leave the node as it was before `enter`."""
    node = search.node
    while node.count.chosen:
        take_back(search)
    undo(node, Mark(node.count.open, 0))
    for user in open_users(node):
        node.status[user], node.hops[user] = OUT, 0
    node.count.open = 0
