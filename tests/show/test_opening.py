"""The sentence that opens an answer."""

import networkx as nx
import pytest

from rics_neo4j.diffusion import forward
from rics_neo4j.show.recommendation import recommendation

QUESTION = {"target": ["t1", "t2", "t3", "t4"], "k": 3, "size": 3}


@pytest.fixture(autouse=True)
def _patient_forecast(monkeypatch):
    monkeypatch.setattr(forward, "_FORECAST_SECONDS", 600)


@pytest.fixture
def village(graph):
    """A triangle that is sure to reach one target user, and a loner who is sure to reach the other three."""
    network = nx.DiGraph([("a", "b"), ("b", "c"), ("c", "a"), ("a", "t1"), *(("z", t) for t in ("t2", "t3", "t4"))])
    nx.set_edge_attributes(network, 1.0, "probability")
    graph.import_from(network)
    graph.index()
    return graph


def test_a_table_opens_with_the_pick_the_forecast_the_assumption_and_the_alternative(village, rics):
    printed = rics("query", "--graph", "g", "--target", "t1,t2,t3,t4", "-k", 3, "--size", 3).stdout
    assert " ".join(printed.split("\n\n")[0].split()) == (
        "Pick a, b and c: expect them to reach about 1.0 of the 4 target users (1, nine times in ten), if the "
        "probabilities that you gave are right; as many people who need not know each other would have 67% more "
        "influence."
    )


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({}, "adds up to 3.000, which is no head count"),
        ({"goal": "reach"}, "would reach 4.0 times as much"),
        ({"goal": "reach", "target_values": {"t1": 50}}, "target users worth about "),
        ({"goal": "protect", "sources": ["b"], "relaxed": True, "size": 1}, "prevent about 100% of"),
        ({"shield": 20, "sources": ["z"]}, "from 3.0 to 3.0 (3, nine times in ten)"),
        ({"relaxed": True, "size": 1}, "Pick z: "),
        ({"relaxed": True}, "no other allowed set has more influence"),
        ({"relaxed": True, "size": 1, "top": 2}, "the runner-up would have 67% less influence"),
        ({"members": ["a"]}, "Your set is a: "),
        ({"members": ["a"], "relaxed": True}, "the best set found would have 5.0 times as much influence"),
        ({"k": 4, "size": 4}, "nobody to pick: no group meets"),
    ],
)
def test_each_kind_of_answer(village, changes, phrase):
    assert phrase in recommendation(village.query(**QUESTION | changes))


def test_of_several_alternatives_the_best_is_named(graph):
    strengths = {"a": 0.1, "b": 0.1, "c": 0.1, "d": 0.05, "z": 0.9}
    network = nx.DiGraph((user, "t", {"probability": p}) for user, p in strengths.items())
    network.add_edges_from(["ab", "bc", "ca", "cd", "db"], probability=0.0)
    graph.import_from(network)
    graph.index()
    answer = graph.query(target=["t"], k=3, size=3, top=2)
    assert len(answer.communities) == 2 and "need not know each other would have 3.7 times" in recommendation(answer)


@pytest.mark.parametrize(("members", "beaten"), [(["a"], True), (["z"], False)])
def test_the_best_connected_are_said_to_shield_better_only_where_they_do(graph, members, beaten):
    """Whoever is not the given member is the best connected, and only z stands in the outbreak's way."""
    hub = "z" if beaten else "a"
    network = nx.DiGraph([("s", "z"), ("z", "t"), ("a", "t"), *((hub, f"fan{n}") for n in range(3))])
    nx.set_edge_attributes(network, 1.0, "probability")
    graph.import_from(network)
    graph.index()
    answer = graph.evaluate(members, target=["t"], sources=["s"], shield=20, relaxed=True, size=1)
    assert answer.communities[0].shield.best_connected == (hub,)
    assert ("the best connected would do better" in recommendation(answer)) == beaten


def test_a_forecast_is_a_simulation_that_gives_up_when_it_is_slow(graph, monkeypatch):
    graph.import_from(nx.karate_club_graph(), probability=0.2)
    graph.index()
    brief = graph.query(target=range(8), forecast=True).forecast
    full = graph.query(target=range(8), simulate=1000).joint
    assert (brief.mean, brief.p5, brief.p95) == (full.mean, full.p5, full.p95) and brief.p5 < brief.p95
    monkeypatch.setattr(forward, "_FORECAST_ARCS", 100)
    assert graph.query(target=range(8), forecast=True).forecast.runs == 40
    monkeypatch.setattr(forward, "_FORECAST_SECONDS", 0)
    assert graph.query(target=range(8), forecast=True).forecast is None


def test_a_difference_that_is_too_small_to_matter_is_the_same_in_both_places(graph, rics):
    network = nx.DiGraph((user, "t", {"probability": p}) for user, p in {"a": 0.3, "b": 0.3, "z": 0.302}.items())
    network.add_edge("a", "b", probability=0.0)
    graph.import_from(network)
    graph.index()
    printed = " ".join(rics("query", "--graph", "g", "--target", "t", "-k", 2, "--size", 2).stdout.split())
    assert printed.count("about as well") == 2 and "% more" not in printed
