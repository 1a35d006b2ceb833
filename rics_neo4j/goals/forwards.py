"""A set's reach by cascades that run forwards from it.

Where a cascade sweeps much of the network, one run costs no more than one sample, and meets the whole target at once.
"""

import math
from functools import partial

import numpy as np

from rics_neo4j.diffusion.draws import Coins, Sums, draw_cascade, new_tally
from rics_neo4j.goals.samples import Estimate, Purpose, estimate_from
from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.target import Target
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Record
from rics_neo4j.kernels.jit import halted, kernel
from rics_neo4j.util.clock import Clock

_STREAMS = 4


class ForwardRuns:
    """Runs from one set, in a fixed number of streams, so that nothing depends on the number of threads."""

    def __init__(self, packed: Packed, target: Target, members: Ints, seed: int, purpose: Purpose) -> None:
        values = np.zeros(len(packed))
        values[target.users] = target.values
        self._run = partial(run_forwards, Coins(packed.ties, packed.outward, packed.strongest), values, members)
        self._tallies = [new_tally((seed, int(purpose), -1 - stream)) for stream in range(_STREAMS)]
        self._sums: list[Sums] = []

    def __len__(self) -> int:
        return sum(int(tally.drawn) for tally in self._tallies)

    def extend(self, count: int, work: float, clock: Clock) -> Estimate:
        """Go on until there are `count` runs or so much work in all, or the time is up."""
        each = math.ceil(count / _STREAMS)
        self._sums += clock.run_all(partial(self._run, tally, each, work / _STREAMS) for tally in self._tallies)
        return estimate_from(self._sums, len(self), 1.0)


@kernel
def run_forwards(
    arcs: Coins, values: Floats, members: Ints, tally: Record, count: int, work_limit: float, stop: Bytes
) -> Sums:
    seen = np.zeros(len(values), np.bool_)
    queue, heads = np.empty(len(values) + 1, np.int32), np.empty(len(values), np.int32)
    total = squares = hits = 0.0
    while tally.drawn < count and not (tally.drawn and (tally.work >= work_limit or halted(stop))):
        for place in range(len(members)):
            queue[place] = members[place]
        worth = 0.0
        for user in queue[: draw_cascade(arcs, queue, len(members), seen, heads, tally)]:
            worth += values[user]
        total, squares, hits = total + worth, squares + worth * worth, hits + (worth > 0)
        tally.drawn += 1
    return Sums(total, squares, hits)
