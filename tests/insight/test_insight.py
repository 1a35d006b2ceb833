"""Explanations and verification."""

import dataclasses
import itertools
import math
import random

import pytest
from oracle import EXAMPLE_B, World, random_query, random_world

from rics_neo4j.files.read import read_network
from rics_neo4j.insight.verify import verify


@pytest.mark.parametrize("seed", range(3000, 3010))
def test_explanations_follow_the_definitions_and_answers_verify(graph, seed):
    world, draw = random_world(seed), random.Random(seed)
    graph.import_from(world.as_networkx())
    graph.index()
    for _ in range(6):
        answer = graph.query(**random_query(world, draw), explain=True, verify=True)
        assert answer.verification.faults == ()
        for community in answer.communities:
            members = {member.id for member in community.members}
            assert sum(member.share for member in community.members) == pytest.approx(1)
            assert sorted(sorted((t.source, t.target)) for t in community.ties) == sorted(
                [u, v] for u in members for v in world.ties[u] & members if u < v
            )
            drawn = World(world.keywords, list(map(dataclasses.astuple, community.explanation.arcs)), directed=True)
            for member in community.members:
                best = max(world.influence[member.id][user] for user in answer.target)
                assert (member.path.probability if member.path else 0) == pytest.approx(best, rel=1e-9, abs=0)
                if member.path:
                    assert (member.path.users[0], member.path.users[-1] in answer.target) == (member.id, True)
                    steps = itertools.pairwise(member.path.users)
                    assert math.prod(world.influence[u][v] for u, v in steps) == pytest.approx(best, rel=1e-9, abs=0)
            reach = community.explanation.reach
            assert sorted(user.id for user in reach) == list(answer.target)
            assert [user.influence for user in reach] == sorted((user.influence for user in reach), reverse=True)
            for user in reach:
                each = [world.influence[member][user.id] for member in members]
                assert (user.influence, user.strongest) == pytest.approx((sum(each), max(each)), rel=1e-9, abs=0)
                assert max(drawn.influence[member][user.id] for member in members) == pytest.approx(
                    max(each), rel=1e-9, abs=0
                )


def test_verification_notices_each_kind_of_fault(graph):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index()
    answer = graph.query(center="q", keywords=["jazz"], radius=1, k=6)
    (best,) = answer.communities

    def faults(answer=answer, keywords=EXAMPLE_B.keywords, edges=EXAMPLE_B.edges, **query):
        network = read_network(World(keywords, edges).as_networkx())[0]
        return " ".join(
            verify(network, dataclasses.replace(answer, query=dataclasses.replace(answer.query, **query))).faults
        )

    assert faults() == ""
    assert "no 6-truss" in faults(edges=[edge for edge in EXAMPLE_B.edges if edge[:2] != ("a1", "a2")])
    assert "no 6-core" in faults(structure="core")
    assert "the influence of 'a1' is" in faults(edges=[*EXAMPLE_B.edges, ("a1", "x1", 0.6)])
    assert "'c' may not be members" in faults(keywords=EXAMPLE_B.keywords | {"c": ["golf"]})
    assert "'c' may not be members" in faults(exclude=["c"])
    assert "'a1'" in faults(min_distance=3)
    assert "target differs in 'x1'" in faults(edges=[*EXAMPLE_B.edges, ("q", "x1", 0.0)])
    assert "it has 6 members" in faults(size=5)
    assert "not in the graph" in faults(keywords={"q": [], "p": []}, edges=[])
    assert "repeats" in faults(dataclasses.replace(answer, communities=(best, best)))
    assert "its score is" in faults(dataclasses.replace(answer, communities=(dataclasses.replace(best, score=2),)))
    assert "upper bound" in faults(dataclasses.replace(answer, upper_bound=1))


def test_verify_fails_the_command_once_the_graph_has_changed(graph, cypher, rics):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index()
    words = ("query", "--graph", graph.name, "--center", "q", "--radius", 1, "--verify")
    assert "Verified against the live graph" in rics(*words).stdout
    cypher("MATCH (:RicsUser)-[r:TIED_TO]->() SET r.probability = 0.4")
    assert f"run `rics index --graph {graph.name}`" in rics(*words, code=1).stderr
    rics("batch", "-", "--graph", graph.name, stdin='{"center": "q", "radius": 1, "verify": true}', code=1)
