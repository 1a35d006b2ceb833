"""Import, index and query on a real server."""

import dataclasses
import itertools
import random

import networkx as nx
import numpy as np
import pytest
from oracle import EXAMPLE_A, EXAMPLE_B, World, random_query, random_world, reach

from rics_neo4j import NotFoundError, Query, ServerError
from rics_neo4j.model.keywords import bit_of
from rics_neo4j.store.index.walk import Walk


def load(graph, world, **settings):
    graph.import_from(world.as_networkx(), replace=True)
    graph.index(**settings)
    return graph


def chain_of_cliques(count=12):
    """Cliques of four in a row, joined by single edges. The first half likes jazz; a tail has no triangles."""
    ids = [[f"c{clique:02}{letter}" for letter in "abcd"] for clique in range(count)]
    edges = [(u, v, 0.5) for clique in ids for u in clique for v in clique if u < v]
    edges += [(ids[i][3], ids[i + 1][0], 0.5) for i in range(count - 1)]
    tail = [ids[0][0], *(f"t{i:02}" for i in range(16))]
    keywords = {user: ["jazz" if i < count // 2 else "golf"] for i, clique in enumerate(ids) for user in clique}
    return World(
        keywords | {user: ["jazz"] for user in tail},
        edges + [(u, v, 0.5) for u, v in itertools.pairwise(tail)],
    )


@pytest.mark.parametrize("seed", range(1000, 1012))
def test_answers_equal_enumeration_under_every_choice_of_pruning(graph, seed):
    world, draw = random_world(seed), random.Random(seed)
    load(graph, world, leaf_size=2, fanout=2, bits=8, max_radius=2, partitioner=("metis", "cost-model")[seed % 2])
    for _ in range(6):
        query = random_query(world, draw)
        answer = graph.query(**query)
        world.check_answer(answer)
        for pruning in ("keyword", "support"):
            assert graph.query(**query, pruning=pruning).communities == answer.communities


@pytest.mark.parametrize(("world", "k", "members", "score"), [(EXAMPLE_A, 3, 3, 0.75), (EXAMPLE_B, 6, 6, 2.0625)])
def test_the_counterexamples_to_the_papers_bound(graph, world, k, members, score):
    answer = load(graph, world, leaf_size=2).query(center="q", radius=1, k=k)
    world.check_answer(answer)
    assert answer.target == ("p", "q")
    assert [(len(c.members), c.score) for c in answer.communities] == [(members, score)]


@pytest.mark.parametrize("seed", range(2000, 2012))
def test_every_stored_bound_holds(graph, cypher, seed):
    world = random_world(seed, users=20)
    load(graph, world, leaf_size=3, fanout=3, bits=16)
    ties = nx.Graph(world.ties)
    suffix = f"_{graph.name}"
    stored = {
        row["u"]["id"]: {key.removeprefix("rics_").removesuffix(suffix): value for key, value in row["u"].items()}
        for row in cypher("MATCH (u:RicsUser) RETURN u")
    }
    highest = max(p for _, _, p in world.edges)

    def vector(users):
        bits = sum({1 << bit_of(word, 16) for user in users for word in world.keywords[user]})
        return bits.to_bytes(2, "little")

    def listed(users):
        return np.frombuffer(vector(users), np.int8).tolist()

    for user, own in stored.items():
        assert own["bits"] == listed([user])
        assert own["trussness"] == max((k for k in range(2, 21) if user in nx.k_truss(ties, k)), default=0)
        hops = nx.single_source_shortest_path_length(ties, user)
        for radius in (1, 2, 3):
            ball = reach({user}, world.ties, radius)
            assert own["ball_bits"][2 * radius - 2 : 2 * radius] == listed(ball)
            supports = [len(world.ties[u] & world.ties[v]) for u in ball for v in world.ties[u] & ball]
            assert own["support"][radius - 1] >= max(supports, default=0)
            for other, theirs in stored.items():
                gap = max(abs(a - b) for a, b in zip(own["pivots"], theirs["pivots"], strict=True))
                assert gap <= hops.get(other, gap)
                if gap > radius:
                    bound = own["boundary"][radius - 1] * highest ** (gap - radius - 1)
                    assert sum(world.influence[u][other] for u in ball) <= bound * (1 + 1e-9)

    leaves = "MATCH (e:RicsEntry)-[:HAS_CHILD*0..]->(l:RicsLeaf) RETURN e, collect(l.id_ranks) AS ranks"
    for row in cypher(leaves):
        entry, ranks = row["e"], memoryview(b"".join(row["ranks"])).cast("i")
        under = [stored[sorted(stored)[rank]] for rank in ranks]
        assert entry["bits"] == vector(own["id"] for own in under)
        assert entry["trussness"] == max(own["trussness"] for own in under)
        assert entry["coreness"] == max(nx.core_number(ties)[own["id"]] for own in under)
        for name, column, fold in (
            ("pivots_min", "pivots", min),
            ("pivots_max", "pivots", max),
            ("support",) * 2 + (max,),
            ("boundary",) * 2 + (max,),
        ):
            assert entry[name] == [fold(values) for values in zip(*(own[column] for own in under), strict=True)]


def test_the_walks_own_bounds_never_veto_a_score_that_a_ball_holds(graph):
    world = chain_of_cliques()
    load(graph, world, leaf_size=4, fanout=2)
    record = graph._index.record()
    packed = graph._index.packed(record)
    target = np.array(packed.positions(["c00a", "c00b"]), np.int32)
    for radius in (1, 2):
        walk = Walk(
            graph._connection, record.generation, packed, Query(target=["c00a"], k=2, radius=radius), target, 2.0
        )
        for user, user_id in enumerate(packed.texts("id")):
            score = sum(world.weight(u, ["c00a", "c00b"]) for u in reach({user_id}, world.ties, radius))
            assert walk.vet(np.array([user], np.int32), score)[0]
        far = np.array(packed.positions(["c11d"]), np.int32)
        assert not walk.vet(far, 0.01)[0]


def test_each_rule_prunes_entries_and_centers(graph):
    stats = (
        load(graph, chain_of_cliques(), leaf_size=4, fanout=16).query(target=["t00"], keywords=["jazz"], size=4).stats
    )
    assert stats.pruned_entries.keyword > 0
    assert stats.pruned_entries.support > 0
    assert stats.pruned_centers.keyword == 24
    assert stats.pruned_centers.support == 15
    assert stats.pruned_centers.influence == 24 - stats.centers_searched > 0
    assert stats.round_trips == 1


@pytest.mark.parametrize("change", ["e.trussness = 3", "e.bits = $zeros"])
def test_what_the_walk_prunes_is_not_searched(graph, cypher, change):
    load(graph, chain_of_cliques(), leaf_size=4)
    assert graph.query(target=["t00"], keywords=["jazz"]).communities
    cypher(f"MATCH (e:RicsLeaf) SET {change}", zeros=bytes(16))
    answer = graph.query(target=["t00"], keywords=["jazz"])
    assert (answer.communities, answer.stats.centers_searched) == ((), 0)


def test_a_collision_of_bits_changes_nothing(graph):
    twin = next(word for n in range(1000) if bit_of(word := f"w{n}", 8) == bit_of("jazz", 8))
    world = chain_of_cliques(3)
    world = World(
        world.keywords
        | {f"c00{letter}": [twin] for letter in "abcd"}
        | {f"c01{letter}": ["jazz"] for letter in "abcd"},
        world.edges,
    )
    answer = load(graph, world, bits=8, leaf_size=4).query(target=["t00"], keywords=["jazz"], size=4)
    assert {member.id[:3] for member in answer.communities[0].members} == {"c01"}


def test_keywords_compare_folded_and_ids_exactly(graph):
    edges = [("007", "7", 0.5), ("7", "x", 0.5)]
    load(graph, World({"007": ["Straße"], "7": [" CAFÉ "], "x": ["tea"]}, edges))
    answer = graph.query(center="007", keywords=["STRASSE", "cafe\u0301"])
    assert answer.target == ("007", "7")


def test_unknown_names_get_near_matches(database, graph):
    load(graph, chain_of_cliques())
    with pytest.raises(NotFoundError, match=r"no user 'c00x'\. Did you mean 'c00"):
        graph.query(center="c00x")
    with pytest.raises(NotFoundError, match=r"keyword 'jaz'\. Did you mean 'jazz'"):
        graph.query(center="c00a", keywords=["jaz"])
    assert "Did you mean 'golf'" in graph.query(center="c00a", keywords=["jazz", "gulf"]).notes[0]
    with pytest.raises(NotFoundError, match=f"Did you mean '{graph.name}'"):
        database.graph(graph.name + "x").query(center="c00a")
    with pytest.raises(NotFoundError, match=r"none of the keywords.*'jazz'"):
        graph.query(center="c00a", keywords=["golf"])


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ({"k": 5}, "in any 5-truss. Lower `k`"),
        ({"size": 3}, "at least 4 members"),
        ({"target_radius": 99}, "no matching user is left"),
        ({"exclude": [f"c{i:02}a" for i in range(12)]}, "form no 4-truss"),
    ],
)
def test_an_empty_answer_says_why(graph, query, advice):
    answer = load(graph, chain_of_cliques()).query(center="t15", **query)
    assert (answer.communities, answer.optimal, answer.upper_bound) == ((), True, 0)
    assert advice in answer.notes[0]


