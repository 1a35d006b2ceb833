"""Refreshes on a real server: what they read, write and leave alone."""

import json
import logging

import networkx as nx
import pytest
from helpers import before_task, dump
from proxy import COMMIT, Proxy
from stored_bounds import assert_stored_bounds_hold

import rics_neo4j
from rics_neo4j import BusyError, DataError, ParameterError, RicsError
from rics_neo4j.api.upkeep import compaction, staleness
from rics_neo4j.store import tracking
from rics_neo4j.store.client.pages import BLOCK_SIZE
from rics_neo4j.store.index import patches
from rics_neo4j.store.scan import changes as scan_changes
from rics_neo4j.store.write import revise

SOURCE = {"label": "Person", "relationship": "KNOWS", "id_property": "id", "keywords_property": "likes"}
QUESTION = {"target": [0], "k": 3, "size": 4}


@pytest.fixture
def people(database, cypher, tmp_path, monkeypatch):
    """A ring of 60 cliques of five, numbered along the ring, and a disk cache of the test's own."""
    monkeypatch.setenv("RICS_HOME", str(tmp_path))
    cypher("UNWIND range(0, 299) AS i CREATE (:Person {id: i, likes: ['jazz'], updated: datetime('2020-01-01')})")
    cypher(
        "MATCH (a:Person) WITH a ORDER BY a.id WITH collect(a) AS all UNWIND $edges AS e "
        "WITH all[e[0]] AS a, all[e[1]] AS b CREATE (a)-[:KNOWS {times: 1 + a.id % 3}]->(b)",
        edges=list(map(list, nx.ring_of_cliques(60, 5).edges)),
    )


@pytest.fixture
def tracked(people, graph):
    graph.attach(**SOURCE, updated_property="updated")
    graph.index(leaf_size=16, fanout=4)
    return graph


@pytest.fixture
def whole_reads(monkeypatch):
    reads, scan = [], staleness.scan_graph
    monkeypatch.setattr(staleness, "scan_graph", lambda *given: reads.append(1) or scan(*given))
    return reads


def tie(cypher, a, b, stamp="datetime()"):
    cypher(
        "MERGE (a:Person {id: $a}) MERGE (b:Person {id: $b}) CREATE (a)-[:KNOWS {times: 9}]->(b) "
        + (f"SET a.updated = {stamp}, b.updated = {stamp}" if stamp else ""),
        a=a,
        b=b,
    )


def remove(cypher, user):
    cypher(
        "MATCH (u:Person {id: $id}) FOREACH (v IN [(u)--(v) | v] | SET v.updated = datetime()) DETACH DELETE u", id=user
    )


def changes(result):
    return result.refreshed, result.users_changed, result.ties_changed


@pytest.mark.parametrize("stamps", [{}, {"updated_property": "updated"}], ids=["whole", "by stamps"])
@pytest.mark.parametrize(
    "rule",
    [{}, {"probability": "scaled", "probability_property": "times", "reverse": True}],
    ids=["cascade", "scaled"],
)
def test_a_refresh_writes_the_difference(people, graph, cypher, whole_reads, stamps, rule):
    graph.attach(**SOURCE, **stamps, **rule)
    first = graph.index(leaf_size=16, fanout=4).index
    graph.query(**QUESTION)
    leaves = "MATCH (e:RicsLeaf) RETURN elementId(e), e.neighbors ORDER BY e.number"
    nodes = "MATCH (u:Person) RETURN u.id AS id, [key IN keys(u) WHERE key STARTS WITH 'rics' | u[key]] AS values"
    base, properties = cypher(leaves), cypher(nodes)
    whole_reads.clear()
    tie(cypher, 0, 7)
    tie(cypher, 0, 1000)
    remove(cypher, 102)
    cypher("MATCH (u:Person {id: 203}) SET u.likes = ['Tea'], u.updated = datetime()")
    result = graph.index(if_stale=True)
    assert result.rebuilt and changes(result) == (True, 3, 6)
    assert (result.index.generation, result.index.patches) == (first.generation, 1)
    assert result.index.built_at > first.built_at and len(whole_reads) == (0 if stamps else 1)
    assert cypher(leaves) == base
    assert 3 < sum(row not in properties for row in cypher(nodes)) < 100
    assert_stored_bounds_hold(graph, cypher, "Person")
    answer = graph.query(**QUESTION, verify=True)
    assert answer.verification.passed and not answer.notes
    assert [user.id for user in graph.users("1000")] == ["1000"] and ("Tea", 1) in graph.keywords()
    status = graph.status()
    assert (status.stale, status.users, status.ties) == (False, 300, 658)
    assert not graph.index(if_stale=True).rebuilt


