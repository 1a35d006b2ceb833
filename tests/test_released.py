"""What users' programs and databases rely on. If one of these fails, mend the code or add a migration, never the test.

Each folder in releases/ was written by scripts/record_release.py, with that release installed. 0.1.0 is commit 4b4ceaa,
0.2.0 is 8baa144, and 0.3.0 is 5d93b08. The network is part of Les Misérables as NetworkX ships it (Knuth, The Stanford
GraphBase, 1993).
"""

import json
import re
import struct
from datetime import datetime

import networkx as nx
import pytest
from helpers import ROOT, index_of

from rics_neo4j.model.keywords import bit_of
from rics_neo4j.store.migrate import packaged
from scripts.record_release import QUESTION, interface


def from_json(value):
    if value.keys() == {"hex"}:
        return bytes.fromhex(value["hex"])
    return datetime.fromisoformat(value["time"]) if value.keys() == {"time"} else value


@pytest.fixture(params=sorted((ROOT / "tests/releases").iterdir()), ids=lambda folder: folder.name)
def release(request, pristine, cypher):
    """Fills the database as a release left it. Gives the record of that release, with its interface."""
    stored = json.loads((request.param / "database.json").read_text(encoding="utf-8"), object_hook=from_json)
    for (statement,) in stored["schema"]:
        cypher(statement)
    created = cypher(
        "UNWIND $nodes AS node CREATE (n:$(node[1])) SET n = node[2] RETURN node[0] AS old, elementId(n) AS new",
        nodes=stored["nodes"],
    )
    cypher(
        "UNWIND $all AS one MATCH (a), (b) WHERE elementId(a) = $new[one[0]] AND elementId(b) = $new[one[1]] "
        "CREATE (a)-[r:$(one[2])]->(b) SET r = one[3]",
        all=stored["relationships"],
        new={row["old"]: row["new"] for row in created},
    )
    interface = (request.param / "interface.txt").read_text(encoding="utf-8").splitlines()
    return stored | {"version": request.param.name, "interface": interface}


def without_additions(now, then):
    """JSON without the keys that it has gained."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: without_additions(now[key], then[key]) for key in now if key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(without_additions, now, then))
    return now


def test_every_released_name_parameter_flag_and_json_key_is_still_there(release):
    assert len(release["interface"]) > 500
    now = set(interface())
    now |= {re.sub(r"=.*\)$", ")", line) for line in now}  # A parameter that was required may gain a default.
    assert sorted(set(release["interface"]) - now) == []


def test_what_a_release_stored_opens_whole(release, pristine, cypher):
    statuses = pristine.status()
    assert [(one.graph, one.stale, one.problem) for one in statuses] == [
        (name, False, None) for name in ("attached", "directed", "undirected")
    ]
    for status, old in zip(statuses, release["answers"], strict=True):
        graph = pristine.graph(status.graph)
        scores = [community["score"] for community in old["communities"]]
        for name, then in release.get("saved", {}).get(status.graph, {}).items():
            assert without_additions(json.loads(json.dumps(graph.read_saved(name).to_dict())), then) == then
        saved = graph.saved()[0]
        assert (saved.name, saved.query.top, list(saved.scores)) == ("best", 2, scores)
        members = [(member.id, member.influence) for member in graph.read_saved("best").communities[1].members]
        assert members == [(member["id"], member["influence"]) for member in old["communities"][1]["members"]]
        assert not graph.index(if_stale=True).rebuilt
        for _ in ("on the old index", "on a new one"):
            answer = graph.query(**QUESTION, verify=True)
            assert answer.optimal and answer.verification.passed
            if "probability" in old:
                rule = "weighted-cascade" if graph.name == "directed" else "scaled"
                assert (answer.probability, answer.probability_rule) == (old["probability"], rule)
                assert graph.read_saved("best").probability_rule == rule
            assert [community.score for community in answer.communities] == pytest.approx(scores, rel=1e-9)
            assert graph.index().index.settings.leaf_size == 8
        graph.drop()
    left = cypher("MATCH (n) RETURN DISTINCT labels(n) AS labels, [key IN keys(n) WHERE key <> 'changed'] AS keys")
    assert left == [{"labels": ["Person"], "keys": ["name"]}]


def test_an_old_index_answers_when_the_graph_changes_and_takes_patches_from_format_2_on(release, pristine, cypher):
    graph = pristine.graph("undirected")
    for edit, refreshed in enumerate((release["version"] >= "0.3.0", True)):
        cypher("MATCH (u:RicsUser {graph: 'undirected'}) WITH u LIMIT 1 SET u.name = $name", name=f"New {edit}")
        assert graph.status().stale and graph.query(**QUESTION).optimal
        result = graph.index(if_stale=True)
        assert (result.rebuilt, result.refreshed) == (True, refreshed)
    # The earlier releases refuse a database that has a step they do not know.
    assert cypher("MATCH (m:RicsMigration) RETURN max(m.number) AS last")[0]["last"] > 4


def test_migrations_are_only_ever_added():
    assert [migration.checksum[:12] for migration in packaged()[:5]] == [
        "d83d4b456ea5",
        "68bbdb2e954e",
        "bfc697f7f57c",
        "b18fd88227c8",
        "f0072e2fb952",
    ]


def test_the_keyword_hash():
    assert bit_of(" Straße", 4096) == 61


def test_the_bytes_of_a_leaf():
    graph = nx.DiGraph([("a", "é", {"probability": 0.5})])
    graph.add_node("a", name="Ann", keywords=["tea", "jazz"])
    assert index_of(graph, pivots=1, max_radius=1).packed.pack(0, 2) == {
        "id_ranks": struct.pack("<2i", 0, 1),
        "id_lengths": struct.pack("<2i", 1, 2),
        "id_text": "aé".encode(),
        "name_lengths": struct.pack("<2i", 3, 0),
        "name_text": b"Ann",
        "keyword_counts": struct.pack("<2i", 2, 0),
        "keyword_numbers": struct.pack("<2i", 0, 1),
        "degrees": struct.pack("<2i", 1, 1),
        "neighbors": struct.pack("<2i", 1, 0),
        "outward": struct.pack("<2d", 0.5, 0),
        "inward": struct.pack("<2d", 0, 0.5),
        "tie_trussness": bytes([2, 2]),
        "strongest": struct.pack("<2d", 0.5, 0),
        "user_trussness": bytes([2, 2]),
        "user_coreness": bytes([1, 1]),
        "user_pivots": struct.pack("<2h", 0, 1),
        "user_boundary": struct.pack("<2d", 0, 0),
        # Format 1 ends here.
        "user_support": struct.pack("<2i", 0, 0),
        **dict.fromkeys(["weights", "nodes", "stamps", "links"], b""),
    }
