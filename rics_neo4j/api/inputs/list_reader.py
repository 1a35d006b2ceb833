"""Any of a query's lists, from its ids, its files and its Cypher."""

from rics_neo4j.api.inputs.unknown_ids import KnownIds
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.index.packed import Packed
from rics_neo4j.model.query import Query, amount_columns
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import NotFoundError, listing
from rics_neo4j.util.spelling import action, param

Named = dict[str, list[str]]
"""Ids, by the list or the source that has them."""

MUST_NOT_BE_EMPTY = {
    "target": "there is nobody to reach",
    "members": "there is no set to score",
    "sources": "no outbreak would start",
    "shortlist": "there is nobody to choose from",
}
"""Without anybody on one of these lists, the query would be another question."""


class ListReader:
    """Reads any of a query's lists, by the source that a message would name; and keeps what is to be said of them."""

    def __init__(self, packed: Packed, query: Query, cypher: ListQueries) -> None:
        self._graph, self._query, self._cypher = KnownIds(packed), query, cypher
        self.ids_in = WantedColumn(query.id_column)
        self.notes: list[str] = []
        self.hints: list[str] = []
        """For when ids turn out to be unknown."""
        self.details = {user: dict(row) for user, row in (query.shortlist_details or {}).items()}
        """By id, the other columns of the shortlist's tables."""

    def given_and_filed(self, name: str) -> Named:
        given = {param(name): list(ids)} if (ids := getattr(self._query, name)) else {}
        return given | {path: self._filed(name, path) for path in getattr(self._query, f"{name}_file")}

    def queried(self, name: str, is_all: bool) -> Named:
        """What the list's Cypher returns. `is_all` says that the list has no other source."""
        parameter = f"{name}_query"
        texts = getattr(self._query, parameter)
        found = {f"{param(parameter)} {listing([text])}": self._cypher.ids(parameter, text) for text in texts}
        for text in texts if name == "shortlist" else ():
            self.details |= self._cypher.details(parameter, text, amount_columns(self._query, name))
        if not found or name == "exclude":
            return found
        if not any(found.values()):
            if is_all and name in MUST_NOT_BE_EMPTY:
                raise NotFoundError(
                    f"{param(parameter)} returned no ids, so {MUST_NOT_BE_EMPTY[name]}. Check its filter."
                )
            self.notes.append(f"Warning: {param(parameter)} returned no ids. Check its filter.")
        if (hint := f"Users who are newer than the index need {action('index')}.") not in self.hints:
            self.hints.append(hint)
        return found

    def _filed(self, name: str, path: str) -> list[str]:
        from rics_neo4j.files.users.id_list import read_ids

        query, how = self._query, {"eager": name == "exclude", "with_details": name == "shortlist"}
        listed = read_ids(path, self._graph, self.ids_in, query.encoding, amounts=amount_columns(query, name), **how)
        self.details |= listed.details
        self.notes += listed.notes
        self.hints += listed.hints
        return listed.ids