def test_the_walk_finds_a_community_of_newcomers_with_a_new_keyword(tracked, cypher):
    for a, b in [*nx.complete_graph(range(1000, 1007)).edges, (1000, 150)]:
        tie(cypher, a, b)
    cypher("MATCH (u:Person) WHERE u.id >= 1000 SET u.likes = ['golf']")
    assert tracked.index(if_stale=True).refreshed
    (found,) = tracked.query(target=[150], keywords=["golf"], k=7).communities
    assert len(found.members) == 7


def test_readers_fetch_only_the_patches(tracked, database, cypher, monkeypatch, tmp_path):
    for home in ("behind", "open"):
        monkeypatch.setenv("RICS_HOME", str(tmp_path / home))
        (handle := database.graph("g")).query(**QUESTION)
    monkeypatch.setenv("RICS_HOME", str(tmp_path))
    monkeypatch.setattr(revise, "BATCH_BYTES", 1000)
    for other in (7, 8, 9):
        tie(cypher, 0, other)
        tracked.index(if_stale=True)
    monkeypatch.setenv("RICS_HOME", str(tmp_path / "new"))
    right = database.graph("g").query(**QUESTION, verify=True)
    assert right.verification.passed
    monkeypatch.setattr(patches, "fetch_base", lambda *given: pytest.fail("fetched the base"))
    assert handle.query(**QUESTION).communities == right.communities
    monkeypatch.setenv("RICS_HOME", str(tmp_path / "behind"))
    assert database.graph("g").query(**QUESTION).communities == right.communities


def test_a_reader_follows_a_restore_to_another_patch_of_the_same_number(tracked, database, cypher):
    tie(cypher, 0, 7)
    tracked.index(if_stale=True)
    tracked.query(**QUESTION)
    cypher("MATCH (p:RicsPatch), (g:RicsGraph) SET g.patches = 0 DELETE p")
    cypher("MATCH ({id: 0})-[r]->({id: 7}) DELETE r")
    tie(cypher, 0, 13)
    assert changes(database.graph("g").index(if_stale=True)) == (True, 0, 1)
    assert tracked.query(**QUESTION, verify=True).verification.passed


@pytest.mark.parametrize(
    "stamp",
    ["datetime('2021-01-01')", "localdatetime('2020-06-01T00:00')", "5", "-2.5", "1.7e18", "9223372036854775807"],
)
def test_a_commit_after_later_stamps_is_found(tracked, cypher, whole_reads, stamp):
    tie(cypher, 0, 7)
    tracked.index(if_stale=True)
    tie(cypher, 100, 200, stamp)
    cypher(f"MATCH (u:Person {{id: 250}}) SET u.likes = [], u.updated = {stamp}")
    assert changes(tracked.index(if_stale=True)) == (True, 1, 1)
    assert not whole_reads and tracked.status().stale is False


@pytest.mark.parametrize("kind", ["datetime", "localdatetime"])
def test_a_stamp_that_rose_by_a_microsecond_is_found(tracked, cypher, whole_reads, kind):
    for step in (1, 2):
        cypher(
            f"MATCH (u:Person {{id: 5}}) SET u.name = 'N{step}', u.updated = {kind}('2021-01-01T00:00:00.00000{step}')"
        )
        assert changes(tracked.index(if_stale=True)) == (True, 1, 0)
    assert not whole_reads


def test_two_neighboring_nodes_that_trade_stamps_are_found(tracked, cypher, whole_reads):
    (row,) = cypher(
        "MATCH (u:Person) WITH id(u) / $size AS block, collect(u.id) AS ids RETURN ids ORDER BY size(ids) DESC LIMIT 1",
        size=BLOCK_SIZE,
    )
    stamp = "UNWIND [0, 1] AS i MATCH (u:Person {id: $ids[i]}) SET u.updated = $stamps[i], u.name = 'N' + $stamps[i]"
    for stamps in ([1, 2], [2, 1]):
        cypher(stamp, ids=row["ids"], stamps=stamps)
        assert changes(tracked.index(if_stale=True)) == (True, 2, 0)
    assert not whole_reads


