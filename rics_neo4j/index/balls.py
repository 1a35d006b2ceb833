"""What holds for all the users within some hops of each: their keyword bits, and the triangles on their ties."""

from typing import NamedTuple

import numpy as np

from rics_neo4j.index.aggregates import own_bits, user_bounds
from rics_neo4j.index.packed import Columns, Packed
from rics_neo4j.kernels.arrays import Bytes, Ints, Words
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.model.index_settings import IndexSettings


class Balls(NamedTuple):
    bits: Bytes
    """Keyword bit vectors by user and radius, from 0: the user's own."""
    support: Ints
    """By user and radius from 1, a bound on the triangles of any tie in the ball."""

    def user_bounds(self, packed: Packed) -> Columns:
        """By the name of an entry's bound, what it must cover of each user. This includes bounds that no walk reads."""
        ball_bits = self.bits[:, 1:].reshape(len(packed), -1)
        return {**user_bounds(packed, self.bits[:, 0]), "ball_bits": ball_bits, "support": self.support}


def balls_of(packed: Packed, settings: IndexSettings) -> Balls:
    width = settings.bits // 8
    bits = [np.pad(own_bits(packed, settings.bits), ((0, 0), (0, -width % 8))).view(np.uint64)]
    support = [packed.columns["user_support"]]
    for _ in range(settings.max_radius):
        wider_bits, wider_support = _one_hop_wider(packed.ties, bits[-1], support[-1])
        bits.append(wider_bits)
        support.append(wider_support)
    return Balls(np.stack(bits, axis=1).view(np.uint8)[:, :, :width], np.stack(support[1:], axis=1))


@kernel
def _one_hop_wider(ties: Ties, bits: Words, support: Ints) -> tuple[Words, Ints]:
    wider_bits, wider_support = bits.copy(), support.copy()
    for user in range(len(support)):
        neighbors = ties.neighbors[ties.starts[user] : ties.starts[user + 1]]
        for word in range(bits.shape[1]):
            union = bits[user, word]
            for other in neighbors:
                union |= bits[np.uint32(other), word]
            wider_bits[user, word] = union
        for other in neighbors:
            wider_support[user] = max(wider_support[user], support[np.uint32(other)])
    return wider_bits, wider_support
