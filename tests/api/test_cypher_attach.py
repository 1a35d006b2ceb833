"""Graphs that are attached through the user's own Cypher, and help for those who do not know what to attach."""

import json
import shlex

import pytest
from helpers import before_task, content, dump
from oracle import random_world
from proxy import Proxy

import rics_neo4j
from rics_neo4j import DataError, ParameterError
from rics_neo4j.store.client.statements import comma_separated, statement
from rics_neo4j.store.client.user_cypher import UserCypher

ROW_BY_ROW = "CYPHER runtime=slotted"  # A query with options cannot be part of another, and so is not gathered.
USERS = "MATCH (u:User) RETURN u.login AS id, u.tags AS keywords"
ANSWERS = "MATCH (a:User)-[:POSTED]->(:Answer)-[:ANSWERS]->(:Question)<-[:POSTED]-(b:User)"
TIES = f"{ANSWERS} RETURN a.login AS source, b.login AS target"
PATH = "(a:User)-[:POSTED]->(:Answer)-[:ANSWERS]->(:Question)<-[:POSTED]-(b:User)"


@pytest.fixture
def site(database, cypher):
    """Ann has answered Bo twice, and Bo has answered Cy."""
    cypher(
        """
        CREATE (a:User {login: 'ann', tags: ['jazz'], age: 30}), (b:User {login: 'bo', age: 30}),
               (c:User {login: 'cy', tags: ['tea', 'golf'], age: 40})
        WITH [[a, b], [a, b], [b, c]] AS pairs UNWIND pairs AS pair WITH pair[0] AS helper, pair[1] AS asker
        CREATE (helper)-[:POSTED]->(:Answer)-[:ANSWERS]->(:Question)<-[:POSTED]-(asker)
        """
    )


def attached(graph, **fields):
    graph.attach(**fields, replace=True)
    keywords, edges = content(graph._index.network())
    return keywords, {f"{u} {v}": p for (u, v), p in edges.items()}


@pytest.mark.parametrize("seed", range(4))
def test_answers_equal_enumeration(graph, cypher, seed):
    options = ["", ROW_BY_ROW][seed % 2]
    world = random_world(seed)
    cypher("UNWIND keys($users) AS id CREATE (:P {uid: id, tags: $users[id]})", users=world.keywords)
    cypher("UNWIND $edges AS e CREATE (:Call {by: e[1], to: e[0], p: e[2]})", edges=world.edges)
    graph.attach(
        users_query=f"{options} MATCH (u:P) UNWIND u.tags AS tag RETURN u.uid AS id, tag AS keywords",
        ties_query=f"{options} MATCH (c:Call) RETURN c.by AS source, c.to AS target, c.p AS value;",
        reverse=world.directed,
    )
    graph.index()
    answer = graph.query(target=["u5"], keywords=["jazz", "golf", "tea"], k=3, top=3, verify=True)
    world.check_answer(answer)
    assert answer.verification.passed


@pytest.mark.parametrize(
    ("fields", "edges"),
    [
        ({"probability": "contacts:0.5"}, {"ann bo": 0.75, "bo cy": 0.5}),
        ({"probability": "scaled", "reverse": True}, {"bo ann": 1, "cy bo": 0.5}),
        ({"directed": True}, {"ann bo": 1, "bo cy": 1}),
        ({"ties_query": f"{TIES}, count(*) * 0.25 AS weight"}, {"ann bo": 0.5, "bo cy": 0.25}),
        ({"ties_query": f"{TIES}, 2 AS value", "probability": "contacts:0.5"}, {"ann bo": 0.9375, "bo cy": 0.75}),
        ({"users_query": "MATCH (u:User {age: 30}) RETURN u.login AS id", "probability": 1}, {"ann bo": 1}),
        ({"users_query": None, "probability": 1}, {"ann bo": 1, "bo cy": 1}),
        ({"users_query": None, "label": "User", "id_property": "login", "probability": 1}, {"ann bo": 1, "bo cy": 1}),
        (
            {
                "users_query": f"{USERS}, u",
                "ties_query": f"{ANSWERS} RETURN a AS source, b AS target",
                "probability": 1,
            },
            {"ann bo": 1, "bo cy": 1},
        ),
    ],
)
def test_ties_and_their_strength(graph, site, fields, edges):
    assert attached(graph, **{"users_query": USERS, "ties_query": TIES} | fields)[1] == edges


