"""The three lines that open an answer, and the baselines behind them."""

import itertools
import json
import re
import statistics

import networkx as nx
import pytest
from cascades import Cascades, coin_world
from logs import simulated_log, swayed_network

from rics_neo4j.diffusion import forward
from rics_neo4j.show.opening import opening

QUESTION = {"target": ["t1", "t2", "t3", "t4"], "k": 3, "size": 3, "forecast": True}


@pytest.fixture(autouse=True)
def _patient_forecast(monkeypatch):
    monkeypatch.setattr(forward, "_FORECAST_SECONDS", 600)


def load(graph, network, **options):
    graph.import_from(network, **options)
    graph.index()
    return graph


def certain(*arcs, bystanders=0):
    network = nx.DiGraph(arcs)
    network.add_nodes_from(f"bystander{n}" for n in range(bystanders))
    nx.set_edge_attributes(network, 1.0, "probability")
    return network


@pytest.fixture
def village(graph):
    """A triangle that is sure to reach one target user, and a loner who is sure to reach the other three."""
    return load(graph, certain("ab", "bc", "ca", ("a", "t1"), *(("z", t) for t in ("t2", "t3", "t4")), bystanders=56))


def test_a_table_opens_with_the_pick_the_baselines_and_the_doubt(village, rics):
    printed = rics("query", "--graph", "g", "--target", "t1,t2,t3,t4", "-k", 3, "--size", 3).stdout
    pick, gain, doubt = printed.split("\n\n")[0].replace("\n  ", " ").splitlines()
    assert pick == "Pick a, b and c."
    assert re.fullmatch(
        r"Expect them to reach about 1\.0 of the 4 target users: 3\.\d times as many as a random pick of 3, "
        r"and 75% fewer than the best connected\.",
        gain,
    )
    assert doubt == "This holds only if the probabilities that you gave are right."


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"forecast": False}, "To see how that compares with chance, add"),
        ({"goal": "reach", "target_values": {"t1": 50}}, "target users worth about "),
        ({"goal": "protect", "sources": ["b"], "relaxed": True, "size": 1}, "about 100% of the target's infections"),
        ({"goal": "protect", "sources": ["b"], "relaxed": True, "target_values": {"t1": 5}}, "100% of the value"),
        ({"shield": 20, "sources": ["z"]}, "would prevent 0% of its infections"),
        ({"relaxed": True, "size": 1, "costs": {"z": 0.5}, "budget": 2}, "Pick z, at a cost of 0.5."),
        ({"members": ["a"]}, "Your set is a."),
        ({"members": ["bystander1"], "relaxed": True}, "Your set is bystander1."),
        ({"probability_factor": 0.5}, "This is for 0.5 times the probabilities."),
        ({"k": 4, "size": 4}, "nobody to pick: no group meets"),
    ],
)
def test_each_kind_of_answer(village, changes, phrase):
    assert phrase in " ".join(opening(village.query(**QUESTION | changes)))


@pytest.mark.parametrize("goal", ["score", "reach", "protect"])
def test_the_baselines_agree_with_enumeration(graph, goal):
    world = coin_world(2)
    answer = load(graph, world.as_networkx()).query(
        target=["u0", "u1", "u2"],
        target_values={"u1": 3},
        exclude=["u3"],
        goal=goal,
        relaxed=True,
        size=2,
        forecast=True,
    )
    query, cascades, free = answer.query, Cascades(world), [f"u{n}" for n in range(4, 9)]
    size, baselines = len(answer.communities[0].members), answer.baselines

    def worth(members):
        return cascades.worth(query, set(members)) if goal == "protect" else cascades.reached(query, members)

    def connection(user):
        arcs = [(v, p) for u, v, p in world.edges if u == user]
        return sum(p * query.target_values.get(v, 1) for v, p in arcs if v in query.target), sum(p for _, p in arcs)

    obvious = sorted(free, key=connection, reverse=True)[:size]
    assert set(baselines.best_connected_members) == set(obvious)
    assert baselines.best_connected == pytest.approx(worth(obvious), rel=0.05)
    assert baselines.random == pytest.approx(statistics.fmean(map(worth, itertools.combinations(free, size))), rel=0.06)


@pytest.mark.parametrize(
    ("network", "why"),
    [
        (nx.complete_graph(["t1", "t2", *range(20)]), "almost any such set would reach nearly all of the target"),
        (nx.complete_graph(["t1", "t2", 1, 2, 3]), "your rules leave few others to choose"),
    ],
)
def test_where_chance_does_as_well_that_comes_first(graph, network, why):
    first = opening(load(graph, network, probability=0.4).query(target=["t1", "t2"], k=3, size=3, forecast=True))[0]
    assert first.startswith("The choice hardly matters") and why in first and "Pick" not in first


def test_members_of_one_name_go_by_their_ids(graph):
    network = certain("at", "bt", "ct")
    nx.set_node_attributes(network, {"a": "Ada", "b": "Ada", "c": "Cy"}, "name")
    assert opening(load(graph, network).query(target=["t"], relaxed=True))[0] == "Pick a, b and Cy."


@pytest.mark.parametrize(("others", "advised"), [("45", True), ("", False)])
def test_reach_is_advised_where_it_clearly_beats_the_score(graph, others, advised):
    network = certain("a1", "a2", "a3", "b1", "b2", "b3", *(("c", user) for user in others), bystanders=20)
    answer = load(graph, network).query(target=list("123" + others), relaxed=True, size=2, forecast=True)
    assert bool(re.search(r"`goal='reach'`, another set would reach about 6\d% more", opening(answer)[1])) == advised


@pytest.mark.parametrize("rule", ["weighted-cascade", "share", "scaled"])
@pytest.mark.parametrize("goal", ["score", "reach"])
def test_a_guess_promises_no_head_count_but_the_json_has_it(graph, rics, rule, goal):
    load(graph, nx.karate_club_graph(), probability=rule)
    words = (
        "query",
        "--graph",
        "g",
        "--target",
        "1,2,3,4,5,6",
        "--relaxed",
        "--size",
        2,
        "--goal",
        goal,
        "--simulate",
        200,
    )
    lines = " ".join(rics(*words).stdout.split("\n\n")[0].split())
    assert "a random pick of 2" in lines and "far too high" in lines and "--actions" in lines
    assert not re.search("Expect|of the 6|in ten", lines)
    assert json.loads(rics(*words, "--format", "json").stdout)["communities"][0]["simulation"]["mean"] > 1


def test_learned_probabilities_quote_their_own_backtest(graph):
    network = swayed_network(users=60, scale=0.08)
    load(graph, network, actions=simulated_log(network, items=600))
    answer = graph.query(target=[f"u{n}" for n in range(20)], relaxed=True, size=3, forecast=True)
    _, gain, doubt = opening(answer)
    assert "to follow them" in gain and "in ten" not in gain
    assert f"where there were {answer.learning.self_test.seen}." in doubt and "cause" not in gain + doubt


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
