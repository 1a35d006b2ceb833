"""What all the searches of one query share."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.refine import Weights
from rics_neo4j.kernels.arrays import Bools, Ints
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.terms import Terms
from rics_neo4j.util.clock import Clock

Vet = Callable[[Ints, float], Bools]
"""The index's verdict on some centers: which of them may hold a community that beats this cutoff."""


def pass_everyone(centers: Ints, cutoff: float) -> Bools:
    """Pass every center, for a search that the index's walk was not made for."""
    return np.ones(len(centers), np.bool_)


@dataclass
class Context:
    packed: Packed
    rules: Rules
    terms: Terms
    weights: Weights
    vet: Vet
    clock: Clock
    centers: list[Ints] = field(default_factory=list)
    """Those that the index passed, and the search then took up."""
    nodes: int = 0
    work: float = 0.0
    """Of the heuristics and the exact search, in list items looked at."""
