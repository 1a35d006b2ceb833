"""Peeling a node's users as a whole, which sees what the needs of single users do not.

A tie can have its triangles, and they in turn lack theirs. Communities only ever shrink with the set of users,
so nobody outside the largest community among a node's users is in any of its completions.
"""

import numpy as np

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.jit import as_int, halted, kernel
from rics_neo4j.search.bnb.dual_workspace import DualWorkspace
from rics_neo4j.search.bnb.node import CHOSEN, Node, chosen_users, drop, open_users
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.feasibility import largest_community
from rics_neo4j.search.subgraph import Subgraph


@kernel
def peel_node(subgraph: Subgraph, rules: Rules, node: Node, workspace: DualWorkspace, slot: Ints, stop: Bytes) -> bool:
    """Drop the open users who are in no completion. False if there is none. `rules.radius` is the root's reach."""
    for user in left_out(subgraph, rules, node, workspace, np.inf, slot, stop):
        if node.status[user] == CHOSEN:
            return False
        drop(node, as_int(user))
    return True


@kernel
def left_out(
    subgraph: Subgraph, rules: Rules, node: Node, workspace: DualWorkspace, loss: float, slot: Ints, stop: Bytes
) -> Ints:
    """Of the chosen users and the open ones up to this loss, those outside their largest community around the root."""
    users, count = np.empty(node.count.chosen + node.count.open, np.int32), 0
    for user in chosen_users(node):
        users[count] = user
        count += 1
    for user in open_users(node):
        users[count] = user
        count += workspace.loss[user] <= loss
    for user in users[:count]:
        node.count.work += 4 * (node.starts[user + 1] - node.starts[user])
    held = largest_community(subgraph.ties, rules, users[:count], slot, stop)
    for user in held:
        workspace.seen[user] = True
    outside = 0
    for user in users[:count]:
        users[outside] = user
        outside += not workspace.seen[user]
        workspace.seen[user] = False
    return users[: 0 if halted(stop) else outside]
