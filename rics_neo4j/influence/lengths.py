"""Bounds on the weights from rounded lengths. This route suits a long list at high probabilities.

An arc's length is -log p, so the best path is the shortest. Rounded down to whole units, lengths fit a byte, and 64
sources share one run of Bellman-Ford. No path is longer for the rounding, nor for sums that stop at 255. So the
influence that a length stands for is certainly an upper bound.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import NEGLIGIBLE, Arcs, empty_the_queue
from rics_neo4j.influence.bounds import Bounds, summed_in_groups
from rics_neo4j.influence.rows import BYTE_LANES, new_rows
from rics_neo4j.influence.target import Target, part_of, valued_alike
from rics_neo4j.kernels.arrays import Bytes, Floats, Ints
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.util.clock import Clock

_FAR = 255
_PILOT_SPAN = 16.0
_MARGIN = 2.0
"""A byte spans this much more than the length that the heaviest rival's mean influence stands for."""
_ROUNDING = 1e-10
"""More than the error of logarithms and sums."""


class _Lengths(NamedTuple):
    arcs: Arcs
    influence: Floats
    """By rounded length, the least and the most influence that a shortest path can have."""


def choose_span(packed: Packed, target: Target, rivals: Ints, clock: Clock) -> float:
    """The length that 255 units are to stand for, going by a sample of the target. A shorter one rounds less."""
    sample = valued_alike(np.sort(target.users)[:: math.ceil(len(target.users) / BYTE_LANES)].copy())
    bounds = weigh_by_lengths(packed, sample, _PILOT_SPAN, clock)
    mean = 0.0 if bounds is None else bounds.upper[rivals].max(initial=0.0) / len(sample.users)
    return _MARGIN - math.log(min(mean, 1.0)) if mean else _PILOT_SPAN


def weigh_by_lengths(packed: Packed, target: Target, span: float, clock: Clock) -> Bounds | None:
    """Bounds for everyone, by searching backwards from the target. None if time ran out."""
    lengths, everyone = _rounded(packed, packed.inward, span), np.arange(len(packed), dtype=np.int32)
    batches = [part_of(target, places) for places in _in_batches(np.argsort(target.users))]

    def add_batches(own: Sequence[Target], sums: Floats, stop: Bytes) -> None:
        for batch, (rows, influence) in zip(own, _search(lengths, [one.users for one in own], stop), strict=False):
            _add_lanes(rows, batch.values, influence, sums)

    sums = summed_in_groups(add_batches, batches, len(packed), clock)
    return None if sums is None else Bounds(everyone, sums[0], sums[1], 0.0)


def narrow_by_lengths(packed: Packed, users: Ints, target: Target, span: float, clock: Clock) -> Bounds:
    """Bounds for these users, by searching forwards from them. If time runs out, for some of them."""
    lengths = _rounded(packed, packed.outward, span)

    def weigh(sources: Ints, stop: Bytes) -> Floats:
        for rows, influence in _search(lengths, [sources], stop):
            return _sums_by_lane(rows, target, influence)[: len(sources)]
        return np.tile([0.0, np.inf], (len(sources), 1))

    users = np.sort(users)  # Those who lie together share most of the work.
    lower, upper = np.concatenate(clock.run_all(partial(weigh, batch) for batch in _in_batches(users))).T.copy()
    return Bounds(users, lower, upper, np.inf)


def _in_batches(items: np.ndarray) -> list[np.ndarray]:
    return np.split(items, range(BYTE_LANES, len(items), BYTE_LANES))


def _rounded(packed: Packed, probabilities: Floats, span: float) -> _Lengths:
    unit = span / _FAR
    with np.errstate(divide="ignore", invalid="ignore"):
        true = np.log(probabilities) / -unit
        rounded = np.minimum(true * (1 - _ROUNDING), _FAR).astype(np.uint8)
        # No arc, and so no path, is longer than its rounded length times this.
        stretch = np.max(true / rounded, where=(true > 0) & (rounded < _FAR), initial=1.0)
        units = np.arange(_FAR + 1)
        least = np.exp(-unit * stretch * units) * (1 - _ROUNDING)
    least[~(least >= NEGLIGIBLE) | (units == _FAR)] = 0.0
    most = np.exp(-unit * units) * (1 + _ROUNDING)
    return _Lengths(
        Arcs(packed.ties.starts, packed.ties.starts[1:], packed.ties.neighbors, rounded), np.c_[least, most]
    )


def _search(lengths: _Lengths, batches: list[Ints], stop: Bytes) -> Iterator[tuple[Bytes, Floats]]:
    """For each batch of sources until it is stopped, the rows and the influence that their lengths stand for."""
    rows = new_rows(len(lengths.arcs.exits), np.uint8)
    for sources in batches:
        if stop[0]:
            return
        rows.fill(_FAR)
        waiting = np.zeros(len(rows), np.uint8)
        rows[sources, np.arange(len(sources))], waiting[sources] = 0, 1
        finished = empty_the_queue(lengths.arcs, rows, waiting, stop)
        # A search that gave up has met real paths, but there may be shorter ones.
        yield rows, lengths.influence if finished else np.c_[lengths.influence[:, 0], np.ones(_FAR + 1)]


@kernel
def _add_lanes(rows: Bytes, values: Floats, influence: Floats, sums: Floats) -> None:
    """Add each user's influence on a batch of target users to their two bounds."""
    for user in range(len(rows)):
        low = high = 0.0
        for lane in range(len(values)):
            low += values[lane] * influence[rows[user, lane], 0]
            high += values[lane] * influence[rows[user, lane], 1]
        sums[0, user] += low
        sums[1, user] += high


@kernel
def _sums_by_lane(rows: Bytes, target: Target, influence: Floats) -> Floats:
    """Each source's two bounds."""
    sums = np.zeros((BYTE_LANES, 2))
    for i in range(len(target.users)):
        for lane in range(BYTE_LANES):
            length = rows[target.users[i], lane]
            sums[lane, 0] += target.values[i] * influence[length, 0]
            sums[lane, 1] += target.values[i] * influence[length, 1]
    return sums
