"""From a shortlist's table to a roster, and to gains on the members' nodes."""

import csv
import io
import json
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from helpers import dump

from rics_neo4j import NotFoundError, RicsError

CREATORS = (
    "Name,id,Fee,accepts,phone,note\nAnn Ash,ann,€5,50%,007,=1+1\nBö Bay,bo,€4,100%,+49 30,\nCy Coe,cy,€9,100%,1,\n"
)
QUESTION = {"target": ["t1", "t2", "t3"], "goal": "reach", "relaxed": True, "budget": 10}
COLUMNS = {"cost_column": "fee", "uptake_column": "accepts"}


@pytest.fixture
def club(graph, tmp_path, monkeypatch):
    """dee would reach everyone, but is not for hire."""
    monkeypatch.chdir(tmp_path)
    Path("creators.csv").write_text(CREATORS, encoding="utf-8")
    network = nx.DiGraph([("ann", "t1"), ("bo", "t2"), ("cy", "t3"), *(("dee", f"t{n}") for n in (1, 2, 3))])
    network.nodes["bo"]["name"] = "Bö of the graph"
    graph.import_from(network, probability=1.0)
    graph.index()
    return graph


def test_a_shortlist_from_a_file_a_frame_or_cypher(club):
    frame = pd.read_csv("creators.csv", dtype=str).assign(Fee=[5, 4, 9], accepts=[0.5, 1, 1])
    cypher = (
        "UNWIND $rows AS r RETURN r[1] AS id, r[0] AS Name, r[2] AS Fee, r[3] AS accepts, r[4] AS phone, r[5] AS note"
    )
    rows = {"rows": frame.fillna("").values.tolist()}
    for way in (
        {"shortlist_file": "creators.csv"},
        {"shortlist": frame},
        {"shortlist_query": cypher, "parameters": rows},
    ):
        ann, bo = club.query(**QUESTION, **COLUMNS, **way, verify=True).communities[0].members
        assert (ann.name, ann.cost, ann.details) == ("Ann Ash", 5, {"phone": "007", "note": "=1+1"})
        assert (bo.name, bo.cost) == ("Bö of the graph", 4) and (ann.gain, bo.gain) == pytest.approx((0.5, 1), abs=0.04)


def test_what_a_shortlist_leaves_in_doubt_is_said(club):
    assert "add `cost_column='Fee'`" in club.query(**QUESTION, shortlist_file="creators.csv").notes[-1]
    with pytest.raises(NotFoundError, match="nobody to choose from"):
        club.query(**QUESTION, shortlist_query="RETURN [] AS ids")
    with pytest.raises(RicsError, match="Not on the shortlist"):
        club.query(**QUESTION, shortlist=["ann"], include=["dee"])
    assert "nobody on the shortlist may be" in club.query(**QUESTION, shortlist=["t1"]).notes[0]


def test_costs_and_gains_in_every_form_and_the_roster_has_nothing_else(club, rics):
    words = ["query", "--graph", "g", "--target", "t1,t2,t3", "--goal", "reach", "--relaxed", "--budget", 10]
    words += ["--shortlist-file", "creators.csv", "--cost-column", "fee", "--uptake-column", "accepts"]
    table = rics(*words, "--roster", "roster.csv", "--save", "May", "--report", "page.html", "--anonymize").stdout
    assert ["id", "name", "gain", "cost"] in map(str.split, table.splitlines())
    ann, bo = json.loads(rics(*words, "--format", "json").stdout)["communities"][0]["members"]
    header, *rows = csv.reader(io.StringIO(rics(*words, "--format", "csv").stdout))
    assert header[-4:] == ["cost", "probability", "member_cost", "gain"]
    assert [(row[-4], float(row[-2]), float(row[-1])) for row in rows] == [
        ("9.0", m["cost"], m["gain"]) for m in (ann, bo)
    ]
    page = Path("page.html").read_text(encoding="utf-8")
    assert ">Gain<" in page and ">Cost<" in page and "Ann Ash" not in page and "007" not in page
    rics("results", "show", "May", "--graph", "g", "--roster", "roster.xlsx", "--report", "saved.html")
    assert "Ann Ash" in Path("saved.html").read_text(encoding="utf-8")
    sheet, gains = openpyxl.load_workbook("roster.xlsx").active, [round(one["gain"], 4) for one in (bo, ann)]
    assert list(sheet.values) == [
        ("id", "name", "cost", "gain", "phone", "note"),
        ("bo", "Bö of the graph", 4, pytest.approx(gains[0], abs=1e-3), "+49 30", None),
        ("ann", "Ann Ash", 5, pytest.approx(gains[1], abs=1e-3), "007", "=1+1"),
    ]
    assert sheet["F3"].data_type == "s"
    written = list(csv.reader(Path("roster.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row[:3] + row[5:] for row in written[1:]] == [
        ["bo", "Bö of the graph", "4", ""],
        ["ann", "Ann Ash", "5", "'=1+1"],
    ]
    assert "exists already" in rics(*words, "--roster", "roster.csv", code=1).stderr
    assert "also an input" in rics(*words, "--roster", "creators.csv", "--overwrite", code=2).stderr


@pytest.mark.parametrize("end", ["remove", "overwrite", "drop"])
def test_gains_on_the_nodes_are_announced_and_go_with_the_result(database, cypher, rics, end):
    cypher("CREATE (a:P {id: 1})-[:R]->(t:P {id: 0})<-[:R]-(b:P {id: 2}), (:Other {id: 1})")
    graph = database.graph("g")
    graph.attach(label="P", relationship="R", id_property="id", probability=0.5, node_properties=False)
    graph.index()
    words = ("query", "--graph", "g", "--target", 0, "--relaxed", "--save", "May")
    said = rics(*words, "--write-gains").stderr
    assert "rics_gain_May_g, for 2 of 2" in said
    marked = "MATCH (u) WHERE u.rics_gain_May_g IS NOT NULL RETURN u.id AS id, u.rics_gain_May_g AS gain ORDER BY id"
    assert cypher(marked) == [{"id": 1, "gain": 0.5}, {"id": 2, "gain": 0.5}]
    cypher("MATCH (u:P {id: 2}) REMOVE u:P")
    rics(
        *{"remove": ("results", "remove", "May"), "overwrite": (*words, "--overwrite"), "drop": ("drop", "--yes")}[end],
        *("--graph", "g") * (end != "overwrite"),
    )
    assert "rics_gain" not in str(dump(cypher))


def test_no_gain_goes_to_a_node_that_is_now_someone_else(database, cypher, caplog):
    cypher("CREATE (:P {id: 'a'})-[:R]->(:P {id: 't'})")
    graph = database.graph("g")
    graph.attach(label="P", relationship="R", id_property="id")
    graph.index()
    answer = graph.query(target=["t"], relaxed=True)
    cypher("MATCH (u:P {id: 'a'}) SET u.id = 'new'")
    graph.save("May", answer, write_gains=True)
    assert "for 0 of 1" in caplog.text and not cypher("MATCH (u:P) WHERE u.rics_gain_May_g IS NOT NULL RETURN u")
