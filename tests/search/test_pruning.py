"""Each bound and pruning rule of the search, on its own against enumeration."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from helpers import index_of
from oracle import World, hub_world, keeps_budget, random_world

from rics_neo4j import Query
from rics_neo4j.influence.refine import Weights
from rics_neo4j.influence.target import valued_alike
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.ties import EVERYONE, within
from rics_neo4j.search.bnb.dominance import drop_dominated
from rics_neo4j.search.bnb.dual_bound import Prices, dual_bound
from rics_neo4j.search.bnb.node import OPEN, choose, drop
from rics_neo4j.search.bnb.peeling import peel_node
from rics_neo4j.search.bnb.root import enter
from rics_neo4j.search.bnb.stack import new_search
from rics_neo4j.search.centers import ball_bounds
from rics_neo4j.search.cohesion import Rules, peel, rules_of
from rics_neo4j.search.subgraph import build_subgraph
from rics_neo4j.search.terms import Terms
from rics_neo4j.util.clock import Clock


# Python cannot call a kernel's steps.
@kernel
def set_up_node(subgraph, rules, search, root, by_center, taken, ruled_out, with_dominance):
    enter(subgraph, rules, search, root, by_center)
    if search.node.status[taken] == OPEN:
        choose(search.node, taken)
    if search.node.status[ruled_out] == OPEN:
        drop(search.node, ruled_out)
        if with_dominance:
            drop_dominated(subgraph, search.node, ruled_out)


@kernel
def bound_of_node(subgraph, rules, search, prices, cutoff):
    return dual_bound(subgraph, rules, search.node, search.workspace, prices, cutoff)


def users_left(search):
    """Who is chosen or still open."""
    return set(np.flatnonzero(search.node.status).tolist())


class Instance:
    """A small network with given weights, and all of its communities. Users go by rank."""

    def __init__(self, world, weights, query):
        packed = index_of(world.as_networkx()).packed
        users = np.arange(len(packed), dtype=np.int32)
        known = Weights(packed, valued_alike(users[:0]), Clock())
        known.fix(np.array([weights[user] for user in packed.texts("id")]))
        costs = np.array([query.costs[user] if query.costs else 0.0 for user in packed.texts("id")])
        terms = Terms(costs, query.budget or 0.0, users[:0])
        self.rules = rules_of(query, len(packed), terms.budget)
        self.subgraph = Clock().run(build_subgraph, packed.ties, EVERYONE, known, terms, users, self.rules)
        self.rank = {packed.id_of(user): rank for rank, user in enumerate(self.subgraph.users)}
        sets = (set(users) for size in range(2, query.size + 1) for users in itertools.combinations(self.rank, size))
        self.communities = [
            ({self.rank[user] for user in members}, {self.rank[user] for user in centers})
            for members in sets
            if keeps_budget(members, query) and (centers := world.centers(members, query))
        ]

    def score(self, members):
        return self.subgraph.upper[list(members)].sum()

    def under(self, root, by_center):
        return [s for s, centers in self.communities if (root in centers if by_center else root == min(s))]

    def node(self, root, by_center, taken, ruled_out, with_dominance=False):
        search = new_search(self.subgraph, self.rules)
        set_up_node(self.subgraph, self.rules, search, root, by_center, taken, ruled_out, with_dominance)
        return search

    def bound(self, search, prices, cutoff):
        return bound_of_node(self.subgraph, self.rules, search, prices, cutoff)


def random_instance(seed):
    draw, world = random.Random(seed), (hub_world if seed % 3 else random_world)(seed, users=12)
    weight = draw.choice(
        [lambda: draw.random() ** 4, lambda: draw.choice([0.0, 0.1, 1.0]), lambda: 1e-30 * draw.random()]
    )
    structure = draw.choice(["truss", "truss", "core"])
    shape = {"k": draw.randint(2, 4), "radius": draw.randint(1, 3), "size": draw.randint(5, 7)}
    terms = {"costs": {user: draw.choice([0.0, 0.5, 1.0, 2.25]) for user in world.keywords}, "budget": 4}
    query = Query(target=["-"], structure=structure, **shape, **terms if seed % 2 else {})
    return Instance(world, {user: weight() for user in world.keywords}, query), draw


@pytest.mark.parametrize("seed", range(90))
def test_the_dual_bound_holds_at_any_price_and_drops_nobody_who_is_needed(seed):
    instance, draw = random_instance(seed)
    for _ in range(100):
        root, taken, ruled_out = draw.sample(range(12), 3)
        by_center = draw.random() < 0.6
        completions = [s for s in instance.under(root, by_center) if taken in s and ruled_out not in s]
        best = max(map(instance.score, completions), default=0.0)
        price = draw.choice([0.0, *instance.subgraph.upper, draw.random() * instance.subgraph.upper[0]])
        cutoff = best * draw.choice([0, 0.8, 0.999])
        search, share = instance.node(root, by_center, taken, ruled_out), draw.choice([0.0, 1.0, draw.random()])
        bound = instance.bound(search, Prices(price * share, price * (1 - share)), cutoff)
        left, needed = users_left(search), set(np.flatnonzero(search.workspace.needed).tolist())
        assert bound >= best * (1 - 1e-12)
        assert all(
            needed <= members <= left for members in completions if instance.score(members) > cutoff * (1 + 1e-12)
        )


def test_a_dominated_user_is_in_no_community_better_than_all_with_the_dominating_one():
    dropped = 0
    for seed in range(40):
        instance, _ = random_instance(seed)
        for (root, user), by_center in itertools.product(itertools.permutations(range(12), 2), (True, False)):
            if by_center or root < user:
                communities = instance.under(root, by_center)
                left = users_left(instance.node(root, by_center, root, user, with_dominance=True))
                lost = [members for members in communities if user not in members and not members <= left]
                with_user = max((instance.score(members) for members in communities if user in members), default=0.0)
                assert all(instance.score(members) <= with_user * (1 + 1e-12) for members in lost)
                dropped += bool(lost)
    assert dropped > 100


def by_hand(ties, heavy, **query):
    """Users are letters. The heavy ones weigh 1, and the others nothing."""
    users = sorted(set(ties) - {" "})
    world = World(
        {user: [] for user in users},
        [(u, v, 0.5) for clique in ties.split() for u, v in itertools.combinations(clique, 2)],
    )
    return Instance(world, {user: float(user in heavy) for user in users}, Query(target=["-"], **query))


def bound_around(instance, center, price):
    root = instance.rank[center]
    return instance.bound(instance.node(root, True, root, root), Prices(price, 0.0), 0.0)


def test_a_heavy_user_pays_for_the_places_of_their_support():
    """Five heavy users are within reach of c, but each takes three places."""
    instance = by_hand("cAab cBde cCfg cDhi cEjk", "ABCDE", k=4, size=4)
    assert bound_around(instance, "c", 1 / 3) == pytest.approx(1)


def test_a_helper_who_needs_company_is_not_had_alone():
    """With B at hand, A is two neighbors short. But the cheap x, y and z are not tied to B, so it takes all three."""
    instance = by_hand("ABpq Axyz", "AB", k=4, size=4)
    instance.subgraph.upper[[instance.rank[user] for user in "xyz"]] = 0.4
    assert bound_around(instance, "A", 0.5) == pytest.approx(2.2)


@pytest.mark.parametrize(
    ("ties", "heavy", "k", "radius"), [("cxyz cbAB ABCD", "xyzABCD", 4, 2), ("cxy cab bAB ABCD", "xyABCD", 3, 3)]
)
def test_a_far_user_pays_for_a_supported_path(ties, heavy, k, radius):
    """The heavy users fill all places and hold each other in. But their path to c needs b, who weighs nothing."""
    instance = by_hand(ties, heavy, k=k, radius=radius, size=len(heavy) + 1)
    assert bound_around(instance, "c", 0.5) <= len(heavy) - 0.49


def test_one_bound_beside_a_hub_takes_no_quadratic_work():
    """Each of the rim's users looks for a path to the root through all of the hub's neighbors."""
    packed, users = index_of(nx.wheel_graph(6000), max_radius=1).packed, np.arange(6000, dtype=np.int32)
    known, rules = Weights(packed, valued_alike(users[:0]), Clock()), Rules(2, 1, 4, 100)
    known.fix(np.ones(6000))
    subgraph = Clock().run(
        build_subgraph, packed.ties, EVERYONE, known, Terms(np.zeros(6000), 0.0, users[:0]), users, rules
    )
    search, root = new_search(subgraph, rules), int(np.argmin(np.diff(subgraph.ties.starts)))
    set_up_node(subgraph, rules, search, root, True, root, root, False)
    assert bound_of_node(subgraph, rules, search, Prices(0.0, 0.0), 0.0) >= 100
    assert search.node.count.work < 6000**2 / 5


def test_peeling_a_node_drops_exactly_those_in_no_community_of_any_size():
    dropped = 0
    for seed in range(30):
        draw, world = random.Random(seed), hub_world(seed, users=10)
        query = Query(target=["-"], k=draw.randint(3, 4), radius=draw.randint(1, 2), size=10)
        instance = Instance(world, dict.fromkeys(world.keywords, 1.0), query)
        for root, ruled_out in itertools.permutations(range(10), 2):
            search = instance.node(root, True, root, ruled_out)
            before = np.count_nonzero(search.node.status)
            feasible = Clock().run(
                peel_node, instance.subgraph, instance.rules, search.node, search.workspace, search.slot
            )
            used = set().union(*(members for members in instance.under(root, True) if ruled_out not in members))
            assert (users_left(search) if feasible else set()) == used
            dropped += feasible and len(used) < before
    assert dropped > 50


@pytest.mark.parametrize("seed", range(20))
def test_a_ball_bound_is_the_sum_of_the_heaviest_in_the_ball(seed):
    packed = index_of(nx.gnm_random_graph(60, 100, seed)).packed
    weights = np.random.default_rng(seed).random(60)
    rules, rest = Rules(1, 0, 1 + seed % 3, 2 + seed % 5), 0.4
    heavy = np.argsort(-weights)[: (weights > rest).sum()].astype(np.int32)
    bounds = dict(zip(*Clock().run(ball_bounds, packed.ties, EVERYONE, heavy, weights, rest, rules), strict=True))
    for center in range(60):
        ball = within(packed.ties, EVERYONE, np.array([center], np.int32), rules.radius)[0]
        best = sorted([*weights[ball], *[rest] * rules.size])[-rules.size :]
        assert bounds.get(center, rest * rules.size) == pytest.approx(sum(best))


@pytest.mark.parametrize("seed", range(10))
def test_peeling_leaves_exactly_the_truss_or_core(seed):
    graph = nx.powerlaw_cluster_graph(150, 4, 0.5, seed)
    graph.add_edges_from(nx.gnm_random_graph(40, 250, seed).edges)
    packed = index_of(graph).packed
    ids = [int(user) for user in packed.texts("id")]
    for k in range(2, 9):
        for rules, expected in (
            (Rules(k - 1, k - 2, 1, 1), nx.k_truss(graph, k)),
            (Rules(k, 0, 1, 1), nx.k_core(graph, k)),
        ):
            starts, neighbors = Clock().run(peel, packed.ties, rules)
            left = {(ids[u], ids[v]) for u in range(len(ids)) for v in neighbors[starts[u] : starts[u + 1]]}
            assert left == set(expected.to_directed().edges)
