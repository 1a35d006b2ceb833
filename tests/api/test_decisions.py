"""Evaluating a set, taking users out, and comparing sizes: each against enumeration, and as commands."""

import csv
import dataclasses
import io
import json
import random

import networkx as nx
import pytest
from oracle import World, hub_world, random_query, random_world, scattered_query

from rics_neo4j import Interrupted, NotFoundError, ParameterError, Query
from rics_neo4j.influence.refine import Weights
from rics_neo4j.insight.verify import verify
from rics_neo4j.search.solve import Solver


def load(graph, world):
    graph.import_from(world.as_networkx())
    graph.index(leaf_size=2, fanout=2)


@pytest.mark.parametrize("seed", range(8))
def test_an_evaluation_follows_the_definitions(graph, seed):
    world, draw, seen = random_world(seed, users=11), random.Random(seed), set()
    load(graph, world)
    for turn in range(16):
        fields = random_query(world, draw) | {"top": 1}
        query = Query(**fields)
        communities, target = world.communities(query), world.target(query)
        members = set(draw.sample(sorted(world.keywords), draw.randint(1, 5)))
        if communities and turn % 2:
            members = (
                set(draw.choice(sorted(map(sorted, communities)))) ^ ({"u1"} if turn % 4 == 1 else set()) or members
            )
        answer = graph.evaluate(sorted(members), **fields, explain=True, verify=True)
        weights = {user: world.weight(user, target) for user in members}
        centers = world.centers(members, query)
        cohesive = all(weights.values()) if query.relaxed else bool(centers)
        assert answer.valid == (cohesive and len(members) <= query.size and members <= world.candidates(query))
        assert answer.valid != bool(answer.why_not) and answer.verification.passed
        (own,) = answer.communities
        assert {member.id: member.influence for member in own.members} == pytest.approx(weights, rel=1e-9, abs=0)
        assert own.center in (centers if centers and not query.relaxed else [None])
        best = max(communities.values(), default=0)
        assert (answer.best.score if answer.best else 0) == pytest.approx(best, rel=1e-9)
        assert answer.optimal == (answer.valid and best > 0 and own.score == pytest.approx(best, rel=1e-9))
        seen.add(answer.valid)
    assert seen == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_without_equals_a_graph_that_lacks_those_users(database, graph, seed):
    make_world, make_query = (hub_world, scattered_query) if seed % 2 else (random_world, random_query)
    world, draw = make_world(seed), random.Random(seed)
    load(graph, world)
    for turn in range(8):
        absent = draw.sample(sorted(world.keywords), draw.randint(1, 3))
        smaller = World(
            {user: words for user, words in world.keywords.items() if user not in absent},
            [edge for edge in world.edges if not set(edge[:2]) & set(absent)],
            world.directed,
        )
        fields = make_query(smaller, draw)
        answer = graph.query(**fields, without=absent, verify=True, explain=True)
        smaller.check_answer(answer)
        assert answer.verification.passed
        if not turn:
            load(rebuilt := database.graph("rebuilt"), smaller)
            scores = [community.score for community in rebuilt.query(**fields).communities]
            assert [community.score for community in answer.communities] == pytest.approx(scores, rel=1e-9)
    world.check_answer(graph.query(**make_query(world, draw)))


@pytest.mark.parametrize("seed", range(6))
def test_each_size_equals_enumeration(graph, tiny_steps, seed):
    world, draw = random_world(seed), random.Random(seed)
    load(graph, world)
    for _ in range(4):
        fields = random_query(world, draw) | {"top": 1, "size": 7}
        answer = graph.query(**fields, sizes="7,1,3,5", verify=True)
        assert answer.optimal and answer.verification.passed and [one.size for one in answer.sizes] == [1, 3, 5, 7]
        for result in answer.sizes:
            found = answer.communities[result.rank - 1 : result.rank] if result.rank else []
            named = [(one.center, {member.id: member.influence for member in one.members}) for one in found]
            world.check(Query(**fields | {"size": result.size}), named)
            assert result.score == result.upper_bound == sum(one.score for one in found)


@pytest.fixture
def club(graph, monkeypatch):
    """Two cliques of four with a bridge between them; a1 and b1 lead to the target."""
    network = nx.compose(*(nx.complete_graph([f"{side}{n}" for n in range(1, 5)]) for side in "ab"))
    network.add_edges_from([("a4", "b4"), ("a1", "t1"), ("a2", "t1"), ("b1", "t2")])
    network.add_node("far")
    graph.import_from(network, {user: ["jazz"] for user in network if user != "b3"}, probability=0.5)
    graph.index()
    monkeypatch.setenv("RICS_GRAPH", graph.name)
    return graph


@pytest.mark.parametrize(
    ("members", "fields", "why"),
    [
        ("a1,a2,a3,a4", {"size": 3}, "It has 4 members, and the size is 3"),
        ("a1,a2,t1", {"k": 3}, "In the target itself (1): 't1'."),
        ("b1,b2,b3,b4", {"keywords": "jazz"}, "Without any of the keywords (1): 'b3'."),
        ("a1,a2,a3,a4", {"exclude": "a3"}, "Excluded (1): 'a3'."),
        ("a1,a2,a3,a4", {"min_distance": 2}, "Fewer than 2 hops from the target (2)"),
        ("a1,a2,a3,a4,b4", {}, "In no 4-truss of the set (1): 'b4'."),
        ("a1,a2,a3,a4,b4", {"structure": "core", "k": 2}, "With fewer than 2 ties in the set (1)"),
        ("a1,a2,a3,a4,b1,b2,b3,b4", {}, "falls into 2 parts"),
        ("a1,a4,b4,b1", {"k": 2, "radius": 1}, "No member has all the others within radius 1"),
        ("far", {"relaxed": True}, "Without any path into the target"),
    ],
)
def test_each_reason_why_a_set_is_no_community(club, members, fields, why):
    (reason,) = club.evaluate(members, target="t1,t2", **fields).why_not
    assert why in reason