def test_a_deleted_user_without_ties_is_found(tracked, cypher, whole_reads):
    cypher("CREATE (:Person {id: 1000})")
    assert changes(tracked.index(if_stale=True)) == (True, 1, 0)
    remove(cypher, 1000)
    assert changes(tracked.index(if_stale=True)) == (True, 1, 0)
    assert not whole_reads


def test_a_node_that_is_no_longer_a_user_loses_its_properties(tracked, cypher):
    cypher("MATCH (u:Person {id: 3}) REMOVE u:Person SET u:Former")
    assert changes(tracked.index(if_stale=True)) == (True, 1, 4)
    assert sorted(cypher("MATCH (u:Former) RETURN keys(u) AS keys")[0]["keys"]) == ["id", "likes", "updated"]


def test_a_user_on_a_new_node_gets_the_properties_again(tracked, cypher):
    cypher("CREATE (:Person {id: 1000, updated: datetime()})")
    tracked.index(if_stale=True)
    cypher("MATCH (u:Person {id: 1000}) CREATE (:Person {id: 1000, updated: datetime()}) DELETE u")
    assert not tracked.index(if_stale=True).rebuilt
    assert_stored_bounds_hold(tracked, cypher, "Person")


def test_counts_that_do_not_add_up_have_everything_read(tracked, cypher, caplog, whole_reads):
    caplog.set_level(logging.INFO, "rics_neo4j")
    tie(cypher, 0, 7, stamp=None)
    assert changes(tracked.index(if_stale=True)) == (True, 0, 1)
    assert "counts do not add up: the database has 1 relationship(s) more" in caplog.text
    tie(cypher, 0, 8)
    assert tracked.index(if_stale=True).refreshed and len(whole_reads) == 1


@pytest.mark.parametrize("occasion", ["a day has passed", "status has seen it"])
def test_a_missed_stamp_does_not_last(tracked, cypher, monkeypatch, whole_reads, occasion):
    cypher("MATCH (u:Person {id: 5}) SET u.likes = ['tea']")
    assert not tracked.index(if_stale=True).rebuilt
    with monkeypatch.context() as patch:
        if occasion == "a day has passed":
            patch.setattr(tracking, "FULL_READ_SECONDS", 0)
        else:
            assert tracked.status().stale
        assert changes(tracked.index(if_stale=True)) == (True, 1, 0)
    whole_reads.clear()
    assert not tracked.index(if_stale=True).rebuilt and not whole_reads


@pytest.mark.parametrize("meanwhile", ["another user changes", "another machine refreshes"])
def test_what_status_has_found_is_not_forgotten(tracked, database, cypher, monkeypatch, tmp_path, meanwhile):
    cypher("MATCH (u:Person {id: 5}) SET u.likes = ['tea']")
    assert tracked.status().stale
    tie(cypher, 100, 107)
    if meanwhile == "another machine refreshes":
        with monkeypatch.context() as patch:
            patch.setenv("RICS_HOME", str(tmp_path / "other"))
            assert changes(database.graph("g").index(if_stale=True)) == (True, 0, 1)
        tracked.query(**QUESTION)
    assert tracked.index(if_stale=True).users_changed == 1 and tracked.status().stale is False


def test_a_deleted_patch_is_repaired_although_the_disk_has_it(tracked, database, cypher, monkeypatch, tmp_path):
    for other in (7, 9):
        tie(cypher, 0, other)
        tracked.index(if_stale=True)
    cypher("MATCH (p:RicsPatch {number: 1}) DELETE p")
    tie(cypher, 0, 8)
    assert "missing" in tracked.index(if_stale=True).reason
    monkeypatch.setenv("RICS_HOME", str(tmp_path / "new"))
    assert database.graph("g").query(**QUESTION, verify=True).verification.passed


@pytest.mark.parametrize("stamp", ["'today'", "date()", "datetime({year: 999999})", "0.0 / 0.0"])
def test_a_user_with_an_unusable_stamp_is_read_every_time(tracked, cypher, caplog, whole_reads, stamp):
    for name in ("One", "Two", "Three"):
        cypher(f"MATCH (u:Person {{id: 5}}) SET u.name = $name, u.updated = {stamp}", name=name)
        assert changes(tracked.index(if_stale=True)) == (True, 1, 0)
    assert not whole_reads and "1 user(s) have a 'updated' that is no usable" in caplog.text


