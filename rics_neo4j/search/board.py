"""The best distinct sets found so far."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.arrays import Floats, Ints
from rics_neo4j.jit import kernel, step

TIE = 1e-10
"""A set must beat another by this relative margin to displace it, so that rounding never reopens a tie."""


class Seeds(NamedTuple):
    """A community, by position. A relaxed one has no centre."""

    members: tuple[int, ...]
    center: int | None


class Board(NamedTuple):
    """Rows in falling order of score. A free row has no members, and the score that a set must beat to enter."""

    scores: Floats
    sizes: Ints
    centers: Ints
    members: Ints


def new_board(rows: int, size: int, floor: float) -> Board:
    return Board(
        np.full(rows, floor), np.zeros(rows, np.int32), np.zeros(rows, np.int32), np.zeros((rows, size), np.int32)
    )


def copy_board(board: Board) -> Board:
    return Board(board.scores.copy(), board.sizes.copy(), board.centers.copy(), board.members.copy())


def entries(board: Board) -> list[Seeds]:
    rows = np.flatnonzero(board.sizes)
    return [Seeds(tuple(board.members[row, : board.sizes[row]].tolist()), int(board.centers[row])) for row in rows]


def threshold(board: Board) -> float:
    """The score that a set must exceed to enter."""
    return float(board.scores[-1]) * (1 + TIE)


to_beat = step(threshold)
"""`threshold`, for kernels."""


@kernel
def offer(board: Board, members: Ints, center: int, score: float) -> None:
    """Enter a valid set if it is new and good enough. `members` must be in rising order."""
    if score <= to_beat(board):
        return
    for row in range(len(board.scores)):
        same = board.sizes[row] == len(members)
        for i in range(len(members)):
            same = same and board.members[row, i] == members[i]
            if not same:
                break
        if same:
            return
    row = len(board.scores) - 1
    while row > 0 and score > board.scores[row - 1] * (1 + TIE):
        board.scores[row], board.sizes[row] = board.scores[row - 1], board.sizes[row - 1]
        board.centers[row] = board.centers[row - 1]
        for i in range(board.sizes[row]):
            board.members[row, i] = board.members[row - 1, i]
        row -= 1
    board.scores[row], board.sizes[row], board.centers[row] = score, len(members), center
    for i in range(len(members)):
        board.members[row, i] = members[i]
