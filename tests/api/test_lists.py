"""Lists that do not quite match the graph, and lists from pandas."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from rics_neo4j import NotFoundError, ParameterError, Query

EVERYONE = {"kim@shop.org", "Lou@Shop.org", "@max", "0042", "7"}


@pytest.fixture
def shop(graph):
    network = nx.complete_graph(["t@shop.org", *EVERYONE])
    network.nodes["7"]["name"] = "Nia One"
    graph.import_from(network)
    graph.index(node_properties=False)
    return graph


def left_out(graph, **exclusion):
    answer = graph.query(target=["t@shop.org"], relaxed=True, **exclusion)
    chosen = {member.id for community in answer.communities for member in community.members}
    return EVERYONE - chosen, " ".join(answer.notes)


def test_a_match_counts_the_lists_and_offers_the_columns_that_are_not_in_use(shop):
    hosts = pd.DataFrame({"id": ["7", "@max"], "fee": [5, 6], "phone": ["1", "2"]})
    match = shop.match(target=["t@shop.org", "0042", "gone"], shortlist=hosts, cost_column="fee", skip_unknown=True)
    assert (match.target_size, match.candidates, match.unknown) == (2, 2, ("gone",))
    assert match.shortlist_columns == ("phone",)


def test_an_exclusion_that_nearly_matches_excludes_and_says_so(shop):
    written = ["KIM@shop.org", "Lou <lou@shop.org>", "'@max", "42.0", "nia one"]
    for one, user in zip(written, ["kim@shop.org", "Lou@Shop.org", "@max", "0042", "7"], strict=True):
        users, notes = left_out(shop, exclude=[one], verify=True)
        assert users == {user} and "nearly match" in notes


def test_an_exclusion_takes_the_column_that_matches(shop, tmp_path):
    (tmp_path / "out.csv").write_text("Contact ID,Surname,Mail\n881,Kay,Kim@shop.org\n882,Low,lou@shop.org\n")
    users, notes = left_out(shop, exclude_file=tmp_path / "out.csv")
    assert users == {"kim@shop.org", "Lou@Shop.org"} and "read from 'Mail'" in notes


def test_an_exclusion_that_matches_nobody_gets_a_warning(shop):
    for text in ("MATCH (u:RicsUser) RETURN u.mail", "MATCH (u:Nobody) RETURN u.id", "RETURN 'zed'"):
        assert "matches nobody" in left_out(shop, exclude="7", exclude_query=text)[1]
    assert "matches nobody" not in left_out(shop, exclude="7,zed")[1]


def test_an_answers_own_file_excludes_its_members(shop, rics, tmp_path):
    written = rics("query", "--graph", shop.name, "--target", "t@shop.org", "--relaxed", "--format", "csv").stdout
    (tmp_path / "answer.csv").write_text(written)
    assert "'@max" in written and left_out(shop, exclude_file=tmp_path / "answer.csv")[0] == EVERYONE


def test_ids_match_in_any_case_when_asked(shop):
    asked = {"target": ["T@Shop.org", "lou@shop.org"], "target_values": {"T@Shop.org": 0}, "relaxed": True}
    with pytest.raises(NotFoundError, match=r"letter case.*ignore_case=True"):
        shop.query(**asked)
    answer = shop.query(**asked, ignore_case=True, include=["KIM@shop.org"], verify=True)
    exact = shop.query(target=["Lou@Shop.org"], exclude=["t@shop.org"], relaxed=True)
    assert answer.target == ("Lou@Shop.org", "t@shop.org") and answer.verification.passed
    assert answer.communities[0].score == pytest.approx(exact.communities[0].score)


@pytest.mark.parametrize(
    "given",
    [
        pd.Series([3, None, 5]),
        pd.Series([3, None, 5], dtype="Int64"),
        pd.Index(["3", "5"]),
        np.array([3.0, np.nan, 5.0]),
        np.array([[3], [5]]),
        pd.DataFrame({"who": [3, 5]}),
        pd.DataFrame({"spend": [9, 8], "Customer ID": [3, 5]}),
        pd.DataFrame({"user": [3, 5], "spend": [9, 8]}).set_index("user"),
    ],
    ids=lambda given: type(given).__name__,
)
def test_series_arrays_and_frames(given):
    assert Query(target=given).target == Query(center="1", exclude=given).exclude == ("3", "5")


def test_a_frame_whose_column_is_in_doubt():
    frame = pd.DataFrame({"order": [1, 2], "buyer": [3, 5], "total": [9.5, 8]})
    with pytest.raises(ParameterError, match=r"'order', 'buyer', 'total'.*`id_column`"):
        Query(target=frame)
    assert Query(target=frame, id_column="buyer", value_column="total").target_values == {"3": 9.5, "5": 8}
    with pytest.raises(ParameterError, match=r"9\.5"):
        Query(target=frame["total"])


def test_no_repeated_flag_is_dropped_in_silence(shop, rics):
    asked = ["query", "--graph", shop.name, "--relaxed", "--relaxed", "--target", "7", "--target", "0042"]
    assert "Warning" not in rics(*asked).stderr
    assert "--size was given 2 times" in rics(*asked, "--size", 1, "--size=2").stderr
    assert "--format was given 2 times" in rics("results", "list", *asked[1:3], *["--format", "csv"] * 2).stderr


@pytest.mark.parametrize("name", ["target", "members", "exclude", "include", "without", "sources"])
def test_every_list_comes_as_ids_from_a_file_or_from_cypher(graph, rics, tmp_path, name):
    graph.import_from(nx.karate_club_graph(), probability=0.2)
    graph.index()
    question = {"relaxed": True, "size": 3, "shield": 50} | ({} if name == "target" else {"target": [8, 9]})
    right = graph.query(**question, **{name: [33, 5]}).communities
    assert right != graph.query(**{"target": [8, 9]} | question).communities
    (tmp_path / "list.csv").write_text("id\n33\n")
    for ways in ({"_query": "RETURN [$one, 33]"}, {"_query": "RETURN $one", "_file": tmp_path / "list.csv"}):
        asked = {name + way: given for way, given in ways.items()}
        assert graph.query(**question, **asked, parameters={"one": 5}).communities == right
    flags = [f"--{name}", 5, f"--{name}-file", "list.csv", "--relaxed", "--size", 3, "--shield", 50, "--format", "json"]
    flags += [] if name == "target" else ["--target", "8,9"]
    answer = json.loads(rics("evaluate" if name == "members" else "query", "--graph", "g", *flags).stdout)
    assert (answer["communities"][0]["score"], answer["query"][name]) == (right[0].score, ["5", "33"])


def test_cypher_that_returns_nobody_never_changes_the_question_in_silence(graph):
    graph.import_from(nx.karate_club_graph(), probability=0.2)
    graph.index()
    for name, cause in (("members", "no set to score"), ("sources", "no outbreak would start")):
        with pytest.raises(NotFoundError, match=cause):
            graph.query(target=[8], shield=5, **{f"{name}_query": "RETURN []"})
    for name in ("include", "without"):
        assert f"`{name}_query` returned no ids" in graph.query(target=[8], **{f"{name}_query": "RETURN []"}).notes[0]
