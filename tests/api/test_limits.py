"""What would run on and on is refused at once. Each command has too little memory to try it."""

import json
import resource
import subprocess
import sys

import networkx as nx
from helpers import spawn

from rics_neo4j.index import cohesion


def cap_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)


def capped(*words):
    """The exit code, output and messages of a command that may allocate 1.5 GB."""
    process = spawn(*words, preexec_fn=cap_memory)
    output, said = process.communicate()
    return process.returncode, output, said


def test_a_node_that_30_000_users_share_is_named_and_can_be_left_out(graph, cypher):
    cypher(
        "CREATE (all:Group {title: 'Everyone'}), (club:Group) WITH all, club UNWIND range(1, 30000) AS i "
        "CREATE (u:Person {id: i})-[:IN]->(all) WITH u, club WHERE u.id <= 3 CREATE (u)-[:IN]->(club)"
    )
    words = f"attach --graph {graph.name} --label Person --id-property id --relationship IN --through Group".split()
    code, _, said = capped(*words)
    assert code == 1 and "'Everyone', which 30,000 users share" in said and "--max-shared 1000" in said
    code, output, said = capped(*words, "--max-shared", 3, "--no-node-properties")
    assert code == 0 and "30,000 users and 3 ties" in output and "'Everyone'" in said
    graph.index()
    assert graph.query(target=["1"], relaxed=True, verify=True).verification.passed


def test_an_answer_too_long_to_list_is_refused_and_the_longest_allowed_fits(graph):
    graph.import_from(nx.star_graph(6000), probability=0.5)
    graph.index(node_properties=False)
    words = ["query", "--graph", graph.name, "--target", 0, "--relaxed", "--size", 5000, "--format", "json"]
    code, _, said = capped(*words, "--top", 10_000, "--time-limit", 2)
    assert code == 2 and "Lower --top to 50," in said
    code, output, _ = capped(*words, "--top", 50)
    assert (code, [len(one["members"]) for one in json.loads(output)["communities"]]) == (0, [5000] * 50)
    assert len(graph.query(target=["0"], relaxed=True, size=10**9, top=2).communities) == 2


def test_a_dense_network_gets_a_warning_and_a_denser_one_a_refusal(graph, rics, monkeypatch):
    graph.import_from(nx.complete_graph(30))  # 435 ties, and 29 steps for each.
    monkeypatch.setattr(cohesion, "WARNING_STEPS", 12_614)
    assert "very dense" in rics("index", "--graph", graph.name).stderr
    monkeypatch.setattr(cohesion, "MAX_STEPS", 12_614)
    assert "takes 12,615 steps" in rics("index", "--graph", graph.name, code=1).stderr
    assert graph.query(target=["0"]).communities


def test_a_clique_of_6000_is_refused_before_anything_is_built():
    script = """
import numpy as np
from rics_neo4j import IndexSettings
from rics_neo4j.index.build import build_index
from rics_neo4j.model.network import Network
ends = [end.astype(np.int32) for end in np.triu_indices(6000, 1)]
users = [f"{user:04}" for user in range(6000)]
build_index(Network(users, [""] * 6000, [()] * 6000, *ends, np.full(len(ends[0]), 0.5), False), IndexSettings())
"""
    done = subprocess.run([sys.executable, "-c", script], preexec_fn=cap_memory, capture_output=True, text=True)
    assert "too dense to index" in done.stderr and "5,999 ties" in done.stderr
