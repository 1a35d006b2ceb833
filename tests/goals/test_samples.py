"""The samples' estimates, marginals and ceilings, against enumeration and against CyNetDiff."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest
from cascades import Cascades, coin_world
from cynetdiff.utils import networkx_to_ic_model
from helpers import cascading, index_of
from oracle import World

from rics_neo4j import Query
from rics_neo4j.diffusion.forward import simulate
from rics_neo4j.goals.outcomes import fresh_outcomes
from rics_neo4j.goals.samples import Purpose, Samples
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.util.clock import Clock

GOALS = [{"goal": "reach"}, {"goal": "protect"}, {"goal": "protect", "sources": ["u7", "u8"]}]


def samples_for(packed, query, count):
    roles = assign_roles(packed, query)
    samples = Samples(packed, query, roles, roles.candidates, Purpose.CHOOSING, Clock())
    assert samples.draw(count // 3, np.inf) and samples.draw(count, np.inf)
    return samples, np.flatnonzero(roles.candidates).astype(np.int32)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(6))
def test_estimates_agree_with_enumeration(seed, goal):
    world = coin_world(seed)
    packed, cascades = index_of(world.as_networkx()).packed, Cascades(world)
    query = Query(target=["u0", "u1", "u2"], target_values={"u0": 0, "u1": 2.5}, **goal)
    samples, users = samples_for(packed, query, 100_000)
    for members in itertools.combinations(users.tolist(), 2):
        estimate, true = samples.estimate(members), cascades.worth(query, set(map(packed.id_of, members)))
        assert estimate.mean == pytest.approx(true, abs=4.5 * estimate.error + 1e-6)
    at_stake = 3.5 if query.goal == "reach" else cascades.infected(query, ())
    assert samples.at_stake == pytest.approx(at_stake, rel=0.03)


@pytest.mark.parametrize("scale", [0.2, 1e-4])
@pytest.mark.parametrize("seed", range(3))
def test_reach_is_estimated_as_closely_where_probabilities_are_small(seed, scale):
    world = coin_world(seed)
    edges = [(u, v, p * scale * (p < 1)) for u, v, p in world.edges]
    world, query = (
        World(world.keywords, edges, True),
        Query(target=["u0", "u1", "u2"], target_values={"u1": 3}, goal="reach"),
    )
    samples, users = samples_for(packed := index_of(world.as_networkx()).packed, query, 50_000)
    estimate, true = samples.estimate(users[:4].tolist()), Cascades(world).worth(query, set(packed.ids_of(users[:4])))
    assert estimate.mean == pytest.approx(true, abs=4.5 * estimate.error + 1e-3 * true) and estimate.error < 0.02 * true
    assert samples.at_stake == pytest.approx(5)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(4))
def test_marginals_are_the_differences_of_estimates_and_ceilings_bound_them(seed, goal):
    """The outbreaks here have cycles and many paths, so a wrong dominator shows."""
    draw = random.Random(seed)
    graph = nx.relabel_nodes(nx.gnm_random_graph(40, 150, seed, directed=True), "u{}".format)
    nx.set_edge_attributes(graph, {edge: draw.random() for edge in graph.edges}, "probability")
    packed = index_of(graph).packed
    query = Query(target=["u0", "u1", "u2", "u3"], target_values={"u0": 0.3}, exclude=["u4", "u5"], **goal)
    samples, users = samples_for(packed, query, 600)
    ceilings = samples.ceilings()
    for size in (0, 1, 6, 6, 2, 12):
        members = set(draw.sample(users.tolist(), size))
        estimate, marginals = samples.marginals(list(members), users)
        changes = [abs(samples.estimate(list(members ^ {user})).mean - estimate.mean) for user in users.tolist()]
        assert marginals == pytest.approx(changes, abs=1e-6)
        assert estimate == pytest.approx(samples_for(packed, query, 600)[0].estimate(list(members)))
        assert estimate.mean <= ceilings[list(members)].sum() + 1e-9


def test_jumping_over_a_hubs_arcs_agrees_with_cynetdiff():
    graph = cascading(nx.barabasi_albert_graph(1500, 30, seed=1))
    for place, (_, _, arc) in enumerate(graph.edges(data=True)):
        arc["probability"] = arc["activation_prob"] = arc["probability"] * (0.2, 1)[place % 2]
    packed, seeds = index_of(graph).packed, range(100, 160)
    target = sorted(set(graph) - set(seeds))
    ours = samples_for(packed, Query(target=target, goal="reach"), 200_000)[0].estimate(
        packed.positions(list(map(str, seeds)))
    )
    model, numbers = networkx_to_ic_model(graph, rng=1)
    model.set_seeds([numbers[user] for user in seeds])
    counts = []
    for _ in range(3000):
        model.reset_model()
        model.advance_until_completion()
        counts.append(model.get_num_activated_nodes() - len(seeds))
    assert ours.mean == pytest.approx(np.mean(counts), rel=0.03)


def test_where_samples_are_large_reach_is_simulated_forwards():
    """A few hundred samples would give a margin of several percent."""
    graph = nx.relabel_nodes(nx.random_regular_graph(6, 4000, seed=1), "u{}".format)
    nx.set_edge_attributes(graph, 0.3, "probability")
    packed, query = index_of(graph).packed, Query(target=[f"u{n}" for n in range(20, 2000)], goal="reach")
    roles, members = assign_roles(packed, query), packed.positions([f"u{n}" for n in range(20)])
    (outcome,) = fresh_outcomes(packed, query, roles, [tuple(members.tolist())], 1e6)[0].values()
    simulation = simulate(packed, members, roles, 500, 0)
    assert outcome.margin < 0.003 * outcome.mean and outcome.mean == pytest.approx(simulation.mean, rel=0.01)
