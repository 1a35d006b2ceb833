"""Load the search's kernels, or compile them, before any query's clock starts."""

from functools import cache

import numpy as np

from rics_neo4j.search import region
from rics_neo4j.search.arena import Rules, build_arena
from rics_neo4j.search.board import new_board, offer
from rics_neo4j.search.branching import search_centers
from rics_neo4j.search.centers import ball_bounds
from rics_neo4j.search.lanes import new_rows, propagate
from rics_neo4j.search.matching import have_any
from rics_neo4j.search.meeting import Paths, meet
from rics_neo4j.search.weights import add_up
from rics_neo4j.ties import EVERYONE, Ties


@cache
def warm_up() -> None:
    """Call every kernel that Python calls, on one user without ties."""
    ties = Ties(np.zeros(2, np.int64), np.zeros(0, np.int32))
    user, weight, stop, rules = np.zeros(1, np.int32), np.zeros(1), np.zeros(1, np.uint8), Rules(1, 0, 1, 2)
    have_any(*ties, np.zeros(1, np.bool_))
    area = region.cut_out(ties, weight[:0], weight[:0], weight, region.grow(ties, weight[:0], user, 1, stop))
    rows = new_rows(1)
    propagate(area.arcs, user, rows, stop)
    add_up(rows, 1, area.way_out, rows[0].copy(), np.zeros(1), np.zeros(1))
    meet(ties, weight[:0], weight, Paths(area.slot, rows[None], rows, area.way_out), user, 1, stop)
    ball_bounds(ties, EVERYONE, user, weight, 0.0, rules, stop)
    board = new_board(1, 2, 0.0)
    offer(board, user, 0, 0.0)
    search_centers(
        build_arena(ties, EVERYONE, weight, user, rules, stop),
        rules,
        user,
        weight,
        board,
        1,
        np.zeros(1, np.int64),
        stop,
    )
