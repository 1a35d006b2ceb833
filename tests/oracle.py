"""The definitions, taken literally: all paths by Floyd-Warshall, and all subsets by enumeration."""

import itertools
import math
import random
from dataclasses import dataclass

import networkx as nx
import pytest

from rics_neo4j import Query

WORDS = ["jazz", "chess", "golf", "tea", "yoga"]


@dataclass
class World:
    keywords: dict
    edges: list
    directed: bool = False

    def __post_init__(self):
        self.ties = {user: set() for user in self.keywords}
        self.influence = {u: {v: float(u == v) for v in self.keywords} for u in self.keywords}
        for u, v, p in self.edges:
            for a, b in [(u, v), (v, u)] if u != v else []:
                self.ties[a].add(b)
                if (a, b) == (u, v) or not self.directed:
                    self.influence[a][b] = max(self.influence[a][b], p)
        for via, u in itertools.product(self.keywords, repeat=2):
            if first := self.influence[u][via]:
                for v, second in self.influence[via].items():
                    self.influence[u][v] = max(self.influence[u][v], first * second)

    def as_networkx(self):
        graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        graph.add_nodes_from((user, {"keywords": words}) for user, words in self.keywords.items())
        graph.add_weighted_edges_from(self.edges, weight="probability")
        return graph

    def matching(self, keywords):
        return {user for user, own in self.keywords.items() if not keywords or set(own) & set(keywords)}

    def target(self, query):
        if query.center is None:
            return set(self.keywords if query.everyone else query.target)
        allowed = self.matching(query.keywords if query.target_keywords is None else query.target_keywords)
        radius = query.radius if query.target_radius is None else query.target_radius
        return reach({query.center}, {u: self.ties[u] & allowed for u in allowed}, radius)

    def weight(self, user, target, values=None):
        return math.fsum(self.influence[user][v] * (values or {}).get(v, 1) for v in target)

    def candidates(self, query):
        near = reach(self.target(query), self.ties, query.min_distance - 1) if query.min_distance else set()
        allowed = self.matching(query.keywords) & set(query.shortlist or self.keywords)
        return allowed - near - {*query.exclude, *query.sources * (query.goal == "protect")}

    def centers(self, members, query):
        """The members around whom the set is a community."""
        inside = {u: self.ties[u] & members for u in members}
        if query.structure == "core":
            if any(len(own) < query.k for own in inside.values()):
                return set()
        else:
            while weak := [(u, v) for u in members for v in inside[u] if len(inside[u] & inside[v]) < query.k - 2]:
                for u, v in weak:
                    inside[u].discard(v)
        return {u for u in members if len(members) > 1 and reach({u}, inside, query.radius) == members}

    def communities(self, query):
        """Every community with a score above 0, and that score."""
        target = self.target(query)
        weights = {user: self.weight(user, target, query.target_values) for user in sorted(self.candidates(query))}
        users = [user for user in weights if weights[user] > 0 or not query.relaxed or user in query.include]
        subsets = (frozenset(c) for n in range(1, query.size + 1) for c in itertools.combinations(users, n))
        subsets = (s for s in subsets if s.issuperset(query.include) and keeps_budget(s, query))
        scores = {s: math.fsum(map(weights.get, s)) for s in subsets if query.relaxed or self.centers(s, query)}
        return {members: score for members, score in scores.items() if score > 0}

    def check(self, query, found):
        """Assert that `found`, a list of (center, {member: weight}), is a right answer."""
        target, left = self.target(query), self.communities(query)
        for center, weights in found:
            members = frozenset(weights)
            assert members in left, "not a community, or a repeat, or not disjoint"
            assert query.relaxed or center in self.centers(members, query)
            true = {user: self.weight(user, target, query.target_values) for user in members}
            assert weights == pytest.approx(true, rel=1e-9, abs=0)
            assert left[members] == pytest.approx(max(left.values()), rel=1e-9, abs=0)
            left = {
                s: score for s, score in left.items() if (s.isdisjoint(members) if query.disjoint else s != members)
            }
        assert len(found) == query.top or (len(found) < query.top and not left)

    def check_answer(self, answer):
        assert answer.optimal
        assert set(answer.target) == self.target(answer.query)
        self.check(answer.query, [(c.center, {m.id: m.influence for m in c.members}) for c in answer.communities])
        for community in answer.communities:
            assert community.score == pytest.approx(sum(member.influence for member in community.members))
        assert answer.upper_bound == pytest.approx(max((c.score for c in answer.communities), default=0))


def keeps_budget(members, query):
    return query.budget is None or sum((query.costs or {}).get(user, 1) for user in members) <= query.budget + 1e-12


def reach(start, ties, radius):
    for _ in range(radius):
        start = start.union(*(ties[user] for user in start))
    return start


