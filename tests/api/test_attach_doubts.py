"""An attachment reads ids, keywords and values as an import does, and never merges two people in silence."""

import pytest
from helpers import content

from rics_neo4j import DataError

STAFF = {"label": "Staff", "relationship": "MET", "id_property": "id"}
BY_QUERY = "MATCH (a:Staff)-[r:MET]{}(b:Staff) RETURN a.id AS source, b.id AS target"
UNION = "MATCH (s:Staff) RETURN {} AS id UNION MATCH (p:Patient) RETURN p.{} AS id"


@pytest.fixture
def clinic(database, cypher):
    cypher(
        """
        CREATE (a:Staff {id: 11.0, mail: 'a@x', tags: '["judo","tea, green"]'}), (b:Staff {id: 12.0, tags: 'art,tea'}),
               (c:Staff {id: 13}), (p:Patient {id: 11, mail: 'a@x'}), (v:Visitor {id: 21}),
               (a)-[:MET {times: 1, took: duration('PT5M')}]->(b), (b)-[:MET {times: 0, took: duration('PT1M')}]->(c),
               (c)-[:MET {times: 2}]->(v), (a)-[:CARES]->(p)
        """
    )


def attached(graph, **fields):
    summary = graph.attach(**fields, replace=True)
    keywords, edges = content(graph._index.network())
    return keywords, {f"{u} {v}": p for (u, v), p in edges.items()}, " ".join(summary.warnings)


def test_floats_as_ids_and_keywords_as_written_lists(graph, clinic, cypher):
    users = "MATCH (u:Staff) RETURN u.id AS id, u.tags AS keywords, u"
    for fields in (STAFF | {"keywords_property": "tags"}, {"users_query": users, "ties_query": BY_QUERY.format("->")}):
        keywords, edges, _ = attached(graph, **fields, probability=0.5)
        assert {user: sorted(words) for user, words in keywords.items()} == {
            "11": ["judo", "tea, green"],
            "12": ["art", "tea"],
            "13": [],
        }
        assert edges == {"11 12": 0.5, "12 13": 0.5}
        generation = graph.index().index.generation
        assert len(cypher(f"MATCH (u) WHERE u.rics_generation_{graph.name} = $id RETURN 1", id=generation)) == 3
    assert graph.query(target_query="RETURN 11.0", relaxed=True).target == ("11",)


@pytest.mark.parametrize(("rule", "probability"), [("contacts:0.5", 0.5), ("scaled", 1), (0.25, 0.25)])
def test_a_count_of_0_is_no_tie(graph, clinic, rule, probability):
    for fields in (
        STAFF | {"probability_property": "times"},
        {"ties_query": BY_QUERY.format("->") + ", r.times AS value"},
    ):
        assert attached(graph, **fields, probability=rule)[1] == {"11 12": probability}


def test_a_probability_of_0_is_a_tie(graph, clinic):
    by_query = {"ties_query": BY_QUERY.format("->") + ", r.times AS probability"}
    for fields in (STAFF | {"probability_property": "times"}, by_query):
        assert attached(graph, **fields)[1] == {"11 12": 1, "12 13": 0}


def test_the_advice_for_a_duration_works(graph, clinic):
    with pytest.raises(DataError, match=r"r\.x\.minutes AS value"):
        graph.attach(**STAFF, probability_property="took", probability="scaled")
    fields = {"ties_query": BY_QUERY.format("->") + ", r.took.minutes AS value", "probability": "scaled"}
    assert attached(graph, **fields)[1] == {"11 12": 1, "12 13": 0.2}


def test_mirrored_rows_count_once_and_answered_ones_twice(graph, clinic, cypher):
    _, edges, warnings = attached(graph, ties_query=BY_QUERY.format("-"), probability="contacts:0.5")
    assert edges == {"11 12": 0.5, "12 13": 0.5} and "counts once" in warnings
    cypher("MATCH (a:Staff)-[:MET]->(b:Staff) CREATE (b)-[:MET]->(a)")
    for fields in (STAFF, {"ties_query": BY_QUERY.format("-")}, {"ties_query": BY_QUERY.format("->")}):
        assert attached(graph, **fields, probability="contacts:0.5")[1] == {"11 12": 0.75, "12 13": 0.75}


def test_several_labels_are_all_users(graph, clinic, cypher, rics):
    flags = ["--relationship", "MET", "--id-property", "id", "--graph", graph.name, "--keywords-from-labels"]
    assert "4 users and 3 ties" in rics("attach", "--label", "Staff", "--label", "Visitor", *flags).stdout
    graph.index()
    assert graph.query(target_keywords="Visitor", relaxed=True).target == ("21",)
    assert len(cypher(f"MATCH (u) WHERE u.rics_generation_{graph.name} IS NOT NULL RETURN 1")) == 4
    with pytest.raises(DataError, match="is a duplicate"):
        graph.attach(**STAFF | {"label": ["Staff", "Patient"]}, replace=True)


def test_two_kinds_of_node_that_share_numbers_are_not_merged(graph, clinic):
    ties = "MATCH (s:Staff)-[:CARES]->(p:Patient) RETURN s.id AS source, p.id AS target"
    for fields in ({"users_query": UNION.format("s.id", "id")}, {}):
        with pytest.raises(DataError, match=r"different labels.*'11', of 'Patient', 'Staff'"):
            graph.attach(**fields, ties_query=ties)
    assert len(attached(graph, users_query=UNION.format("'s' + s.id", "id"), ties_query=ties)[0]) == 4
    by_mail = {"users_query": UNION.format("s.mail", "mail"), "ties_query": ties, "skip_invalid": True}
    assert "different labels" in attached(graph, **by_mail)[2]


def test_one_id_with_two_names_gets_a_warning(graph, clinic):
    users = "UNWIND [[1, 'Al'], [1, 'Bo']] AS row RETURN row[0] AS id, row[1] AS name"
    assert "several names" in attached(graph, users_query=users, ties_query="RETURN 1 AS source, 1 AS target")[2]


def test_a_node_of_another_label_does_not_lend_its_number(graph, clinic):
    graph.attach(**STAFF)
    graph.index()
    with pytest.raises(DataError, match="not 'Staff' nodes, but 'Patient'"):
        graph.query(target_query="MATCH (p:Patient) RETURN p")
    answer = graph.query(target=["12"], exclude_query="MATCH (p:Patient) RETURN p", relaxed=True)
    assert [member.id for member in answer.communities[0].members] == ["13"] and "'Patient'" in answer.notes[0]
