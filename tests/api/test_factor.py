"""A factor on the probabilities gives the answers of a network that has those probabilities."""

import random

import pytest
from cascades import Cascades, coin_world
from oracle import World, random_query, random_world

from rics_neo4j import ParameterError, Query


def scaled(world, factor):
    return World(world.keywords, [(u, v, min(1.0, factor * p)) for u, v, p in world.edges], world.directed)


@pytest.mark.parametrize("seed", range(3000, 3008))
def test_proofs_hold_under_any_factor(graph, seed, tiny_steps, no_heuristic):
    """The index is built for small probabilities, so its stored bounds are far too low for the larger factors."""
    world, draw = scaled(random_world(seed), 0.2), random.Random(seed)
    graph.import_from(world.as_networkx())
    graph.index(leaf_size=2, fanout=2)
    for factor in (0.3, 2, 5, 40, 1):
        for query in (random_query(world, draw) for _ in range(3)):
            scaled(world, factor).check_answer(graph.query(**query, probability_factor=factor, verify=True))


@pytest.mark.parametrize("goal", ["reach", "protect"])
def test_outcomes_and_simulations_follow_the_factor(graph, goal):
    world = coin_world(1)
    graph.import_from(world.as_networkx())
    graph.index()
    for factor in (0.4, 1.5):
        query = Query(
            target=["u0", "u1", "u2"], goal=goal, relaxed=True, size=1, probability_factor=factor, simulate=20_000
        )
        (best,), cascades = graph.query(query).communities, Cascades(scaled(world, factor))
        members = {member.id for member in best.members}
        assert best.outcome == pytest.approx(cascades.worth(query, members), rel=0.04)
        assert best.simulation.mean == pytest.approx(cascades.reached(query, members), rel=0.04)


@pytest.mark.parametrize("factor", [0, -1, float("inf"), float("nan"), "twice"])
def test_a_factor_is_a_positive_number(factor):
    with pytest.raises(ParameterError, match="probability_factor"):
        Query(target=["a"], probability_factor=factor)
