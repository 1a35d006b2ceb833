"""Find the users who have changed, by the stamps that the application raises on them.

Asking for the stamps above the latest known one would miss a transaction that commits after a later one, and every
deleted user. So the server also adds up the other stamps, by block of internal ids, and a block whose sum is not that
of the index is read again. No clock and no margin of time is involved.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Longs
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.ids import whole
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import BLOCK_SIZE, ids_in, read_blocks
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.scan.scanner import Scan

UNUSABLE = -(1 << 62)
"""Stands for a stamp that is no date-time or number. Its user is read every time."""
_MODULUS = (1 << 48) - 59
"""A prime, small enough that no block's sum overflows."""
_COUNTERS = 10**9
"""A stamp below this is a counter, and no time. A newcomer on a deleted user's node may have the same."""
_NEWEST, _MOST_DOUBTED = 100, 0.02
"""A full build doubts so many stamps, and their equals unless that makes more than this share of the users."""


def suspect_nodes(connection: Connection, attachment: Attachment, packed: Packed) -> Longs:
    """In order, internal ids that include those of all users who are new or gone, or have another stamp."""
    nodes, stamps = packed.columns["nodes"], packed.columns["stamps"]
    names = {"label": attachment.labels, "updated": str(attachment.updated_property)}
    listing = statement("scan/stamp_blocks", stamp=statement("fragments/stamp"), **names)
    constants = {"modulus": _MODULUS, "unusable_stamp": UNUSABLE, "counters": _COUNTERS}
    blocks, newer_bits, sums, counted = read_blocks(
        connection, listing, latest=int(stamps.max()), id_property=attachment.id_property, **constants
    )
    newer = ids_in(blocks)[newer_bits[:, None] >> np.arange(BLOCK_SIZE) & 1 == 1]
    older = ~np.isin(nodes, newer)
    expected = (np.fmod(stamps[older], _MODULUS) + _MODULUS) * (nodes[older] % BLOCK_SIZE + 1)
    all_blocks, places = np.unique(np.concatenate([blocks, nodes[older] // BLOCK_SIZE]), return_inverse=True)
    balance = np.zeros(len(all_blocks), np.int64)
    np.add.at(balance, places, np.concatenate([sums, -expected]))
    unbalanced = ids_in(all_blocks[balance != 0]).ravel()
    return np.unique(np.concatenate([newer, unbalanced, _with_other_ids(packed, blocks, counted.tolist())]))


def _with_other_ids(packed: Packed, blocks: Longs, counted: list[str]) -> Longs:
    """The nodes whose user is not the one whom the index has there."""
    if not (cells := "".join(counted).split("\x1f")[:-1]):
        return blocks[:0]
    owners = np.repeat(blocks, [text.count("\x1f") // 2 for text in counted])
    nodes, ids = owners * BLOCK_SIZE + np.array(cells[::2], np.int64), cells[1::2]
    positions = packed.locate(ids)
    if len(missing := np.flatnonzero(positions < 0)):
        positions[missing] = packed.locate([whole(ids[place]) for place in missing])  # An id may be held as 101.0.
    return np.asarray(nodes[(positions < 0) | (packed.columns["nodes"][positions] != nodes)])


def to_keep(scan: Scan, packed: Packed | None) -> dict[str, NDArray[Any]]:
    """What an index is to keep of the nodes that were read, where `packed` is what it has so far.

    Neo4j shows a large transaction bit by bit, so a stamp may be seen before the ties that came with it. A stamp that
    is seen for the first time is therefore kept with its bits flipped, which has its user read once more. A full build
    knows of no earlier read, and doubts the newest stamps.
    """
    if scan.stamps is None:
        return scan.of_nodes
    stamps = scan.of_nodes["stamps"]
    if packed is None:
        least = np.sort(stamps)[-min(_NEWEST, len(stamps))]
        fresh = stamps >= least if (stamps >= least).mean() <= _MOST_DOUBTED else stamps > least
    else:
        positions = packed.locate(scan.network.ids)
        kept = packed.columns["stamps"][positions]
        fresh = (positions < 0) | ((kept != stamps) & (kept != ~stamps))
    return scan.of_nodes | {"stamps": np.where(fresh & (stamps != UNUSABLE), ~stamps, stamps)}
