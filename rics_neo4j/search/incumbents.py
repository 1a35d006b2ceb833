"""The best distinct sets found so far, and the cutoff that they set for the search."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Floats, Ints
from rics_neo4j.kernels.jit import inline, kernel

TIE = 1e-10
"""A set must beat another by this relative margin to displace it, so that rounding never reopens a tie."""


Members = tuple[int, ...]
"""A set of users, in rising order of position."""


class Worth(NamedTuple):
    """What a set is worth by the query's goal."""

    mean: float
    margin: float = 0.0
    """The 95% margin of error, if it is an estimate."""
    gains: tuple[float, ...] = ()
    """For an estimate: what each member adds, if enough draws told."""


class FoundCommunity(NamedTuple):
    """A community, by position in rising order. A relaxed one has no center."""

    members: Members
    center: int | None


class Incumbents(NamedTuple):
    """The best communities so far. Rows in falling order of score. A free row has no members and scores 0."""

    scores: Floats
    sizes: Ints
    centers: Ints
    members: Ints


def new_incumbents(rows: int, size: int) -> Incumbents:
    return Incumbents(
        np.zeros(rows), np.zeros(rows, np.int32), np.zeros(rows, np.int32), np.zeros((rows, size), np.int32)
    )


def incumbents_of(communities: list[FoundCommunity], scores: list[float], rows: int, size: int) -> Incumbents:
    """Incumbents that hold these communities. `communities` must be in falling order of score."""
    incumbents = new_incumbents(rows, size)
    incumbents.scores[: len(scores)] = scores
    for row, (members, center) in enumerate(communities):
        incumbents.sizes[row], incumbents.centers[row] = len(members), center or 0
        incumbents.members[row, : len(members)] = members
    return incumbents


def copy_incumbents(incumbents: Incumbents) -> Incumbents:
    return Incumbents._make(column.copy() for column in incumbents)


def communities_of(incumbents: Incumbents) -> list[FoundCommunity]:
    return [
        FoundCommunity(tuple(incumbents.members[row, : incumbents.sizes[row]].tolist()), int(incumbents.centers[row]))
        for row in np.flatnonzero(incumbents.sizes)
    ]


def cutoff_of(incumbents: Incumbents) -> float:
    """The score that a set must exceed to enter."""
    return float(incumbents.scores[-1]) * (1 + TIE)


kernel_cutoff_of = inline(cutoff_of)


@kernel
def offer(incumbents: Incumbents, members: Ints, center: int, score: float) -> None:
    """Enter a community if it is new and good enough. `members` must be in rising order."""
    if score <= kernel_cutoff_of(incumbents) or holds(incumbents, members):
        return
    scores, sizes, centers, table = incumbents
    row = len(scores) - 1
    while row > 0 and score > scores[row - 1] * (1 + TIE):
        scores[row], sizes[row], centers[row] = scores[row - 1], sizes[row - 1], centers[row - 1]
        for i in range(sizes[row]):
            table[row, i] = table[row - 1, i]
        row -= 1
    scores[row], sizes[row], centers[row] = score, len(members), center
    for i in range(len(members)):
        table[row, i] = members[i]


@inline
def holds(incumbents: Incumbents, members: Ints) -> bool:
    for row in range(len(incumbents.sizes)):
        if incumbents.sizes[row] == len(members):
            same = 0
            while same < len(members) and incumbents.members[row, same] == members[same]:
                same += 1
            if same == len(members):
                return True
    return False
