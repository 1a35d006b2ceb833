"""Graphs that the user already has."""

import itertools
import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import content, dump
from oracle import random_world

from rics_neo4j import DataError, NotFoundError, ParameterError, RicsError
from rics_neo4j.store.scan.scan import scan_graph

PEOPLE = {"label": "Person", "relationship": "KNOWS", "id_property": "uid"}


@pytest.fixture
def people(cypher):
    """Creates four people, some topics and two films."""
    return lambda: cypher(
        """
        CREATE (a:Person:Nurse {uid: 1, name: 'Ann', tags: ['jazz', 'tea'], line: 'jazz; R&B/soul'}),
               (b:Person {uid: 2, name: 'Bo', tags: ['jazz'], line: 'tea, green'}),
               (c:Person {uid: 3}), (d:Person {uid: 4}),
               (a)-[:KNOWS {p: 0.5, calls: 4}]->(b), (b)-[:KNOWS {p: 0.25, calls: 2}]->(c),
               (a)-[:KNOWS {p: 0.1, calls: 1}]->(b),
               (c)-[:WORKS_WITH {p: 1}]->(d), (d)-[:KNOWS {p: 0.9, calls: 1}]->(:Robot {uid: 9}),
               (a)-[:LIKES]->(:Topic {word: 'golf'})<-[:LIKES]-(c), (a)-[:LIKES]->(:Place {word: 'Oslo'}),
               (m:Movie), (n:Movie), (a)-[:ACTED_IN]->(m), (b)-[:ACTED_IN]->(m), (c)-[:ACTED_IN]->(m),
               (a)-[:ACTED_IN]->(n), (a)-[:ACTED_IN]->(n), (b)-[:ACTED_IN]->(n)
        """
    )


def attached(graph, **source):
    graph.attach(**PEOPLE | source, replace=True)
    return content(scan_graph(graph._connection, graph._index.record()).network)


@pytest.mark.parametrize("seed", range(4))
def test_an_attached_graph_answers_as_enumeration_does(graph, cypher, seed):
    world = random_world(seed)
    cypher("UNWIND keys($users) AS id CREATE (:Person {uid: id, tags: $users[id]})", users=world.keywords)
    cypher(
        "UNWIND $edges AS e MATCH (u:Person {uid: e[0]}), (v:Person {uid: e[1]}) CREATE (u)-[:KNOWS {p: e[2]}]->(v)",
        edges=world.edges,
    )
    graph.attach(**PEOPLE, keywords_property="tags", probability_property="p", directed=world.directed)
    graph.index()
    world.check_answer(graph.query(target=["u5"], keywords=["jazz", "golf", "tea"], k=3, top=3))


@pytest.mark.parametrize(
    ("source", "first", "second"),
    [
        ({"keywords_property": "tags"}, {"jazz", "tea"}, {"jazz"}),
        ({"keywords_property": "line"}, {"jazz", "R&B/soul"}, {"tea, green"}),
        ({"keywords_property": "line", "keywords_separator": ","}, {"jazz; R&B/soul"}, {"tea", "green"}),
        ({"keywords_from_labels": True}, {"Nurse"}, set()),
        ({"keywords_relationship": "LIKES", "keywords_property": "word"}, {"golf", "Oslo"}, set()),
        ({"keywords_relationship": "LIKES", "keywords_property": "word", "keywords_label": "Topic"}, {"golf"}, set()),
    ],
)
def test_sources_of_keywords(graph, people, source, first, second):
    people()
    keywords = attached(graph, **source)[0]
    assert (keywords["1"], keywords["2"]) == (first, second)


@pytest.mark.parametrize(
    ("source", "edges"),
    [
        ({"probability_property": "p"}, {"12": 0.5, "23": 0.25}),
        ({"probability_property": "p", "relationship": ["KNOWS", "WORKS_WITH"]}, {"12": 0.5, "23": 0.25, "34": 1}),
        ({"probability": 0.3}, {"12": 0.3, "23": 0.3}),
        ({}, {"12": 0.5, "21": 1, "23": 1, "32": 0.5}),
        ({"directed": True}, {"12": 1, "23": 1}),
        ({"probability_property": "calls", "probability": "scaled"}, {"12": 1, "23": 0.5}),
        ({"probability_property": "calls", "probability": "contacts:0.5"}, {"12": 1 - 0.5**5, "23": 0.75}),
        ({"probability": "contacts:0.5"}, {"12": 0.75, "23": 0.5}),
        ({"relationship": "ACTED_IN", "through": "Movie", "probability": "scaled"}, {"12": 1, "13": 0.5, "23": 0.5}),
    ],
)
def test_sources_of_ties_and_probabilities(graph, people, source, edges):
    people()
    assert {u + v: p for (u, v), p in attached(graph, **source)[1].items()} == edges


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"label": "Persons"}, r"no label 'Persons'.*Did you mean 'Person'.*'Movie', 'Nurse'"),
        ({"relationship": "KNOW"}, r"no relationship type 'KNOW'.*'ACTED_IN', 'KNOWS'"),
        ({"id_property": "id"}, r"no property 'id' on 'Person'.*'line', 'name', 'tags', 'uid'"),
        ({"keywords_property": "tag"}, r"no property 'tag'"),
        ({"probability_property": "w"}, r"no property 'w' on 'KNOWS'.*'calls', 'p'"),
        ({"relationship": "ACTED_IN"}, r"lead to 'Movie'.*`through`"),
        ({"keywords_relationship": "LIKES", "keywords_property": "name"}, r"no property 'name'.*'word'"),
    ],
)
def test_a_wrong_name_lists_the_right_ones_and_writes_nothing(graph, people, cypher, source, message):
    people()
    before = dump(cypher)
    with pytest.raises(NotFoundError, match=message):
        graph.attach(**PEOPLE | source)
    assert dump(cypher) == before


