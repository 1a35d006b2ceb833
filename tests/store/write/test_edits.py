"""What people do to an imported graph, and to its index, in Cypher."""

import networkx as nx
import pytest
from helpers import content, dump
from oracle import EXAMPLE_A, EXAMPLE_B, World

from rics_neo4j import DataError, ServerError
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.write import importing, old_users, transaction

PATH = World({user: [] for user in "abc"}, [("a", "b", 0.5)])
JOIN = "MATCH (u:RicsUser {id: $u}), (v:RicsUser {id: $v}) CREATE (u)-[:$($type) {probability: 0.25}]->(v)"


def arcs(graph):
    network = graph._index.network()
    edges = {u + v: p for (u, v), p in content(network)[1].items()}
    return edges if network.directed else edges | {pair[::-1]: p for pair, p in edges.items()}


@pytest.mark.parametrize(
    ("directed", "kind", "expected"),
    [
        (False, "INFLUENCES", {"ab": 0.5, "ba": 0.5, "cb": 0.25}),
        (False, "TIED_TO", {"ab": 0.5, "ba": 0.5, "cb": 0.25, "bc": 0.25}),
        (True, "INFLUENCES", {"ab": 0.5, "cb": 0.25}),
        (True, "TIED_TO", {"ab": 0.5, "cb": 0.25, "bc": 0.25}),
    ],
)
def test_an_added_edge_means_what_its_type_says(graph, cypher, directed, kind, expected):
    graph.import_from(World(PATH.keywords, PATH.edges, directed).as_networkx())
    graph.index()
    cypher(JOIN, u="c", v="b", type=kind)
    assert graph.index(if_stale=True).rebuilt
    assert arcs(graph) == expected
    assert bool(graph.query(target=["c"], relaxed=True).communities) == ("bc" in expected)


@pytest.mark.parametrize("version", [None, 1, "mine"])
def test_a_user_made_by_hand_counts_is_replaced_and_is_dropped(database, cypher, version):
    database.migrate()
    before, graph = dump(cypher), database.graph("g")
    make = "CREATE (:RicsUser {graph: 'g', id: 'new', version: $version})"
    graph.import_from(PATH.as_networkx())
    cypher(make, version=version)
    cypher(JOIN, u="new", v="c", type="TIED_TO")
    for _ in range(2):  # The sweep after a build must leave them.
        graph.index()
    assert graph.query(target=["c"], relaxed=True).communities[0].members[0].id == "new"
    graph.import_from(PATH.as_networkx(), replace=True)
    assert [user.id for user in graph.users()] == ["a", "b", "c"]
    cypher(make, version=version)
    cypher("CREATE (:RicsUser {graph: 'g'})")
    graph.drop()
    assert dump(cypher) == before


@pytest.mark.parametrize(("made", "missing"), [("{id: 'new'}", "graph"), ("{graph: $graph}", "id")])
def test_a_user_that_cannot_be_placed_is_refused_with_the_cause(graph, cypher, made, missing):
    graph.import_from(PATH.as_networkx())
    tie = "-[:INFLUENCES {probability: 1}]->(u)"
    cypher(f"MATCH (u:RicsUser {{id: 'a'}}) CREATE (:RicsUser {made}){tie}", graph=graph.name)
    with pytest.raises(DataError, match=f"1 .*whose '{missing}' is missing"):
        graph.index()


