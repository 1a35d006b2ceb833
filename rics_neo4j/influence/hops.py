"""Bounds on the weights from hops alone. This route suits a long list, and probabilities that are high and alike.

If the fewest arcs from u to v are h, then inf(u, v) lies between pmin^h and pmax^h. Hops take one bit for each target
user, so 512 share one breadth-first search.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.bellman_ford import NEGLIGIBLE
from rics_neo4j.influence.bounds import Bounds, summed_in_groups
from rics_neo4j.influence.rows import WORDS, new_rows
from rics_neo4j.influence.sweeps import sweep
from rics_neo4j.influence.target import Target, rounding_of_sums
from rics_neo4j.kernels.arrays import Bytes, Floats, Words
from rics_neo4j.kernels.jit import count_bits, kernel
from rics_neo4j.util.clock import Clock

_BITS = 64
_MAX_HOPS = 32
_TAIL = 0.25
"""A search ends once those whom it has yet to reach could add only this share of the highest weight."""
_VALUE_RATIO, _SMALL_VALUE = 1.1, 0.2
"""Target users share a word if their values are within this ratio, after adding this share of the mean to each."""


class Batch(NamedTuple):
    """Up to 512 target users. Each word of a row counts all its users at one value."""

    words: list[Target]
    least: Floats
    most: Floats


def batches_for(target: Target) -> list[Batch]:
    """Split a target so that the users of each word have nearly the same value."""
    classes = np.floor(np.log(target.values / target.values.mean() + _SMALL_VALUE) / np.log(_VALUE_RATIO))
    order = np.lexsort((target.users, target.values))
    words = [
        Target(target.users[places], target.values[places])
        for alike in np.split(order, 1 + np.flatnonzero(np.diff(classes[order])))
        for places in np.split(alike, range(_BITS, len(alike), _BITS))
    ]
    ends = np.zeros((2, len(words) + WORDS))
    ends[:, : len(words)] = [[word.values[end] for word in words] for end in (0, -1)]
    return [Batch(words[i : i + WORDS], *ends[:, i : i + WORDS].copy()) for i in range(0, len(words), WORDS)]


def weigh_by_hops(packed: Packed, target: Target, clock: Clock) -> Bounds | None:
    """Bounds for everyone, or None if time ran out."""
    lowest = float(packed.outward.min(where=packed.outward > 0, initial=packed.highest_probability))
    sums = summed_in_groups(partial(_add_batches, packed, lowest), batches_for(target), len(packed), clock)
    return None if sums is None else Bounds(np.arange(len(packed), dtype=np.int32), sums[0], sums[1], 0.0)


def _add_batches(packed: Packed, lowest: float, batches: Sequence[Batch], sums: Floats, stop: Bytes) -> None:
    near, nearer = (new_rows(len(packed), np.uint64) for _ in range(2))
    lower, upper = sums
    for words, least, most in batches:
        near[:] = nearer[:] = 0
        risen, found, reached = np.zeros(len(packed), np.uint8), np.zeros(len(packed)), np.zeros(len(packed))
        for word, (users, _) in enumerate(words):
            near[users, word], risen[users] = np.uint64(1) << np.arange(len(users), dtype=np.uint64), 1
        whole = float(most[: len(words)] @ [len(word.users) for word in words])
        low = high = 1.0
        for hops in range(_MAX_HOPS):
            if hops:
                changed, risen = risen, np.zeros(len(packed), np.uint8)
                sweep(packed.ties, packed.outward, 0, len(packed), near, nearer, changed, risen, stop)
            if stop[0]:
                return
            _add_newcomers(near, nearer, risen, least * low * (low >= NEGLIGIBLE), most, high, lower, found, reached)
            low, high = low * lowest, high * packed.highest_probability * risen.any()
            if high * whole <= _TAIL * found.max():
                break
        # Whoever is still missing is at least one hop further away.
        upper += found + high * (np.maximum(whole - reached, 0.0) + rounding_of_sums(np.repeat(most, _BITS)))


@kernel
def _add_newcomers(
    near: Words,
    nearer: Words,
    risen: Bytes,
    least: Floats,
    most: Floats,
    high: float,
    lower: Floats,
    found: Floats,
    reached: Floats,
) -> None:
    """Count the bits that are in `near` and not yet in `nearer`, and then copy them there."""
    for user in range(len(risen)):
        if risen[user]:
            low = value = 0.0
            for word in range(WORDS):
                new = count_bits(near[user, word] ^ nearer[user, word])
                low, value = low + new * least[word], value + new * most[word]
                nearer[user, word] = near[user, word]
            lower[user] += low
            found[user] += high * value
            reached[user] += value
