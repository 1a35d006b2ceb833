"""Values, costs, budgets and required members, from every source, and each way that they can be wrong."""

import json
import random
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from oracle import World, random_query, random_world, with_terms

from rics_neo4j import DataError, NotFoundError, ParameterError, Query
from rics_neo4j.insight.verify import verify
from rics_neo4j.store.index.walk import Walk

VALUES, COSTS = {"p": 10.0, "q": 0.5}, {"a": 3.0, "b": 1.5, "c": 1.5, "d": 0.0}


@pytest.fixture
def shop(graph):
    """a, b, c and d are a clique, and e hangs on to it. Only z cannot influence the target, p and q."""
    clique = [(u, v, 0.01) for u in "abcd" for v in "abcd" if u < v]
    arcs = [("a", "p", 0.9), ("b", "p", 0.5), ("c", "q", 0.9), ("d", "q", 0.1), ("e", "d", 0.5), ("p", "z", 1.0)]
    world = World({user: ["jazz"] * (user != "e") for user in "abcdepqz"}, clique + arcs, directed=True)
    graph.import_from(world.as_networkx())
    graph.index()
    return graph


def members(answer):
    return "".join(sorted(member.id for member in answer.communities[0].members))


@pytest.mark.parametrize("seed", range(6))
def test_scores_equal_enumeration_through_the_index(graph, seed):
    world, draw = random_world(seed), random.Random(seed)
    graph.import_from(world.as_networkx())
    graph.index(leaf_size=2, fanout=2)
    for _ in range(15):
        query = Query(**with_terms(world, random_query(world, draw), draw), verify=True)
        if query.include and not world.communities(query):
            with pytest.raises(ParameterError, match="`include` cannot be met"):
                graph.query(query)
        else:
            answer = graph.query(query)
            world.check_answer(answer)
            assert answer.verification.passed


def test_the_stored_bounds_allow_for_values(graph):
    """The far triangle is vetoed if its bound counts the target's users, and not their value."""
    path = [(f"n{n}", f"n{n + 1}", 0.5) for n in range(8)]
    triangles = [(f"{x}{a}", f"{x}{b}", 0.5) for x in "xy" for a, b in ("12", "13", "23")]
    edges = [*path, *triangles, ("x1", "n8", 0.5), ("y1", "n7", 0.5)]
    world = World({user: [] for edge in edges for user in edge[:2]}, edges)
    graph.import_from(world.as_networkx())
    graph.index(leaf_size=2, fanout=2)
    record, query = graph._index.record(), Query(target=["n0"], target_values={"n0": 1e6}, k=3, radius=1)
    packed = graph._index.packed(record)
    walk = Walk(graph._connection, record.generation, packed, query, packed.positions(["n0"]), 1e6)
    score = sum(world.weight(f"y{n}", ["n0"], query.target_values) for n in "123")
    assert walk.vet(packed.positions(["y1"]), 0.99 * score).all() and not walk.vet(packed.positions(["y1"]), 1e6).any()
    world.check_answer(graph.query(query))


