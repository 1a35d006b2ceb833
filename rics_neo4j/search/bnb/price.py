"""Looking for the price at which the dual bound is lowest. Every price gives a valid bound, so a few tries will do."""

from rics_neo4j.kernels.arrays import Record
from rics_neo4j.kernels.jit import inline, step
from rics_neo4j.search.bnb.dual_bound import dual_bound
from rics_neo4j.search.bnb.ledger import Ledger
from rics_neo4j.search.bnb.node import Node, open_users
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

ROOT_TRIES = 6
NODE_TRIES = 1
_MAX_EXTRA_TRIES = 3
_MIN_STEP, _MAX_STEP = 0.015, 0.6
"""Where many users weigh nearly the same, only a small step helps."""
_GOLDEN = 0.6180339887498949


@step
def lower_the_bound(
    subgraph: Subgraph,
    rules: Rules,
    node: Node,
    ledger: Ledger,
    dive: Record,
    bound: float,
    price: float,
    cutoff: float,
    enough: float,
    tries: int,
) -> tuple[float, float]:
    """Try other prices than the one that gave `bound`, and go on while that helps. Returns the best bound and price.

    It stops at a bound of `enough`, which is the cutoff or more. `dive` carries from node to node whether the
    price is `rising`, and the `stride` that varies the steps.
    """
    improved = False
    for attempt in range(tries + _MAX_EXTRA_TRIES):
        if bound <= enough or (attempt >= tries and not improved):
            break
        dive.stride = (dive.stride + _GOLDEN) % 1
        factor = 1 + _MAX_STEP * (_MIN_STEP / _MAX_STEP) ** (dive.stride**2)
        if price == 0:
            trial = (factor - 1) * bound / rules.size
        else:
            trial = _snapped(subgraph, node, price, price * factor if dive.rising else price / factor)
        other = dual_bound(subgraph, rules, node, ledger, trial, cutoff)
        improved = other < bound
        if improved:
            bound, price = other, trial
        else:
            dive.rising = not dive.rising
    return bound, price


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
