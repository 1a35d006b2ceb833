"""All that a search keeps between nodes, so that it can pause."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Ints, Record, Records, new_record
from rics_neo4j.kernels.jit import inline
from rics_neo4j.search.bnb.branching import TAKEN, Pseudocosts, new_pseudocosts
from rics_neo4j.search.bnb.dual_workspace import DualWorkspace, new_workspace
from rics_neo4j.search.bnb.node import Mark, Node, choose, new_node, unchoose
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.subgraph import Subgraph

_LEVEL = np.dtype(
    [
        ("open", np.int64),  # With `trail`, the mark from before the user was taken.
        ("trail", np.int64),
        ("price", np.float64),  # With `rate` and `bound`, as last found with this user the last one chosen.
        ("rate", np.float64),
        ("bound", np.float64),
        ("best", np.float64),  # The highest score of a community met since the user was taken.
        ("branched", np.bool_),  # Whether the user is still to be ruled out.
    ],
    align=True,
)


class Search(NamedTuple):
    node: Node
    workspace: DualWorkspace
    pseudocosts: Pseudocosts
    levels: Records
    """One for each chosen user."""
    dive: Record
    """Where the depth-first search stands. `new_search` explains the fields."""
    slot: Ints


def new_search(subgraph: Subgraph, rules: Rules) -> Search:
    users = len(subgraph.users)
    dive = new_record(
        fixed=0,  # How many of the chosen belong to the root.
        reach=0,  # How far from the root a member can be.
        user=0,  # With `side`, the step that led to this node.
        side=TAKEN,
        nodes=0,
        stalls=0,  # How often in a row taking a user has left the bound where it was.
        next_peeling=0,
        stride=0.0,  # With `rising` and `trading`, the state of the search for prices.
        rising=True,
        trading=False,
    )
    levels = np.zeros(min(users, rules.size), _LEVEL)
    return Search(
        new_node(subgraph), new_workspace(users), new_pseudocosts(users), levels, dive, np.zeros(users, np.int32)
    )


@inline
def take(search: Search, user: int, branched: bool) -> None:
    depth = search.node.count.chosen
    level = search.levels[depth]
    level.open, level.trail = choose(search.node, user)
    level.price, level.rate = search.levels[max(depth - 1, 0)].price, search.levels[max(depth - 1, 0)].rate
    level.best, level.branched = 0.0, branched
    search.dive.user, search.dive.side = user, TAKEN


@inline
def take_back(search: Search) -> int:
    level = search.levels[search.node.count.chosen - 1]
    return unchoose(search.node, Mark(level.open, level.trail))