def test_evaluating_by_command_and_by_batch_line(club, rics, tmp_path):
    (tmp_path / "ours.txt").write_text("b1\nb2\nfar\nnobody\n")
    words = ("evaluate", "--members-file", "ours.txt", "--target", "t1,t2", "--skip-unknown", "--size", 4)
    said = rics(*words, "--explain", "--simulate", 100, "--report", "r.html", "--plot", "p.png").stdout
    assert "Your set: score 0.875, 3 members" in said and "In no 4-truss" in said and "Would activate" in said
    assert "It is not a community. The best community scores 1.812, proven optimal by score; this set has 48%" in said
    line = json.loads(
        rics("batch", "-", stdin='{"members": ["a1", "a2", "a3", "a4"], "target": ["t1"], "size": 4}').stdout
    )
    assert (line["valid"], line["optimal"], line["best"]["score"]) == (True, True, 1.5)
    assert [row["valid"] for row in csv.DictReader(io.StringIO(rics(*words, "--format", "csv").stdout))] == [
        "False"
    ] * 3
    assert "--members" in rics("evaluate", "--target", "t1", code=2).stderr
    assert "score 0.000" in rics("evaluate", "--members", "far", "--target", "t1", "--report", "r.html").stdout


def test_whom_without_cannot_take_out(club):
    assert club.query(target="t1,t2", without="t2").target == ("t1",)
    for fields in ({"center": "t1"}, {"target": "t2", "members": "t1"}, {"target": "t2", "shield": 1, "sources": "t1"}):
        with pytest.raises(ParameterError, match="takes out 't1'"):
            club.query(**fields, without="t1")
    for fields in ({"target": "t1", "without": "t1"}, {"target": "t1", "without": "nobody"}):
        with pytest.raises(NotFoundError, match=r"whole target|no user 'nobody'"):
            club.query(**fields)


def test_an_outbreak_never_starts_with_or_passes_through_the_absent(club):
    absent = ["a1", "a2", "a3", "a4", "b2", "b3", "b4", "far"]
    shield = club.query(target="t1,t2", without=absent, relaxed=True, shield=2000).communities[0].shield
    assert shield.nobody_immune.chances == pytest.approx({"t1": 0, "t2": 0.5}, abs=0.04)
    assert (shield.best_connected, shield.community_immune.mean) == (("b1",), 0)


def test_sizes_share_one_computation_of_the_weights(club, rics, monkeypatch):
    made, make = [], Weights.__init__
    monkeypatch.setattr(Weights, "__init__", lambda *arguments: made.append(make(*arguments)))
    club.query(target="t1,t2", k=3, sizes=[2, 3, 4, 9])
    assert len(made) == 1
    said = rics("query", "--target", "t1,t2", "-k", 3, "--sizes", "2,3", "--sizes", "4,9", "--plot", "p.svg").stdout
    table = [line.split() for line in said.splitlines() if "█" in line or "none" in line]
    assert [row[:2] for row in table] == [["2", "none"], ["3", "2"], ["4", "1"], ["9", "1"]]
    assert "different questions" in rics("query", "--target", "t1", "--sizes", "3,4", "--top", 2, code=2).stderr
    assert "--sizes must be a whole number" in rics("query", "--target", "t1", "--sizes", "3,x", code=2).stderr


def test_ctrl_c_among_sizes_keeps_those_that_are_done_and_a_true_bound(club, monkeypatch):
    best, drafts = club.query(target="t1,t2", k=3).upper_bound, Solver.drafts

    def interrupted_at_4(solver):
        if solver.context.rules.size == 4:
            raise KeyboardInterrupt
        return drafts(solver)

    monkeypatch.setattr(Solver, "drafts", interrupted_at_4)
    with pytest.raises(Interrupted) as interruption:
        club.query(target="t1,t2", k=3, sizes=[3, 4, 10])
    answer = interruption.value.answer
    assert [(one.rank, one.optimal) for one in answer.sizes] == [(1, True), (1, False), (1, False)]
    assert not answer.optimal and answer.upper_bound >= best > answer.communities[0].score


def test_the_range_leads_and_the_chances_go_to_a_file(club, rics, tmp_path):
    words = ("query", "--target", "t1,t2,far", "--top", 2, "--disjoint", "--size", 4, "--explain")
    simulated = (*words, "--simulate", 500, "--shield", 500, "--chances", "c.csv")
    said = rics(*simulated).stdout
    for part in ("and 0 to 2 in 9 runs of 10", "All 2 together", "the 4 best connected", "Proven optimal by score."):
        assert part in said
    assert "Not reached: 1 user" in said and "far (0" not in said
    answer = json.loads(rics(*simulated, "--overwrite", "--format", "json").stdout)
    rows = list(csv.DictReader((tmp_path / "c.csv").open()))
    assert {row["id"]: float(row["chance"]) for row in rows} == answer["joint"]["chances"]
    assert {row["id"]: float(row["chance_2"]) for row in rows} == answer["communities"][1]["simulation"]["chances"]
    assert "--overwrite" in rics(*simulated, code=1).stderr
    assert "--simulate" in rics(*words, "--chances", "d.csv", code=2).stderr
    assert "Proven optimal. " in rics(*words).stdout


def test_verification_notices_a_wrong_judgment(club):
    for members in ("a1,a2,a3,a4", "a1,a2"):
        answer = club.evaluate(members, target="t1")
        assert not verify(club._index.network(), dataclasses.replace(answer, valid=not answer.valid)).passed
