"""Looking for the prices at which the dual bound is lowest. All prices give a valid bound, so a few tries will do."""

from rics_neo4j.kernels.arrays import Record
from rics_neo4j.kernels.jit import inline, step
from rics_neo4j.search.bnb.dual_bound import Prices, dual_bound
from rics_neo4j.search.bnb.dual_workspace import DualWorkspace
from rics_neo4j.search.bnb.node import Node, open_users, unspent
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

ROOT_TRIES = 6
NODE_TRIES = 1
_MAX_EXTRA_TRIES = 3
_MIN_STEP, _MAX_STEP = 0.015, 0.6
"""Where many users weigh nearly the same, only a small step helps."""
_GOLDEN = 0.6180339887498949
_RATE_HALVINGS = 6


@step
def lower_the_bound(
    subgraph: Subgraph,
    rules: Rules,
    node: Node,
    workspace: DualWorkspace,
    dive: Record,
    bound: float,
    prices: Prices,
    cutoff: float,
    enough: float,
    tries: int,
) -> tuple[float, Prices]:
    """Try other prices than those that gave `bound`, and go on while that helps. Returns the best bound and prices.

    It stops at a bound of `enough`, which is the cutoff or more. `dive` carries from node to node whether the
    prices are `rising`, whether they are `trading` one for the other, and the `stride` that varies the steps.
    """
    improved, budgeted = False, rules.budget > 0
    for attempt in range(tries * (1 + budgeted) + _MAX_EXTRA_TRIES):
        if bound <= enough or (attempt >= tries * (1 + budgeted) and not improved):
            break
        dive.stride = (dive.stride + _GOLDEN) % 1
        factor = 1 + _MAX_STEP * (_MIN_STEP / _MAX_STEP) ** (dive.stride**2)
        if prices.place == 0 and prices.rate == 0:
            trial = Prices((factor - 1) * bound / rules.size, 0.0)
        elif budgeted:
            trial = _both_moved(subgraph, rules, node, dive, prices, factor)
        else:
            moved = prices.place * factor if dive.rising else prices.place / factor
            trial = Prices(_snapped(subgraph, node, prices.place, moved), 0.0)
        other = dual_bound(subgraph, rules, node, workspace, trial, cutoff)
        improved = other < bound
        if improved:
            bound, prices = other, trial
        else:
            dive.rising = not dive.rising
            dive.trading = dive.trading != dive.rising
    return bound, prices


@inline
def _both_moved(subgraph: Subgraph, rules: Rules, node: Node, dive: Record, prices: Prices, factor: float) -> Prices:
    """Scale both prices; or, while trading, move some of what they add to the bound from one to the other."""
    places, left = rules.size - node.count.chosen, unspent(subgraph, rules, node)
    if not dive.trading or places == 0 or left <= 0:
        scale = factor if dive.rising else 1 / factor
        return Prices(prices.place * scale, prices.rate * scale)
    for_places, for_budget = prices.place * places, prices.rate * left
    amount = (factor - 1) * (for_places + for_budget)
    amount = (
        min(amount, for_budget) if for_places == 0 or (dive.rising and for_budget > 0) else -min(amount, for_places)
    )
    return Prices((for_places + amount) / places, (for_budget - amount) / left)


@inline
def _snapped(subgraph: Subgraph, node: Node, price: float, trial: float) -> float:
    """The farthest open user's weight on the way from `price` to `trial`, if there is one; 0 below all weights.

    The bound has its corners at the weights. Where scores tie, only the very corner prunes.
    """
    snapped, anyone_below = price, False
    for user in open_users(node):
        weight = subgraph.upper[user]
        anyone_below |= weight < price
        if snapped < weight <= trial or trial <= weight < snapped:
            snapped = weight
    if trial < price and not anyone_below:
        return 0.0
    return snapped if abs(snapped - price) > abs(trial - price) / 4 else trial


@step
def rate_that_spends_the_budget(subgraph: Subgraph, rules: Rules, node: Node, bound: float) -> float:
    """The best rate if nobody had needs and places were free: those who gain at it cost about what is unspent.

    `bound` is the node's, by other prices. A rate at which the unspent budget alone adds more is of no use.
    """
    left = unspent(subgraph, rules, node)
    if left <= 0:
        return 0.0
    low, high = 0.0, bound / left
    for _ in range(_RATE_HALVINGS):
        rate, cost = (low + high) / 2, 0.0
        for user in open_users(node):
            cost += subgraph.costs[user] * (subgraph.upper[user] > rate * subgraph.costs[user])
        low, high = (rate, high) if cost > left else (low, rate)
    node.count.work += _RATE_HALVINGS * node.count.open
    return high
