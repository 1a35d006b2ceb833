"""How a kernel hands back the communities that it meets, while some of their members' weights are not exact.

A community's true score lies between the sums of its members' lower and upper bounds. The lower sum is
safe to raise the cutoff by. Whether the community really enters can only be said once the weights
are settled, so it is kept for the caller whenever its upper sum beats the cutoff.
"""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.kernels.jit import as_int, inline, kernel
from rics_neo4j.kernels.sorting import sort
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.incumbents import (
    FoundCommunity,
    Incumbents,
    communities_of,
    copy_incumbents,
    holds,
    kernel_cutoff_of,
    new_incumbents,
    offer,
)
from rics_neo4j.search.subgraph import Subgraph, meets_terms

MAX_DOUBTFUL = 32


class Finds(NamedTuple):
    sure: Incumbents
    """The caller's incumbents and the new ones, scored by lower bounds."""
    doubtful: Incumbents
    """Those whose members are not all exact, scored by upper bounds."""


def new_finds(incumbents: Incumbents) -> Finds:
    return Finds(copy_incumbents(incumbents), new_incumbents(MAX_DOUBTFUL, incumbents.members.shape[1]))


def all_seeds(finds: Finds) -> list[FoundCommunity]:
    return communities_of(finds.sure) + communities_of(finds.doubtful)


@inline
def is_full(finds: Finds) -> bool:
    """Whether another doubtful community would push one out. An exact search must then pause."""
    return bool(finds.doubtful.sizes[-1] > 0)


@kernel
def record(subgraph: Subgraph, rules: Rules, finds: Finds, ranks: Ints, center: int) -> None:
    """Enter a community, given by rank, if it meets the terms."""
    members = np.empty(len(ranks), np.int32)
    lower = upper = 0.0
    for i in range(len(ranks)):
        members[i] = subgraph.users[ranks[i]]
        lower += subgraph.lower[ranks[i]]
        upper += subgraph.upper[ranks[i]]
    if upper <= kernel_cutoff_of(finds.sure) or not meets_terms(subgraph, rules, ranks):
        return
    sort(members)
    if lower < upper and not holds(finds.sure, members):
        offer(finds.doubtful, members, as_int(subgraph.users[center]), upper)
    offer(finds.sure, members, as_int(subgraph.users[center]), lower)
