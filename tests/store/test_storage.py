"""Migrations, and what an import stores."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from helpers import dump
from oracle import EXAMPLE_A, EXAMPLE_B

from rics_neo4j import DataError, ParameterError, RicsError, ServerError
from rics_neo4j.store.migrate import packaged


def test_migrations_apply_once_and_are_recorded(pristine, cypher):
    assert pristine.status() == []
    assert cypher("MATCH (n) RETURN n") == []
    assert pristine.migrate() == [migration.name for migration in packaged()]
    before = dump(cypher)
    assert pristine.migrate() == []
    assert dump(cypher) == before
    recorded = cypher("MATCH (m:RicsMigration) RETURN m.checksum AS checksum ORDER BY m.number")
    assert [row["checksum"] for row in recorded] == [migration.checksum for migration in packaged()]
    cypher("MATCH (m:RicsMigration) WHERE m.number > 1 DELETE m")  # As after a crash between a change and its record.
    assert len(pristine.migrate()) == len(packaged()) - 1


def test_first_writes_may_race(pristine, cypher):
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda name: pristine.graph(name).import_from(EXAMPLE_A.as_networkx()), "abc"))
    assert [status.graph for status in pristine.status()] == ["a", "b", "c"]
    assert len(cypher("MATCH (m:RicsMigration) RETURN m")) == len(packaged())


def test_a_newer_database_is_refused_untouched(pristine, cypher):
    graph = pristine.graph()
    graph.import_from(EXAMPLE_A.as_networkx())
    cypher("CREATE (:RicsMigration {number: 999, kept: true})")
    before = dump(cypher)
    other = pristine.graph("other")
    for attempt in (
        pristine.migrate,
        pristine.status,
        graph.index,
        graph.drop,
        lambda: other.import_from(nx.path_graph(2)),
    ):
        with pytest.raises(ServerError, match="newer rics-neo4j"):
            attempt()
    assert dump(cypher) == before


def test_a_changed_migration_is_refused(pristine, cypher):
    pristine.migrate()
    cypher("MATCH (m:RicsMigration {number: 2}) SET m.checksum = 'other'")
    with pytest.raises(ServerError, match="0002_graph_name differs"):
        pristine.migrate()


def test_an_import_is_ordinary_nodes_and_relationships(graph, cypher, tmp_path):
    (tmp_path / "e.csv").write_text("source,target,probability\na,b,0.25\nb,a,0.5\nb,b,1\n")
    (tmp_path / "u.csv").write_text("id,name,keywords\na,Ann,jazz;Tea\nb,,\nc,Cy,golf\n")
    graph.import_from(tmp_path / "e.csv", tmp_path / "u.csv")
    assert cypher(
        "MATCH (u:RicsUser {graph: $g}) RETURN u.id AS id, u.name AS name, u.keywords AS words ORDER BY id",
        g=graph.name,
    ) == [
        {"id": "a", "name": "Ann", "words": ["Tea", "jazz"]},
        {"id": "b", "name": None, "words": []},
        {"id": "c", "name": "Cy", "words": ["golf"]},
    ]
    edges = "MATCH (u:RicsUser)-[r]->(v) RETURN [u.id, type(r), v.id, r.probability] AS edge ORDER BY edge"
    assert cypher(edges) == [{"edge": ["a", "TIED_TO", "b", 0.5]}]
    graph.import_from(tmp_path / "e.csv", directed=True, replace=True)
    assert cypher(edges) == [{"edge": ["a", "INFLUENCES", "b", 0.25]}, {"edge": ["b", "INFLUENCES", "a", 0.5]}]


def test_graphs_share_a_database_and_drop_alone(database, cypher):
    first, second = database.graph("a `b` {c} 图"), database.graph("b")
    first.import_from(EXAMPLE_A.as_networkx())
    first.index()
    before = dump(cypher)
    second.import_from(EXAMPLE_B.as_networkx())
    second.index()
    EXAMPLE_A.check_answer(first.query(center="q", radius=1, k=3))
    EXAMPLE_B.check_answer(second.query(center="q", radius=1, k=3))
    second.drop()
    assert dump(cypher) == before


def test_a_failed_import_leaves_what_was_there(graph, cypher, tmp_path):
    graph.import_from(EXAMPLE_A.as_networkx())
    graph.index()
    before = dump(cypher)
    (tmp_path / "bad.csv").write_text("source,target,probability\na,b,0.5\nb,c,often\n")
    with pytest.raises(DataError, match=r"bad\.csv, line 3: .*'often' is not a number"):
        graph.import_from(tmp_path / "bad.csv", replace=True)
    with pytest.raises(RicsError, match="replace=True"):
        graph.import_from(EXAMPLE_B.as_networkx())
    assert dump(cypher) == before


def test_the_longest_id_fits_neo4js_index(database):
    graph = database.graph("😀" * 100)
    graph.import_from(nx.Graph([("é" * 2000, "b")]))
    assert graph.users("éé")[0].id == "é" * 2000


@pytest.mark.parametrize("name", ["", " a", "a\\u0060", "a\nb", "x" * 101, None])
def test_an_unusable_graph_name_is_refused(database, name):
    with pytest.raises(ParameterError, match="name"):
        database.graph(name)
