"""The choice that someone would make without a search, to hold an answer against."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.search.knapsack import first_that_fit
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.terms import budget_left


def first_by(packed: Packed, roles: Roles, merits: NDArray[Any], count: int) -> Ints:
    """The required members, then the candidates with the highest merits whom the budget allows: `count` at most."""
    terms, free = roles.terms, roles.candidates.copy()
    free[terms.required] = False
    users = packed.columns["by_id"][free[packed.columns["by_id"]]]
    ranked = users[np.argsort(-merits[users], kind="stable")]
    chosen = first_that_fit(ranked, terms.costs, count - len(terms.required), budget_left(terms))
    return np.array([*terms.required.tolist(), *chosen], np.int32)
