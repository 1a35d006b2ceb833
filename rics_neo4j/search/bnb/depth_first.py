"""The search under one root: take a user, and after that rule them out. It can pause at any node and go on later."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Bytes, Ints, Record, Records, new_record
from rics_neo4j.jit import halted, inline, kernel, wide
from rics_neo4j.search.bnb.branching import RULED_OUT, TAKEN, Pseudocosts, learn, new_pseudocosts, pick
from rics_neo4j.search.bnb.dominance import drop_dominated
from rics_neo4j.search.bnb.dual_bound import dual_bound
from rics_neo4j.search.bnb.ledger import Ledger, new_ledger
from rics_neo4j.search.bnb.node import Mark, Node, choose, chosen_users, drop, new_node, score, unchoose
from rics_neo4j.search.bnb.price import NODE_TRIES, lower_the_bound
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.feasibility import NO_CENTER, center_of
from rics_neo4j.search.finds import Finds, is_full, record
from rics_neo4j.search.incumbents import kernel_cutoff_of
from rics_neo4j.search.subgraph import Subgraph

_LEVEL = np.dtype(
    [("open", np.int64), ("trail", np.int64), ("price", np.float64), ("bound", np.float64), ("best", np.float64)]
)
"""For each chosen user: the `Mark` from before they were taken; the price and the last bound of the node that they
lead to; and the highest score of a community met since."""


class Outcome(IntEnum):
    FINISHED = 0
    PAUSED = 1


class Search(NamedTuple):
    node: Node
    ledger: Ledger
    pseudocosts: Pseudocosts
    levels: Records
    walk: Record
    """How many of the chosen are `fixed`; the `user` and `side` that led to this node; the `nodes` so far; and the
    state of the search for prices."""
    slot: Ints


def new_search(subgraph: Subgraph, rules: Rules) -> Search:
    users = len(subgraph.users)
    return Search(
        new_node(subgraph),
        new_ledger(users),
        new_pseudocosts(users),
        np.zeros(min(users, rules.size) + 1, _LEVEL),
        new_record(fixed=0, user=0, side=TAKEN, nodes=0, rising=True, stride=0.0),
        np.zeros(users, np.int32),
    )


@inline
def take(search: Search, user: int, price: float) -> None:
    level = search.levels[search.node.count.chosen]
    level.open, level.trail = choose(search.node, user)
    level.price, level.best = price, 0.0
    search.walk.user, search.walk.side = user, TAKEN


@inline
def take_back(search: Search) -> int:
    level = search.levels[search.node.count.chosen - 1]
    return unchoose(search.node, Mark(level.open, level.trail))


@kernel
def descend(
    subgraph: Subgraph, rules: Rules, search: Search, finds: Finds, aspiration: float, work_limit: float, stop: Bytes
) -> Outcome:
    """Meet every community that extends the fixed users and scores above both the cutoff and `aspiration`."""
    node, ledger, pseudocosts, levels, walk, _ = search
    while node.count.work < work_limit and not is_full(finds):
        level = levels[node.count.chosen - 1]
        if walk.side == TAKEN:
            _record_if_valid(subgraph, rules, search, finds, stop)
        if halted(stop):
            break
        walk.nodes += 1
        cutoff = max(aspiration, kernel_cutoff_of(finds.sure))
        bound = dual_bound(subgraph, rules, node, ledger, level.price, cutoff)
        if walk.side == RULED_OUT:
            learn(pseudocosts, walk.user, RULED_OUT, level.bound, bound, cutoff)
        elif node.count.chosen > walk.fixed:
            learn(pseudocosts, walk.user, TAKEN, levels[node.count.chosen - 2].bound, bound, cutoff)
        level.bound, level.price = lower_the_bound(
            subgraph, rules, node, ledger, walk, bound, level.price, cutoff, cutoff, wide(NODE_TRIES)
        )
        if level.bound > cutoff and node.count.open > 0:
            take(
                search, pick(subgraph, rules, node, ledger, pseudocosts, level.bound, level.price, cutoff), level.price
            )
        elif node.count.chosen == walk.fixed:
            return Outcome.FINISHED
        else:
            walk.user, walk.side = take_back(search), RULED_OUT
            drop(node, walk.user)
            if level.best <= cutoff:
                drop_dominated(subgraph, node, walk.user)
    return Outcome.PAUSED


@kernel
def _record_if_valid(subgraph: Subgraph, rules: Rules, search: Search, finds: Finds, stop: Bytes) -> None:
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
        record(subgraph, finds, chosen_users(node), center)
        for level in search.levels[: node.count.chosen]:
            level.best = max(level.best, total)
