"""Random numbers for kernels, by SplitMix64 (Steele, Lea and Flood 2014). Each follows from its place in the stream."""

import numpy as np

from rics_neo4j.kernels.jit import inline

_STRIDE = np.uint64(0x9E3779B97F4A7C15)


@inline
def mixed(value: np.uint64) -> np.uint64:
    """A hash of a number."""
    return _scrambled(value + _STRIDE)


@inline
def uniform_at(place: int) -> float:
    """A number in (0, 1]."""
    return float(np.int64(_scrambled(np.uint64(place) * _STRIDE) >> np.uint64(11)) + 1) / 2.0**53


@inline
def _scrambled(bits: np.uint64) -> np.uint64:
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)
