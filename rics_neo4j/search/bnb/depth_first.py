"""The search under one root: take a user, and after that rule them out. It can pause at any node and go on later."""

from enum import IntEnum

from rics_neo4j.kernels.arrays import Bytes
from rics_neo4j.kernels.jit import as_int, halted, inline, kernel, step
from rics_neo4j.search.bnb.branching import RULED_OUT, TAKEN, learn, pick
from rics_neo4j.search.bnb.dominance import drop_dominated
from rics_neo4j.search.bnb.dual_bound import Prices, dual_bound
from rics_neo4j.search.bnb.node import OPEN, chosen_users, drop, open_users, score
from rics_neo4j.search.bnb.peeling import left_out, peel_node
from rics_neo4j.search.bnb.price import NODE_TRIES, lower_the_bound
from rics_neo4j.search.bnb.stack import Search, take, take_back
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.feasibility import NO_CENTER, center_of
from rics_neo4j.search.finds import Finds, is_full, record
from rics_neo4j.search.incumbents import kernel_cutoff_of
from rics_neo4j.search.subgraph import Subgraph

_NOBODY = -1
_STALL = 0.01
"""Taking a user has stalled if the bound fell by less than this share of the way to the cutoff."""
_MAX_STALLS = 4
_PEELING_PAUSE = 3
"""After peeling has shown nothing to branch on, the search goes without it for this many times its work."""


class Outcome(IntEnum):
    FINISHED = 0
    PAUSED = 1


@kernel
def descend(
    subgraph: Subgraph, rules: Rules, search: Search, finds: Finds, aspiration: float, work_limit: float, stop: Bytes
) -> Outcome:
    """Meet every community that extends the fixed users and scores above both the cutoff and `aspiration`."""
    node, dive = search.node, search.dive
    while node.count.work < work_limit and not is_full(finds):
        if dive.side == TAKEN:
            _record_if_feasible(subgraph, rules, search, finds, stop)
        if halted(stop):
            break
        cutoff = max(aspiration, kernel_cutoff_of(finds.sure))
        if _bound_node(subgraph, rules, search, cutoff) > cutoff:
            if _take_the_needed(rules, search):
                continue
            user = _branch_on(subgraph, rules, search, cutoff, stop)
            if user != _NOBODY:
                take(search, user, True)
                continue
        if not _backtrack(subgraph, search, cutoff):
            return Outcome.FINISHED
    return Outcome.PAUSED


@step
def _bound_node(subgraph: Subgraph, rules: Rules, search: Search, cutoff: float) -> float:
    """Bound the node, and learn from how the branching that led to it turned out."""
    node, workspace, pseudocosts, levels, dive, _ = search
    level = levels[node.count.chosen - 1]
    dive.nodes += 1
    for user in open_users(node):
        workspace.needed[user] = False
    prices = Prices(level.price, level.rate)
    bound = dual_bound(subgraph, rules, node, workspace, prices, cutoff)
    if dive.side == RULED_OUT:
        learn(pseudocosts, dive.user, RULED_OUT, level.bound, bound, cutoff)
    elif level.branched:
        before = levels[node.count.chosen - 2].bound
        learn(pseudocosts, dive.user, TAKEN, before, bound, cutoff)
        dive.stalls = dive.stalls + 1 if before - bound < _STALL * (before - cutoff) else 0
    level.bound, prices = lower_the_bound(
        subgraph, rules, node, workspace, dive, bound, prices, cutoff, cutoff, as_int(NODE_TRIES)
    )
    level.price, level.rate = prices
    return float(level.bound)


@step
def _take_the_needed(rules: Rules, search: Search) -> bool:
    """Take, as far as they fit, those without whom nothing beats the cutoff. False if there are none."""
    node, before = search.node, search.node.count.chosen
    for user in open_users(node)[::-1]:
        if search.workspace.needed[user] and node.count.chosen < rules.size:
            take(search, as_int(user), False)
    return bool(node.count.chosen > before)


@kernel
def _branch_on(subgraph: Subgraph, rules: Rules, search: Search, cutoff: float, stop: Bytes) -> int:
    """The open user to branch on, or `_NOBODY` if the node turns out to have no completion that beats the cutoff.

    When the bound has stalled, it is counting on someone who cannot be had. Peeling shows whom.
    """
    node, workspace, pseudocosts, levels, dive, slot = search
    level = levels[node.count.chosen - 1]
    prices = Prices(level.price, level.rate)
    if dive.stalls >= _MAX_STALLS and node.count.work >= dive.next_peeling:
        began, reach = node.count.work, Rules(rules.degree, rules.support, dive.reach, rules.size, rules.budget)
        if not peel_node(subgraph, reach, node, workspace, slot, stop):
            return _NOBODY
        if dual_bound(subgraph, rules, node, workspace, prices, cutoff) <= cutoff:
            return _NOBODY
        heaviest = len(subgraph.users)
        for user in left_out(subgraph, reach, node, workspace, 0.0, slot, stop):
            heaviest = min(heaviest, user) if node.status[user] == OPEN else heaviest
        if heaviest < len(subgraph.users):
            return heaviest
        dive.next_peeling = node.count.work + _PEELING_PAUSE * (node.count.work - began)
    if node.count.open == 0:
        return _NOBODY
    return pick(subgraph, rules, node, workspace, pseudocosts, level.bound, prices, cutoff)


@inline
def _backtrack(subgraph: Subgraph, search: Search, cutoff: float) -> bool:
    """Rule out the user who was last branched on. False if there is none left."""
    node, dive = search.node, search.dive
    while node.count.chosen > dive.fixed:
        level, user = search.levels[node.count.chosen - 1], take_back(search)
        if level.branched:
            dive.user, dive.side = user, RULED_OUT
            drop(node, user)
            if level.best <= cutoff:
                drop_dominated(subgraph, node, user)
            return True
    return False


@kernel
def _record_if_feasible(subgraph: Subgraph, rules: Rules, search: Search, finds: Finds, stop: Bytes) -> None:
    node = search.node
    total = score(subgraph, node)
    if total <= kernel_cutoff_of(finds.sure):
        return
    for member in chosen_users(node):
        if node.chosen_ties[member] < rules.degree:
            return
    for member in chosen_users(node):
        node.count.work += 2 * (node.starts[member + 1] - node.starts[member])
    center = center_of(subgraph.ties, rules, chosen_users(node), search.slot, stop)
    if center != NO_CENTER:
        record(subgraph, rules, finds, chosen_users(node), center)
        for level in search.levels[: node.count.chosen]:
            level.best = max(level.best, total)