@pytest.mark.parametrize("newcomer", [1000, "new"])
def test_a_newcomer_with_the_node_and_the_counter_of_a_deleted_user(people, graph, cypher, whole_reads, newcomer):
    """Neo4j reuses a node's id when it likes, so the node is given another user here."""
    cypher("CREATE (:Person {id: 999}) WITH 1 AS one MATCH (u:Person) SET u.updated = 1")
    graph.attach(**SOURCE, updated_property="updated")
    graph.index()
    cypher("MATCH (u:Person {id: 999}) SET u.id = $id", id=newcomer)
    assert changes(graph.index(if_stale=True)) == (True, 2, 0) and len(whole_reads) == 1


@pytest.mark.parametrize("full_build", [False, True])
def test_a_transaction_that_was_read_half_applied_is_read_again(tracked, cypher, whole_reads, full_build):
    cypher("MATCH (u:Person) WHERE u.id IN [0, 7, 8] SET u.updated = datetime(), u.name = 'N'")
    tracked.index(if_stale=not full_build)
    whole_reads.clear()
    cypher("MATCH (a {id: 7})-[r]-({id: 8}), (b:Person {id: 0}) DELETE r CREATE (a)-[:KNOWS]->(b)")
    assert changes(tracked.index(if_stale=True)) == (True, 0, 2) and not whole_reads


def test_once_confirmed_no_user_is_read(tracked, cypher, monkeypatch):
    for other in (7, 100):
        cypher("MATCH (u:Person {id: $id}) SET u.name = 'N', u.updated = datetime('2021-01-01')", id=other)
        tracked.index(if_stale=True)
    suspects, find = [], scan_changes.suspect_nodes
    monkeypatch.setattr(scan_changes, "suspect_nodes", lambda *given: suspects.append(find(*given)) or suspects[-1])
    tie(cypher, 200, 207, "datetime('2022-01-01')")
    tracked.index(if_stale=True)
    tracked.index(if_stale=True)
    ids = cypher("MATCH (u:Person) WHERE id(u) IN $nodes RETURN u.id AS id ORDER BY id", nodes=suspects[-1].tolist())
    assert [row["id"] for row in ids] == [200, 207]


def test_a_deleted_keyword_node_is_found(people, graph, cypher, whole_reads):
    cypher("CREATE (t:Topic {likes: 'tea'}) WITH t MATCH (u:Person) WHERE u.id < 3 CREATE (u)-[:LIKES]->(t)")
    graph.attach(**SOURCE, keywords_relationship="LIKES", updated_property="updated")
    graph.index()
    cypher("MATCH (u:Person {id: 200}), (t:Topic) CREATE (u)-[:LIKES]->(t) SET u.updated = datetime()")
    assert changes(graph.index(if_stale=True)) == (True, 1, 0) and len(whole_reads) == 1
    cypher("MATCH (t:Topic) DETACH DELETE t")
    assert changes(graph.index(if_stale=True)) == (True, 4, 0)


def test_an_unusable_value_is_refused_if_only_one_end_is_stamped(people, graph, cypher):
    cypher("MATCH ()-[r:KNOWS]->() SET r.p = 0.5")
    graph.attach(**SOURCE, probability_property="p", updated_property="updated")
    graph.index()
    cypher("MATCH (a:Person {id: 0})-[r]-({id: 2}) SET r.p = 50, a.updated = datetime()")
    with pytest.raises(DataError, match="50"):
        graph.index(if_stale=True)


@pytest.mark.parametrize(("holders", "at_once"), [([], "tea"), ([200], "Tea")])
def test_a_keywords_old_spelling_does_not_keep_the_index_stale(tracked, cypher, holders, at_once):
    """Where an unread user has the keyword, it takes a read of the whole graph to tell which spellings are left."""
    cypher(
        "MATCH (u:Person) WHERE u.id IN $ids SET u.likes = [CASE u.id WHEN 5 THEN 'Tea' ELSE 'tea' END]",
        ids=[5, *holders],
    )
    tracked.index()
    cypher("MATCH (u:Person {id: 5}) SET u.likes = ['tea', 'golf'], u.updated = datetime()")
    tracked.index(if_stale=True)
    assert at_once in dict(tracked.keywords()) and tracked.status().stale is False
    tracked.index(if_stale=True)
    assert "tea" in dict(tracked.keywords())