def test_unusable_values_are_counted_with_examples(graph, people, cypher):
    people()
    cypher(
        """
        MATCH (a:Person {uid: 1}), (d:Person {uid: 4})
        CREATE (:Person {name: 'Nameless'})-[:KNOWS {p: 1}]->(a), (:Person),
               (:Person {uid: '3'}), (:Person {uid: 1.5}),
               (a)-[:KNOWS]->(d), (a)-[:KNOWS {p: 7}]->(d),
               (a)-[:KNOWS {p: -1.0}]->(d), (a)-[:KNOWS {p: 'high'}]->(d)
        """
    )
    with pytest.raises(DataError) as refusal:
        graph.attach(**PEOPLE, probability_property="p")
    for part in (
        "2 node(s) whose 'uid' is missing",
        "'Nameless'",
        "1 node(s) whose 'uid' is a duplicate",
        "neither text",
        "'p' is missing",
        "null from 1",
        "is above 1",
        "7 from 1",
        "is negative",
        "'high' from 1",
        "skip_invalid=True",
    ):
        assert part in str(refusal.value)
    summary = graph.attach(**PEOPLE, probability_property="p", skip_invalid=True)
    assert (summary.users, len(summary.warnings)) == (4, 7)
    assert "4" not in "".join(map("".join, attached(graph, probability_property="p", skip_invalid=True)[1]))


def test_no_name_or_value_becomes_cypher(pristine, cypher):
    label, kind, key = "人 `) DETACH DELETE u //", "a`|b <<label>>", "ид `x` $id"
    quoted = [name.replace("`", "``") for name in (label, kind, key)]
    cypher(
        "CREATE (:`{0}` {{`{2}`: $a}})-[:`{1}`]->(:`{0}` {{`{2}`: $b}})".format(*quoted),
        a="'}) DELETE u //",
        b="\\u0060",
    )
    before = dump(cypher)
    graph = pristine.graph("g` = 1 //")
    graph.attach(label=label, relationship=kind, id_property=key, keywords_property=key)
    graph.index()
    answer = graph.query(target=["\\u0060"], relaxed=True)
    assert answer.communities[0].members[0].id == "'}) DELETE u //"
    graph.save("'`", answer)
    graph.drop()
    assert dump(cypher) == before


def test_a_label_with_a_backslash_is_refused(graph, cypher):
    cypher("CREATE (a:$($label) {uid: 1})-[:KNOWS]->(a)", label="a\\b")
    with pytest.raises(ParameterError, match="backslash"):
        graph.attach(**PEOPLE | {"label": "a\\b"})


@pytest.mark.parametrize("node_properties", [True, False])
def test_a_guest_writes_only_its_own_and_leaves_no_trace(pristine, people, cypher, node_properties):
    people()
    before = dump(cypher)
    graph = pristine.graph("mine")
    graph.attach(**PEOPLE, node_properties=node_properties)
    graph.index()
    graph.save("best", graph.query(target=["1"], relaxed=True))
    nodes, relationships, *_ = dump(cypher)
    now, theirs = {node["id"]: node for node in nodes}, {node["id"] for node in before[0]}
    added = set()
    for node in before[0]:
        assert now[node["id"]]["labels"] == node["labels"]
        assert node["properties"].items() <= now[node["id"]]["properties"].items()
        added |= now[node["id"]]["properties"].keys() - node["properties"].keys()
    assert len(added) == 7 * node_properties
    assert all(key.startswith("rics_") and key.endswith("_mine") for key in added)
    assert [r for r in relationships if {r["a"], r["b"]} & theirs] == before[1]
    cypher("MATCH (u:Person {uid: 4}) REMOVE u:Person SET u:Former")  # Its values must go all the same.
    graph.drop()
    cypher("MATCH (u:Former) REMOVE u:Former SET u:Person")
    assert dump(cypher) == before


def test_two_graphs_may_share_nodes_and_properties_may_be_withdrawn(database, people, cypher):
    people()
    for name in "ab":
        database.graph(name).attach(**PEOPLE)
        database.graph(name).index()
    assert database.graph("a").index(if_stale=True, node_properties=False).rebuilt
    keys = cypher("MATCH (u:Person {uid: 3}) RETURN keys(u) AS keys")[0]["keys"]
    assert {key[-2:] for key in keys if key != "uid"} == {"_b"}


