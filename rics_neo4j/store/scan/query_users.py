"""The users of an attachment whose ties come from Cypher."""

from functools import cache
from typing import Any, Self

from rics_neo4j.model.network import Builder
from rics_neo4j.store.client.user_cypher import Rows, UserCypher
from rics_neo4j.store.scan.groups import flat_texts
from rics_neo4j.store.scan.invalid_values import InvalidValues
from rics_neo4j.store.scan.scanner import NO_NODE, NodeKind, add_keywords
from rics_neo4j.util.errors import listing
from rics_neo4j.util.progress import task


class Users:
    """The users that a query returns. A user may have several rows, whose keywords add up."""

    def __init__(self, whose_id: str) -> None:
        self.builder, self.invalid = Builder(), InvalidValues()
        self.nodes: dict[int, int] = {}
        """Their internal ids, by the builder's number."""
        self.kinds: dict[int, NodeKind] = {}
        self._shared_kind = cache(NodeKind)
        self.with_two_names: set[str] = set()
        self._whose_id = whose_id
        self._delimited: list[tuple[int, str]] = []
        self._names: dict[int, str] = {}

    def read(self, rows: Rows, separator: str | None, commas: bool = True) -> Self:
        """Take in the query's rows.

        A row has the id, the name, the keywords, and any number of nodes, as `UserCypher.read` gives them.
        """
        with task("Reading users") as advance:
            for user_id, name, words, *nodes in rows:
                advance(1)
                found = {node[0]: node for node in nodes if node}  # Of several, none is known to be the user's own.
                self._add(user_id, name, words, *(found.popitem()[1] if len(found) == 1 else ()))
        for user, name in self._names.items():
            self.builder.describe(user, name)
        # A user with several rows has one keyword in each, which may hold a comma.
        commas &= len(dict(self._delimited)) == len(self._delimited)
        add_keywords(self.builder, self._delimited, separator, commas)
        return self

    def _add(
        self,
        user_id: object,
        name: object,
        words: Any,
        node: int = NO_NODE,
        id_property: str | None = None,
        *labels: str,
    ) -> None:
        if type(user_id) is not str or not user_id:
            shown = listing([name or user_id])
            user_id = self.invalid.checked_id(shown if node == NO_NODE else node, user_id, self._whose_id, shown)
            if user_id is None:
                return
        user = self.builder.user(user_id)
        if node != NO_NODE and self.nodes.setdefault(user, node) != node:
            self.invalid.add(node, f"{self._whose_id} is a duplicate", listing([user_id]))
            return
        if node != NO_NODE:
            self.kinds[user] = self._shared_kind(id_property, labels)
        if name is not None:  # The least, so that the order of the rows does not matter.
            if self._names.get(user, str(name)) != str(name):
                self.with_two_names.add(user_id)
            self._names[user] = min(str(name), self._names.get(user, str(name)))
        if isinstance(words, str):
            self._delimited.append((user, words))
        elif words is not None:
            self.builder.describe(user, keywords=flat_texts([words]))


def read_users_query(query: UserCypher, separator: str | None) -> Users:
    kept = [query.required("id"), query.column("name"), query.column("keywords", "keyword")]
    others = [column for column in range(len(query.columns)) if column not in kept]
    node = query.column("node")
    commas = query.column("keywords") is not None
    return query.read(
        lambda rows: Users("user(s) whose 'id'").read(rows, separator, commas), kept, others if node is None else [node]
    )
