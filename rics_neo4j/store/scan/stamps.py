"""Find the users who have changed, by the stamps that the application raises on them.

Asking for the stamps above the latest known one would miss a transaction that commits after a later one, and every
deleted user. So the server also adds up the other stamps, by block of internal ids, and a block whose sum is not that
of the index is read again. No clock and no margin of time is involved.
"""

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Longs
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.pages import BLOCK_SIZE, ids_in, read_blocks
from rics_neo4j.store.client.statements import statement

_MODULUS = (1 << 48) - 59
"""A prime, small enough that no block's sum overflows."""


def suspect_nodes(connection: Connection, attachment: Attachment, packed: Packed) -> Longs:
    """In order, internal ids that include those of all users who are new or gone, or have another stamp."""
    nodes, stamps = packed.columns["nodes"], packed.columns["stamps"]
    names = {"label": attachment.labels, "updated": str(attachment.updated_property)}
    listing = statement("scan/stamp_blocks", stamp=statement("fragments/stamp"), **names)
    blocks, newer_bits, sums = read_blocks(connection, listing, latest=int(stamps.max()), modulus=_MODULUS)
    newer = ids_in(blocks)[newer_bits[:, None] >> np.arange(BLOCK_SIZE) & 1 == 1]
    older = ~np.isin(nodes, newer)
    expected = (np.fmod(stamps[older], _MODULUS) + _MODULUS) * (nodes[older] % BLOCK_SIZE + 1)
    all_blocks, places = np.unique(np.concatenate([blocks, nodes[older] // BLOCK_SIZE]), return_inverse=True)
    balance = np.zeros(len(all_blocks), np.int64)
    np.add.at(balance, places, np.concatenate([sums, -expected]))
    return np.union1d(newer, ids_in(all_blocks[balance != 0]))
