"""A far member's need for a path to the center.

Follow the member's path, which has at most `radius` ties. Either it meets a first user who is not at hand;
or it arrives, and its last tie lies in `support` triangles. So unless those at hand provide both, any
completion takes one of these helpers: a user who stops a search outwards through those at hand, or one
who closes a triangle on the tie by which that search arrives.
"""

import numpy as np

from rics_neo4j.kernels.jit import as_int, inline, step
from rics_neo4j.search.bnb.dual_workspace import DualWorkspace, at_hand
from rics_neo4j.search.bnb.node import Node, live_neighbors
from rics_neo4j.search.cohesion import Rules


@step
def pay_for_path(rules: Rules, node: Node, workspace: DualWorkspace, user: int, most: float, work_limit: int) -> float:
    """Pay until those at hand provide a path, or `most` is paid. Returns the amount; infinite if nothing could."""
    paid = 0.0
    while node.hops[user] > 1 and node.count.work <= work_limit:
        arrived, count = _search_outwards(rules, node, workspace, user)
        if arrived:
            break
        amount = np.inf
        for helper in workspace.helpers[:count]:
            amount = min(amount, workspace.loss[helper])
        if amount == np.inf:
            return np.inf
        for helper in workspace.helpers[:count]:
            workspace.loss[helper] -= min(amount, most - paid)
        if amount >= most - paid:
            return most
        paid += amount
    return paid


@inline
def _search_outwards(rules: Rules, node: Node, workspace: DualWorkspace, user: int) -> tuple[bool, int]:
    """Whether those at hand provide a path; if not, how many helpers are now listed."""
    helpers, visited, seen = workspace.helpers, workspace.visited, workspace.seen
    visited[0], seen[user] = user, True
    front, back, count = 0, 1, 0
    arrived, hops_left = False, rules.radius - 1
    while hops_left > 0 and front < back and not arrived:
        level = visited[front:back]
        front = back
        for near in level:
            for other in live_neighbors(node, as_int(near)):
                if seen[other] or not 0 < node.hops[other] <= hops_left:
                    continue
                seen[other] = True
                if not at_hand(node, workspace, as_int(other)):
                    helpers[count] = other
                    count += 1
                    continue
                visited[back] = other
                back += 1
                if node.hops[other] == 1 and _is_supported(rules, node, workspace, as_int(other)):
                    arrived = True
                    break
            if arrived:
                break
        hops_left -= 1
    for last in visited[: 0 if arrived else back]:
        if node.hops[last] == 1:
            for other in live_neighbors(node, as_int(last)):
                if node.hops[other] == 1 and not seen[other] and not at_hand(node, workspace, as_int(other)):
                    helpers[count], seen[other] = other, True
                    count += 1
    for other in visited[:back]:
        seen[other] = False
    for other in helpers[:count]:
        seen[other] = False
    return arrived, count


@inline
def _is_supported(rules: Rules, node: Node, workspace: DualWorkspace, user: int) -> bool:
    """Whether those at hand close enough triangles on the user's tie to the center."""
    missing = rules.support
    if missing > 0:
        for other in live_neighbors(node, user):
            missing -= node.hops[other] == 1 and at_hand(node, workspace, as_int(other))
            if missing == 0:
                break
    return missing == 0