@pytest.mark.parametrize(
    "damage",
    [
        "MATCH (e:RicsLeaf) DETACH DELETE e",
        "MATCH (e:RicsLeaf) WITH e LIMIT 1 SET e.id_ranks = e.degrees",
        "MATCH (e:RicsLeaf) WITH e LIMIT 1 SET e.trussness = 1",
        "MATCH (e:RicsBranch) WITH e LIMIT 1 REMOVE e.first",
        "MATCH (:RicsBranch)-[r]->() WITH r LIMIT 1 DELETE r",
        "MATCH (e:RicsIndex) SET e.vocabulary = '[\\\"golf\\\"]'",
        "MATCH (e:RicsIndex) SET e.vocabulary = 7",
    ],
)
def test_a_damaged_index_is_stale_and_gets_repaired(graph, cypher, damage):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index(leaf_size=2, fanout=2)
    assert graph.status().stale is False
    cypher(damage)
    status = graph.status()
    assert status.stale and "missing or has been altered" in status.problem
    assert graph.index(if_stale=True).rebuilt
    assert graph.status().stale is False
    EXAMPLE_B.check_answer(graph.query(center="q", radius=1, k=3))


def test_an_index_with_a_spoiled_root_counts_as_none(graph, cypher):
    graph.import_from(EXAMPLE_A.as_networkx())
    graph.index()
    cypher("MATCH (e:RicsIndex) SET e.settings = '{'")
    assert graph.status().index is None
    assert graph.index(if_stale=True).rebuilt


@pytest.fixture
def decorated(database, cypher):
    """The graph g, to whose users a, b and c people have added their own things."""
    graph = database.graph("g")
    graph.import_from(PATH.as_networkx())
    cypher("CREATE CONSTRAINT one_email FOR (u:Customer) REQUIRE u.email IS UNIQUE")
    cypher(
        """
        MATCH (a:RicsUser {id: 'a'}), (b:RicsUser {id: 'b'}), (c:RicsUser {id: 'c'})
        SET a:Customer:`V I P`, a.email = 'a@example.org', c:Customer
        CREATE (shop:Shop {id: 'shop'}), (a)-[:BOUGHT {times: 2}]->(shop), (shop)-[:`MAILED ``x`]->(b),
               (a)-[:MARRIED]->(b), (b)-[:ADMIRES]->(b), (a)-[:INFLUENCES]->(shop),
               (a)-[:MET]->(c), (c)-[:BOUGHT]->(shop)
        """
    )
    yield graph
    cypher("DROP CONSTRAINT one_email")


@pytest.mark.parametrize("batch", [1, 5000])
def test_a_replacement_carries_additions_over_and_reports_the_rest(decorated, cypher, monkeypatch, batch):
    monkeypatch.setattr(old_users, "NODES", batch)
    decorated.index()
    decorated.save("best", decorated.query(target=["b"], relaxed=True))
    summary = decorated.import_from(World({"a": [], "b": [], "d": []}, [("b", "d", 1)]).as_networkx(), replace=True)
    (warning,) = summary.warnings
    assert warning.startswith("1 user(s)") and warning.endswith("2 relationships, 1 label. They are 'c'.")
    edges = "MATCH (u:RicsUser|Shop)-[r]->(v) RETURN [u.id, type(r), v.id, r.times] AS edge ORDER BY edge"
    assert [row["edge"] for row in cypher(edges)] == [
        ["a", "BOUGHT", "shop", 2],
        ["a", "INFLUENCES", "shop", None],
        ["a", "MARRIED", "b", None],
        ["b", "ADMIRES", "b", None],
        ["b", "TIED_TO", "d", None],
        ["shop", "MAILED `x", "b", None],
    ]
    assert cypher("MATCH (u:Customer) RETURN u.id AS id, u.email AS email, u:`V I P` AS vip") == [
        {"id": "a", "email": "a@example.org", "vip": True}
    ]
    assert cypher("MATCH (:RicsCommunity)-[:HAS_MEMBER]->(u) RETURN u.id AS id") == [{"id": "a"}]


def test_a_drop_says_what_it_takes_with_it(decorated, rics, cypher):
    assert "7 relationships, 3 labels, 1 property" in rics("drop", "--graph", "g", "--yes").stderr
    assert cypher("MATCH (n:!RicsMigration) RETURN n.id AS id") == [{"id": "shop"}]


def named(**names):
    network = nx.path_graph("abc")
    nx.set_node_attributes(network, names, "name")
    return network


