"""The working arrays of one dual ascent."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs, Words
from rics_neo4j.kernels.jit import inline
from rics_neo4j.search.bnb.node import CHOSEN, Node

MAX_TRACKED_NEIGHBORS = 63
"""The most neighbors of one user whose ties to each other are tracked, a bit each."""


class DualWorkspace(NamedTuple):
    loss: Floats
    """By open user, what is left of their loss. What is left of a gain is a negative loss."""
    needed: Bools
    """By open user, whether every completion that beats the cutoff has them. Set here, and cleared by the search."""
    order: Longs
    """The users whose needs are to be paid for."""
    helpers: Ints
    """The open users who could meet the need in hand."""
    helper_ties: Ints
    """By place in `helpers`, the ties into `link`."""
    link: Ints
    """The neighbors at hand of the user whose need it is."""
    link_ties: Words
    visited: Ints
    seen: Bools
    """Who is in `visited` or `helpers` during a search for paths. Otherwise all false."""


def new_workspace(users: int) -> DualWorkspace:
    helpers, helper_ties, link, visited = np.empty((4, users), np.int32)
    needed, seen = np.zeros((2, users), np.bool_)
    order, link_ties = np.empty(users, np.int64), np.empty(MAX_TRACKED_NEIGHBORS, np.uint64)
    return DualWorkspace(np.zeros(users), needed, order, helpers, helper_ties, link, link_ties, visited, seen)


@inline
def at_hand(node: Node, workspace: DualWorkspace, user: int) -> bool:
    """Whether a user who is not out can be had for nothing."""
    return bool((node.status[user] == CHOSEN) | (workspace.loss[user] <= 0))
