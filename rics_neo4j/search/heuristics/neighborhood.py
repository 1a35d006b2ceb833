"""Large neighborhood search (Shaw 1998): keep a part of the best community, and search for the rest exactly.

It finds what annealing seldom does: several helpers who pay off only together, or a better center.
"""

import random

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.jit import as_int, kernel
from rics_neo4j.search.bnb.depth_first import Outcome, descend
from rics_neo4j.search.bnb.dual_bound import Prices
from rics_neo4j.search.bnb.node import OPEN
from rics_neo4j.search.bnb.root import bound_root, enter, leave
from rics_neo4j.search.bnb.stack import Search, new_search, take
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.finds import Finds
from rics_neo4j.search.incumbents import kernel_cutoff_of
from rics_neo4j.search.subgraph import Subgraph

WORK_PER_PLACE = 60_000
"""The work allowed for one neighborhood, for each of a community's places."""
_KEEP_MORE, _KEEP_LESS = 0.04, 0.015


class Neighborhoods:
    """Large neighborhood search: keep part of a community, and complete it exactly.

    Learns how much to keep, so that about three searches in four finish.
    """

    def __init__(self, subgraph: Subgraph, rules: Rules) -> None:
        self._subgraph, self._rules = subgraph, rules
        self._search = new_search(subgraph, rules)
        self._draw = random.Random(0)
        self._kept_share = {"same center": 0.7, "other center": 0.5}

    def run(self, members: Ints, centers: Ints, work: float, finds: Finds, stop: Bytes) -> None:
        """Try to improve a community, for about so much work.

        `members` is a community by rank, its center first. The earlier of the `centers` are tried more often.
        """
        count, draw, allowance = self._search.node.count, self._draw, WORK_PER_PLACE * self._rules.size
        limit = count.work + work
        while count.work < limit and not stop[0]:
            kind, center = "same center", int(members[0])
            if len(centers) and draw.random() < 0.5:
                kind, center = "other center", int(centers[int((len(centers) + 1) ** draw.random()) - 1])
            kept = np.array(draw.sample(members.tolist(), int(self._kept_share[kind] * len(members))), np.int32)
            outcome = complete(self._subgraph, self._rules, self._search, center, kept, finds, float(allowance), stop)
            change = -_KEEP_LESS if outcome == Outcome.FINISHED else _KEEP_MORE
            self._kept_share[kind] = min(max(self._kept_share[kind] + change, 0.0), 0.95)
            count.work += allowance // 100  # A call that does nothing still takes time.


@kernel
def complete(
    subgraph: Subgraph, rules: Rules, search: Search, center: int, kept: Ints, finds: Finds, work: float, stop: Bytes
) -> Outcome:
    """Search the communities around `center` that hold those of the `kept` users who are within its reach."""
    node, limit, cutoff = search.node, search.node.count.work + work, kernel_cutoff_of(finds.sure)
    outcome = Outcome.FINISHED
    if enter(subgraph, rules, search, center, True):
        for user in kept:
            if node.status[user] == OPEN and node.count.chosen < rules.size:
                take(search, as_int(user), False)
        search.dive.fixed = node.count.chosen
        bound_root(subgraph, rules, search, Prices(np.nan, np.nan), cutoff, cutoff)
        outcome = descend(subgraph, rules, search, finds, 0.0, limit, stop)
    leave(search)
    return outcome
