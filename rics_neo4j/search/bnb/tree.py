"""A complete search of some roots, in passes that bring their bound down step by step.

The first pass only bounds each root. Each later pass looks for nothing below its *aspiration*, a score between
the cutoff and the bound. That is much quicker than a proof, and leaves the aspiration as the new bound.
"""

import math
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Record, new_record
from rics_neo4j.kernels.jit import as_int, halted, kernel
from rics_neo4j.search.bnb.depth_first import Outcome, descend
from rics_neo4j.search.bnb.dual_bound import Prices
from rics_neo4j.search.bnb.root import bound_root, enter, leave
from rics_neo4j.search.bnb.stack import Search, new_search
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
    rates: Floats
    by_center: bool
    cursor: Record
    """The `place` that the pass has reached, and whether that root has been `entered`."""


class Tree:
    def __init__(self, subgraph: Subgraph, rules: Rules, users: Ints, bounds: Floats, *, by_center: bool) -> None:
        self._subgraph, self._rules = subgraph, rules
        self._search = new_search(subgraph, rules)
        prices, rates = np.full((2, len(users)), np.nan)
        self.roots = Roots(users, bounds, prices, rates, by_center, new_record(place=0, entered=False))
        self._aspiration = _SURVEY
        self._step = 0.0
        self._work_before = self._last_pass = 0

    @property
    def bound(self) -> float:
        """An upper bound on the score of any community that is yet to be met."""
        return float(self.roots.bounds.max(initial=0.0))

    @property
    def nodes(self) -> int:
        return int(self._search.dive.nodes)

    @property
    def work(self) -> int:
        return int(self._search.node.count.work)

    def unsurveyed(self, cutoff: float) -> int:
        """How many roots the first pass has yet to bound."""
        return int(np.count_nonzero(np.isnan(self.roots.prices) & (self.roots.bounds > cutoff)))

    def advance(self, work: float, finds: Finds, stop: Bytes) -> None:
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
        for column in (self.roots.users, self.roots.bounds, self.roots.prices, self.roots.rates):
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
            bound, prices = 0.0, Prices(roots.prices[cursor.place], roots.rates[cursor.place])
            if enter(subgraph, rules, search, as_int(roots.users[cursor.place]), roots.by_center):
                # Bounded against the true cutoff, a root that falls short of this aspiration may be spared the next.
                bound, prices = bound_root(
                    subgraph, rules, search, prices, kernel_cutoff_of(finds.sure), max(cutoff, aspiration)
                )
            roots.prices[cursor.place], roots.rates[cursor.place] = prices
            roots.bounds[cursor.place] = min(roots.bounds[cursor.place], bound)
            cursor.entered = True
        if cursor.entered:
            if not survey and roots.bounds[cursor.place] > cutoff:
                if descend(subgraph, rules, search, finds, aspiration, work_limit, stop) == Outcome.PAUSED:
                    return Outcome.PAUSED
                cutoff = max(floor, kernel_cutoff_of(finds.sure))
                roots.bounds[cursor.place] = min(roots.bounds[cursor.place], cutoff)
            leave(search)
            cursor.entered = False
        cursor.place += 1
    return Outcome.FINISHED
