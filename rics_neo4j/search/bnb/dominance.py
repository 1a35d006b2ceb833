"""Ruling out users whom another could replace in any community."""

from rics_neo4j.kernels.jit import as_int, step
from rics_neo4j.search.bnb.node import OPEN, Node, drop, live_neighbors
from rics_neo4j.search.subgraph import Subgraph, tied


@step
def drop_dominated(subgraph: Subgraph, node: Node, user: int) -> None:
    """Once no completion with `user` beats the cutoff, drop each open neighbor whose place they could take.

    Such a neighbor weighs no more, costs no less, and has no tie that `user` lacks. Swapping the two would turn a
    completion with the neighbor into one with `user` that is still allowed and scores no less. `user` must be out.
    """
    for other in live_neighbors(node, user):
        if node.status[other] != OPEN or subgraph.upper[other] > subgraph.upper[user]:
            continue
        dominated = node.chosen_ties[other] <= node.chosen_ties[user] and subgraph.costs[other] >= subgraph.costs[user]
        if dominated:
            for third in live_neighbors(node, as_int(other)):
                if not tied(subgraph, user, as_int(third)):
                    dominated = False
                    break
        if dominated:
            drop(node, as_int(other))
