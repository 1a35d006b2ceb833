"""Goals and comparisons as users meet them: in Python, as commands, and on the page."""

import csv
import io
import itertools
import json
from dataclasses import replace

import pytest
from cascades import Cascades, coin_world
from oracle import World, random_world

from rics_neo4j import Interrupted, ParameterError, Query
from rics_neo4j.goals.choose import Choice

TARGET = ["u0", "u1", "u2"]


def load(graph, world):
    graph.import_from(world.as_networkx())
    graph.index(leaf_size=2, fanout=2)
    return world


def ids(community):
    return frozenset(member.id for member in community.members)


def scaled(world, factor):
    return World(world.keywords, [(u, v, min(1.0, p * factor)) for u, v, p in world.edges], world.directed)


def best_worth(world, query):
    """And the worth of any set."""
    cascades = query.goal != "score" and Cascades(world)

    def worth(members):
        return cascades.worth(query, members) if cascades else sum(world.weight(u, query.target) for u in members)

    return max(map(worth, world.communities(query)), default=0), worth


@pytest.fixture
def world(graph):
    return load(graph, coin_world(3))


@pytest.mark.parametrize("goal", ["reach", "protect"])
def test_an_answer_has_an_outcome_a_bound_and_an_exact_score_and_is_never_optimal(graph, world, rics, goal):
    query = Query(target=TARGET, goal=goal, k=2, size=3, verify=True)
    answer, (best, worth) = graph.query(query), best_worth(world, query)
    (community,) = answer.communities
    assert community.outcome == pytest.approx(best, rel=0.03)
    assert best <= answer.outcome_bound or answer.outcome_bound == answer.at_stake
    assert answer.gap == pytest.approx(1 - community.outcome / answer.outcome_bound)
    assert not answer.optimal and answer.verification.passed
    assert answer.upper_bound >= best_worth(world, replace(query, goal="score"))[0]
    untied = best_worth(world, replace(query, relaxed=True, size=len(community.members)))[0]
    assert answer.without_ties == pytest.approx(untied, rel=0.03) and worth(ids(community)) >= 0.99 * best

    words = ["query", "--graph", graph.name, "--target", "u0,u1,u2", "--goal", goal, "-k", 2, "--size", 3]
    text = rics(*words).stdout
    assert ("With 99% confidence" in text) == (answer.outcome_bound < answer.at_stake)
    assert "The best found." in text and "optimal" not in text
    assert f"Would {'reach' if goal == 'reach' else 'prevent'} {community.outcome:#.3g} ± " in text
    line = json.dumps({"target": TARGET, "goal": goal, "k": 2, "size": 3})
    for output in (rics(*words, "--format", "json"), rics("batch", "-", "--graph", graph.name, stdin=line)):
        assert json.loads(output.stdout)["communities"][0]["outcome"] == community.outcome
    (row, *_) = csv.DictReader(io.StringIO(rics(*words, "--format", "csv").stdout))
    assert (float(row["outcome"]), float(row["outcome_bound"])) == (community.outcome, answer.outcome_bound)
    graph.save("kept", answer)
    assert graph.saved()[0].query == query


def test_a_goal_obeys_keywords_exclusions_and_without(graph):
    world = coin_world(5)
    world.keywords.update({user: ["jazz"] for user in world.keywords if user != "u3"})
    load(graph, world)
    query = Query(
        target=TARGET, goal="protect", relaxed=True, size=2, keywords=["jazz"], exclude=["u4"], without=["u5"]
    )
    edges = [edge for edge in world.edges if "u5" not in edge]
    smaller = World({user: words for user, words in world.keywords.items() if user != "u5"}, edges, directed=True)
    (community,) = graph.query(query).communities
    assert ids(community) <= {"u6", "u7", "u8"}
    assert community.outcome == pytest.approx(best_worth(smaller, query)[0], rel=0.03)


def test_sizes_go_by_the_goal(graph, world, rics, tmp_path):
    query = Query(target=TARGET, goal="protect", relaxed=True, sizes=[1, 2, 4], explain=True)
    answer = graph.query(query)
    for result in answer.sizes:
        best = best_worth(world, replace(query, sizes=(), size=result.size))[0]
        assert result.outcome == pytest.approx(best, rel=0.03) and best <= result.outcome_bound
        assert answer.communities[result.rank - 1].outcome == result.outcome and not result.optimal
    answer.report(tmp_path / "page.html")
    answer.plot(tmp_path / "figure.svg")
    assert "Prevented, with the best set for each size" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "<!-- prevented -->" in (tmp_path / "figure.svg").read_text(encoding="utf-8")


def test_an_evaluation_compares_by_the_goal(graph, world, rics):
    query = Query(target=TARGET, goal="protect", sources=["u8"], relaxed=True, size=2)
    best, worth = best_worth(world, query)
    for members, valid in ((["u3", "u4"], True), (["u0", "u8"], False)):
        answer = graph.query(replace(query, members=members, verify=True))
        assert answer.communities[0].outcome == pytest.approx(worth(set(members)), abs=0.03)
        assert answer.best.outcome == pytest.approx(best, rel=0.03)
        assert (answer.valid, answer.optimal, answer.verification.passed) == (valid, False, True)
    assert answer.why_not == ("In the target itself (1): 'u0'.", "A source of the outbreak (1): 'u8'.")
    words = ["--graph", graph.name, "--target", "u0,u1,u2", "--goal", "reach", "--relaxed", "--members", "u3"]
    assert "It is a community. The best found reaches " in rics("evaluate", *words).stdout


