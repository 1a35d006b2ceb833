"""Compile at the first query all that its kind of search may call, so that no later one has to stop for it."""

from functools import cache

import numpy as np

from rics_neo4j.index.find import find_texts
from rics_neo4j.index.packed import Columns, Packed
from rics_neo4j.influence.bidirectional import bidirectional_influences
from rics_neo4j.influence.hops import weigh_by_hops
from rics_neo4j.influence.lengths import narrow_by_lengths, weigh_by_lengths
from rics_neo4j.influence.refine import Weights
from rics_neo4j.influence.region_weights import weigh_region
from rics_neo4j.influence.sweeps import sweep_from
from rics_neo4j.influence.target import valued_alike
from rics_neo4j.influence.truncated import weigh_truncated
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.kernels.compiling import compile_once
from rics_neo4j.kernels.ties import EVERYONE
from rics_neo4j.search.bnb.forest import by_anchor
from rics_neo4j.search.centers import ball_bounds
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.finds import new_finds, record
from rics_neo4j.search.heuristics.greedy import heaviest_that_fit
from rics_neo4j.search.heuristics.neighborhood import Neighborhoods
from rics_neo4j.search.heuristics.restarts import Restarts
from rics_neo4j.search.incumbents import new_incumbents
from rics_neo4j.search.knapsack import undominated
from rics_neo4j.search.matching import have_any
from rics_neo4j.search.subgraph import build_subgraph
from rics_neo4j.search.terms import Terms
from rics_neo4j.util.clock import Clock


@cache
def warm_up(*, with_ties: bool) -> None:
    """Compile the kernels that a query may call, unless that was done before.

    The search for communities is most of the work, and a relaxed query does without it.
    """
    compile_once("weights", call_weights_kernels)
    if with_ties:
        compile_once("search", call_search_kernels)


def _two_tied_users() -> tuple[Packed, Ints]:
    users, halves = np.arange(2, dtype=np.int32), np.full(2, 0.5)
    columns: Columns = {
        "degrees": np.ones(2, np.int32),
        "degrees_starts": np.arange(3),
        "neighbors": users[::-1].copy(),
    }
    return Packed({**columns, "outward": halves, "inward": halves, "strongest": halves}, []), users


def call_weights_kernels() -> None:
    """Call every kernel that a relaxed search calls from Python."""
    (packed, users), clock = _two_tied_users(), Clock()
    ties, halves, text = packed.ties, packed.outward, np.zeros(2, np.uint8)
    find_texts(users, text, ties.starts, text, ties.starts)
    have_any(*ties, np.zeros(2, np.bool_))
    undominated(halves, ties.starts, 1)
    target = valued_alike(users[:1])
    Weights(packed, target, clock).tighten(users)
    weigh_truncated(packed, target, 0.1, np.inf, clock)
    weigh_by_hops(packed, target, clock)
    weigh_by_lengths(packed, target, 1.0, clock)
    narrow_by_lengths(packed, users, target, 1.0, clock)
    sweep_from(ties, halves, halves, users)
    region = weigh_region(packed, target, 1, clock)
    if region and region.paths:
        bidirectional_influences(packed, region.paths, users, 1)


def call_search_kernels() -> None:
    """Call every further kernel that a search for communities calls from Python."""
    packed, users = _two_tied_users()
    rules, halves, stop = Rules(1, 0, 1, 2), packed.outward, np.zeros(1, np.uint8)
    weights = Weights(packed, valued_alike(users[:1]), Clock())
    weights.tighten(users)
    ball_bounds(packed.ties, EVERYONE, users, halves, 0.0, rules, stop)
    subgraph = build_subgraph(packed.ties, EVERYONE, weights, Terms(np.zeros(2), 0.0, users[:0]), users, rules, stop)
    for tree in by_anchor(subgraph, rules, 0.0).unfinished(0.0):
        tree.advance(1.0, new_finds(new_incumbents(1, 2)), stop)
    finds = new_finds(new_incumbents(1, 2))
    Restarts(subgraph, rules, seed=0).run(users, users, 1, 1.0, finds, stop)
    Neighborhoods(subgraph, rules).run(users, users, 1.0, finds, stop)
    record(subgraph, rules, finds, heaviest_that_fit(subgraph.ties, rules, 0, np.zeros(2, np.int32), stop), 0)
