"""The knapsack against enumeration, and against HiGHS where there are too many sets for that."""

import itertools

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from rics_neo4j.search import knapsack as module
from rics_neo4j.search.knapsack import Knapsack, best_sets, good_set, upper_bound
from rics_neo4j.util.clock import Clock


def random_knapsack(seed, items, places):
    draw = np.random.default_rng(seed)
    costs = [draw.random(items) * 3, draw.integers(0, 4, items) * 1.0, np.ones(items)][seed % 3]
    weights = [draw.random(items), costs + draw.random(items) / 9, draw.integers(0, 3, items) * 1.0][seed // 3 % 3]
    return Knapsack(weights, costs, int(draw.integers(0, places)), float(draw.random() * places))


def fits(knapsack, items):
    return len(items) <= knapsack.places and knapsack.costs[list(items)].sum() <= knapsack.budget


def all_weights(knapsack):
    items = np.flatnonzero(knapsack.weights).tolist()
    sets = (own for size in range(knapsack.places + 1) for own in itertools.combinations(items, size))
    return sorted((knapsack.weights[list(own)].sum() for own in sets if fits(knapsack, own)), reverse=True)


@pytest.mark.parametrize("first_width", [0, 64])
@pytest.mark.parametrize("seed", range(45))
def test_the_best_sets_equal_enumeration(seed, first_width, monkeypatch):
    monkeypatch.setattr(module, "FIRST_WIDTH", first_width)
    knapsack = random_knapsack(seed, 13, 7)
    weights = all_weights(knapsack)
    assert upper_bound(knapsack) >= weights[0] * (1 - 1e-12) and fits(knapsack, good_set(knapsack))
    for top in (1, 2, 9):
        sets, missed, contenders = best_sets(knapsack, top, Clock())
        assert not missed and len(set(map(frozenset, sets))) == len(sets) and all(fits(knapsack, own) for own in sets)
        assert [knapsack.weights[own].sum() for own in sets] == pytest.approx(weights[:top], rel=1e-9)
        assert set().union(*sets) <= set(contenders)


@pytest.mark.parametrize("seed", range(9))
def test_hundreds_of_items_against_highs(seed):
    knapsack = random_knapsack(seed, 300, 60)
    limits = LinearConstraint([knapsack.costs, np.ones(300)], ub=[knapsack.budget, knapsack.places])
    theirs = milp(-knapsack.weights, constraints=limits, integrality=1, bounds=(0, 1), options={"mip_rel_gap": 1e-7})
    (ours,), missed, _ = best_sets(knapsack, 1, Clock())
    assert not missed and knapsack.weights[ours].sum() == pytest.approx(-theirs.fun, rel=1e-6)


def test_a_search_that_is_cut_short_bounds_what_it_missed(monkeypatch):
    monkeypatch.setattr(module, "FIRST_WIDTH", 0)
    short = 0
    for seed in range(45):
        knapsack = random_knapsack(seed, 13, 7)
        (found,), missed, _ = best_sets(knapsack, 1, Clock(deadline=0))
        best, own = all_weights(knapsack)[0], knapsack.weights[found].sum()
        assert max(own, missed) >= best * (1 - 1e-9)
        short += own < best * (1 - 1e-9)
    assert short
