"""Which of the candidates can be in a community at all, whatever they weigh."""

import numpy as np

from rics_neo4j.index.packed import MAX_TRUSSNESS, Packed
from rics_neo4j.kernels.arrays import Bools
from rics_neo4j.kernels.ties import Filter, only
from rics_neo4j.model.query import Query
from rics_neo4j.search.centers import near_all
from rics_neo4j.search.cohesion import Rules, rules_of
from rics_neo4j.search.incumbents import FoundCommunity
from rics_neo4j.search.knapsack import places_within
from rics_neo4j.search.matching import Roles
from rics_neo4j.search.terms import budget_left


def eligibility(packed: Packed, query: Query, roles: Roles) -> tuple[Rules, Bools]:
    """The rules of a community, and by position who could be in one. Nobody can if a required member cannot."""
    terms, eligible, most = roles.terms, affordable(roles), len(packed)
    if not query.relaxed:  # Support rule: a community's truss or core is also one of the whole network.
        eligible &= packed.cohesion(query.structure) >= min(query.k, MAX_TRUSSNESS)
    if query.budget is not None:
        most = places_within(terms.costs[eligible], query.size, terms.budget)
    rules = rules_of(query, most, terms.budget)
    if not query.relaxed:  # Two members are at most two radii apart.
        eligible = near_all(packed.ties, admitting(packed, query, eligible), terms.required, 2 * rules.radius)
    too_small = rules.size < len(terms.required) or (rules.size <= rules.degree and not query.relaxed)
    if too_small or budget_left(terms) < 0 or not eligible[terms.required].all():
        eligible = np.zeros_like(eligible)
    return rules, eligible


def possible_k(packed: Packed, query: Query, roles: Roles) -> range:
    """The values of k that the size and the candidates' cohesion leave open, rising."""
    least = 2 if query.structure == "truss" else 1
    cohesion = int(packed.cohesion(query.structure)[roles.candidates].max(initial=0))
    return range(least, 1 + min(query.size + least - 2, max(cohesion, query.k * (cohesion == MAX_TRUSSNESS))))


def affordable(roles: Roles) -> Bools:
    """The candidates who fit into the budget beside the required members, and those themselves."""
    terms = roles.terms
    if not terms.priced:
        return roles.candidates.copy()
    fitting = terms.costs <= budget_left(terms)
    fitting[terms.required] = True
    return roles.candidates & fitting


def admitting(packed: Packed, query: Query, eligible: Bools) -> Filter:
    """A filter for these users, and those of their ties that the query's kind of community could use."""
    if query.structure == "core":
        return only(eligible)
    return Filter(eligible, packed.columns["tie_trussness"], min(query.k, MAX_TRUSSNESS))


def excluding(eligible: Bools, communities: list[FoundCommunity]) -> Bools:
    """Those who are left once these communities are taken."""
    left = eligible.copy()
    left[[member for community in communities for member in community.members]] = False
    return left


def all_eligible(eligible: Bools, communities: list[FoundCommunity]) -> list[FoundCommunity]:
    """The communities whose members are all eligible."""
    return [community for community in communities if eligible[list(community.members)].all()]
