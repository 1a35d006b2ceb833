"""The independent cascade model (Kempe, Kleinberg and Tardos 2003), by Monte Carlo.

The members start active, and each newly active user gets one chance, with the arc's probability, to
activate each neighbor. An arc's coin is a hash of the seed, the run and the arc. So the threads do
not change a result, and all communities meet the same luck, which sharpens comparisons.
"""

import math
from functools import partial

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Bytes, Floats, Ints, Longs
from rics_neo4j.kernels.jit import halted, kernel, step
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.model.answer import Simulation
from rics_neo4j.util.clock import THREADS, Clock
from rics_neo4j.util.progress import task

_ARCS_AT_ONCE = 50_000_000


def simulate(packed: Packed, members: Ints, target: Ints, runs: int, seed: int) -> Simulation:
    in_target = np.zeros(len(packed), np.bool_)
    in_target[target] = True
    cascades = partial(
        _cascades, packed.ties, packed.outward, packed.columns["id_ranks"], members, in_target, len(target)
    )
    streams = (seed << 32) + np.arange(runs)
    at_once = THREADS * (1 + _ARCS_AT_ONCE // (len(packed.outward) + 100))
    counts = []
    with task("Simulating", runs) as advance:
        for first in range(0, runs, at_once):
            batch = streams[first : first + at_once]
            counts += Clock().run_all(partial(cascades, share) for share in np.array_split(batch, THREADS))
            advance(len(batch))
    return _estimate(np.concatenate(counts), len(target))


def _estimate(counts: Ints, most: int) -> Simulation:
    mean, runs = float(counts.mean()), len(counts)
    if counts.min() < counts.max():
        margin = 1.96 * float(counts.std(ddof=1)) / math.sqrt(runs)
        return Simulation(runs=runs, mean=mean, low=max(0.0, mean - margin), high=min(float(most), mean + margin))
    # All runs agree, which does not make it certain: outcomes this rare are missed one time in twenty.
    unseen = 1 - 0.05 ** (1 / runs)
    return Simulation(runs=runs, mean=mean, low=mean * (1 - unseen), high=mean + unseen * (most - mean))


@step
def _mix(value: np.uint64) -> np.uint64:
    """The output function of SplitMix64."""
    value += np.uint64(0x9E3779B97F4A7C15)
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@kernel
def _cascades(
    ties: Ties, outward: Floats, ranks: Ints, members: Ints, in_target: Bools, most: int, streams: Longs, stop: Bytes
) -> Ints:
    """How many target users each run activates. Coins go by the `ranks` of ids, so any index gives the same."""
    counts = np.zeros(len(streams), np.int32)
    active_in = np.full(len(ranks), -1, np.int32)
    queue = np.empty(len(ranks), np.int32)
    for run in range(len(streams)):
        luck = _mix(np.uint64(streams[run]))
        front, back = 0, len(members)
        for i in range(back):
            queue[i], active_in[members[i]] = members[i], run
        while front < back and counts[run] < most and not halted(stop):
            user = queue[front]
            front += 1
            own_luck = _mix(luck + np.uint64(ranks[user]))
            for tie in range(ties.starts[user], ties.starts[user + 1]):
                other = ties.neighbors[tie]
                if (
                    active_in[other] != run
                    and (_mix(own_luck + np.uint64(ranks[other])) >> np.uint64(11)) < outward[tie] * 2.0**53
                ):
                    active_in[other], queue[back] = run, other
                    back += 1
                    counts[run] += in_target[other]
    return counts
