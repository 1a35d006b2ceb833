"""The library's way in."""

from typing import TYPE_CHECKING, Self

from rics_neo4j.api.graph import Graph
from rics_neo4j.api.upkeep.status import status_of
from rics_neo4j.model.status import Status
from rics_neo4j.store import catalog
from rics_neo4j.store.client.address import Address, address_of_py2neo
from rics_neo4j.store.client.connection import Connection, Driver
from rics_neo4j.store.migrate import migrate
from rics_neo4j.util.environment import warn_once
from rics_neo4j.util.errors import ParameterError

if TYPE_CHECKING:
    import py2neo


class Database:
    """A Neo4j database that holds any number of named graphs. Get one from `connect`."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def graph(self, name: str = "default") -> Graph:
        """A handle on a graph. Keep it for as long as you query: it holds the open index."""
        return Graph(self._connection, name)

    def status(self, *, check: bool = True) -> list[Status]:
        """Every graph. With `check`, each is read to tell whether its index is stale."""
        return [status_of(self._connection, record, check) for record in catalog.records(self._connection)]

    def migrate(self) -> list[str]:
        """Bring the schema up to date, as any write would, and keep it. Returns the migrations applied."""
        return migrate(self._connection, keep=True)

    def close(self) -> None:
        """Close the connection, unless the driver is the caller's. The local server keeps running."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()


def connect(
    uri: "str | Driver | py2neo.Graph | None" = None,
    *,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Database:
    """Connect to Neo4j.

    `uri` may also be a `neo4j.Driver` or a `py2neo.Graph`. What is not given comes from `NEO4J_URI`,
    `NEO4J_USERNAME`, `NEO4J_PASSWORD` and `NEO4J_DATABASE`. With no URI at all, the local server is
    used, and started if need be.

    >>> with rics_neo4j.connect() as database:
    ...     friends = database.graph("friends")
    ...     summary = friends.import_from("edges.csv", users="users.csv", actions="actions.csv")
    ...     built = friends.index()
    ...     answer = friends.query(center="ada.berg", keywords=["jazz", "cooking"], size=5)
    >>> answer.communities[0].center
    'tara.moreau'
    """
    if (username or password) and uri is not None and not isinstance(uri, str):
        warn_once("`username` and `password` are not used with a driver or a py2neo.Graph, which has its own login.")
    if isinstance(uri, Driver):
        return Database(Connection(uri, database))
    if any(base.__module__.startswith("py2neo.") for base in type(uri).__mro__):
        return Database(Connection.open(address_of_py2neo(uri, database)))
    if uri is not None and not isinstance(uri, str):
        raise ParameterError(f"connect takes a URI, a neo4j.Driver or a py2neo.Graph, not a {type(uri).__name__}.")
    return Database(Connection.open(Address.resolve(uri, username, password, database)))
