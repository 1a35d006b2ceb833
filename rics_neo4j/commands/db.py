"""Commands for the local server, and for what else is kept on this machine."""

from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from rics_neo4j.server.local import LocalServer


def _server() -> "LocalServer":
    from rics_neo4j.server.local import LocalServer

    return LocalServer()


@click.group()
def db() -> None:
    """Manage the private Neo4j that is used when NEO4J_URI is not set. Its data is under RICS_HOME."""


@db.command()
def start() -> None:
    """Start it, unless it runs already."""
    record = _server().start()
    click.echo(f"Neo4j {record.version} is running at {record.uri}.")


@db.command()
def stop() -> None:
    """Stop it. The data stays."""
    click.echo("Stopped the local Neo4j." if _server().stop() else "The local Neo4j is not running.")


@db.command()
def status() -> None:
    """Say whether it runs, and where its data is."""
    server = _server()
    record = server.running()
    state = f"Neo4j {record.version} is running at {record.uri}" if record else "The local Neo4j is not running"
    click.echo(f"{state}. Its folder is {server.folder}.")


@db.command()
def env() -> None:
    """Print its address and password for other tools, starting it if need be: eval "$(rics db env)"."""
    from rics_neo4j.server.local import USERNAME

    record = _server().start()
    for name, value in (
        ("URI", record.uri),
        ("USERNAME", USERNAME),
        ("PASSWORD", record.password),
        ("DATABASE", "neo4j"),
    ):
        click.echo(f"export NEO4J_{name}={value}")


@click.command()
def prepare() -> None:
    """Do ahead what first use would: compile everything, and fetch the local server unless NEO4J_URI is set.

    Run it in an image or on a cron host, with the same RICS_CACHE and kind of processor as later.
    """
    from rics_neo4j.api import preparing
    from rics_neo4j.util.folders import shared_cache

    version = preparing.prepare()
    click.echo(f"The compiled code{f' and Neo4j {version} are' if version else ' is'} ready in {shared_cache()}.")


COMMANDS = [db, prepare]
