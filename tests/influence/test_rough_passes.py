"""The bounds from hops and from rounded lengths, against SciPy's weights."""

import random

import networkx as nx
import numpy as np
import pytest
from helpers import index_of, solve
from hypothesis import given, settings
from hypothesis import strategies as st
from test_larger_networks import scipy_weights, with_probabilities

from rics_neo4j import Query
from rics_neo4j.influence import lengths, rough
from rics_neo4j.influence.hops import batches_for, weigh_by_hops
from rics_neo4j.influence.lengths import narrow_by_lengths, weigh_by_lengths
from rics_neo4j.influence.refine import Weights
from rics_neo4j.influence.target import Target
from rics_neo4j.util.clock import Clock

CHANCES = st.one_of(
    st.floats(1e-200, 1e-3), st.floats(0.01, 0.99), st.floats(0.999, 1), st.sampled_from([1.0, 1 - 2**-53, 0.5])
)
VALUES = st.one_of(st.just(1.0), st.floats(1e-6, 1e6))


def prepared(graph, values):
    """The packed network, the target, and everyone's true weight by position."""
    packed = index_of(graph, max_radius=1).packed
    target = Target(packed.positions(list(map(str, values))), np.array(list(values.values())))
    return packed, target, scipy_weights(graph, values)[list(map(int, packed.texts("id")))]


def all_bounds(packed, target, span):
    everyone = np.arange(len(packed), dtype=np.int32)
    yield weigh_by_hops(packed, target, Clock())
    yield weigh_by_lengths(packed, target, span, Clock())
    yield narrow_by_lengths(packed, everyone, target, span, Clock())


def assert_between(bounds, true):
    assert np.all(bounds.lower <= true * (1 + 1e-12)) and np.all(true <= bounds.upper * (1 + 1e-12))


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    st.sampled_from([(8, 20), (90, 200), (700, 1500)]),
    st.lists(CHANCES, min_size=1, max_size=3),
    st.lists(VALUES, min_size=1, max_size=4),
    st.floats(0.5, 40),
    st.integers(0, 999),
)
def test_rough_bounds_hold(shape, chances, amounts, span, seed):
    draw = random.Random(seed)
    graph = with_probabilities(nx.gnm_random_graph(*shape, seed, directed=bool(seed % 2)), lambda: draw.choice(chances))
    listed = draw.sample(list(graph), draw.randint(1, len(graph)))
    packed, target, true = prepared(graph, {user: draw.choice(amounts) * draw.uniform(1, 1.3) for user in listed})
    for bounds in all_bounds(packed, target, span):
        assert_between(bounds, true)


def test_rough_bounds_hold_on_paths_too_long_to_follow(monkeypatch):
    """Hops end at 32, and Bellman-Ford may give up."""
    draw = random.Random(0)
    graph = with_probabilities(nx.watts_strogatz_graph(9000, 6, 0), lambda: draw.uniform(0.99, 1))
    packed, target, true = prepared(graph, dict.fromkeys(range(0, 9000, 141), 1.0))
    assert_between(weigh_by_hops(packed, target, Clock()), true)
    assert_between(weigh_by_lengths(packed, target, 2.0, Clock()), true)
    monkeypatch.setattr(lengths, "empty_the_queue", lambda *given: False)
    assert_between(weigh_by_lengths(packed, target, 2.0, Clock()), true)


def test_an_arc_without_a_chance_is_no_hop():
    graph = nx.DiGraph([("a", "t", {"probability": 0.0}), ("b", "t", {"probability": 0.5})])
    packed = index_of(graph).packed
    bounds = weigh_by_hops(packed, Target(packed.positions(["t"]), np.ones(1)), Clock())
    assert bounds.lower[packed.positions(["a", "b"])].tolist() == [0.0, 0.5]


def test_a_word_holds_users_of_nearly_one_value():
    values = np.random.default_rng(0).random(20_000) ** -0.7
    batches = batches_for(Target(np.arange(20_000, dtype=np.int32), values))
    counted = sum(len(word.users) * most for one in batches for word, most in zip(one.words, one.most, strict=False))
    assert values.sum() <= counted < 1.03 * values.sum() and len(batches) < 50


@pytest.fixture(scope="module")
def long_list():
    draw = random.Random(1)
    graph = with_probabilities(nx.powerlaw_cluster_graph(6000, 3, 0.5, seed=1), lambda: draw.uniform(0.5, 0.6))
    values = {user: (1 - draw.random()) ** -0.3 for user in draw.sample(list(graph), 3000)}
    return values, *prepared(graph, values)


@pytest.mark.parametrize("rivals", [64, 5000], ids=["hops first", "lengths alone"])
def test_a_long_list_is_proven_for_a_fraction_of_an_exact_pass(long_list, rivals, monkeypatch):
    values, packed, target, true = long_list
    monkeypatch.setattr(rough, "FIRST_RIVALS", rivals)
    exact = Weights(packed, target, Clock())
    outsiders = np.delete(true, target.users)
    for relaxed in (True, False):
        solution, context = solve(packed, Query(target=list(values), target_values=values, relaxed=relaxed))
        assert solution.proven and not context.weights.all_exact
        assert_between(context.weights, true)
        assert context.weights.cost < exact.settling_cost(len(values)) / (4 if rivals == 64 else 2)
        assert not relaxed or solution.scores == pytest.approx([np.sort(outsiders)[-10:].sum()], rel=1e-9)


def test_a_rough_pass_that_is_cut_short_bounds_nobody_wrongly(long_list):
    _, packed, target, true = long_list
    late, everyone = Clock(deadline=0.0), np.arange(len(packed), dtype=np.int32)
    assert weigh_by_hops(packed, target, late) is None and weigh_by_lengths(packed, target, 4.0, late) is None
    assert_between(narrow_by_lengths(packed, everyone, target, 4.0, late), true)
