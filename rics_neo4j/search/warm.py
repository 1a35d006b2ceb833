"""Functions that call each kernel of the search, so that no query has to stop to compile one."""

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
from rics_neo4j.search.subgraph import Subgraph, build_subgraph
from rics_neo4j.search.terms import Terms
from rics_neo4j.util.clock import Clock

_RULES = Rules(1, 0, 1, 2)
_NO_STOP = np.zeros(1, np.uint8)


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


def call_exact_kernels() -> None:
    """Call the kernels of branch and bound, and of the neighborhood search that uses it."""
    subgraph = _subgraph()
    for tree in by_anchor(subgraph, _RULES, 0.0).unfinished(0.0):
        tree.advance(1.0, new_finds(new_incumbents(1, 2)), _NO_STOP)
    Neighborhoods(subgraph, _RULES).run(subgraph.users, subgraph.users, 1.0, new_finds(new_incumbents(1, 2)), _NO_STOP)


def call_heuristic_kernels() -> None:
    """Call every other kernel that a search for communities calls from Python."""
    subgraph, finds = _subgraph(), new_finds(new_incumbents(1, 2))
    ball_bounds(subgraph.ties, EVERYONE, subgraph.users, subgraph.upper, 0.0, _RULES, _NO_STOP)
    Restarts(subgraph, _RULES, seed=0).run(subgraph.users, subgraph.users, 1, 1.0, finds, _NO_STOP)
    record(subgraph, _RULES, finds, heaviest_that_fit(subgraph.ties, _RULES, 0, np.zeros(2, np.int32), _NO_STOP), 0)


def _two_tied_users() -> tuple[Packed, Ints]:
    users, halves = np.arange(2, dtype=np.int32), np.full(2, 0.5)
    columns: Columns = {
        "degrees": np.ones(2, np.int32),
        "degrees_starts": np.arange(3),
        "neighbors": users[::-1].copy(),
    }
    return Packed({**columns, "outward": halves, "inward": halves, "strongest": halves}, []), users


def _subgraph() -> Subgraph:
    packed, users = _two_tied_users()
    weights = Weights(packed, valued_alike(users[:1]), Clock())
    weights.fix(packed.outward)
    return build_subgraph(packed.ties, EVERYONE, weights, Terms(np.zeros(2), 0.0, users[:0]), users, _RULES, _NO_STOP)
