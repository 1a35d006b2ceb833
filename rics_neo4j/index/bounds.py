"""The stored bounds that follow from the ties and their probabilities alone."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index.boundary import boundary_bounds
from rics_neo4j.index.cohesion import core_numbers, truss_numbers
from rics_neo4j.kernels.arrays import Floats, over_lists
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.progress import task

HEADROOM = 1.25
"""A boundary bound is stored this much higher. A new tie raises that of many users, but seldom by more."""


def tightest_bounds(ties: Ties, outward: Floats, strongest: Floats, max_radius: int) -> dict[str, NDArray[Any]]:
    """Compute the users' and the ties' bounds without headroom, by column."""
    clock = Clock()
    tie_support, tie_trussness = truss_numbers(ties, clock)
    with task("Computing bounds"):
        return {
            "tie_trussness": tie_trussness,
            "user_trussness": over_lists(np.maximum, ties.starts, tie_trussness),
            "user_support": over_lists(np.maximum, ties.starts, tie_support),
            "user_coreness": core_numbers(ties, np.diff(ties.starts).astype(np.int32)),
            "user_boundary": boundary_bounds(ties, outward, strongest, max_radius, clock).ravel(),
        }
