"""The hierarchy: users split again and again into parts with few ties between them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.kernels.ties import EVERYONE, Ties, induce
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.util.progress import Advance

Splitter = Callable[[Ties, int], Ints]
"""Gives each user the number of one of so many parts."""


class Entry(NamedTuple):
    """A node of the hierarchy. It covers the users at positions `first` to `end`, the latter excluded."""

    parent: int | None
    first: int
    end: int
    leaf: bool


def partition(ties: Ties, settings: IndexSettings, split: Splitter, advance: Advance) -> tuple[Ints, list[Entry]]:
    """The users in an order that makes every entry a range, and the entries, the root first."""
    order = np.arange(len(ties.starts) - 1, dtype=np.int32)
    slot = np.zeros(len(order), np.int32)
    entries: list[Entry] = []

    def descend(parent: int | None, first: int, end: int, *, final: bool) -> None:
        leaves = math.ceil((end - first) / settings.leaf_size)
        # The root is never a leaf, so that a walk always has something to open.
        leaf = parent is not None and (leaves <= 1 or (final and leaves <= 2))
        number = len(entries)
        entries.append(Entry(parent, first, end, leaf))
        if leaf:
            advance(end - first)
            return
        levels = max(1, math.ceil(math.log(max(leaves, 1), settings.fanout)))
        parts = min(settings.fanout, math.ceil(leaves ** (1 / levels)))
        members = order[first:end]
        labels = split(induce(ties, EVERYONE, members, slot), parts) if parts > 1 else np.zeros(len(members), np.int32)
        if parts > 1 and np.bincount(labels).max() > 0.9 * len(members):
            # No real split. Cut evenly, so that the descent is sure to end.
            labels = (np.arange(len(members)) * parts // len(members)).astype(np.int32)
        members[:] = members[np.argsort(labels, kind="stable")]
        for size in filter(None, np.bincount(labels).tolist()):
            descend(number, first, first + size, final=levels == 1)
            first += size

    descend(None, 0, len(order), final=False)
    return order, entries