def test_queries_and_checks_write_nothing(graph, people):
    people()
    graph.attach(**PEOPLE)
    graph.index()
    mark = graph._connection.state().mark
    assert graph.query(target=["1"], k=2).communities
    assert (graph.status().stale, graph.index(if_stale=True).rebuilt) == (False, False)
    assert graph._connection.state().mark == mark
    graph.index()
    assert graph._connection.state().mark != mark


@pytest.mark.parametrize(
    ("change", "stale"),
    [
        ("MATCH ()-[r:KNOWS {p: 0.25}]->() SET r.p = 0.26", True),
        ("MATCH (u:Person {uid: 2}) SET u.tags = ['golf']", True),
        ("MATCH (u:Person {uid: 2}) SET u.name = 'Bob'", True),
        ("MATCH (b)-[r:KNOWS {p: 0.25}]->(), (d:Person {uid: 4}) CREATE (b)-[:KNOWS {p: 0.25}]->(d) DELETE r", True),
        ("MATCH (u:Person {uid: 1}) SET u.tags = ['tea', 'jazz'], u.age = 40", False),
        ("MATCH (b)-[r:KNOWS {p: 0.25}]->(c) CREATE (c)-[:KNOWS {p: 0.25}]->(b) DELETE r", False),
    ],
)
def test_if_stale_follows_the_content(graph, people, cypher, rics, change, stale):
    people()
    graph.attach(**PEOPLE, keywords_property="tags", probability_property="p")
    assert graph.index(if_stale=True, pivots=2).rebuilt
    assert rics("index", "--if-stale", "--graph", graph.name).output == ""
    cypher(change)
    assert graph.status().stale is stale
    result = graph.index(if_stale=True)
    assert (result.rebuilt, result.index.settings.pivots) == (stale, 2)
    assert graph.status().stale is False


def test_a_build_that_meets_bad_data_keeps_the_old_index(graph, people, cypher):
    people()
    graph.attach(**PEOPLE, probability_property="p")
    graph.index()
    answer = graph.query(target=["1"], k=2)
    cypher("MATCH ()-[r:KNOWS {p: 0.25}]->() SET r.p = 25")
    with pytest.raises(DataError, match="above 1"):
        graph.index(if_stale=True)
    assert graph.query(target=["1"], k=2) == answer
    assert "above 1" in graph.status().problem


def test_saved_results(database, rics, cypher, monkeypatch):
    rics("demo")
    monkeypatch.setenv("RICS_GRAPH", "rics-demo")
    words = ("query", "--center", "ada.berg", "--top", 2, "--format", "json", "--save", "May")
    best = json.loads(rics(*words).stdout)["communities"][0]
    stored = cypher(
        "MATCH (c:RicsCommunity {result: 'May', rank: 1})-[m:HAS_MEMBER]->(u:RicsUser) "
        "RETURN u.id AS id, m.influence AS influence ORDER BY influence DESC"
    )
    assert stored == [{"id": member["id"], "influence": member["influence"]} for member in best["members"]]
    assert "--overwrite" in rics(*words, code=1).stderr
    rics(*words, "--overwrite")
    rics("index")
    (listed,) = json.loads(rics("results", "list", "--format", "json").stdout)
    assert (listed["name"], listed["communities"], listed["score"]) == ("May", 2, best["score"])
    assert database.graph("rics-demo").saved()[0].query.center == "ada.berg"
    with pytest.raises(RicsError, match="Choose from 'May'"):
        database.graph("rics-demo").remove_saved("June")
    rics("results", "remove", "May")
    assert cypher("MATCH (n:RicsResult|RicsCommunity) RETURN n") == []


def test_the_command_says_which_probabilities_it_made(database, people, rics):
    people()
    output = rics("attach", "--label", "Person", "--relationship", "KNOWS", "--id-property", "uid").stdout
    assert "4 users and 2 ties" in output
    assert "no probabilities, so weighted cascade is used" in output


def test_builds_beside_a_program_that_adds_and_deletes(graph, cypher):
    cypher("UNWIND range(1, 3000) AS i CREATE (:Person {uid: i})-[:KNOWS {p: 0.5}]->(:Person {uid: -i})")
    graph.attach(**PEOPLE, probability_property="p")
    finished = threading.Event()

    def churn():
        for turn in itertools.count():
            if finished.is_set():
                return turn
            cypher(
                "MATCH (u:Person) WHERE u.uid > 0 AND u.uid <= 50 "
                "CREATE (u)-[:KNOWS {p: 0.1}]->(:Person:Passing {uid: $turn + '-' + u.uid})",
                turn=str(turn),
            )
            cypher("MATCH (u:Passing) DETACH DELETE u")

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(churn)
        try:
            for _ in range(6):
                graph.index()
                assert graph.query(target=["2000"], relaxed=True).upper_bound == 0.5
        finally:
            finished.set()
        assert writer.result() > 0
