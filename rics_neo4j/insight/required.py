"""Errors for an `include` that cannot be met. Each names the users and the rule."""

from rics_neo4j.index.packed import MAX_TRUSSNESS, Packed
from rics_neo4j.insight.evaluate import barred_users, naming
from rics_neo4j.model.query import Query
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.solve import Solution
from rics_neo4j.search.terms import budget_left
from rics_neo4j.util import figures
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param


def refuse_barred(packed: Packed, query: Query, roles: Roles) -> None:
    """Refuse required members who are not allowed on their own, or together exceed the budget."""
    required = roles.terms.required
    if not len(required):
        return
    faults = barred_users(packed, query, roles, required.tolist())
    loose = required[packed.cohesion(query.structure)[required] < min(query.k, MAX_TRUSSNESS)]
    if len(loose) and not query.relaxed:
        faults.append(naming(packed, loose.tolist(), f"In no {query.k}-{query.structure} of the network"))
    if query.budget is not None and budget_left(roles.terms) < 0:
        cost = roles.terms.costs[required].sum()
        faults.append(
            naming(
                packed,
                required.tolist(),
                f"Costing {figures.exact(cost)} against a budget of {figures.exact(query.budget)}",
            )
        )
    if faults:
        raise _unmet(" ".join(faults), "loosen that rule")


def refuse_unmet(query: Query, solution: Solution) -> None:
    """Refuse required members whom the search has shown to be in no community."""
    if not query.include or solution.communities or not solution.proven:
        return
    if not query.relaxed:
        budget = "" if query.budget is None else f", and within a budget of {figures.exact(query.budget)},"
        raise _unmet(
            f"No {query.k}-{query.structure} of at most {query.size:,} matching users within radius {query.radius}"
            f"{budget} both holds {listing(query.include)} and influences the target.",
            f"lower {param('k')}, raise {param('radius')} or {param('size')}, or try {param('relaxed', True)}",
        )
    cause = f"Neither {listing(query.include)} nor anyone whom they leave room for has a path into the target."
    raise _unmet(cause, f"raise {param('size')} or {param('budget')}")


def _unmet(cause: str, remedy: str) -> ParameterError:
    return ParameterError(f"{param('include')} cannot be met. {cause} Include fewer, or {remedy}.")