def test_mappings_series_files_and_cypher_give_the_same(shop, rics, tmp_path):
    query = {"relaxed": True, "budget": 3, "size": 3}
    answer = shop.query(target=["p", "q"], target_values=VALUES, costs=COSTS, **query)
    assert (members(answer), answer.communities[0].cost) == ("ad", 3.0)
    assert members(shop.query(target=["p", "q"], costs=COSTS, **query)) == "bcd"
    series = {"target_values": pd.Series(VALUES), "costs": pd.Series(COSTS, dtype=np.float32)}
    assert shop.query(target=["p", "q"], **series, **query).communities == answer.communities

    (tmp_path / "target.csv").write_text("email;visits;spend\np;1;10,00\nq;2;0,50\n")
    (tmp_path / "fees.csv").write_text("name,fee\na,$3\nb,$1.50\nc,$1.50\nd,$0\n")
    (tmp_path / "fees.json").write_text(json.dumps(COSTS))
    values = "UNWIND [['p', 10], ['q', 0.5]] AS row RETURN row[0], 7 AS visits, row[1] AS spend"
    costs = "UNWIND [['a', 3], [['b', 'c'], 1.5], ['d', 0]] AS row RETURN row[0], row[1]"
    for sources in (
        ["--target-file", "target.csv", "--value-column", "Spend", "--costs-file", "fees.csv"],
        ["--target-file", "target.csv", "--value-column", 3, "--costs-file", "fees.json"],
        ["--target-query", values, "--value-column", "spend", "--costs-query", costs],
    ):
        words = ["query", "--graph", shop.name, "--relaxed", "--budget", 3, "--size", 3, *sources]
        found = json.loads(rics(*words, "--verify", "--format", "json").stdout)
        assert found["communities"][0]["score"] == answer.communities[0].score
        assert shop.query(Query.parse(found["query"])).communities == answer.communities
    assert "2 members, cost 3\n" in rics(*words).stdout
    line = json.dumps({"target": ["p", "q"], "target_values": VALUES, "costs": COSTS, "include": ["c"], **query})
    found = json.loads(rics("batch", "-", "--graph", shop.name, stdin=line).stdout)
    assert [member["id"] for member in found["communities"][0]["members"]] == ["b", "c", "d"]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (
            {"costs": {"a": -1}},
            "In `costs`, the cost of 'a' is -1, which is negative. A cost is a number of 0 or more.",
        ),
        ({"target_values": {"p": None}}, "the value of 'p' is missing"),
        ({"target_values": pd.Series({"p": 1, "q": None})}, "the value of 'q' is missing"),
        ({"costs": pd.Series({"a": pd.NA}, dtype="Int64")}, "the cost of 'a' is missing"),
        ({"costs": {"a": "3"}}, "the cost of 'a' is '3', which is not a number"),
        ({"costs": {"a": float("inf")}}, "the cost of 'a' is above"),
        ({"costs": {7: 1, "7": 2}}, "'7' has two costs, 1 and 2"),
        ({"costs": [1, 2]}, "must map ids to numbers"),
        ({"costs": pd.DataFrame({"a": [1]})}, "not be a DataFrame"),
        ({"budget": -2}, "`budget` is -2, which is negative"),
        ({"budget": float("nan")}, "`budget` is missing"),
        ({"value_column": "spend"}, "is a column of `target_file` or `target_query`"),
        ({"target_values": {"p": 0, "q": 0}}, "Every target user has the value 0"),
        ({"include": ["p"]}, "In the target itself (1): 'p'"),
        ({"include": ["e"], "keywords": ["jazz"]}, "Without any of the keywords (1): 'e'"),
        ({"include": ["a"], "exclude": ["a"]}, "Excluded (1): 'a'"),
        ({"include": ["a"], "without": ["a"]}, "takes out 'a'"),
        ({"include": ["a"], "min_distance": 2}, "Fewer than 2 hops from the target (1): 'a'"),
        ({"include": ["a"], "sources": ["a"], "goal": "protect"}, "A source of the outbreak (1): 'a'"),
        ({"include": ["e"]}, "In no 4-truss of the network (1): 'e'"),
        ({"include": ["a", "b"], "costs": COSTS, "budget": 4}, "Costing 4.5 against a budget of 4 (2): 'a', 'b'"),
        ({"include": ["a", "b"], "sizes": [1, 5]}, "names 2 users ('a', 'b'), and `sizes` allows 1"),
        ({"include": ["a"], "top": 2, "disjoint": True}, "puts 'a' into every community"),
        ({"include": ["a"], "costs": COSTS, "budget": 5}, "within a budget of 5, both holds 'a'"),
        ({"include": ["a", "e"], "k": 2, "size": 2, "goal": "reach"}, "No 2-truss of at most 2 matching users"),
        ({"include": ["z"], "relaxed": True, "size": 1}, "Neither 'z' nor anyone whom they leave room for has a path"),
    ],
)
def test_a_term_that_cannot_hold_names_the_user_and_the_rule(shop, fields, message):
    with pytest.raises(ParameterError, match=re.escape(message)):
        shop.query(target=["p", "q"], **fields)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,cost\na,1\nb,\n", "line 3: the cost of 'b' is missing"),
        ("id,cost\na,1\nb,-4\n", "line 3: the cost of 'b' is -4.0, which is negative"),
        ("id,cost\na,1\nb,lots\n", "line 3: the cost of 'b', 'lots', is not a number"),
        ("id;cost\na;1,250\n", "could mean 1250 or about 1. Say which mark is the decimal one"),
        ("id,cost\na,$1\nb,2 €\n", "the costs are in EUR and USD"),
        ("id,cost\na,1\nb,1,250\n", "line 3"),
        ("id,cost\na,1\n,2\n", "line 3: the cost '2' has no id"),
        ("id,cost\na,1\na,2\n", "'a' has two costs"),
        ("id,age,rank\na,1,2\n", "could be in 'age' or 'rank'. Pick one with `cost_column`"),
        ("id\na\n", "has only one column"),
    ],
)
def test_a_file_of_costs_is_never_guessed_at(shop, tmp_path, text, message):
    (tmp_path / "costs.csv").write_text(text, encoding="utf-8")
    with pytest.raises(DataError, match=re.escape(message)):
        shop.query(target=["p"], budget=5, costs_file=tmp_path / "costs.csv")