def test_only_a_full_build_erases_a_name(tracked, cypher, rics, tmp_path):
    def traces():
        on_disk = any(b"Secret" in path.read_bytes() for path in (tmp_path / "cache").rglob("*") if path.is_file())
        return on_disk, "Secret" in str(dump(cypher))

    cypher("MATCH (u:Person {id: 102}) SET u.name = 'Secret'")
    tracked.attach(**SOURCE, replace=True)
    tracked.index()
    tracked.query(**QUESTION)
    remove(cypher, 102)
    assert "only a full build erases them" in rics("index", "--if-stale", "--graph", "g").stderr
    assert traces() == (True, True)
    tracked.index()
    assert traces() == (False, False)


def test_a_change_during_the_read_is_found_next_time(tracked, cypher):
    tie(cypher, 0, 7)
    with before_task("Matching edges to users", lambda: tie(cypher, 0, 8)):
        assert changes(tracked.index(if_stale=True)) == (True, 0, 1)
    assert changes(tracked.index(if_stale=True)) == (True, 0, 1)


@pytest.mark.parametrize(("edit", "cause"), [("u.id = 250", "duplicate"), ("u.id = null", "missing")])
def test_unusable_changes_are_refused_and_the_index_stays(tracked, cypher, edit, cause):
    cypher(f"MATCH (u:Person {{id: 5}}) SET {edit}, u.updated = datetime()")
    before = dump(cypher)
    with pytest.raises(DataError, match=cause):
        tracked.index(if_stale=True)
    assert dump(cypher) == before


def test_a_new_separator_of_keywords_is_applied_to_everyone(people, graph, cypher):
    cypher("MATCH (u:Person) WHERE u.id < 3 SET u.likes = 'rock, paper'")
    graph.attach(**SOURCE, updated_property="updated")
    graph.index()
    for user, likes, count in ((100, "tea", 1), (200, "tea;golf", 4)):
        cypher("MATCH (u:Person {id: $id}) SET u.likes = $likes, u.updated = datetime()", id=user, likes=likes)
        assert changes(graph.index(if_stale=True)) == (True, count, 0)


def test_ties_through_shared_nodes_need_only_the_joiner_stamped(people, graph, cypher, whole_reads):
    cypher("MATCH (u:Person) MERGE (c:Club {id: u.id / 5}) CREATE (u)-[:IN]->(c)")
    graph.attach(**SOURCE | {"relationship": "IN"}, through="Club", max_shared=6, updated_property="updated")
    graph.index()
    join = "MATCH (u:Person {id: $id}), (c:Club {id: 9}) CREATE (u)-[:IN]->(c) SET u.updated = datetime()"
    for user, ties, reads in ((200, 5, 1), (3, 15, 2)):  # With the second, the club is too large.
        cypher(join, id=user)
        assert (changes(graph.index(if_stale=True)), len(whole_reads)) == ((True, 0, ties), reads)
        assert_stored_bounds_hold(graph, cypher, "Person")


def test_queries_of_ones_own_are_refreshed_but_not_by_stamps(people, graph, cypher):
    source = {
        "users_query": "MATCH (u:Person) RETURN u, u.id AS id",
        "ties_query": "MATCH (a)-[:KNOWS]->(b) RETURN a.id AS source, b.id AS target",
    }
    with pytest.raises(ParameterError, match="cannot work with `ties_query`"):
        graph.attach(**source, updated_property="updated")
    graph.attach(**source)
    graph.index()
    tie(cypher, 0, 1000)
    assert changes(graph.index(if_stale=True)) == (True, 1, 1)
    assert_stored_bounds_hold(graph, cypher, "Person")


