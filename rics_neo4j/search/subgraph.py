"""The graph in which communities are sought: candidates ranked by weight, with only the ties that can serve."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.influence.refine import Weights
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Words, largest
from rics_neo4j.kernels.jit import inline, kernel
from rics_neo4j.kernels.ties import NO_TIE, Filter, Ties, find_tie, induce
from rics_neo4j.search.cohesion import Rules, peel
from rics_neo4j.search.terms import Terms

_MAX_TABLE_WORDS = 2 << 20
_NO_ROW = -1
MANY_TIES = 500_000
NEARLY_ALL = 0.9
_SAMPLED_TIES = 10_000


class Subgraph(NamedTuple):
    """The candidates and their ties, renumbered for the search.

    Candidates go by rank, the heaviest first as far as was known. So each list of ties starts with the heavy.
    """

    users: Ints
    """By rank, the position."""
    lower: Floats
    upper: Floats
    costs: Floats
    required: Ints
    """The ranks of those who must be members."""
    ties: Ties
    table_rows: Ints
    """By rank, the row in `table`, or `_NO_ROW`."""
    table: Words
    """The ties of the best-connected users, a bit for each rank."""


@inline
def tied(subgraph: Subgraph, u: int, v: int) -> bool:
    if subgraph.table_rows[u] == _NO_ROW:
        u, v = v, u
    if subgraph.table_rows[u] == _NO_ROW:
        return find_tie(subgraph.ties, u, v) != NO_TIE
    return bool(subgraph.table[subgraph.table_rows[u], v >> 6] >> np.uint64(v & 63) & np.uint64(1))


@inline
def meets_terms(subgraph: Subgraph, rules: Rules, ranks: Ints) -> bool:
    """Whether a set keeps the budget, and has all who are required."""
    cost, missing = 0.0, len(subgraph.required)
    for rank in ranks:
        cost += subgraph.costs[rank]
        for required in subgraph.required:
            missing -= rank == required
    return cost <= rules.budget and missing == 0


def build_subgraph(
    ties: Ties, admitted: Filter, weights: Weights, terms: Terms, users: Ints, rules: Rules, stop: Bytes
) -> Subgraph:
    """The subgraph that holds every community of these users, who must include the required ones."""
    users = np.sort(users)
    users = users[np.argsort(-weights.lower[users], kind="stable")]
    among = induce(ties, admitted, users, np.zeros(len(weights.lower), np.int32))
    if len(among.neighbors) < MANY_TIES or not _is_nearly_peeled(ties, admitted):
        among = peel(among, rules, stop)
    words = (len(users) + 63) // 64
    tabled = largest(np.arange(len(users), dtype=np.int32), np.diff(among.starts), _MAX_TABLE_WORDS // words)
    table_rows = np.full(len(users), _NO_ROW, np.int32)
    table_rows[tabled] = np.arange(len(tabled))
    lower, upper, costs = weights.lower[users], weights.upper[users], terms.costs[users]
    required = np.flatnonzero(np.isin(users, terms.required)).astype(np.int32)
    return Subgraph(users, lower, upper, costs, required, among, table_rows, _table(among, tabled, words))


def _is_nearly_peeled(ties: Ties, admitted: Filter) -> bool:
    """Whether the filter admits nearly all of the network's truss, going by a sample of its ties.

    The index has peeled that already. Peeling a large part of it again takes longer than it saves the search.
    """
    if not admitted.k:
        return False
    sample = slice(None, None, 1 + len(ties.neighbors) // _SAMPLED_TIES)
    ends = ties.neighbors[sample][admitted.trussness[sample] >= admitted.k]
    return bool(np.count_nonzero(admitted.allowed[ends]) >= NEARLY_ALL * len(ends))


def load_bounds(subgraph: Subgraph, weights: Weights) -> None:
    subgraph.lower[:], subgraph.upper[:] = weights.lower[subgraph.users], weights.upper[subgraph.users]


def ranks_of(subgraph: Subgraph, users: Ints) -> Ints:
    """The ranks of those of the users who are in the subgraph, in their order."""
    ranks = np.full(max(subgraph.users.max(), users.max(initial=0)) + 1, -1, np.int32)
    ranks[subgraph.users] = np.arange(len(subgraph.users))
    return ranks[users][ranks[users] >= 0]


@kernel
def _table(ties: Ties, users: Ints, words: int) -> Words:
    table = np.zeros((len(users), words), np.uint64)
    for row in range(len(users)):
        for other in ties.neighbors[ties.starts[users[row]] : ties.starts[users[row] + 1]]:
            table[row, other >> 6] |= np.uint64(1) << np.uint64(other & 63)
    return table
