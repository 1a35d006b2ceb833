"""Learned probabilities on a real server: import, attach, freshness and the backtest."""

import json

import networkx as nx
import pytest
from logs import counted, simulated_log, swayed_network

import rics_neo4j
from rics_neo4j import DataError, ParameterError

NETWORK = swayed_network(users=60, scale=0.08)
LOG, TIES = simulated_log(NETWORK, items=600), nx.DiGraph(list(NETWORK.edges))
LATER = simulated_log(NETWORK, items=300, seed=1).eval("time = time + 1000000")
QUESTION = {"target": [f"u{n}" for n in range(1, 15)], "relaxed": True, "size": 3}
BOUGHT = "MATCH (p:P)-[b:BOUGHT]->(i) RETURN p.id AS user, i.name AS item, b.at AS time"


@pytest.fixture
def attached(database, cypher):
    cypher(
        "UNWIND $arcs AS arc MERGE (a:P {id: arc[0]}) MERGE (b:P {id: arc[1]}) CREATE (a)-[:R]->(b)",
        arcs=list(TIES.edges),
    )
    cypher(
        "UNWIND $rows AS row MATCH (p:P {id: row[0]}) "
        "CREATE (p)-[:BOUGHT {at: datetime({epochSeconds: row[2]})}]->(:Item {name: row[1]})",
        rows=LOG.values.tolist(),
    )
    graph = database.graph("attached")
    graph.attach(label="P", relationship="R", id_property="id", directed=True, actions_query=BOUGHT)
    graph.index()
    return graph


def test_a_frame_and_a_query_teach_the_same_and_the_self_test_is_kept(graph, attached):
    summary = graph.import_from(TIES, actions=LOG)
    graph.index()
    answers = [one.query(**QUESTION) for one in (graph, attached)]
    assert answers[0].communities == answers[1].communities
    assert answers[0].learning == answers[1].learning == summary.learning
    assert summary.learning.actions == len(LOG) and summary.learning.self_test.seen > 30
    assert rics_neo4j.dry_run(TIES, actions=LOG).learning == summary.learning
    graph.save("kept", answers[0])
    assert graph.read_saved("kept").learning == summary.learning
    assert graph.backtest(actions=LATER) == attached.backtest(actions=LATER)
    assert attached.backtest(actions_query=BOUGHT).learned_from
    graph.import_from(TIES, replace=True)
    graph.index()
    assert graph.query(**QUESTION).learning is None


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ("MATCH ()-[b:BOUGHT]->({name: 'i7'}) DELETE b", "the log"),
        ("MATCH (:P {id: 'u1'})-[r:R]-() WITH r LIMIT 1 DELETE r", "ties"),
    ],
)
def test_a_changed_log_or_tie_makes_a_full_build_that_says_why(attached, cypher, rics, change, reason):
    words = ("index", "--graph", "attached", "--if-stale")
    before = attached.query(**QUESTION)
    assert "Indexed" not in rics(*words).output and attached.status().stale is False
    cypher(change)
    said = " ".join(rics(*words).output.split())
    assert "Indexed" in said and reason in said and "learned" in said
    assert attached.query(**QUESTION).communities != before.communities and attached.status().stale is False


def test_a_backtest_holds_any_rule_against_a_log(graph, rics, tmp_path):
    graph.import_from(TIES, probability=0.3)
    LOG.to_csv(tmp_path / "log.csv", index=False)
    words = ("backtest", "--graph", "g", "--actions", "log.csv", "--after", 30_000)
    told = json.loads(rics(*words, "--format", "json").stdout)
    expected = counted(dict.fromkeys(TIES.edges, 0.3), LOG.values, after=30_000)
    assert (told["exposures"], told["said"], told["seen"]) == pytest.approx(expected)
    assert 0.15 < told["factor"] < 0.4 and not told["learned_from"]
    printed = rics(*words, "--plot", "plot.svg").output
    assert f"--probability-factor {told['factor']:.3g}" in printed and "not learned from this log" in printed
    assert "chance seen" in (tmp_path / "plot.svg").read_text()


def test_a_backtest_says_whether_the_learner_had_seen_the_log(graph):
    graph.import_from(TIES, actions=LOG)
    same, part, later = (graph.backtest(actions=log) for log in (LOG[::-1], LOG[100:], LATER))
    assert [one.learned_from for one in (same, part, later)] == [True, False, False]
    assert "have seen it" in same.notes[-1] and "overlaps" in part.notes[-1] and "are later" in later.notes[-1]


def test_what_cannot_be_learned_or_tested_is_refused_and_nothing_is_lost(graph):
    graph.import_from(NETWORK)
    before = graph.backtest(actions=LOG)
    with pytest.raises(DataError, match="too thin"):
        graph.import_from(TIES, actions=LOG[:20], replace=True)
    with pytest.raises(ParameterError, match="both set the probabilities"):
        graph.import_from(TIES, actions=LOG, probability=0.1, replace=True)
    for arguments, message in (
        ({}, "exactly one"),
        ({"actions": LOG, "after": 10**9}, "No action is later"),
        ({"actions": LOG, "after": "2024-01-31"}, "Write it in the same way"),
        ({"actions": [1]}, "Give a path"),
    ):
        with pytest.raises(ParameterError, match=message):
            graph.backtest(**arguments)
    with pytest.raises(rics_neo4j.RicsError, match="time"):
        graph.backtest(actions_query="RETURN 'u1' AS user, 'hat' AS item")
    assert graph.backtest(actions=LOG) == before
