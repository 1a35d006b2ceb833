"""Check an answer against a network by the definitions, in plain Python. It shares no code with the search."""

import heapq
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set

from rics_neo4j.model.answer import Community, PlainAnswer, Verification
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.network import Network
from rics_neo4j.model.query import Query, barred_sources, is_sampled
from rics_neo4j.util import figures
from rics_neo4j.util.errors import listing
from rics_neo4j.util.progress import task

_NEGLIGIBLE = 1e-308

ArcsByUser = dict[str, dict[str, float]]
"""By user, the probability of the arc to each user tied to them: 0 if the tie only points back."""


def verify(network: Network, answer: PlainAnswer) -> Verification:
    with task("Verifying"):
        faults = tuple(_faults(network, answer))
    return Verification(passed=not faults, faults=faults)


def _faults(network: Network, answer: PlainAnswer) -> Iterator[str]:
    query, arcs = answer.query, _arcs(network, set(answer.query.without), answer.query.probability_factor)
    sets = [frozenset(member.id for member in community.members) for community in answer.communities]
    if gone := sorted(set(answer.target).union(*sets) - arcs.keys()):
        yield f"These users are not in the graph: {listing(gone)}."
        return
    matching = _matching(network, query.keywords) & arcs.keys()
    allowed = matching if query.target_keywords is None else _matching(network, query.target_keywords) & arcs.keys()
    target = set(arcs) if query.everyone else set(query.target) or allowed
    if query.center is not None:
        radius = query.radius if query.target_radius is None else query.target_radius
        target = _within({query.center} & allowed, arcs, allowed, radius)
    if not answer.target and len(target) != answer.target_size:
        yield f"The target has {len(target):,} users, not {answer.target_size:,}."
    elif answer.target and target != set(answer.target):
        yield f"The target differs in {listing(sorted(target ^ set(answer.target)))}."
    too_near = _within(target, arcs, arcs.keys(), query.min_distance - 1) if query.min_distance else set()
    candidates = (matching & set(query.shortlist or matching)) - too_near - set(query.exclude)
    candidates -= set(barred_sources(query))
    values = {user: (query.target_values or {}).get(user, 1.0) for user in target}
    weights = {user: _weight(user, arcs, values) for user in frozenset().union(*sets)}
    for rank, community in enumerate(answer.communities):
        faults = list(_wrong_scores(community, weights))
        broken_rules = list(_broken_rules(community, query, arcs, candidates, weights))
        if answer.valid is False:  # A set that was evaluated, and is said to be no community.
            yield from (f"The set: {fault}." for fault in faults + ["it is a community after all"] * (not broken_rules))
            continue
        faults += broken_rules
        if any(sets[rank] & earlier if query.disjoint else sets[rank] == earlier for earlier in sets[:rank]):
            faults.append("it repeats members of an earlier one")
        earlier_scores = [c.score for c in answer.communities[:rank] if not is_sampled(query)]
        if community.score > min([answer.upper_bound, *earlier_scores]) * (1 + 1e-9):
            faults.append("it scores above an earlier one, or above the upper bound")
        yield from (f"Community {rank + 1}: {fault}." for fault in faults)


def _wrong_scores(community: Community, weights: dict[str, float]) -> Iterator[str]:
    for member in community.members:
        if not math.isclose(member.influence, weights[member.id], rel_tol=1e-9):
            yield f"the influence of {listing([member.id])} is {weights[member.id]:.9g}, not {member.influence:.9g}"
    score = math.fsum(weights[member.id] for member in community.members)
    if not math.isclose(community.score, score, rel_tol=1e-9):
        yield f"its score is {score:.9g}, not {community.score:.9g}"


def _broken_rules(
    community: Community, query: Query, arcs: ArcsByUser, candidates: set[str], weights: dict[str, float]
) -> Iterator[str]:
    members = {member.id for member in community.members}
    if not 0 < len(members) <= query.size:
        yield f"it has {len(members)} members"
    idle = {user for user in members if query.relaxed and not weights[user] and user not in query.include}
    if barred := sorted(members - candidates | idle):
        yield f"{listing(barred)} may not be members"
    if missing := sorted(set(query.include) - members):
        yield f"it lacks {listing(missing)}"
    cost = math.fsum((query.costs or {}).get(user, 1.0) for user in members)
    if query.budget is not None and cost > query.budget * (1 + 1e-11):
        yield f"it costs {figures.exact(cost)}"
    centers = members if community.center is None else [community.center]
    if not query.relaxed and not _is_cohesive(members, centers, query, arcs):
        yield f"it is no {query.k}-{query.structure} within radius {query.radius} of its center"


def _arcs(network: Network, without: set[str], factor: float) -> ArcsByUser:
    arcs: ArcsByUser = {user: {} for user in network.ids if user not in without}
    for u, v, probability in zip(
        network.sources.tolist(), network.targets.tolist(), network.probabilities.tolist(), strict=True
    ):
        source, target, probability = network.ids[u], network.ids[v], min(1.0, factor * probability)
        if source in arcs and target in arcs:
            arcs[source][target] = probability
            arcs[target].setdefault(source, 0.0 if network.directed else probability)
    return arcs


def _matching(network: Network, keywords: Sequence[str]) -> set[str]:
    asked = set(map(fold, keywords))
    return {
        user
        for user, own in zip(network.ids, network.keywords, strict=True)
        if not asked or not asked.isdisjoint(map(fold, own))
    }


def _within(
    start: set[str], ties: Mapping[str, Set[str] | Mapping[str, float]], allowed: Set[str], hops: int
) -> set[str]:
    found, rim = set(start), start
    while rim and hops > 0:
        rim = {other for user in rim for other in ties[user] if other in allowed and other not in found}
        found |= rim
        hops -= 1
    return found


def _is_cohesive(members: set[str], centers: Iterable[str], query: Query, arcs: ArcsByUser) -> bool:
    ties = {user: members & arcs[user].keys() for user in members}
    if query.structure == "core" and any(len(own) < query.k for own in ties.values()):
        return False
    while query.structure == "truss" and (
        weak := [(u, v) for u in ties for v in ties[u] if len(ties[u] & ties[v]) < query.k - 2]
    ):
        for u, v in weak:
            ties[u].remove(v)
    reached = (_within({center}, ties, members, query.radius) for center in centers if center in members)
    return len(members) > 1 and members in reached


def _weight(source: str, arcs: ArcsByUser, target: dict[str, float]) -> float:
    """Dijkstra's algorithm on products, until every target user is settled. `target` has their values."""
    best, heap = {source: 1.0}, [(-1.0, source)]
    settled: list[float] = []
    while heap and len(settled) < len(target):
        negated, user = heapq.heappop(heap)
        if -negated < best[user]:
            continue
        if user in target:
            settled.append(target[user] * best[user])
        for other, probability in arcs[user].items():
            if best[user] * probability > best.get(other, 0.0) and best[user] * probability >= _NEGLIGIBLE:
                best[other] = best[user] * probability
                heapq.heappush(heap, (-best[other], other))
    return math.fsum(settled)
