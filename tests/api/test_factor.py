"""A factor on the probabilities gives the answers of a network that has those probabilities."""

import random

import networkx as nx
import pytest
from cascades import Cascades, coin_world
from oracle import World, random_query, random_world

from rics_neo4j import ParameterError, Query
from rics_neo4j.store.index.walk import Walk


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


def test_the_walk_passes_the_winner_where_the_stored_bounds_do_not_hold(graph, monkeypatch):
    """The search asks the walk only about rivals, so here it is asked about the winner too."""
    graph.import_from(nx.ring_of_cliques(20, 4), probability=0.001)
    graph.index(leaf_size=2, fanout=2)
    walks, start = [], Walk.__init__
    monkeypatch.setattr(Walk, "__init__", lambda walk, *given: walks.append((walk, given[2])) or start(walk, *given))
    (best,) = graph.query(target=[2], k=4, size=4, radius=1, min_distance=5, probability_factor=900).communities
    ((walk, packed),) = walks
    assert best.score > 1 and walk.vet(packed.positions([best.center]), best.score).all()
