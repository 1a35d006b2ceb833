"""A log of actions from the user's own Cypher."""

from collections.abc import Mapping, Sequence
from typing import Any

from neo4j.time import Date, DateTime

from rics_neo4j.learning.log import Log, LogBuilder
from rics_neo4j.model.ids import text_of
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.user_cypher import Rows, UserCypher
from rics_neo4j.store.scan.query_scan import QUERY_SECONDS
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.progress import task

_COLUMNS = ("user", "item", "time")
_ROWS_A_STEP = 10_000


def query_log(connection: Connection, text: str, ids: Sequence[str], day_first: bool | None) -> Log:
    """Read the actions of the users with these ids."""
    query = UserCypher(connection, "actions_query", text, QUERY_SECONDS)

    def consume(rows: Rows) -> LogBuilder:
        builder = LogBuilder(query.name, ids, day_first)
        with task("Reading the log") as advance:
            for count, (user, item, time) in enumerate(rows, 1):
                builder.add(_id(user), _id(item), time.to_native() if isinstance(time, Date | DateTime) else time)
                if count % _ROWS_A_STEP == 0:
                    advance(_ROWS_A_STEP)
        return builder

    try:
        return query.read(consume, list(map(query.required, _COLUMNS))).finish([], [])
    except Unusable as error:
        raise DataError(f"In {query.name}, {error}.") from None


def _id(value: Any) -> str:
    if type(value) is not str and isinstance(value, Mapping | list):
        raise Unusable(f"{listing([value])} is no id. Return ids, as in RETURN u.email AS user, p.sku AS item")
    return text_of(value)
