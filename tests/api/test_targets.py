"""Each way of naming a target, ids that the graph lacks, and what an empty answer advises."""

import json
import random
import re

import networkx as nx
import pytest
from oracle import random_query, random_world

from rics_neo4j import DataError, NotFoundError, ParameterError, Query


@pytest.fixture
def ward(graph):
    network = nx.complete_graph(["11", "12", "007", "ann@x.org", "Bo Ray", "n1", "n2"])
    network.nodes["n1"]["name"] = "Nia One"
    graph.import_from(network, {"11": ["patient"], "12": ["Patient", "child"], "n1": ["nurse"], "n2": ["nurse"]})
    graph.index()
    return graph


def members(answer):
    return {member.id for member in answer.communities[0].members}


def test_a_target_by_keywords(ward):
    answer = ward.query(target_keywords="patient", keywords="nurse", k=2, verify=True)
    assert (answer.target, members(answer), answer.verification.passed) == (("11", "12"), {"n1", "n2"}, True)
    for wrong in (
        {"target_keywords": []},
        {"target_keywords": "a", "target": "11"},
        {"target": "11", "target_radius": 1},
    ):
        with pytest.raises(ParameterError):
            Query(**wrong)


@pytest.mark.parametrize(
    "text",
    [
        "UNWIND [12, '11', null, 12] AS id RETURN id, 'other'",
        "RETURN [11, 12]",
        "MATCH (u:RicsUser) WHERE u.id =~ '1.' RETURN u",
    ],
)
def test_a_target_by_cypher(ward, text):
    answer = ward.query(target_query=text, exclude_query="RETURN 'n1'", exclude="n2", k=2, verify=True)
    assert (answer.target, members(answer)) == (("11", "12"), {"007", "ann@x.org", "Bo Ray"})
    assert answer.verification.passed and answer.query.target_query == (text,)


@pytest.mark.parametrize(
    ("text", "error", "message"),
    [
        ("MATCH (u:RicsUser) DETACH DELETE u RETURN 11", DataError, "`target_query` writes"),
        ("RETURN", DataError, "syntax error"),
        ("RETURN {a: 1}", DataError, "which is no id"),
        ("MATCH (u:Nobody) RETURN u.id", NotFoundError, "returned no ids"),
        ("UNWIND [11, 13] AS id RETURN id", NotFoundError, "no user '13'.*newer than the index"),
    ],
)
def test_bad_cypher_for_a_target(ward, text, error, message):
    with pytest.raises(error, match=message):
        ward.query(target_query=text)
    assert ward.status().users == 7


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("ANN@x.org", "letter case, such as 'ANN@x.org' for 'ann@x.org'"),
        ("Bo  Ray ", "blanks, such as 'Bo  Ray ' for 'Bo Ray'"),
        ("11.0", "floats, such as '11.0' for '11'"),
        ("7", "leading zeros, such as '7' for '007'"),
        ("nia one", "names in place of ids, such as 'nia one' for 'n1'"),
        ("1.23457E+17", "rounded by a spreadsheet"),
    ],
)
def test_unknown_ids_are_counted_with_their_likely_cause(ward, written, cause):
    with pytest.raises(NotFoundError, match=f"these 2 ids: .*{re.escape(cause)}.*skip_unknown=True"):
        ward.query(target=["12", written, "zzz"])


def test_skipped_ids_are_all_listed(ward, rics):
    strangers = [f"x{number}" for number in range(30)]
    words = ("query", "--graph", ward.name, "--skip-unknown", "--format", "json", "--target", ",".join(strangers))
    answer = json.loads(rics(*words, "--target", "11", "--verify").stdout)
    assert (answer["target"], answer["unknown"]) == (["11"], strangers)
    assert "30 ids" in answer["notes"][0]
    assert "--skip-unknown" not in rics(*words, code=1).stderr


def test_files_in_flags_python_and_batch_lines(ward, rics, tmp_path):
    (tmp_path / "crm.csv").write_bytes("id;Код\n1;11\n2;12\n".encode("cp1251"))
    (tmp_path / "staff.txt").write_text("n1\nn2\n")
    fields = {"target_file": "crm.csv", "exclude_file": "staff.txt", "encoding": "cp1251", "id_column": "Код", "k": 2}
    flags = [word for name, value in fields.items() for word in (f"--{name.replace('_', '-')}", value)]
    answer = ward.query(**fields | {"target_file": tmp_path / "crm.csv"})
    assert (answer.target, members(answer)) == (("11", "12"), {"007", "ann@x.org", "Bo Ray"})
    for result in (
        rics("query", "--graph", ward.name, "--format", "json", *flags),
        rics("batch", "-", "--graph", ward.name, stdin=json.dumps(fields)),
    ):
        assert json.loads(result.stdout)["query"] == json.loads(json.dumps(answer.to_dict()["query"]))
    said = rics("query", "--graph", ward.name, "--target-file", "crm.csv", "--encoding", "cp1251", code=1).stderr
    assert "try --id-column 'Код'" in said


def test_a_list_flag_given_twice_means_both(ward, rics, tmp_path):
    (tmp_path / "a").write_text("11\n")
    (tmp_path / "b").write_text("12\n")
    common = ["query", "--graph", ward.name, "--format", "json", "--keywords", "nurse", "--keywords", "child"]
    for flag, one, other in (
        ("--target", "11", "007"),
        ("--target-file", "a", "b"),
        ("--target-query", "RETURN 11", "RETURN 12"),
        ("--target-keywords", "child", "patient"),
    ):
        answer = json.loads(rics(*common, flag, one, flag, other, "--exclude", "n1", "--exclude", "n2").stdout)
        assert (len(answer["target"]), len(answer["query"]["keywords"]), len(answer["query"]["exclude"])) == (2, 2, 2)


@pytest.mark.parametrize("seed", range(6))
def test_an_empty_answer_names_the_highest_k_that_enumeration_finds(graph, monkeypatch, seed):
    monkeypatch.setattr("rics_neo4j.insight.empty_answer._TRIAL_SECONDS", 30)
    monkeypatch.setattr("rics_neo4j.insight.empty_answer._ALL_TRIALS_SECONDS", 30)
    world, draw, named = random_world(seed, users=11), random.Random(seed), 0
    graph.import_from(world.as_networkx())
    graph.index()
    for _ in range(12):
        fields = random_query(world, draw) | {"k": 9, "relaxed": False}
        ks = range(2 if fields["structure"] == "truss" else 1, 9)
        highest = next((k for k in reversed(ks) if world.communities(Query(**fields | {"k": k}))), None)
        said = re.findall(r"`k=(\d)` is the highest", graph.query(**fields).notes[-1])
        assert said == ([str(highest)] if highest else [])
        named += len(said)
    assert named


@pytest.mark.parametrize(
    ("fields", "advice"),
    [
        ({"target": "11", "size": 3}, "`k=3` is the highest that gives one. `size=4` gives one too."),
        ({"center": "11"}, "`target_radius=0` gives one."),
        ({"target": "11", "min_distance": 2}, "`min_distance=1` gives one."),
        ({"target": "11", "keywords": "child"}, "`relaxed=True` gives one."),
        ({"target": "12", "keywords": "child"}, "Dropping `keywords` gives one."),
    ],
)
def test_other_ways_out_of_an_empty_answer(ward, fields, advice):
    assert ward.query(**fields).notes[-1].endswith(advice)
