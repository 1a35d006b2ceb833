"""A complete search of some roots, in passes that bring their bound down step by step.

The first pass only bounds each root. Each later pass looks for nothing below its *aspiration*, a score between
the cutoff and the bound. That is much quicker than a proof, and leaves the aspiration as the new bound.
"""

import math
from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Bytes, Floats, Ints, Record, new_record
from rics_neo4j.jit import halted, kernel, step, wide
from rics_neo4j.search.bnb.depth_first import Outcome, Search, descend, new_search, take, take_back
from rics_neo4j.search.bnb.dual_bound import dual_bound
from rics_neo4j.search.bnb.node import OPEN, OUT, Mark, open_users, undo
from rics_neo4j.search.bnb.price import ROOT_TRIES, lower_the_bound
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.finds import Finds
from rics_neo4j.search.incumbents import cutoff_of, kernel_cutoff_of
from rics_neo4j.search.subgraph import Subgraph

FIRST_STEP = 0.25
"""The share of the way from the bound to the cutoff that the first aspiration goes."""
_WORK_GROWTH = 4
"""How much longer than the last each pass is meant to be."""
_TRIFLING_WORK = 100_000
_SURVEY = math.inf
"""The aspiration of the first pass, which no node reaches."""


class Roots(NamedTuple):
    users: Ints
    bounds: Floats
    """No community of this root that is yet to be met scores more."""
    prices: Floats
    """The best price found at each root; NaN until it has been entered."""
    by_center: bool
    cursor: Record
    """The `place` that the pass has reached, and whether that root has been `entered`."""


class Tree:
    def __init__(self, subgraph: Subgraph, rules: Rules, users: Ints, bounds: Floats, *, by_center: bool) -> None:
        self._subgraph, self._rules = subgraph, rules
        self._search = new_search(subgraph, rules)
        self.roots = Roots(users, bounds, np.full(len(users), np.nan), by_center, new_record(place=0, entered=False))
        self._aspiration = _SURVEY
        self._step = 0.0
        self._work_before = self._last_pass = 0

    @property
    def bound(self) -> float:
        """No community that is yet to be met scores more."""
        return float(self.roots.bounds.max(initial=0.0))

    @property
    def nodes(self) -> int:
        return int(self._search.walk.nodes)

    @property
    def work(self) -> int:
        return int(self._search.node.count.work)

    def unsurveyed(self, cutoff: float) -> int:
        """How many roots the first pass has yet to bound."""
        return int(np.count_nonzero(np.isnan(self.roots.prices) & (self.roots.bounds > cutoff)))

    def advance(self, finds: Finds, work: float, stop: Bytes) -> None:
        """Go on for about so much work."""
        limit = float(self.work + work)
        while self.bound > cutoff_of(finds.sure):
            outcome = run_pass(
                self._subgraph, self._rules, self._search, self.roots, finds, self._aspiration, limit, stop
            )
            if outcome == Outcome.PAUSED:
                return
            self._plan_pass(cutoff_of(finds.sure))

    def _plan_pass(self, cutoff: float) -> None:
        order = np.argsort(-self.roots.bounds, kind="stable")
        for column in (self.roots.users, self.roots.bounds, self.roots.prices):
            column[:] = column[order]
        self.roots.cursor.place = 0
        work, gap = max(self.work - self._work_before, _TRIFLING_WORK), self.bound - cutoff
        if self._aspiration == _SURVEY:
            self._step = FIRST_STEP * gap
        else:  # Work grows exponentially with the step.
            growth = max(work / self._last_pass, 2)
            self._step *= min(max(math.log(_WORK_GROWTH, growth), 0.5), 1.5)
        self._last_pass = _TRIFLING_WORK if self._aspiration == _SURVEY else work
        self._work_before = self.work
        nearly_there = gap < 1.5 * self._step or self.bound - self._step == self.bound
        self._aspiration = cutoff if nearly_there else self.bound - self._step


@kernel
def run_pass(
    subgraph: Subgraph,
    rules: Rules,
    search: Search,
    roots: Roots,
    finds: Finds,
    aspiration: float,
    work_limit: float,
    stop: Bytes,
) -> Outcome:
    """Bring every root's bound down to the aspiration or the cutoff, whichever is higher."""
    node, cursor = search.node, roots.cursor
    survey = aspiration == _SURVEY
    floor = 0.0 if survey else aspiration
    while cursor.place < len(roots.users):
        cutoff = max(floor, kernel_cutoff_of(finds.sure))
        if not cursor.entered and roots.bounds[cursor.place] > cutoff:
            if node.count.work >= work_limit or halted(stop):
                return Outcome.PAUSED
            _enter(subgraph, rules, search, wide(roots.users[cursor.place]), roots.by_center)
            _bound_root(subgraph, rules, search, roots, kernel_cutoff_of(finds.sure), max(cutoff, aspiration))
            cursor.entered = True
        if cursor.entered:
            if not survey and roots.bounds[cursor.place] > cutoff:
                if descend(subgraph, rules, search, finds, aspiration, work_limit, stop) == Outcome.PAUSED:
                    return Outcome.PAUSED
                cutoff = max(floor, kernel_cutoff_of(finds.sure))
                roots.bounds[cursor.place] = min(roots.bounds[cursor.place], cutoff)
            _leave(search)
            cursor.entered = False
        cursor.place += 1
    return Outcome.FINISHED


@step
def _enter(subgraph: Subgraph, rules: Rules, search: Search, root: int, by_center: bool) -> None:
    """Open all who could share a community with the root, and take the root."""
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
        node.hops[node.open[place]] *= by_center
    take(search, root, 0.0)


@step
def _bound_root(subgraph: Subgraph, rules: Rules, search: Search, roots: Roots, cutoff: float, enough: float) -> None:
    """Bound the root just entered, taking more trouble while the bound is above `enough`."""
    node, ledger, place = search.node, search.ledger, roots.cursor.place
    price = roots.prices[place]
    if np.isnan(price):
        price = _weight_of_last_place(subgraph, rules, search)
    bound = dual_bound(subgraph, rules, node, ledger, price, cutoff)
    bound, price = lower_the_bound(
        subgraph, rules, node, ledger, search.walk, bound, price, cutoff, enough, wide(ROOT_TRIES)
    )
    roots.bounds[place] = min(roots.bounds[place], bound)
    roots.prices[place] = search.levels[0].price = price
    search.walk.nodes += 1


@step
def _weight_of_last_place(subgraph: Subgraph, rules: Rules, search: Search) -> float:
    """The best price if nobody had needs: the weight of the lightest who would get a place. Uses `ledger.link`."""
    heaviest, places = search.ledger.link, rules.size - 1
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
def _leave(search: Search) -> None:
    """Leave the node as it was before `_enter`."""
    node = search.node
    while node.count.chosen:
        take_back(search)
    undo(node, Mark(node.count.open, 0))
    for user in open_users(node):
        node.status[user], node.hops[user] = OUT, 0
    node.count.open = 0
