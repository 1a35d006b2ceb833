"""Any history of edits, refreshes, kills and compactions leaves the answers and bounds of a full build."""

import itertools
import random
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test
from oracle import WORDS, World
from stored_bounds import assert_stored_bounds_hold

from rics_neo4j.api.upkeep import compaction
from rics_neo4j.store.client.connection import Connection

IDS = ["a", "A", "007", "7", "é`'", *"fghijk"]
users = st.sampled_from(IDS)
STAMP = "SET u.updated = $stamp"


class Killed(BaseException):
    pass


class History(RuleBasedStateMachine):
    """The model has keywords by user, and a count by edge. Stamps come out of order, as late commits have them."""

    def __init__(self, database, cypher, tracked, seen):
        super().__init__()
        self.database, self.graph, self.cypher, self.tracked, self.seen = (
            database,
            database.graph("g"),
            cypher,
            tracked,
            seen,
        )
        self.users, self.edges = {}, {}
        self.stamps = iter(random.Random(0).sample(range(10**6), 5000))

    def world(self):
        arcs = dict(self.edges)
        if not self.directed:
            for (u, v), count in self.edges.items():
                arcs[u, v] = arcs[v, u] = max(count, self.edges.get((v, u), 0))
        into = {user: sum(v == user for _, v in arcs) for user in self.users}
        scaled = self.rule == "scaled"
        edges = [(u, v, count / max(arcs.values()) if scaled else 1 / into[v]) for (u, v), count in arcs.items()]
        return World(dict(self.users), edges, directed=True)

    def run(self, text, **parameters):
        self.cypher(text, stamp=next(self.stamps), **parameters)

    @initialize(directed=st.booleans(), rule=st.sampled_from(["weighted-cascade", "scaled"]), start=st.integers(0, 99))
    def attach(self, directed, rule, start):
        self.directed, self.rule, draw = directed, rule, random.Random(start)
        for u, v in draw.sample(list(itertools.permutations(IDS[:8], 2)), 14):
            self.tie(u, v, draw.randint(1, 3))
        self.describe("a", WORDS[:1])
        source = {"label": "P", "relationship": "T", "id_property": "id", "keywords_property": "likes"}
        stamps = {"updated_property": "updated"} if self.tracked else {}
        self.graph.attach(**source, **stamps, directed=directed, probability=rule, probability_property="count")
        self.graph.index(leaf_size=2, fanout=2, bits=8)
        self.indexed = self.world()

    @rule(u=users, v=users, count=st.integers(1, 6))
    def tie(self, u, v, count):
        self.users = {u: (), v: ()} | self.users
        self.edges |= {(u, v): count} if u != v else {}
        self.run(
            f"MERGE (u:P {{id: $u}}) MERGE (v:P {{id: $v}}) MERGE (u)-[r:T]->(v) {STAMP}, "
            "v.updated = $stamp, r.count = $count",
            u=u,
            v=v,
            count=count,
        )

    @rule(user=users)
    def untie(self, user):
        self.edges = {ends: count for ends, count in self.edges.items() if ends[0] != user}
        self.run(f"MATCH (u:P {{id: $id}})-[r]->(v) {STAMP}, v.updated = $stamp DELETE r", id=user)

    @rule(user=users, words=st.lists(st.sampled_from(WORDS[:3]), unique=True))
    def describe(self, user, words):
        self.users[user] = words
        self.run(f"MERGE (u:P {{id: $id}}) {STAMP}, u.likes = $words", id=user, words=words)

    @rule(user=st.sampled_from(IDS[1:]))
    def remove(self, user):
        self.users.pop(user, None)
        self.edges = {ends: count for ends, count in self.edges.items() if user not in ends}
        self.run(f"MATCH (gone:P {{id: $id}}) FOREACH (u IN [(gone)--(u) | u] | {STAMP}) DETACH DELETE gone", id=user)

    @rule(u=users, v=users)
    def refresh(self, u, v):
        self.tie(u, v, 2)
        result = self.graph.index(if_stale=True)
        self.seen.add(result.reason or result.refreshed)
        self.indexed = self.world()
        assert_stored_bounds_hold(self.graph, self.cypher, "P")
        self.check_answers(self.graph)

    @rule(u=users, v=users, commit=st.integers(2, 8))
    def refresh_and_die(self, u, v, commit):
        self.tie(u, v, 5)
        commits, write, before = itertools.count(1), Connection.write, self.graph.status(check=False).index

        def dying(*given, **options):
            if next(commits) == commit:
                raise Killed
            return write(*given, **options)

        with pytest.MonkeyPatch.context() as patch, suppress(Killed):
            patch.setattr(Connection, "write", dying)
            self.graph.index(if_stale=True)
        if self.graph.status(check=False).index != before:
            self.indexed = self.world()
        self.check_answers(self.database.graph("g"))

    def check_answers(self, graph):
        for target in sorted(self.indexed.keywords)[::3]:
            self.indexed.check_answer(graph.query(target=[target], relaxed=True))
            self.indexed.check_answer(graph.query(target=[target], k=3, size=4, radius=1))

    def teardown(self):
        self.cypher("MATCH (n) WHERE NOT n:RicsMigration DETACH DELETE n")


@pytest.mark.parametrize("tracked", [False, True])
def test_histories_of_refreshes(database, cypher, monkeypatch, tracked):
    database.migrate()
    monkeypatch.setattr(compaction, "MAX_CHANGED", 9)
    monkeypatch.setattr(compaction, "MAX_PATCHES", 3)
    limits = settings(
        max_examples=4, stateful_step_count=30, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    seen = set()
    run_state_machine_as_test(seed(1)(lambda: History(database, cypher, tracked, seen)), settings=limits)
    assert seen >= {True, "the patches have grown", "an earlier write was cut short"}
