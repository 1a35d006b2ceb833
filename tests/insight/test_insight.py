"""Explanations, verification and simulation."""

import dataclasses
import itertools
import math
import random
import statistics

import networkx as nx
import numpy as np
import pytest
from cynetdiff.utils import networkx_to_ic_model
from helpers import index_of
from oracle import EXAMPLE_B, World, random_query, random_world

from rics_neo4j.files.read import read_network
from rics_neo4j.insight import cascade
from rics_neo4j.insight.verify import verify


@pytest.mark.parametrize("seed", range(3000, 3010))
def test_explanations_follow_the_definitions_and_answers_verify(graph, seed):
    world, draw = random_world(seed), random.Random(seed)
    graph.import_from(world.as_networkx())
    graph.index()
    for _ in range(6):
        answer = graph.query(**random_query(world, draw), explain=True, verify=True)
        assert answer.verification.faults == ()
        for community in answer.communities:
            members = {member.id for member in community.members}
            assert sum(member.share for member in community.members) == pytest.approx(1)
            assert sorted(sorted((t.source, t.target)) for t in community.ties) == sorted(
                [u, v] for u in members for v in world.ties[u] & members if u < v
            )
            drawn = World(world.keywords, list(map(dataclasses.astuple, community.explanation.arcs)), directed=True)
            for member in community.members:
                best = max(world.influence[member.id][user] for user in answer.target)
                assert (member.path.probability if member.path else 0) == pytest.approx(best, rel=1e-9, abs=0)
                if member.path:
                    assert (member.path.users[0], member.path.users[-1] in answer.target) == (member.id, True)
                    steps = itertools.pairwise(member.path.users)
                    assert math.prod(world.influence[u][v] for u, v in steps) == pytest.approx(best, rel=1e-9, abs=0)
            reach = community.explanation.reach
            assert sorted(user.id for user in reach) == list(answer.target)
            assert [user.influence for user in reach] == sorted((user.influence for user in reach), reverse=True)
            for user in reach:
                each = [world.influence[member][user.id] for member in members]
                assert (user.influence, user.strongest) == pytest.approx((sum(each), max(each)), rel=1e-9, abs=0)
                assert max(drawn.influence[member][user.id] for member in members) == pytest.approx(
                    max(each), rel=1e-9, abs=0
                )


def test_verification_notices_each_kind_of_fault(graph):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index()
    answer = graph.query(center="q", keywords=["jazz"], radius=1, k=6)
    (best,) = answer.communities

    def faults(answer=answer, keywords=EXAMPLE_B.keywords, edges=EXAMPLE_B.edges, **query):
        network = read_network(World(keywords, edges).as_networkx(), None, {})[0]
        return " ".join(
            verify(network, dataclasses.replace(answer, query=dataclasses.replace(answer.query, **query))).faults
        )

    assert faults() == ""
    assert "no 6-truss" in faults(edges=[edge for edge in EXAMPLE_B.edges if edge[:2] != ("a1", "a2")])
    assert "no 6-core" in faults(structure="core")
    assert "the influence of 'a1' is" in faults(edges=[*EXAMPLE_B.edges, ("a1", "x1", 0.6)])
    assert "'c' may not be members" in faults(keywords=EXAMPLE_B.keywords | {"c": ["golf"]})
    assert "'c' may not be members" in faults(exclude=["c"])
    assert "'a1'" in faults(min_distance=3)
    assert "target differs in 'x1'" in faults(edges=[*EXAMPLE_B.edges, ("q", "x1", 0.0)])
    assert "it has 6 members" in faults(size=5)
    assert "not in the graph" in faults(keywords={"q": [], "p": []}, edges=[])
    assert "repeats" in faults(dataclasses.replace(answer, communities=(best, best)))
    assert "its score is" in faults(dataclasses.replace(answer, communities=(dataclasses.replace(best, score=2),)))
    assert "upper bound" in faults(dataclasses.replace(answer, upper_bound=1))


