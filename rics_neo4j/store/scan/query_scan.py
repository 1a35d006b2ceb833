"""Read an attachment whose ties come from the user's own Cypher."""

import re
from array import array
from itertools import islice
from typing import Any, Self

import numpy as np
from neo4j.graph import Node

from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.ids import as_id
from rics_neo4j.model.probability import ProbabilityRule, default_rule_note, zeros_note
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.user_cypher import Rows, UserCypher, internal_id
from rics_neo4j.store.scan.query_users import Users, read_users_query
from rics_neo4j.store.scan.scanner import NO_NODE, NodeKind, Scan
from rics_neo4j.util.errors import listing
from rics_neo4j.util.progress import task

QUERY_SECONDS = 3600
"""A query cannot be read in pages, so it has a time limit of its own, in place of the server's."""
_ROWS_A_STEP = 10_000
_STEP = re.compile(r"\)\s*(<?)-\s*(?:\[[^\]:]*:?([^\]{*]*)[^\]]*\]\s*)?-(>?)\s*\(")
"""A relationship in a pattern: its arrowheads and its type."""


class QueryScanner:
    """Reads a network from a user's own queries.

    `labeled` are the users, if they go by a label. With neither that nor a query, they are the ends of the ties.
    """

    def __init__(self, connection: Connection, attachment: Attachment, labeled: Users | None) -> None:
        assert attachment.ties_query
        self._attachment = attachment
        ties = UserCypher(connection, "ties_query", attachment.ties_query, QUERY_SECONDS)
        self._columns = ties.required("source"), ties.required("target"), ties.column("value", "probability", "weight")
        self._rule = attachment.rule(has_values=self._columns[2] is not None)
        self._reading: list[str] = []
        weighted = self._rule.kind.reads_weights and self._columns[2] is not None
        open_to_all = not attachment.users_query and not labeled
        self._users = labeled or Users("")
        if attachment.users_query:
            users = UserCypher(connection, "users_query", attachment.users_query, QUERY_SECONDS)
            self._users = read_users_query(users, attachment.keywords_separator)
            self._reading.append(self._describe_users(users))
        self.invalid = self._users.invalid
        self._ties = ties.read(
            lambda rows: _Ties(self._users, self._rule, open_to_all).read(rows, weighted), self._columns
        )
        self._reading += self._describe_ties(ties)
        value_column = self._columns[2]
        self._keeps_zeros = value_column is None or self._rule.keeps_zeros(ties.columns[value_column], picked=True)

    def finish(self, directed: bool, reverse: bool) -> Scan:
        builder, ties = self._users.builder, self._ties
        builder.edges(np.asarray(ties.sources), np.asarray(ties.targets), np.asarray(ties.values))
        reading = self._reading + zeros_note(0 if self._keeps_zeros else builder.drop_zeros())
        if reverse:
            builder.reverse()
        has_values = self._columns[2] is not None
        network, tally = builder.finish(directed, self._rule, has_values, _may_mirror(str(self._attachment.ties_query)))
        users, unknown = builder.order.tolist(), NodeKind()
        nodes = np.array([self._users.nodes.get(user, NO_NODE) for user in users], np.int64)
        kinds = [self._users.kinds.get(user, unknown) for user in users]
        return Scan(
            network, nodes, tally, self._rule, has_values, self.invalid.sentences(), reading, kinds, self._warnings()
        )

    def _warnings(self) -> list[str]:
        if not (ids := sorted(self._users.with_two_names)):
            return []
        return [
            f"{len(ids):,} id(s) come with several names, and each was taken for one user: {listing(ids, 4)}. "
            "If they are different people, keep their ids apart, as in RETURN 'staff' + u.id AS id."
        ]

    def _describe_users(self, query: UserCypher) -> str:
        used = [name for name in query.columns if name.lower() in ("id", "name", "keywords", "keyword")]
        return f"Users: the columns {listing(used)} of {query.name}{', and their nodes' if self._users.nodes else ''}"

    def _describe_ties(self, query: UserCypher) -> list[str]:
        used = [query.columns[column] for column in self._columns if column is not None]
        lines = [f"Ties: the columns {listing(used)} of {query.name}"]
        if unused := [name for name in query.columns if name not in used]:
            lines[0] += f"; not used: {listing(unused)} (a strength must be named 'value')"
        if self._ties.strays:
            some_users = listing(islice(self._users.builder.numbers, 2)) or "nobody"
            lines.append(
                f"{self._ties.strays:,} row(s) were passed over for an end that is no user, such as "
                f"{listing([self._ties.stray_end])}. The users include {some_users}"
            )
        if self._attachment.probability is None and self._rule.kind.is_guess:
            lines.append(default_rule_note())
        return lines


def _may_mirror(query: str) -> bool:
    """Whether a query may return one tie from both ends. It cannot if each step has an arrow and a type of its own."""
    steps = _STEP.findall(query)
    types = {kind.strip() for _, kind, _ in steps}
    return not steps or len(types) < len(steps) or any(bool(left) == bool(right) for left, _, right in steps)


class _Ties:
    """Takes in the rows of a query of ties. An end is an id, or a node that the users' query returned."""

    def __init__(self, users: Users, rule: ProbabilityRule, open_to_all: bool) -> None:
        self._users, self._rule, self._open_to_all = users, rule, open_to_all
        self._by_node: dict[int, int] = {}
        self.sources, self.targets, self.values = array("i"), array("i"), array("d")
        self.strays = 0
        self.stray_end: object = None

    def read(self, rows: Rows, weighted: bool) -> Self:
        with task("Reading ties") as advance:
            for count, (source, target, value) in enumerate(rows, 1):
                self._add(source, target, value if weighted else float(value != 0))
                if count % _ROWS_A_STEP == 0:
                    advance(_ROWS_A_STEP)
        return self

    def _add(self, source: object, target: object, value: Any) -> None:
        u, v = self._user(source), self._user(target)
        if u is None or v is None:
            self.strays, self.stray_end = self.strays + 1, source if u is None else target
        elif (type(value) is float and 0 <= value <= 1) or self._users.invalid.check_value(
            (repr(source), repr(target), repr(value)), value, self._rule, "tie(s) whose 'value'", source
        ):
            self.sources.append(u)
            self.targets.append(v)
            self.values.append(value)

    def _user(self, end: object) -> int | None:
        users = self._users
        if user_id := str(end) if type(end) in (str, int) else as_id(end):
            return users.builder.user(user_id) if self._open_to_all else users.builder.numbers.get(user_id)
        if isinstance(end, Node) and users.nodes:
            self._by_node = self._by_node or {node: user for user, node in users.nodes.items()}
            return self._by_node.get(internal_id(end.element_id))
        if end is not None:  # A null comes from an OPTIONAL MATCH that found no tie.
            users.invalid.checked_id(repr(end), end, "tie(s) with an end that", listing([end]))
        return None
