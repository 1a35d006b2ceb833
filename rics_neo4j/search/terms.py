"""What a query asks of a set apart from its ties: a budget to keep, and members to have."""

from typing import NamedTuple

from rics_neo4j.kernels.arrays import Floats, Ints

ROUNDING = 1 + 1e-12
"""A budget is stretched by this, so that costs of 0.1 and 0.2 fit into 0.3."""


class Terms(NamedTuple):
    """What the members cost, the budget, and who is required. Without a budget, it is 0 and everyone is free."""

    costs: Floats
    """By position."""
    budget: float
    required: Ints
    priced: bool = True
    """False if everyone is known to be free."""


def budget_left(terms: Terms) -> float:
    """What the required members leave."""
    return terms.budget - float(terms.costs[terms.required].sum())