@pytest.mark.parametrize(
    ("users", "keywords"),
    [
        ("RETURN 1 AS id, 'a, b' AS keywords", {"a", "b"}),
        ("RETURN 1 AS id, 'a, b' AS keyword", {"a, b"}),
        ("UNWIND ['a, b', 'c', null] AS word RETURN 1 AS id, word AS keywords", {"a, b", "c"}),
        ("RETURN 1 AS id, ['a; b', 7, null] AS keywords", {"a; b", "7"}),
    ],
)
def test_keywords(graph, users, keywords):
    assert attached(graph, users_query=users, ties_query="RETURN 1 AS source, null AS target")[0] == {"1": keywords}


@pytest.mark.parametrize(
    ("users", "annotated"),
    [
        (USERS, 0),
        (f"{USERS}, u, [1] AS other, 'text' AS more", 3),
        (f"CYPHER 5 {USERS}, u, u.age", 3),
        (f"{USERS}, CASE u.age WHEN 30 THEN u END AS node", 2),
        ("MATCH (u:User)-->(post) RETURN u.login AS id, post, u AS node", 3),
    ],
)
def test_properties_are_written_where_the_node_is_returned(pristine, site, cypher, rics, users, annotated):
    before = dump(cypher)
    said = rics("attach", "--users-query", users, "--ties-query", TIES).stdout, rics("index").stderr
    assert ["are not written" in text for text in said] == [annotated < 3] * 2
    written = cypher("MATCH (n) WHERE n.rics_generation_default IS NOT NULL RETURN labels(n) AS labels")
    assert written == [{"labels": ["User"]}] * annotated
    rics("drop", "--graph", "default", "--yes")
    assert dump(cypher) == before


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"users_query": "MATCH (u:User) SET u.seen = true RETURN u.login AS id"}, "`users_query` writes"),
        ({"ties_query": "MATCH (n) DETACH DELETE n RETURN 1 AS source, 2 AS target"}, "`ties_query` writes"),
        ({"ties_query": "CREATE INDEX mine FOR (u:User) ON u.login"}, "`ties_query` writes"),
        ({"ties_query": "CALL db.createLabel('New') RETURN 1 AS source, 2 AS target"}, "`ties_query` writes"),
        ({"ties_query": "MATCH (a RETURN a"}, r"`ties_query` has a syntax error(?s:.*)MATCH \(a RETURN"),
        ({"ties_query": f"{TIES}; MATCH (n) DETACH DELETE n"}, "has a syntax error"),
        ({"users_query": "MATCH (u:User) RETURN u.login"}, "`users_query` returns no column 'id', only 'u.login'"),
        ({"ties_query": "RETURN 1 AS source"}, "no column 'target'"),
        ({"ties_query": f"{TIES}, 1 / (a.age - 30) AS value"}, "ArithmeticError"),
        ({"ties_query": f"{TIES}, $mine AS value"}, "ParameterMissing"),
        ({"ties_query": f"{TIES}, count(*) AS value"}, r"1 tie\(s\) whose 'value' is above 1.*scaled.*2 from 'ann'"),
        (
            {"ties_query": f"{ANSWERS} RETURN a AS source, b AS target"},
            "an end that is neither text nor a whole number",
        ),
        ({"users_query": "MATCH (u:User) RETURN u.uid AS id, u"}, r"3 user\(s\) whose 'id' is missing"),
        ({"users_query": "MATCH (u:User) RETURN u.age AS id, u"}, "'id' is a duplicate; for example '30'"),
    ],
)
def test_a_bad_query_is_named_and_changes_nothing(graph, site, cypher, fields, message):
    before = dump(cypher)
    with pytest.raises(DataError, match=message):
        graph.attach(**{"users_query": USERS, "ties_query": TIES} | fields)
    assert dump(cypher) == before


def test_the_transaction_itself_is_a_read(graph, cypher):
    query = UserCypher(graph._connection, "ties_query", "RETURN 1")
    query._text = "CREATE (n:Stowaway) RETURN n"
    with pytest.raises(DataError, match="writes"):
        query.read(list, [0])
    assert cypher("MATCH (n:Stowaway) RETURN n") == []


def test_a_lost_connection_starts_the_rows_afresh(graph, server):
    ties, cuts = f"{ROW_BY_ROW} UNWIND range(1, 60000) AS i RETURN i % 2 AS source, 2 AS target", ["before"]
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        # A PULL that comes alone asks for the second batch of rows.
        proxy.verdict = lambda data: cuts.pop() if cuts and data[2:4] == b"\xb1\x3f" else None
        assert database.graph(graph.name).attach(ties_query=ties).edge_rows == 60_000
    assert proxy.cuts == 1


