"""Reading many nodes in short transactions, in linear time, without an index of ours on them.

Cypher cannot resume a scan, but it can look a node up by its internal id. So one quick pass finds the blocks of ids
that hold the nodes, and all else is read from those, a page a transaction. A page's size is in nodes, however
far apart they lie, and follows the server's own time, however far away that is.
"""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.kernels.arrays import Floats, Longs
from rics_neo4j.store.client.connection import Connection, Part
from rics_neo4j.store.client.failures import TimedOutError, VanishedError
from rics_neo4j.store.client.statements import ALWAYS, Statement, joined, statement
from rics_neo4j.util.background import in_background, result_of

BLOCK_SIZE = 32
_LISTING_SECONDS = 600
"""The pass that finds the blocks cannot be split, so it has a time limit of its own, in place of the server's."""
_FIRST_PAGE, MAX_PAGE = 256, 4096
_PAGE_SECONDS = 0.5
_MAX_REREADS = 8

_ANY_LABEL = Statement("%|!%")


class _Page(NamedTuple):
    first: int
    size: int
    began: float
    part: Future[Part]


class Nodes:
    """The nodes that have a label or one of several, unless that is None, and meet a condition on `u`.

    With `among`, only those with these internal ids.
    """

    def __init__(
        self,
        connection: Connection,
        label: str | Sequence[str] | None,
        condition: Statement = ALWAYS,
        among: Longs | None = None,
        /,
        **parameters: object,
    ) -> None:
        self._connection, self._condition = connection, condition
        labels = [label] if isinstance(label, str) else list(label or ())
        self._parameters = {**parameters, "page_labels": labels}
        self._ids, chances = self._listed(labels) if among is None else (among, np.ones(len(among)))
        self._before = np.concatenate([[0], chances.cumsum()])
        """By place in `_ids`, about how many of the nodes come before it."""

    def rows(self, rest: Statement, /, **parameters: object) -> Iterator[Any]:
        """The rows of `rest`, which goes on from `u`, for one page after another.

        Two pages are read at once, so that neither client nor server waits for the other. A row is a tuple, and can
        also be read by the names of its columns.
        """
        cypher = statement("client/nodes_page", condition=self._condition, rest=rest)
        first, size, aim = 0, _FIRST_PAGE, _PAGE_SECONDS
        running: deque[_Page] = deque()
        at_once = 1  # A caller may need no more than the first page.
        while running or first < len(self._ids):
            while len(running) < at_once and first < len(self._ids):
                ids = self._ids[first : np.searchsorted(self._before, self._before[first] + size)]
                read = partial(
                    _read, self._connection, cypher, {**self._parameters, **parameters, "page": joined(ids.tolist())}
                )
                running.append(_Page(first, size, time.monotonic(), in_background(read)))
                first += len(ids)
            page = running.popleft()
            try:
                rows, seconds = result_of(page.part)
            except TimedOutError:
                if page.size == 1:
                    raise
                running.clear()
                first, size, aim = page.first, max(1, page.size // 8), min(aim, (time.monotonic() - page.began) / 4)
                continue
            if seconds < aim / 2:
                size = min(2 * size, MAX_PAGE)
            elif seconds > aim and size > _FIRST_PAGE:
                size //= 2
            yield from rows
            at_once = 2

    def elements(self) -> list[str]:
        return [element for (elements,) in self.rows(statement("fragments/nodes_elements")) for element in elements]

    def _listed(self, labels: list[str]) -> tuple[Longs, Floats]:
        """All ids in the blocks that hold the nodes, and for each the chance that it is one."""
        listing = statement("client/nodes_blocks", label=labels or _ANY_LABEL, condition=self._condition)
        blocks, counts = read_blocks(self._connection, listing, **self._parameters)
        return ids_in(blocks).ravel(), np.repeat(counts / BLOCK_SIZE, BLOCK_SIZE)


def read_blocks(connection: Connection, listing: Statement, /, **parameters: object) -> list[NDArray[Any]]:
    """The lists that one pass over many nodes returns, in the order of the first, which numbers blocks of ids."""
    (row,) = _read(connection, listing, {**parameters, "block_size": BLOCK_SIZE}, _LISTING_SECONDS).rows
    order = np.argsort(row[0])
    return [np.array(column, object if column and type(column[0]) is str else np.int64)[order] for column in row]


def ids_in(blocks: Longs) -> Longs:
    """The internal ids in these blocks, with a row for each block."""
    return blocks[:, None] * BLOCK_SIZE + np.arange(BLOCK_SIZE)


def _read(
    connection: Connection, cypher: Statement, parameters: dict[str, object], timeout: float | None = None
) -> Part:
    """Run a read, and repeat it if need be.

    Neo4j reads have no snapshot, so something that is deleted during one may end it.
    """
    for _ in range(_MAX_REREADS):
        with suppress(VanishedError):
            return connection.read_part(cypher, parameters, timeout)
    return connection.read_part(cypher, parameters, timeout)