@pytest.fixture
def constrained(database, cypher):
    """The graph g, whose users a and b are Mine. A note is about each, and no two who are Mine may share a name."""
    graph = database.graph("g")
    graph.import_from(named(a="Ann", b="Bo"))
    cypher("MATCH (u:RicsUser) WHERE u.id < 'c' SET u:Mine CREATE (:Note)-[:ABOUT]->(u), (:Note)-[:ABOUT]->(u)")
    cypher("CREATE CONSTRAINT one_name FOR (u:Mine) REQUIRE u.name IS UNIQUE")
    yield graph
    cypher("DROP CONSTRAINT one_name IF EXISTS")


def test_a_replacement_that_a_constraint_forbids_is_refused_before_the_switch(constrained, cypher):
    cypher("CREATE (:Mine {name: 'Cy'})")
    for names, who in (({"a": "Jo", "b": "Jo"}, "'a' and 'b'"), ({"a": "Cy"}, "another node and 'a'")):
        with pytest.raises(DataError, match=f"{who} have the label 'Mine'.*'one_name'"):
            constrained.import_from(named(**names), replace=True)
    assert [user.name for user in constrained.users()] == ["Ann", "Bo", None]
    assert not constrained.import_from(named(a="Bo", b="Ann", c="Ann"), replace=True).warnings


def test_what_a_constraint_keeps_from_moving_stays_and_stops_nothing(constrained, cypher, monkeypatch):
    monkeypatch.setattr(importing, "refuse_clashes", lambda *arguments: None)  # As for an account that cannot see it.
    (warning,) = constrained.import_from(named(a="Jo", b="Jo"), replace=True).warnings
    assert "1 user(s) could not be carried over" in warning
    assert len(cypher("MATCH (:Note)-[:ABOUT]->(u:Mine) RETURN u.id")) == 4
    assert constrained.index().rebuilt and len(constrained.users()) == 3
    assert not constrained.import_from(named(a="Al", b="Bea"), replace=True).warnings
    assert sorted(row["name"] for row in cypher("MATCH (u:Mine) RETURN u.name AS name")) == ["Al", "Bea"]
    constrained.import_from(named(a="Jo", b="Jo"), replace=True)
    constrained.drop()
    assert cypher("MATCH (u:RicsUser) RETURN u") == []


@pytest.mark.parametrize(("batch", "unique"), [(5000, True), (1, True), (1, False)], ids=["small", "unique hub", "hub"])
def test_no_commit_shows_a_relationship_without_its_labels(constrained, cypher, monkeypatch, batch, unique):
    monkeypatch.setattr(old_users, "NODES", batch)
    cypher("MATCH (a:Mine {id: 'a'}), (b:Mine {id: 'b'}) CREATE (a)-[:ABOUT]->(b)")
    if not unique:
        cypher("DROP CONSTRAINT one_name")
    write, seen = Connection.write, set()

    def watched(connection, work, **options):
        result = write(connection, work, **options)
        seen.add(len(cypher("MATCH (:Note|Mine)-[:ABOUT]->(u:Mine) RETURN u.id")))
        return result

    monkeypatch.setattr(Connection, "write", watched)
    constrained.import_from(named(a="Ann", b="Bo"), replace=True)
    assert seen == {5} and len(cypher("MATCH (u:Mine) RETURN u.id")) == 2


def test_debris_that_cannot_be_swept_does_not_stop_a_drop(graph, cypher, monkeypatch):
    graph.import_from(PATH.as_networkx())
    cypher("MATCH (g:RicsGraph) SET g.dirty = true")
    sweep, failures = transaction.sweep, [ServerError("It failed.")]

    def failing_once(*arguments):
        if failures:
            raise failures.pop()
        sweep(*arguments)

    monkeypatch.setattr(transaction, "sweep", failing_once)
    graph.drop()
    assert not failures and cypher("MATCH (u:RicsUser) RETURN u") == []