@pytest.mark.parametrize("options", ["", ROW_BY_ROW])
@pytest.mark.parametrize("rows", [0, 1, 5000])
def test_every_row_arrives_once_gathered_or_not(graph, rows, options):
    text = f"{options} UNWIND range(1, {rows}) AS i RETURN range(0, i % 40) AS long, nullIf(i, 2) AS j"
    found = UserCypher(graph._connection, "ties_query", text).read(lambda rows: list(map(tuple, rows)), [1, None, 0])
    assert found == [(None if i == 2 else i, None, list(range(i % 40 + 1))) for i in range(1, rows + 1)]


@pytest.mark.parametrize(("rows", "doublings"), [(100_000, 5), (300, 17)])
def test_rows_are_gathered_within_a_megabyte_or_two_of_the_servers_memory(graph, driver, rows, doublings):
    text = f"UNWIND range(1, {rows}) AS i RETURN reduce(s = 'x', j IN range(1, {doublings}) | s + s) + i AS id"
    gathering = UserCypher(graph._connection, "users_query", text)._gathering([0], [])
    with driver.session() as session:
        result = session.run(f"PROFILE {gathering}")
        lengths = [record["columns"][0].count("\x1f") for record in result]
        assert sum(lengths) == rows and result.consume().profile["args"]["GlobalMemory"] < 2_000_000
    assert len(lengths) < 3000


@pytest.mark.parametrize("options", ["", ROW_BY_ROW])
@pytest.mark.parametrize(("user_id", "successor"), [("u.login", "User"), ("toUpper(u.login)", "Invoice")])
def test_a_node_that_is_no_longer_the_user_gets_no_properties(graph, site, cypher, options, user_id, successor):
    users = f"{options} MATCH (u:User) RETURN {user_id} AS id, u"
    graph.attach(users_query=users, ties_query=f"{ANSWERS} RETURN a AS source, b AS target")
    # To a later read, this is what a deleted node looks like once another has its element id.
    succeed = f"MATCH (u:User {{login: 'bo'}}) REMOVE u:User SET u:{successor}, u = {{login: 'new'}}"
    with before_task("Writing node properties", lambda: cypher(succeed)):
        graph.index()
    written = cypher(f"MATCH (u) WHERE u.rics_generation_{graph.name} IS NOT NULL RETURN u.login AS id ORDER BY id")
    assert written == [{"id": "ann"}, {"id": "cy"}]


def test_fields_that_cypher_replaces_are_refused(graph):
    for fields in ({"label": "User", "id_property": "login"}, {"relationship": "POSTED"}, {"ties_query": None}):
        with pytest.raises(ParameterError, match="_query`"):
            graph.attach(**{"users_query": USERS, "ties_query": TIES} | fields)


def test_no_ties_or_no_users_is_a_warning_that_says_what_is_there(graph, site):
    through = {"label": "User", "id_property": "login", "relationship": "POSTED", "through": "Answer"}
    for fields in (through, {"users_query": USERS, "ties_query": TIES.replace("ANSWERS", "ANSWERED")}):
        (warning,) = graph.attach(**fields, dry_run=True).warnings
        assert warning.startswith("There are no ties") and PATH in warning
    summary = graph.attach(users_query=USERS.replace("User", "Users"), ties_query=TIES)
    assert "no users" in summary.warnings[0] and "User (3)" in summary.warnings[0]
    with pytest.raises(DataError, match="no users"):
        graph.index()


def test_a_dry_run_writes_nothing(site, cypher, rics):
    before = dump(cypher)
    assert "Would attach: 3 users and 2 ties" in rics("attach", "--ties-query", TIES, "--dry-run").stdout
    assert dump(cypher) == before


@pytest.mark.parametrize(
    ("more", "flags", "ties"),
    [
        ("RETURN 1", "--ties-query", 2),
        ("CREATE (g:Group) WITH g MATCH (u:User) CREATE (u)-[:`IS IN`]->(g)", "--through Group", 3),
        ("MATCH (a:User {age: 40}), (b:User {login: 'bo'}) CREATE (a)-[:FOLLOWS]->(b)", "FOLLOWS --reverse", 1),
    ],
)
def test_too_few_flags_show_what_is_there_and_a_command_that_works(site, cypher, rics, more, flags, ties):
    cypher(more)
    said = rics("attach", code=2).stderr
    assert "Answer (3)" in said and "POSTED (6)" in said and "id properties of 'User': 'login'\n" in said
    command = said.splitlines()[-1]
    assert flags in command and "--keywords-property tags" in command
    assert json.loads(rics(*shlex.split(command)[1:], "--format", "json").stdout)["ties"] == ties


