"""Any history of imports, edits, builds, queries and drops gives the answers of enumeration, and leaves no trace."""

import itertools

from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule, run_state_machine_as_test
from oracle import WORDS, World

IDS = ["a", "A", "007", "7", "é`'", "f", "g"]
PAIRS = list(itertools.permutations(IDS, 2))
probabilities = st.sampled_from([0.0, 0.1, 0.5, 0.75, 1.0])
keywords = st.lists(st.sampled_from(WORDS[:2]), unique=True)


class History(RuleBasedStateMachine):
    """The model has keywords by user, and edges as (source, target, probability, type)."""

    def __init__(self, graph, cypher):
        super().__init__()
        self.graph, self.cypher = graph, cypher
        self.users, self.edges, self.marked, self.indexed = {}, [], set(), None

    def world(self):
        arcs = [(u, v, p) for u, v, p, _ in self.edges] + [(v, u, p) for u, v, p, t in self.edges if t == "TIED_TO"]
        return World(dict(self.users), arcs, directed=True)

    def load(self, draw, directed):
        self.users = {user: draw.sample(WORDS[:2], draw.randint(1, 2)) for user in draw.sample(IDS, 6)}
        pairs = itertools.permutations(self.users, 2) if directed else itertools.combinations(self.users, 2)
        edges = [(u, v, draw.choice([0.1, 0.5, 0.9])) for u, v in pairs if draw.random() < 0.6]
        self.graph.import_from(World(self.users, edges, directed).as_networkx(), replace=True)
        self.edges = [(*edge, "INFLUENCES" if directed else "TIED_TO") for edge in edges]
        self.marked &= self.users.keys()
        assert {row["id"] for row in self.cypher("MATCH (u:Marked) RETURN u.id AS id")} == self.marked

    first_import = initialize(draw=st.randoms(use_true_random=True), directed=st.booleans())(load)

    @rule(draw=st.randoms(use_true_random=True), directed=st.booleans())
    def replace(self, draw, directed):
        self.load(draw, directed)

    @rule(draw=st.randoms(use_true_random=True), directed=st.booleans())
    def drop_and_import(self, draw, directed):
        self.teardown()
        self.marked, self.indexed = set(), None
        self.load(draw, directed)

    @rule(pair=st.sampled_from(PAIRS), probability=probabilities, kind=st.sampled_from(["TIED_TO", "INFLUENCES"]))
    def add_edge(self, pair, probability, kind):
        """Users who are not there yet are made by hand."""
        self.users = dict.fromkeys(pair, ()) | self.users
        self.edges.append((*pair, probability, kind))
        self.cypher(
            "MERGE (u:RicsUser {graph: $graph, id: $pair[0]}) MERGE (v:RicsUser {graph: $graph, id: $pair[1]}) "
            "CREATE (u)-[:$($kind) {probability: $probability}]->(v)",
            graph=self.graph.name,
            pair=pair,
            probability=probability,
            kind=kind,
        )

    @rule(data=st.data(), words=keywords)
    def edit_user(self, data, words):
        user = data.draw(st.sampled_from(sorted(self.users)))
        self.users[user] = words
        self.marked.add(user)
        self.cypher("MATCH (u:RicsUser {id: $id}) SET u.keywords = $words, u:Marked", id=user, words=words)

    @precondition(lambda self: len(self.users) > 4)
    @rule(data=st.data())
    def delete_user(self, data):
        user = data.draw(st.sampled_from(sorted(self.users)))
        del self.users[user]
        self.marked.discard(user)
        self.edges = [edge for edge in self.edges if user not in edge[:2]]
        self.cypher("MATCH (u:RicsUser {id: $id}) DETACH DELETE u", id=user)

    @rule(data=st.data())
    def index_and_query(self, data):
        self.graph.index(if_stale=True, leaf_size=2, fanout=2)
        self.indexed = self.world()
        self.query(data)

    @precondition(lambda self: self.indexed)
    @rule(data=st.data())
    def query(self, data):
        """The answer is for the graph as it was last indexed. Every relaxed set shows every weight."""
        for target in self.indexed.keywords:
            self.indexed.check_answer(self.graph.query(target=[target], relaxed=True))
        in_use = sorted({word for words in self.indexed.keywords.values() for word in words})
        answer = self.graph.query(
            target=[data.draw(st.sampled_from(sorted(self.indexed.keywords)))],
            keywords=in_use[: data.draw(st.integers(0, 1))],
            k=data.draw(st.integers(2, 4)),
            size=data.draw(st.integers(3, 5)),
            top=2,
        )
        self.indexed.check_answer(answer)

    def teardown(self):
        if self.users:
            self.graph.drop()
        assert self.cypher("MATCH (n) WHERE NOT n:RicsMigration RETURN n") == []


def test_histories(database, graph, cypher):
    database.migrate()  # Keeps the schema, which is slow to make.
    limits = settings(
        max_examples=9, stateful_step_count=15, deadline=None, database=None, suppress_health_check=list(HealthCheck)
    )
    run_state_machine_as_test(seed(1)(lambda: History(graph, cypher)), settings=limits)