def test_no_community_for_a_goal_comes_with_advice(graph, world, rics):
    result = rics("query", "--graph", graph.name, "--target", "u0", "--goal", "reach", "-k", 8)
    assert "There is no community." in result.stdout and "is the highest that gives one" in result.stderr


def test_ctrl_c_gives_the_best_so_far_with_its_outcome(graph, world, monkeypatch):
    stages = Choice.stages

    def interrupted(*arguments):
        yield from itertools.islice(stages(*arguments), 1)
        raise KeyboardInterrupt

    monkeypatch.setattr(Choice, "stages", interrupted)
    with pytest.raises(Interrupted) as caught:
        graph.query(target=TARGET, goal="reach", relaxed=True, size=2, compare=True)
    answer = caught.value.answer
    assert 0 < answer.communities[0].outcome <= answer.outcome_bound and "interrupted" in answer.notes[-1]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"goal": "best"}, "must be one of 'score', 'reach', 'protect'"),
        ({"goal": "reach", "top": 2}, "Add `disjoint=True`"),
        ({"goal": "reach", "sources": ["u5"]}, "Add `goal='protect'`"),
    ],
)
def test_questions_that_make_no_sense(fields, message):
    with pytest.raises(ParameterError, match=message):
        Query(target=TARGET, **fields)


@pytest.mark.parametrize("seed", range(4))
def test_the_cost_of_ties_by_score(graph, rics, seed):
    world = load(graph, random_world(seed + 20, users=12))
    query = Query(target=TARGET, k=3, size=4)
    answer = graph.query(query)
    assert graph.query(replace(query, relaxed=True)).without_ties is None
    for community in answer.communities:
        untied = best_worth(world, replace(query, relaxed=True, size=len(community.members)))[0]
        assert answer.without_ties == pytest.approx(untied, rel=1e-9)
        assert (
            "If they need not know each other, "
            in rics("query", "--graph", graph.name, "--target", "u0,u1,u2", "-k", 3).stdout
        )
    assert answer.communities or seed


@pytest.mark.parametrize("goal", ["score", "reach", "protect"])
def test_each_row_of_a_comparison(graph, rics, tmp_path, goal):
    world = load(graph, coin_world(3, coins=7))
    query, tolerance = Query(target=TARGET, goal=goal, k=3, size=3, compare=True), 1e-9 if goal == "score" else 0.04
    answer = graph.query(query)
    untied, *by_k, obvious, half, twice = answer.comparison
    assert [row.k for row in by_k] == [k for k in range(2, 9) if world.communities(replace(query, k=k))] == [2, 3]
    for row, asked in ((untied, replace(query, relaxed=True)), *((row, replace(query, k=row.k)) for row in by_k)):
        assert frozenset(row.members) in world.communities(asked)
        assert row.worth == pytest.approx(best_worth(world, asked)[0], rel=tolerance)
    summed = {user: sum(p for u, v, p in world.edges if u == user and v in TARGET) for user in world.candidates(query)}
    assert sum(map(summed.get, obvious.members)) == pytest.approx(sum(sorted(summed.values())[-3:]))
    assert obvious.worth == pytest.approx(best_worth(world, query)[1](obvious.members), rel=tolerance)
    for row, factor in ((half, 0.5), (twice, 2)):
        best, worth = best_worth(scaled(world, factor), query)
        assert frozenset(row.members) == ids(answer.communities[0]) == frozenset(by_k[1].members) and row.chosen
        assert (row.worth, row.best) == pytest.approx((worth(row.members), best), rel=tolerance)
    words = ["--graph", graph.name, "--target", "u0,u1,u2", "--goal", goal, "-k", 3, "--size", 3, "--compare"]
    text = rics("query", *words, "--report", "page.html", "--anonymize").stdout
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for label in (
        "need not know each other",
        "friends share 1 friend (k = 3)",
        "the best connected",
        "if they are double",
    ):
        assert label in text and label in page
    assert not any(f">{user}<" in page for user in world.keywords)


def test_the_best_connected_could_be_members_and_are_listed(graph, rics):
    ties = [("hub", user, 0.5) for user in "abcdt"] + [
        ("a", "b", 0.5),
        ("a", "t", 0.5),
        ("b", "c", 0.5),
        ("b", "d", 0.5),
    ]
    load(graph, World({user: ["staff"] * (user != "hub") for user in ["hub", *"abcdt"]}, ties))
    words = ["query", "--graph", graph.name, "--target", "t", "--keywords", "staff", "--relaxed", "--shield", 2000]
    assert "The best connected who could be members: a\n" in rics(*words, "--size", 1).stdout
    assert "The best connected who could be members: b\n" in rics(*words, "--size", 1, "--exclude", "a").stdout
    answer = json.loads(rics(*words, "--sizes", "1,3", "--format", "json").stdout)
    shields = [community["shield"] for community in answer["communities"]]
    larger, smaller = (one["nobody_immune"]["mean"] - one["community_immune"]["mean"] for one in shields)
    bars = [line.count("█") for line in rics(*words, "--sizes", "1,3").stdout.splitlines() if "█" in line]
    assert (
        bars
        == [round(30 * smaller / larger), 30]
        != [round(30 * answer["sizes"][0]["score"] / answer["sizes"][1]["score"]), 30]
    )