def test_too_few_keywords_in_python(graph, site, cypher):
    with pytest.raises(ParameterError, match="also give `relationship`, `id_property`") as refusal:
        graph.attach(label="User")
    assert eval(str(refusal.value).splitlines()[-1]).ties == 2
    cypher("MATCH (n:User|Answer|Question) DETACH DELETE n")
    with pytest.raises(ParameterError, match="no labeled nodes"):
        graph.attach()


def test_followers_are_influenced(database, cypher, rics, tmp_path):
    cypher("CREATE (:User {login: 'bo'})-[:FOLLOWS]->(:User {login: 'ann'})")
    words = ("attach", "--label", "User", "--id-property", "login", "--relationship", "FOLLOWS", "--replace")
    along, against = rics(*words, "--directed"), rics(*words, "--reverse")
    assert "bo influences ann" in along.stdout and "add --reverse" in along.stderr
    assert "ann influences bo" in against.stdout and not against.stderr
    rics("index")
    assert database.graph().query(target=["bo"], relaxed=True).upper_bound == 1
    (tmp_path / "e.csv").write_text("source,target\nal,bo\nbo,al\nbo,cy\n")
    assert "cy influences bo" in rics("import", "e.csv", "--reverse", "--dry-run").stdout
    assert "--undirected" in rics("import", "e.csv", "--reverse", "--undirected", "--dry-run", code=2).stderr


def test_an_answer_knows_its_age(graph, site, cypher):
    graph.attach(users_query=USERS, ties_query=TIES)
    built_at = graph.index().index.built_at

    def notes():
        return " ".join(graph.query(target=["cy"], relaxed=True).notes)

    answer = graph.query(target=["cy"], relaxed=True)
    assert (answer.index_built_at, answer.to_dict()["index_built_at"], notes()) == (built_at, built_at.isoformat(), "")
    cypher("CREATE (:Question)")
    assert "'Question' nodes from 3 to 4" in notes()
    assert not graph.index(if_stale=True).rebuilt
    assert notes() == ""
    cypher("MATCH (:User {login: 'cy'})-[r]->() DELETE r")
    assert "'POSTED' relationships from 6 to 5" in notes()
    assert graph.index(if_stale=True).rebuilt
    assert "has changed" not in notes()


def test_an_index_from_before_counts_were_kept_notices_new_users(graph, site, cypher):
    graph.attach(label="User", id_property="login", relationship="POSTED", through="Answer")
    graph.index()
    cypher("MATCH (root:RicsIndex) REMOVE root.counts CREATE (:User {login: 'di'})")
    assert "'User' nodes from 3 to 4" in graph.query(target=["cy"]).notes[0]


def test_counting_reads_no_node(site, driver):
    parts = [
        statement("fragments/count_nodes", label="User"),
        statement("fragments/count_relationships", type="POSTED"),
    ]
    plan = str(driver.execute_query("EXPLAIN " + statement("counts", counts=comma_separated(parts)).text).summary.plan)
    assert "NodeCountFromCountStore" in plan and "RelationshipCountFromCountStore" in plan and "Scan" not in plan


def test_a_procedure_that_only_reads_is_allowed_and_others_are_not(graph, cypher):
    call = "CALL dbms.components() YIELD name"
    assert graph.attach(ties_query=f"{call} RETURN name AS source, 'x' AS target", dry_run=True).ties > 0
    for text in (f"{call} CREATE (:Made)", "CALL dbms.killConnections([]) YIELD connectionId"):
        with pytest.raises(DataError, match="may only read"):
            graph.attach(ties_query=f"{text} RETURN 'a' AS source, 'b' AS target")
    assert cypher("MATCH (n:Made) RETURN n") == []


@pytest.mark.parametrize("directed", [False, True])
def test_the_status_has_the_direction_that_was_attached(graph, directed):
    graph.attach(ties_query="RETURN 'a' AS source, 'b' AS target", directed=directed)
    assert graph.status().directed == directed
