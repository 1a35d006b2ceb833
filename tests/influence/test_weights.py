"""Each route to the weights against Floyd-Warshall, and what it saves in counted work."""

import random

import networkx as nx
import numpy as np
import pytest
from helpers import hub_network, index_of, scattered
from oracle import hub_world, random_world

from rics_neo4j.influence import exact, refine
from rics_neo4j.influence.bidirectional import bidirectional_influences
from rics_neo4j.influence.exact import exact_weights, influences
from rics_neo4j.influence.refine import Weights
from rics_neo4j.influence.region_weights import weigh_region
from rics_neo4j.influence.target import Target, valued_alike, values_by_batch
from rics_neo4j.influence.truncated import weigh_direct_arcs, weigh_truncated
from rics_neo4j.util.clock import Clock

EVERYONE = np.arange(24, dtype=np.int32)


def case(seed):
    """A packed network of 24, a target, and everyone's true weight."""
    world = (hub_world if seed % 2 else random_world)(seed, users=24)
    packed = index_of(world.as_networkx()).packed
    ids = random.Random(seed).sample(list(world.keywords), [18, 2, 2, 7, 7][seed % 5])
    values = np.random.default_rng(seed).random(len(ids)) ** -2 / 9 if seed % 3 else np.ones(len(ids))
    true = [world.weight(user, ids, dict(zip(ids, values, strict=True))) for user in packed.texts("id")]
    return packed, Target(packed.positions(ids), values), np.array(true)


def target_of(packed, ids):
    return valued_alike(packed.positions(ids))


def assert_holds(bounds, true):
    assert np.all(bounds.lower <= true[bounds.users] * (1 + 1e-12))
    assert np.all(true[bounds.users] <= bounds.upper * (1 + 1e-12))
    assert np.all(np.delete(true, bounds.users) <= bounds.beyond * (1 + 1e-12))


@pytest.mark.parametrize("seed", range(40))
def test_every_region_bounds_the_weights(seed):
    packed, target, true = case(seed)
    for limit in range(1, 25):
        bounds, _, paths = weigh_region(packed, target, limit, Clock())
        assert_holds(bounds, true)
        if paths is not None:
            met = bidirectional_influences(packed, paths, EVERYONE, 100_000) @ values_by_batch(target).ravel()
            assert met == pytest.approx(true, rel=1e-12, abs=0)
    assert bounds.lower == pytest.approx(true, rel=1e-12, abs=0)
    assert influences(packed, EVERYONE, target.users) @ target.values == pytest.approx(true, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(60))
def test_every_floor_bounds_the_weights(seed):
    packed, target, true = case(seed)
    assert_holds(weigh_direct_arcs(packed, target), true)
    for floor in (3.0, 1.0, 0.5, 0.3, 0.1, 0.01, 1e-3, 1e-5, 1e-9, 1e-15):
        for budget in (1, 1e9):  # Without and with the bound on what was missed.
            bounds = weigh_truncated(packed, target, floor, budget, Clock())
            assert_holds(bounds, true)
            assert np.all(bounds.upper - bounds.lower <= floor * sum(target.values) * (1 + 1e-9) + 1e-15 * true)


def test_influence_too_small_to_square_is_still_bounded():
    packed = index_of(nx.DiGraph([("a", "b", {"probability": 1e-200}), ("b", "t", {"probability": 0.5})])).packed
    bounds = weigh_truncated(packed, target_of(packed, ["t"]), 0.1, 1e9, Clock())
    assert bounds.upper[packed.positions(["a"])[0]] >= 0.5e-200


def test_the_sum_of_squares_beats_the_floor_for_each_target_user_missed():
    packed = hub_network(3000)
    target = target_of(packed, scattered(packed, 700))
    plain, tight = (weigh_truncated(packed, target, 0.003, budget, Clock()) for budget in (1, 1e9))
    assert np.median(tight.upper - tight.lower) < np.median(plain.upper - plain.lower) / 4


@pytest.mark.parametrize("seed", range(30))
def test_weights_only_narrow_and_end_exact(seed, tiny_steps):
    packed, target, true = case(seed)
    weights, draw = Weights(packed, target, Clock()), np.random.default_rng(seed)
    while not weights.all_exact:
        lower, upper = weights.lower.copy(), weights.upper.copy()
        weights.tighten(EVERYONE)
        if seed % 3 == 0:
            users = draw.choice(EVERYONE, 2, replace=False)
            weights.settle(users[:1], users[1:])
            assert weights.are_exact(users[:1]).all()
        assert np.all(lower * (1 - 1e-12) <= weights.lower) and np.all(weights.lower <= true * (1 + 1e-12))
        assert np.all(true * (1 - 1e-12) <= weights.upper) and np.all(weights.upper <= upper * (1 + 1e-12))
    assert weights.are_exact(EVERYONE).all()


def test_a_scattered_list_is_weighed_closely_for_a_fraction_of_the_arcs(monkeypatch):
    monkeypatch.setattr(refine, "FIRST_BUDGET", 400_000)
    packed = hub_network(20_000)
    target = target_of(packed, scattered(packed, 1000))
    weights = Weights(packed, target, Clock())
    weights.tighten(EVERYONE)
    assert weights.cost < len(target.users) * len(packed.outward) / 100
    tenth = np.sort(weights.lower)[-10]
    assert np.count_nonzero(weights.upper >= tenth) < 20


def test_a_pass_that_is_cut_short_leaves_no_target_user_favored(monkeypatch):
    packed = hub_network(3000)
    target = target_of(packed, scattered(packed, 700))
    for budget in (10_000, 10**12):  # A truncated pass is next, or a regional one.
        monkeypatch.setattr(refine, "FIRST_BUDGET", budget)
        for polls in (0, 1):
            weights, looks = Weights(packed, target, Clock()), iter(range(10**9))
            with monkeypatch.context() as patch:
                patch.setattr(Clock, "expired", property(lambda _, looks=looks, polls=polls: next(looks) >= polls))
                weights.tighten(EVERYONE)
            counted = weights.lower[target.users] >= 1
            assert counted.all() or not counted.any()
            assert polls or not counted.any()


def test_a_few_users_are_made_exact_without_a_search_of_the_whole_network(monkeypatch):
    packed = hub_network(20_000)
    target = target_of(packed, scattered(packed, 15))
    users = packed.ties.neighbors[packed.ties.starts[500] :][:5].copy()
    true = influences(packed, users, target.users).sum(axis=1)
    monkeypatch.delattr(exact, "_search_forwards")
    assert exact_weights(packed, users, target) == pytest.approx(true, rel=1e-12, abs=0)


def test_users_near_a_region_are_made_exact_within_it(monkeypatch):
    graph = nx.watts_strogatz_graph(20_000, 8, 0.05, seed=1)
    nx.set_edge_attributes(graph, 0.55, "probability")
    packed = index_of(graph).packed
    target = target_of(packed, ["1", "2"])
    weights = Weights(packed, target, Clock())
    weights.tighten(EVERYONE)
    users = np.argsort(-weights.upper * (weights.lower < weights.upper))[:10].astype(np.int32)
    assert not weights.are_exact(users).any()
    monkeypatch.delattr(Weights, "_settle_dearly")
    weights.settle(users, users[:0])
    assert weights.lower[users] == pytest.approx(influences(packed, users, target.users).sum(axis=1), rel=1e-12, abs=0)
    assert weights.covered < len(packed) / 10
