"""Cascades and outbreaks, against enumeration and against CyNetDiff."""

import itertools
import math
import random
import statistics
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from cynetdiff.utils import networkx_to_ic_model
from helpers import index_of

from rics_neo4j import Query
from rics_neo4j.diffusion import forward
from rics_neo4j.insight.labels import Labels
from rics_neo4j.insight.shield import Shielding
from rics_neo4j.search.matching import assign_roles

RUNS = 100_000
ERROR = 0.007
"""Over four standard errors of a share of so many runs."""


def positions(packed, users):
    return packed.positions(list(map(str, users)))


def simulate(graph, members, target, runs, seed=0, **settings):
    packed = index_of(graph, **settings).packed
    return forward.simulate(packed, positions(packed, members), assign_roles(packed, Query(target=target)), runs, seed)


def shield(graph, members, target, runs, settings=None, **query):
    packed = index_of(graph, **settings or {}).packed
    query = Query(target=target, shield=runs, **query)
    return Shielding(Labels(packed), query, assign_roles(packed, query)).shield(positions(packed, members))


def exact_outcomes(graph, starts, target, immune=()):
    """The probability of each set of target users, over every choice of live arcs and of one of the `starts`."""
    arcs, outcomes = [arc for arc in graph.edges(data="probability") if arc[2]], Counter()
    for live in itertools.product(*([True] if p == 1 else [False, True] for _, _, p in arcs)):
        odds = math.prod(p if on else 1 - p for (_, _, p), on in zip(arcs, live, strict=True))
        open_arcs = [(u, v) for (u, v, _), on in zip(arcs, live, strict=True) if on and v not in immune]
        for start in starts:
            active = set(start) - set(immune)
            while more := {v for u, v in open_arcs if u in active} - active:
                active |= more
            outcomes[frozenset(active & set(target))] += odds / len(starts)
    return outcomes


def mean_of(outcomes):
    return sum(len(users) * p for users, p in outcomes.items())


def assert_agrees(simulation, outcomes, target):
    assert simulation.mean == pytest.approx(mean_of(outcomes), abs=len(target) * ERROR)
    chances = {str(user): sum(p for users, p in outcomes.items() if user in users) for user in target}
    assert simulation.chances == pytest.approx(chances, abs=ERROR)
    assert list(simulation.chances.values()) == sorted(simulation.chances.values(), reverse=True)
    for count, share in ((simulation.p5, 0.05), (simulation.p95, 0.95)):
        assert sum(p for users, p in outcomes.items() if len(users) < count) < share + ERROR
        assert sum(p for users, p in outcomes.items() if len(users) <= count) > share - ERROR


def tiny(seed):
    graph, draw = nx.gnm_random_graph(6, 12, seed, directed=True), random.Random(seed)
    nx.set_edge_attributes(
        graph, {arc: draw.choice([0, 1, *(draw.random() for _ in range(6))]) for arc in graph.edges}, "probability"
    )
    return graph


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("members", [[0, 1], [3]], ids=["outside", "inside"])
def test_the_simulation_agrees_with_enumeration(seed, members):
    estimate = simulate(tiny(seed), members, [3, 4, 5], RUNS)
    assert estimate.high - estimate.low < 0.02
    assert_agrees(estimate, exact_outcomes(tiny(seed), [members], [3, 4, 5]), [3, 4, 5])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("sources", [[], [0, 2]], ids=["random", "given"])
def test_a_shield_agrees_with_enumeration(seed, sources):
    graph, target, members = tiny(seed), [4, 5], [0, 1]
    found = shield(graph, members, target, RUNS, sources=sources)

    def connection(user):
        arcs = nx.get_edge_attributes(graph.to_directed(), "probability").items()
        return [sum(p for (u, v), p in arcs if u == user and v in among) for among in (target, graph)]

    by_ties = sorted(set(range(4)) - set(sources), key=connection, reverse=True)
    assert found.best_connected == tuple(map(str, by_ties[:2]))
    starts = [sources] if sources else [[user] for user in range(4)]
    for simulation, immune in (
        (found.nobody_immune, []),
        (found.community_immune, set(members) - set(sources)),
        (found.best_connected_immune, by_ties[:2]),
    ):
        assert_agrees(simulation, exact_outcomes(graph, starts, target, immune), target)