@pytest.mark.parametrize(("name", "cause"), [("changed", "no property 'changed'"), ("day", "'2020-01-01', a DATE")])
def test_a_stamp_must_be_a_date_time_or_number(people, graph, cypher, name, cause):
    cypher("MATCH (u:Person {id: 5}) SET u.day = date('2020-01-01')")
    with pytest.raises(RicsError, match=cause):
        graph.attach(**SOURCE, updated_property=name)


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"MAX_PATCHES": 1}, "patches have grown"),
        ({"MAX_BYTES": 0, "_ALWAYS_BYTES": 0}, "patches have grown"),
        ({"MAX_CHANGED": 0.0055}, "much of the graph"),
        ({"MAX_LOOSE": 0, "_ALWAYS_LOOSE": 3}, "grown loose"),
    ],
)
def test_compaction(tracked, cypher, monkeypatch, limits, reason):
    tie(cypher, 0, 7)
    generation = tracked.index(if_stale=True).index.generation
    for name, limit in limits.items():
        monkeypatch.setattr(compaction, name, limit)
    remove(cypher, 102)
    result = tracked.index(if_stale=True)
    assert reason in result.reason and changes(result) == (False, 1, 4)
    assert result.index.generation != generation and not cypher("MATCH (p:RicsPatch) RETURN p")
    assert_stored_bounds_hold(tracked, cypher, "Person")


@pytest.mark.parametrize(
    "damage",
    [
        "MATCH (p:RicsPatch {number: 1}) DELETE p",
        "MATCH (p:RicsPatch {number: 2}) DELETE p",
        "MATCH (p:RicsPatch {number: 1}), (q:RicsPatch {number: 2}) SET p.data = q.data",
        "MATCH (p:RicsPatch {number: 1}) SET p.data = 7",
        "MATCH (e:RicsLeaf) WITH e LIMIT 1 REMOVE e.neighbors",
        "MATCH (e:RicsLeaf) SET e.bits = 'x'",
    ],
)
def test_damage_is_noticed_and_repaired(tracked, database, cypher, damage):
    for other in (7, 8):
        tie(cypher, 0, other)
        tracked.index(if_stale=True)
    cypher(damage)
    status = tracked.status()
    assert status.index is None or (status.stale and "missing or has been altered" in status.problem)
    assert tracked.index(if_stale=True).reason
    assert database.graph("g").query(**QUESTION, verify=True).verification.passed


def test_a_refresh_that_was_overtaken_starts_again(tracked, database, cypher):
    def rival():
        tie(cypher, 0, 8)
        assert changes(database.graph("g").index(if_stale=True)) == (True, 0, 2)
        tie(cypher, 0, 9)

    tie(cypher, 0, 7)
    with before_task("Computing bounds", rival):
        assert changes(tracked.index(if_stale=True)) == (True, 0, 1)
    assert_stored_bounds_hold(tracked, cypher, "Person")


def test_during_a_refresh_queries_see_the_old_state_and_rivals_are_refused(tracked, database, cypher):
    def meanwhile():
        assert database.graph("g").query(**QUESTION).communities == old.communities
        with pytest.raises(BusyError):
            database.graph("g").index(if_stale=True)

    old = tracked.query(**QUESTION)
    tie(cypher, 0, 7)
    with before_task("Writing node properties", meanwhile):
        tracked.index(if_stale=True)
    assert tracked.query(**QUESTION).communities != old.communities


def test_a_refresh_outlasts_the_loss_of_each_commits_answer(tracked, server, cypher):
    tie(cypher, 0, 7)
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        commits = []
        proxy.verdict = lambda data: COMMIT in data and (commits.append(1) or len(commits) % 2) and "after"
        assert changes(database.graph("g").index(if_stale=True)) == (True, 0, 1)
    assert proxy.cuts > 3 and len(cypher("MATCH (p:RicsPatch) RETURN p.number")) == 1
    assert_stored_bounds_hold(tracked, cypher, "Person")


def test_the_command_says_what_it_did(tracked, cypher, rics):
    tie(cypher, 0, 7)
    assert "0 user(s) and 1 tie(s) had changed" in rics("index", "--if-stale", "--graph", "g").stdout
    tie(cypher, 0, 8)
    printed = json.loads(rics("index", "--if-stale", "--graph", "g", "--format", "json").stdout)
    assert (printed["refreshed"], printed["ties_changed"], printed["index"]["patches"]) == (True, 1, 2)
    assert "since a setting has changed" in rics("index", "--if-stale", "--graph", "g", "--pivots", 2).stdout
    assert rics("index", "--if-stale", "--graph", "g").output == ""
