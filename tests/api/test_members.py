"""Who may be a member and what each adds: everyone, a shortlist and uptake, against enumeration."""

import itertools
import json
import math
import random
from dataclasses import replace

import networkx as nx
import pandas as pd
import pytest
from cascades import Cascades, coin_world
from oracle import random_query, random_world

from rics_neo4j import ParameterError, Query
from rics_neo4j.search import matching
from rics_neo4j.show.opening import opening
from rics_neo4j.show.text import answer_text


def load(graph, network, **options):
    graph.import_from(network, **options)
    graph.index(leaf_size=2, fanout=2)
    return graph


@pytest.mark.parametrize("seed", range(4000, 4010))
def test_scores_are_proven_with_members_from_the_target_or_a_shortlist(graph, seed, tiny_steps, no_heuristic):
    world, draw = random_world(seed, users=11), random.Random(seed)
    load(graph, world.as_networkx())
    for turn in range(6):
        query = random_query(world, draw) | {"min_distance": 0}
        if turn % 2:
            query = {name: value for name, value in query.items() if "target" not in name and name != "center"}
            query["everyone"] = True
        query |= {"shortlist": draw.sample(list(world.keywords), 8)} if turn > 2 else {}
        answer = graph.query(**query, verify=True, explain=True)
        world.check_answer(answer)
        assert answer.verification.passed
        assert all(member.gain == member.influence for one in answer.communities for member in one.members)


def expected_worth(cascades, query, members):
    """The mean over all the ways in which the members' own coins can fall."""
    total = 0.0
    for playing in itertools.chain(*(itertools.combinations(members, n) for n in range(len(members) + 1))):
        uptake = query.uptake if isinstance(query.uptake, dict) else dict.fromkeys(members, query.uptake or 1)
        chance = math.prod(uptake.get(u, 1) if u in playing else 1 - uptake.get(u, 1) for u in members)
        total += chance and chance * cascades.worth(query, set(playing))
    return total


@pytest.mark.parametrize("goal", ["reach", "protect"])
@pytest.mark.parametrize("seed", range(8))
def test_sets_and_gains_agree_with_enumeration(graph, seed, goal):
    world, draw = coin_world(seed, coins=7), random.Random(seed)
    users, cascades = list(world.keywords), Cascades(world)
    asked = {"goal": goal, "k": 2 + seed % 3 % 2, "size": 3, "relaxed": seed < 4, "simulate": 20_000, "shield": 20_000}
    asked |= {"everyone": True} if seed % 2 else {"target": users[:3], "min_distance": draw.randint(0, 1)}
    asked |= {"uptake": [0.5, {user: draw.random() for user in users[1:]}, None][seed % 3]}
    asked |= (
        {"shortlist": users[1:]} if seed % 4 > 1 else {"costs": {u: draw.randint(1, 3) for u in users}, "budget": 6}
    )
    asked |= {"sources": ["u8"]} if goal == "protect" and seed % 5 == 0 else {}
    answer = load(graph, world.as_networkx()).query(**asked)
    assert hash(answer) == hash(replace(answer))
    query = replace(answer.query, everyone=False, target=answer.target)
    worths = {members: expected_worth(cascades, query, members) for members in world.communities(query)}
    (found,) = answer.communities
    members, within = frozenset(member.id for member in found.members), 0.015 * answer.at_stake
    assert worths[members] >= 0.98 * max(worths.values())
    assert found.outcome == pytest.approx(worths[members], abs=2 * found.outcome_margin)
    for member in found.members:
        gain = worths[members] - expected_worth(cascades, query, members - {member.id})
        assert member.gain == pytest.approx(gain, abs=within) and member.cost == asked.get("costs", {}).get(member.id)
    shield = found.shield
    simulated = found.simulation.mean if goal == "reach" else shield.nobody_immune.mean - shield.community_immune.mean
    assert simulated == pytest.approx(worths[members], abs=2 * within)


def test_a_large_network_is_counted_and_not_listed(graph, rics, monkeypatch, tmp_path):
    monkeypatch.setattr(matching, "MOST_LISTED", 20)
    load(graph, nx.karate_club_graph(), probability=0.1)
    words = ("query", "--graph", "g", "--everyone", "--relaxed", "--size", 2, "--simulate", 100, "--verify")
    for goal in ("reach", "protect"):
        answer = json.loads(rics(*words, "--goal", goal, "--format", "json", "--report", f"{goal}.html").stdout)
        assert (answer["target"], answer["target_size"], answer["joint"]["chances"]) == ([], 34, {})
        assert {member["id"] for member in answer["communities"][0]["members"]} == {"0", "33"}
        assert "all 34 users" in (tmp_path / f"{goal}.html").read_text(encoding="utf-8")
    assert "too large to list" in rics(*words, "--chances", "chances.csv", code=2).stderr


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"everyone": True, "target": ["a"]}, "exactly one of"),
        ({"everyone": True, "shortlist": pd.DataFrame({"id": []})}, "nobody to choose from"),
        ({"everyone": True, "min_distance": 2}, "Drop `min_distance`"),
        ({"everyone": True, "uptake": 0.5}, "The score knows nothing"),
        ({"everyone": True, "goal": "reach", "uptake": 30}, "above 1"),
        ({"everyone": True, "goal": "reach", "uptake": {"a": 30}}, "above 1"),
        ({"everyone": True, "goal": "reach", "uptake_column": "rate"}, "a column of `shortlist_file`"),
    ],
)
def test_questions_that_make_no_sense(fields, message):
    with pytest.raises(ParameterError, match=message):
        Query(**fields)


@pytest.mark.parametrize(("size", "budget", "binds"), [(2, 10, True), (2, 2, False), (40, 10, False)])
def test_the_opening_names_a_size_that_holds_a_budget_back(graph, size, budget, binds):
    answer = load(graph, nx.karate_club_graph(), probability=0.1).query(
        target=[5], relaxed=True, size=size, budget=budget
    )
    assert answer.size_binds == ("The size of 2 is used up" in opening(answer)[0]) == binds


def test_communities_that_are_nearly_the_same_name_the_remedy(graph):
    question = {"target": [0], "relaxed": True, "size": 5, "top": 2}
    load(graph, nx.karate_club_graph(), probability=0.1)
    assert "share 4 of 5 members. For separate groups, add `disjoint=True`" in graph.query(**question).notes[0]
    assert not graph.query(**question, disjoint=True).notes


def test_an_empty_answer_suggests_members_from_the_target(graph):
    answer = load(graph, nx.path_graph(3), probability=0.5).query(target=[0, 1, 2], relaxed=True)
    assert "`min_distance=0` gives one" in answer.notes[0] and "nobody to pick" in answer_text(answer, False)