def random_world(seed, users=13):
    """Dense or sparse, directed or not, in one piece or two; with distinct, tied or extreme probabilities."""
    draw = random.Random(seed)
    ids = [f"u{number}" for number in range(users)]
    density, split, band = (
        draw.choice([0.25, 0.4, 0.55, 0.8]),
        draw.choice([0, 0, 0, 4]),
        draw.choice([users, users, 3]),
    )
    probability = draw.choice(
        [draw.random, draw.random, lambda: 0.5, lambda: draw.choice([0.0, 0.5, 1.0]), lambda: draw.random() ** 12]
    )
    directed = draw.random() < 0.5
    edges = [
        (ids[u], ids[v], probability())
        for u, v in itertools.product(range(users), repeat=2)
        if (u < split) == (v < split) and abs(u - v) <= band and draw.random() < density * (0.9 if band == 3 else 0.6)
    ]
    return World({user: draw.sample(WORDS, draw.randint(1, 3)) for user in ids}, edges, directed)


def hub_world(seed, users=16):
    """A few hubs hold the others together. Probabilities are weighted cascade, tiny, or all alike."""
    draw = random.Random(seed)
    graph = nx.gnp_random_graph(users, draw.choice([0.08, 0.15, 0.25]), seed)
    hubs = range(draw.randint(2, 4))
    graph.add_edges_from((hub, user) for hub in hubs for user in range(hub + 1, users) if draw.random() < 0.6)
    probability = draw.choice(
        [lambda v: 1 / graph.degree[v], lambda v: 1 / graph.degree[v], lambda v: 0.1, lambda v: draw.random() * 1e-4]
    )
    one_way = draw.choice([0, 0.3])
    arcs = [(f"u{u}", f"u{v}", probability(v)) for u, v in graph.to_directed().edges if draw.random() >= one_way]
    return World({f"u{user}": draw.sample(WORDS, 3) for user in graph}, arcs, directed=True)


def scattered_query(world, draw):
    structure = draw.choice(["truss", "truss", "truss", "core"])
    return {
        "target": draw.sample(list(world.keywords), draw.randint(3, 5)),
        "structure": structure,
        "k": draw.choice([2, 3, 3, 4, 4, 5]) - (structure == "core"),
        "radius": draw.choice([1, 2, 2, 3]),
        "size": draw.randint(4, 8),
        "top": draw.choice([1, 1, 4]),
        "disjoint": draw.random() < 0.2,
        "relaxed": draw.random() < 0.1,
    }


def random_query(world, draw):
    ids = list(world.keywords)
    center = draw.choice(ids)
    structure = draw.choice(["truss", "truss", "core"])
    query = {
        "keywords": draw.choice([[], [world.keywords[center][0], *draw.sample(WORDS, 2)]]),
        "structure": structure,
        "k": draw.choice([2, 3, 3, 4, 4, 5]) - (structure == "core"),
        "radius": draw.choice([1, 2, 2, 3, 5]),
        "size": draw.randint(1, 9),
        "top": draw.choice([1, 1, 3, 8]),
        "relaxed": draw.random() < 0.2,
        "disjoint": draw.random() < 0.3,
        "exclude": draw.sample(ids, draw.choice([0, 0, 2])),
        "min_distance": draw.choice([1, 1, 1, 2]),
    }
    return query | draw.choice(
        [
            {"center": center},
            {"center": center, "target_radius": 0},
            {"center": center, "target_radius": 1, "target_keywords": world.keywords[center][:1]},
            {"target": draw.sample(ids, draw.randint(1, 3))},
            {"target": ids[:1]},
        ]
    )


def with_terms(world, query, draw):
    """The query with some of values, a budget and required members."""
    plain, more = Query(**query), {}
    target, candidates = sorted(world.target(plain)), sorted(world.candidates(plain))
    if draw.random() < 0.5:
        more["target_values"] = {user: draw.choice([0, 0.1, 7, draw.random()]) for user in target[1:]}
    if draw.random() < 0.8:
        cost = draw.choice([lambda: 2 * draw.random(), lambda: draw.choice([0, 0.1, 0.2, 3]), lambda: 1])
        more["costs"] = {user: cost() for user in candidates[1:]}
        more["budget"] = draw.choice([0, 0.3, 1.3, 3, 3.5, 4, 5, 6.5])
    if draw.random() < 0.4 and not plain.disjoint:
        more["include"] = draw.sample(candidates, min(draw.randint(1, 3), plain.size, len(candidates)))
    return query | more


def _halves(*edges):
    users = {user for edge in edges for user in edge}
    return World({user: ["jazz"] for user in sorted(users)}, [(u, v, 0.5) for u, v in edges])


# The two counterexamples to the paper's influence bound. The target is q and p.
EXAMPLE_A = _halves("qp", "ca", "cb", "ab", "ax", "xp")
EXAMPLE_B = _halves(
    "qp",
    *itertools.combinations(["c", "a1", "a2", "a3", "a4", "a5"], 2),
    *((f"a{i}", f"x{i}") for i in range(1, 6)),
    *((f"x{i}", "p") for i in range(1, 6)),
)