def test_every_case_of_a_shield_meets_the_same_draws():
    """Users 1 and 2 lead nowhere, so their immunity can change no run."""
    graph = nx.DiGraph([(0, 1), (0, 2), (1, 2), (0, 3), (3, 4)])
    nx.set_edge_attributes(graph, 0.5, "probability")
    found = shield(graph, [1, 2], [3, 4], 300, sources=[0])
    assert found.nobody_immune == found.community_immune == found.best_connected_immune and found.margin == 0
    found = shield(graph, [1, 2], [3, 4], 300)
    assert found.nobody_immune == found.community_immune != found.best_connected_immune and found.margin > 0
    assert shield(graph, [1, 2], [3, 4], 300, {"leaf_size": 2}) == found


def test_the_interval_covers_the_truth_about_95_times_in_100():
    truth = mean_of(exact_outcomes(tiny(1), [[0]], [3, 4, 5]))
    packed = index_of(tiny(1)).packed
    members, roles = positions(packed, [0]), assign_roles(packed, Query(target=[3, 4, 5]))
    estimates = [forward.simulate(packed, members, roles, 400, seed) for seed in range(600)]
    assert 0.92 < statistics.mean(estimate.low <= truth <= estimate.high for estimate in estimates) < 0.98


def by_cynetdiff(graph, starts, target, immune=()):
    model, numbers = networkx_to_ic_model(nx.DiGraph(graph.subgraph(set(graph) - set(immune))), rng=1)
    counts, wanted = [], {numbers[user] for user in target}
    for start in starts:
        model.set_seeds([numbers[user] for user in start if user not in immune])
        model.reset_model()
        model.advance_until_completion()
        counts.append(len(wanted.intersection(model.get_activated_nodes())))
    return counts


def test_simulations_and_shields_agree_with_cynetdiff():
    graph, draw, runs = nx.powerlaw_cluster_graph(300, 3, 0.5, 1).to_directed(), random.Random(1), 10_000
    for _, _, data in graph.edges(data=True):
        data["probability"] = data["activation_prob"] = 0.3 * draw.random()
    members, target = range(10, 15), range(100, 200)
    outbreaks = [[draw.choice([*range(100), *range(200, 300)])] for _ in range(runs)]
    found = shield(graph, members, target, runs)
    assert found.nobody_immune.mean > found.community_immune.mean > found.best_connected_immune.mean > 0
    for ours, counts in (
        (simulate(graph, members, target, runs), by_cynetdiff(graph, [members] * runs, target)),
        (found.nobody_immune, by_cynetdiff(graph, outbreaks, target)),
        (found.community_immune, by_cynetdiff(graph, outbreaks, target, members)),
        (found.best_connected_immune, by_cynetdiff(graph, outbreaks, target, set(map(int, found.best_connected)))),
    ):
        assert ours.mean == pytest.approx(
            statistics.mean(counts), abs=4 * statistics.stdev(counts) * math.sqrt(2 / runs)
        )
        assert (ours.p5, ours.p95) == pytest.approx(np.quantile(counts, [0.05, 0.95]), abs=2)


def test_the_joint_reach_is_that_of_all_members_at_once(graph):
    network = nx.DiGraph([(0, 3), (1, 3), (2, 3), (2, 4), (3, 5), (1, 5)])
    nx.set_edge_attributes(network, 0.6, "probability")
    graph.import_from(network)
    graph.index()
    answer = graph.query(target=[3, 4, 5], relaxed=True, size=1, top=3, disjoint=True, simulate=RUNS)
    assert_agrees(answer.joint, exact_outcomes(network, [[0, 1, 2]], [3, 4, 5]), [3, 4, 5])
    assert answer.joint.mean < sum(community.simulation.mean for community in answer.communities) - 1


def test_a_simulation_depends_on_its_seed_alone(monkeypatch):
    graph = nx.les_miserables_graph()
    nx.set_edge_attributes(graph, 0.2, "probability")
    question = (graph, ["Valjean"], ["Javert", "Cosette", "Napoleon"], 500)
    first = simulate(*question)
    monkeypatch.setattr(forward, "THREADS", 5)
    assert simulate(*question, leaf_size=4) == first != simulate(*question, seed=1)
