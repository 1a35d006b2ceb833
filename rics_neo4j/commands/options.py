"""Options that several commands take."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import TYPE_CHECKING, Any

import click
import cloup
from cloup import option

import rics_neo4j
from rics_neo4j.util.environment import variable
from rics_neo4j.util.spelling import named_graph

if TYPE_CHECKING:
    from rics_neo4j import Database, Graph

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def options(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def option_group(question: str, *decorators: Decorator) -> Decorator:
    """Options that the help lists under the user's question which they answer."""
    return cloup.option_group(question, *decorators)


class Server:
    """What the server flags say. Nothing connects, or starts a server, until it is asked to."""

    def __init__(self, graph: str | None, **address: Any) -> None:
        self.graph_name = "default" if graph is None else graph
        self.graph_given = graph is not None
        self._address = address

    def database(self) -> "Database":
        # The driver imports these wherever they are installed, which takes a third of a second. No command needs it to.
        hidden: dict[str, Any] = {name: None for name in ("pandas", "pyarrow") if name not in sys.modules}
        sys.modules.update(hidden)
        try:
            connect = rics_neo4j.connect
        finally:
            for name in hidden:
                del sys.modules[name]
        if not (self._address["uri"] or variable("NEO4J_URI")):
            _use_the_wait_for_the_local_server()
        return connect(**self._address)

    @contextmanager
    def graph(self) -> Iterator["Graph"]:
        token = named_graph.set(self.graph_name if self.graph_given else None)
        try:
            with self.database() as database:
                yield database.graph(self.graph_name)
        finally:
            named_graph.reset(token)


def _use_the_wait_for_the_local_server() -> None:
    from rics_neo4j.server.local import LocalServer

    if not LocalServer().running():
        from rics_neo4j.api.preparing import compile_meanwhile

        compile_meanwhile()


def _connecting(*flags: Decorator) -> Decorator:
    """Add these flags and those that name a server, and pass them on as a first argument."""

    def decorate(command: Command) -> Command:
        @option_group(
            "Where the graph is",
            *flags,
            option("--uri", metavar="URI", help="The Neo4j server.  [default: NEO4J_URI, else the local server]"),
            option("--username", metavar="NAME", help="[default: NEO4J_USERNAME, else neo4j]"),
            option("--password", help="Prefer NEO4J_PASSWORD, which other users of the machine cannot see."),
            option("--database", metavar="NAME", help="[default: NEO4J_DATABASE, else the account's home database]"),
        )
        @wraps(command)
        def with_server(**given: Any) -> None:
            address = {name: given.pop(name) for name in ("uri", "username", "password", "database")}
            command(Server(given.pop("graph", None), **address), **given)

        return with_server

    return decorate


server_options = _connecting()
graph_options = _connecting(
    option("--graph", metavar="NAME", envvar="RICS_GRAPH", help="The graph.  [default: RICS_GRAPH, else default]")
)


def format_option(*formats: str) -> Decorator:
    return option("--format", type=click.Choice(["table", *formats]), default="table", show_default=True)


overwrite_option = click.option("--overwrite", is_flag=True, help="Replace what has that name already.")