def test_numbers_that_miss_their_users_are_pointed_out(shop):
    with pytest.raises(DataError, match=r"the cost of 'a' is missing.*skip_unknown"):
        shop.query(target=["p"], budget=5, costs_query="RETURN 'a', null")
    with pytest.raises(NotFoundError, match=r"blanks.*So nobody has a cost"):
        shop.query(target=["p"], budget=5, costs={"a ": 1})
    with pytest.raises(NotFoundError, match=r"`include` cannot be met\. The graph has no user 'A'"):
        shop.query(target=["p"], include=["A"], skip_unknown=True)
    notes = shop.query(target=["p", "q"], target_values={"p": 2, "Q": 3}, costs={"a": 1, "b ": 1}).notes
    assert [note[:46] for note in notes] == [
        "1 of the ids with a value are not in the graph",
        "1 of the ids with a cost are not in the graph:",
        "1 of the 2 target users were given no value, a",
        "Warning: these members were given no cost, and",
        "Without a `budget`, the costs had no part in t",
    ]


@pytest.mark.parametrize("goal", ["score", "reach", "protect"])
def test_a_required_member_without_influence_is_taken_with_a_note(shop, goal):
    answer = shop.query(target=["p"], include=["z"], relaxed=True, size=2, goal=goal, verify=True)
    assert members(answer) == "az" and answer.verification.passed
    assert answer.notes == ("These required members have no path into the target: 'z'.",)


def test_a_budget_that_buys_nothing_says_so(shop):
    (note,) = shop.query(target=["p", "q"], budget=3.5).notes
    assert "the cheapest 4 matching users cost 4, and the budget is 3.5. Raise `budget`. `k=3` is the highest" in note


def test_evaluating_and_verifying_know_the_terms(shop):
    terms = {"target": ["p", "q"], "relaxed": True, "costs": COSTS}
    answer = shop.evaluate(["a", "b"], **terms, budget=4, include=["d"], verify=True)
    assert answer.why_not == ("Required, but not in it (1): 'd'.", "It costs 4.5, and the budget is 4.")
    assert answer.verification.passed
    answer, network = shop.query(**terms, size=2), shop._index.network()
    for change, fault in (
        ({"budget": 1}, "it costs"),
        ({"include": ["d"]}, "it lacks"),
        ({"target_values": VALUES}, "influence"),
    ):
        assert fault in verify(network, replace(answer, query=replace(answer.query, **change))).faults[0]