def test_results_are_frozen_and_repeatable(graph):
    answer = load(graph, chain_of_cliques()).query(center="t01", top=3)
    assert answer == graph.query(Query(center="t01", top=3))
    with pytest.raises(dataclasses.FrozenInstanceError):
        answer.communities[0].members[0].influence = 9


def test_a_query_needs_an_index_and_says_when_it_is_outdated(graph):
    graph.import_from(EXAMPLE_A.as_networkx())
    with pytest.raises(NotFoundError, match="has no index"):
        graph.query(center="q")
    graph.index()
    graph.import_from(EXAMPLE_B.as_networkx(), replace=True)
    answer = graph.query(center="q", radius=1, k=3)
    EXAMPLE_A.check_answer(answer)
    assert "replaced after this index was built" in answer.notes[0]


@pytest.mark.parametrize(
    "damage", ["DETACH DELETE e", "SET e.neighbors = e.id_ranks", "SET e.id_ranks = e.degrees", "REMOVE e.outward"]
)
def test_a_damaged_index_is_refused(database, graph, cypher, damage):
    load(graph, chain_of_cliques(), leaf_size=8)
    cypher(f"MATCH (e:RicsLeaf) WITH e LIMIT 1 {damage}")
    with pytest.raises(ServerError, match="Rebuild it"):
        graph.query(center="t01")
    graph.index()
    assert graph.query(center="t01").communities
