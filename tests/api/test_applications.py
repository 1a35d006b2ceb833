"""What a program needs: parameters for its Cypher, saved results read back, and a batch that keeps running."""

import datetime
import gzip
import json
import subprocess

import networkx as nx
import numpy as np
import pytest
from helpers import spawn

from rics_neo4j import DataError, NotFoundError, ParameterError, Query
from rics_neo4j.util.background import in_background

HOSTILE = "x' OR true //"
BY_IDS = "MATCH (u:RicsUser) WHERE u.id IN $ids RETURN u.id"


@pytest.fixture
def club(graph):
    graph.import_from(nx.relabel_nodes(nx.karate_club_graph(), {5: HOSTILE}), probability=0.2)
    graph.index()
    return graph


def test_parameters_reach_every_query_of_a_list(club):
    answer = club.query(
        target_query=BY_IDS,
        exclude_query="RETURN $barred",
        costs_query="RETURN '2' AS id, $fee AS cost",
        parameters={"ids": np.array([HOSTILE, "6"]), "barred": 0, "fee": 9.5},
        include=[2],
        relaxed=True,
        size=2,
    )
    assert answer.target == ("6", HOSTILE) and answer.communities[0].cost == 10.5
    assert "0" not in [member.id for member in answer.communities[0].members]


def test_parameters_as_flags(club, rics):
    query = ("query", "--graph", "g", "--format", "json", "--target-query", f"{BY_IDS} UNION RETURN $one AS `u.id`")
    printed = rics(*query, "--parameters", '{"ids": ["6"]}', "--parameters", f"one={HOSTILE}").stdout
    assert json.loads(printed)["target"] == ["6", HOSTILE]
    assert "Give it in --parameters" in rics(*query, "--parameters", "one=6", code=2).stderr
    assert "NAME=TEXT" in rics(*query, "--parameters", "ids", code=2).stderr
    assert "more than once" in rics(*query, "--parameters", "one=1", "--parameters", "one=2", code=2).stderr


@pytest.mark.parametrize("value", [datetime.date(2020, 1, 1), float("nan"), 2**63, [b"x"]])
def test_a_parameter_must_fit_json(value):
    with pytest.raises(ParameterError, match="Pass it as text"):
        Query(target_query="RETURN $x", parameters={"x": value})


def test_parameters_need_a_query():
    with pytest.raises(ParameterError, match="Give one of those"):
        Query(target=[1], parameters={"x": 1})


@pytest.mark.parametrize(
    "question",
    [
        {"top": 2, "explain": True, "simulate": 20, "shield": 20, "verify": True, "target_values": {6: 2.5}},
        {"goal": "reach", "sizes": [3, 4], "budget": 9},
        {"members": [0, 1], "compare": True, "size": 4},
        {"k": 9},
    ],
)
def test_a_saved_result_is_read_back_whole(club, question):
    answer = club.query(target=[6, HOSTILE], **{"k": 3} | question)
    club.save("r", answer)
    club.import_from(nx.path_graph(2), replace=True)
    assert club.read_saved("r") == answer and club.read_saved("r").to_dict() == answer.to_dict()
    (listed,) = club.saved()
    assert listed.index_built_at == answer.index_built_at
    assert listed.outcomes == tuple(one.outcome for one in answer.communities if one.outcome is not None)


def test_results_show_prints_what_the_query_did(club, rics):
    printed = rics("query", "--graph", "g", "--target", 6, "--goal", "reach", "--explain", "--save", "r").stdout
    assert rics("results", "show", "r", "--graph", "g").stdout == printed and "Index built" in printed


def test_a_result_that_is_missing_or_altered(club, cypher):
    club.save("r", club.query(target=[6]))
    with pytest.raises(NotFoundError, match="Choose from 'r'"):
        club.read_saved("s")
    for details in ("{", "{}", "7"):
        cypher("MATCH (r:RicsResult) SET r.details = $details", details=details)
        with pytest.raises(DataError, match="has been altered"):
            club.read_saved("r")


def test_a_batch_answers_each_line_before_the_next_is_written(club, cypher):
    with spawn("batch", "-", "--graph", "g", stdin=subprocess.PIPE) as process:

        def ask(line):
            print(line, file=process.stdin, flush=True)
            return json.loads(in_background(process.stdout.readline).result(timeout=120))

        assert ask('{"target": [6]}')["target"] == ["6"]
        assert "no user 'new'" in ask('{"center": "new"}')["error"]
        club.import_from(nx.Graph([("new", "old")]), replace=True)
        club.index()
        assert ask('{"center": "new"}')["target"] == ["new", "old"]
        process.stdin.close()
        assert process.wait() == 1


@pytest.mark.parametrize("pack", [lambda text: text.encode("utf-16"), lambda text: gzip.compress(text.encode())])
def test_standard_input_may_still_be_packed(club, rics, pack):
    printed = rics("batch", "-", "--graph", "g", stdin=pack('{"target": [6]}\n{"target": [7]}\n')).stdout
    assert [json.loads(line)["target"] for line in printed.splitlines()] == [["6"], ["7"]]


def test_a_line_that_is_not_utf_8_fails_alone(club, rics):
    printed = rics("batch", "-", "--graph", "g", stdin=b'{"target": ["\xe9"]}\r\n\n{"target": [7]}', code=1).stdout
    first, second = map(json.loads, printed.splitlines())
    assert "not valid Unicode" in first["error"] and second["target"] == ["7"]
