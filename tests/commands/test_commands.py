"""The command line: what scripts rely on."""

import collections
import csv
import io
import json
import subprocess
import sys

import pytest
from helpers import ROOT


@pytest.fixture
def town(database, rics, monkeypatch):
    """The demo's output, with its graph as the default."""
    output = rics("demo").stdout
    monkeypatch.setenv("RICS_GRAPH", "rics-demo")
    return output


def test_the_demo_shows_its_commands_and_three_communities(town, rics):
    assert [line.split()[2] for line in town.splitlines() if line.startswith("$ rics")] == ["import", "index", "query"]
    assert town.count("Community ") == 3
    assert "Proven optimal." in town
    assert "Community 3" in rics("demo").stdout  # It can be run again.


def test_the_formats_agree(town, rics):
    words = ("query", "--center", "ada.berg", "--keywords", "jazz,cooking", "--top", "2")
    answer = json.loads(rics(*words, "--format", "json").stdout)
    assert answer.keys() >= {"target", "optimal", "upper_bound", "seconds", "stats", "communities"}
    assert answer["stats"]["seconds"].keys() == {"target", "influence", "walk", "search"}
    members = [(m["id"], m["influence"]) for community in answer["communities"] for m in community["members"]]
    rows = csv.DictReader(io.StringIO(rics(*words, "--format", "csv").stdout))
    assert [(row["id"], float(row["influence"])) for row in rows] == members
    table = rics(*words).stdout
    assert members
    assert all(user in table for user, _ in members)


def test_a_batch_goes_on_after_a_failure(town, rics):
    lines = [
        '{"center": "ada.berg", "keywords": ["jazz"]}',
        "not json",
        '{"center": "nobody"}',
        '{"centre": "ada.berg"}',
        '{"center": "ada.berg", "k": "four"}',
        "[1]",
        '{"center": "\\ud800"}',
        "",
        '{"target": ["ada.berg"], "relaxed": true, "exclude": ["ada.kim"], "min_distance": 2}',
    ]
    answers = list(map(json.loads, rics("batch", "-", stdin="\n".join(lines), code=1).stdout.splitlines()))
    assert ["error" in answer for answer in answers] == [False, True, True, True, True, True, True, False]
    assert "Did you mean 'center'" in answers[3]["error"]
    assert answers[-1]["target"] == ["ada.berg"]


def test_a_batch_without_queries_says_so(town, rics):
    result = rics("batch", "-", stdin=" \n")
    assert not result.stdout and "no queries" in result.stderr


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["--center", "ada.berg", "-k", "9"], 0, "There is no community"),
        (["--center", "ada.brg"], 1, "Did you mean 'ada.berg'"),
        (["--center", "ada.berg", "--keywords", "chess"], 1, "'cycling', 'jazz'"),
        (["--center", "ada.berg", "--graph", "rics-dem"], 1, "Did you mean 'rics-demo'"),
        (["--target-file", "nowhere.txt"], 1, "Cannot read nowhere.txt"),
        ([], 2, "exactly one of --center"),
        (["--center", "ada.berg", "--target", "ada.kim"], 2, "exactly one of --center"),
        (["--center", "ada.berg", "-k", "1"], 2, "-k must be a whole number of at least 2"),
        (["--center", "ada.berg", "--time-limit", "nan"], 2, "--time-limit must be"),
    ],
)
def test_exit_codes(town, rics, words, code, message):
    assert message in rics("query", *words, code=code).stderr


def test_status_and_drop(town, rics, monkeypatch):
    monkeypatch.delenv("RICS_GRAPH")
    for words in ((), ("--graph", "rics-demo")):
        status = json.loads(rics("status", *words, "--format", "json").stdout)
        assert (status["users"], status["ties"], status["stale"]) == (300, 1287, False)
    assert "fresh" in rics("status").stdout
    assert "--graph" in rics("drop", "--yes", code=2).stderr
    assert "--yes" in rics("drop", "--graph", "rics-demo", code=2).stderr
    rics("drop", "--graph", "rics-demo", "--yes")
    assert "There are no graphs" in rics("status").stdout
    assert "no graph 'rics-demo'" in rics("drop", "--graph", "rics-demo", "--yes", code=1).stderr


def test_keywords_and_users(town, rics):
    counts = json.loads(rics("keywords", "--format", "json").stdout)
    assert len(counts) == 6
    assert [row["users"] for row in counts] == sorted((row["users"] for row in counts), reverse=True)
    assert json.loads(rics("users", "ADA BÉRG", "--format", "json").stdout) == [
        {"id": "ada.berg", "name": "Ada Berg", "keywords": ["cycling", "jazz"]}
    ]


@pytest.mark.parametrize(
    ("distribution", "commonest"), [("uniform", None), ("gaussian", {"k09", "k10"}), ("zipf", {"k00"})]
)
def test_generate(rics, tmp_path, distribution, commonest):
    for folder in "ab":
        rics("generate", folder, "--users", 2000, "--distribution", distribution)
    assert (tmp_path / "a/edges.csv").read_bytes() == (tmp_path / "b/edges.csv").read_bytes()
    edges = list(csv.DictReader((tmp_path / "a/edges.csv").read_text().splitlines()))
    assert len(edges) == pytest.approx(2000 * 5 * 1.251, rel=0.02)
    assert all(0.5 <= float(edge["probability"]) < 0.6 for edge in edges)
    keywords = [
        row["keywords"].split(";") for row in csv.DictReader((tmp_path / "a/users.csv").read_text().splitlines())
    ]
    assert {len(set(own)) for own in keywords} == {3}
    (first, most), *_, (_, least) = collections.Counter(word for own in keywords for word in own).most_common()
    assert (first in commonest and most > 5 * least) if commonest else most < 1.5 * least
    assert "--overwrite" in rics("generate", "a", code=1).stderr


def test_help_loads_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", ROOT / "cli.py", "--help"], capture_output=True, text=True
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in loaded
    assert loaded.isdisjoint({"numba", "numpy", "neo4j", "rich"})


def test_a_database_opens_without_numba():
    """A query imports it only once the index has begun to load."""
    code = "import sys, rics_neo4j.api.database; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