def test_verify_fails_the_command_once_the_graph_has_changed(graph, cypher, rics):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index()
    words = ("query", "--graph", graph.name, "--center", "q", "--radius", 1, "--verify")
    assert "Verified against the live graph" in rics(*words).stdout
    cypher("MATCH (:RicsUser)-[r:TIED_TO]->() SET r.probability = 0.4")
    assert "run `rics index`" in rics(*words, code=1).stderr
    rics("batch", "-", "--graph", graph.name, stdin='{"center": "q", "radius": 1, "verify": true}', code=1)


def simulate(graph, members, target, runs, seed=0, **settings):
    packed = index_of(graph, **settings).packed
    members, target = (np.array(packed.find_all(list(map(str, users))), np.int32) for users in (members, target))
    return cascade.simulate(packed, members, target, runs, seed)


def exact_spread(graph, members, target):
    """The expectation over every choice of which arcs are live."""
    arcs, total = list(graph.edges(data="probability")), 0.0
    for live in itertools.product([False, True], repeat=len(arcs)):
        active = set(members)
        for _ in graph:
            active |= {v for (u, v, _), on in zip(arcs, live, strict=True) if on and u in active}
        total += len(active & set(target)) * math.prod(
            p if on else 1 - p for (_, _, p), on in zip(arcs, live, strict=True)
        )
    return total


def tiny(seed):
    graph, draw = nx.gnm_random_graph(6, 12, seed, directed=True), random.Random(seed)
    nx.set_edge_attributes(
        graph, {arc: draw.choice([0, 1, *(draw.random() for _ in range(6))]) for arc in graph.edges}, "probability"
    )
    return graph


@pytest.mark.parametrize("seed", range(8))
def test_the_simulation_agrees_with_enumeration(seed):
    estimate = simulate(tiny(seed), [0, 1], [3, 4, 5], 100_000)
    assert estimate.high - estimate.low < 0.02
    assert estimate.mean == pytest.approx(exact_spread(tiny(seed), [0, 1], [3, 4, 5]), abs=estimate.high - estimate.low)


def test_the_interval_covers_the_truth_about_95_times_in_100():
    truth = exact_spread(tiny(1), [0], [3, 4, 5])
    packed = index_of(tiny(1)).packed
    members, target = (np.array(packed.find_all(users), np.int32) for users in (["0"], ["3", "4", "5"]))
    estimates = [cascade.simulate(packed, members, target, 400, seed) for seed in range(600)]
    assert 0.92 < statistics.mean(estimate.low <= truth <= estimate.high for estimate in estimates) < 0.98


def test_the_simulation_agrees_with_cynetdiff():
    graph, draw = nx.powerlaw_cluster_graph(300, 3, 0.5, 1).to_directed(), random.Random(1)
    for _, _, data in graph.edges(data=True):
        data["probability"] = data["activation_prob"] = 0.3 * draw.random()
    members, target = range(10, 15), range(100, 200)
    model, numbers = networkx_to_ic_model(graph, rng=1)
    model.set_seeds([numbers[user] for user in members])
    counts, wanted = [], {numbers[user] for user in target}
    for _ in range(10_000):
        model.reset_model()
        model.advance_until_completion()
        counts.append(len(wanted.intersection(model.get_activated_nodes())))
    ours = simulate(graph, members, target, 10_000)
    assert 5 < ours.mean < 95
    assert ours.mean == pytest.approx(statistics.mean(counts), abs=4 * statistics.stdev(counts) * math.sqrt(2 / 10_000))


def test_a_simulation_depends_on_its_seed_alone(monkeypatch):
    graph = nx.les_miserables_graph()
    nx.set_edge_attributes(graph, 0.2, "probability")
    question = (graph, ["Valjean"], ["Javert", "Cosette", "Napoleon"], 500)
    first = simulate(*question)
    monkeypatch.setattr(cascade, "THREADS", 5)
    assert simulate(*question, leaf_size=4) == first != simulate(*question, seed=1)
