"""Commands that look after stored graphs."""

import sys
from dataclasses import asdict
from typing import Any

import click
import cloup
from cloup import option

from rics_neo4j.commands.flags import flags_of
from rics_neo4j.commands.options import Server, format_option, graph_options, option_group, server_options
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.util.errors import ParameterError


@cloup.command()
@option_group(
    "What is written",
    option("--if-stale", is_flag=True, help="Write only what has changed. If nothing has, do and say nothing."),
    option(
        "--node-properties/--no-node-properties",
        default=None,
        help="Whether to write the precomputed values on the users' nodes.",
    ),
    format_option("json"),
)
@flags_of(IndexSettings, default="at first")
@graph_options
def index(server: Server, format: str, **settings: Any) -> None:
    """Build a graph's index. Queries go on with the old one meanwhile.

    Settings are remembered for later builds. None of them changes a score.
    """
    from rics_neo4j.show.data import to_json
    from rics_neo4j.show.text import index_text

    with server.graph() as graph:
        result = graph.index(**settings)
    if format == "json":
        click.echo(to_json(result))
    elif result.rebuilt:
        click.echo(index_text(graph.name, result))


@cloup.command()
@click.option("--check/--no-check", default=True, help="Whether to read each graph, to tell if its index is stale.")
@format_option("json")
@graph_options
def status(server: Server, check: bool, format: str) -> None:
    """List the graphs, with the age, staleness and size of their indexes."""
    from rics_neo4j.show.data import to_json
    from rics_neo4j.show.text import status_text

    with server.database() as database:
        found = (
            [database.graph(server.graph_name).status(check=check)]
            if server.graph_given
            else database.status(check=check)
        )
    if format == "json":
        meant = [one for one in found if len(found) == 1 or one.graph == server.graph_name]
        click.echo(to_json({**(asdict(meant[0]) if meant else {}), "graphs": found}))
    else:
        click.echo(status_text(found) if found else "There are no graphs. Add one with `rics import` or `rics attach`.")


@cloup.command()
@click.option("--yes", is_flag=True, help="Do not ask first.")
@graph_options
def drop(server: Server, yes: bool) -> None:
    """Remove a graph, its index and its saved results. An attached graph's own data stays."""
    if not server.graph_given:
        raise ParameterError("Name the graph to drop with --graph.")
    if not yes and not sys.stdin.isatty():
        raise ParameterError("Dropping cannot be undone. Confirm it with --yes.")
    if not yes:
        click.confirm(f"Drop {server.graph_name!r}? This cannot be undone.", abort=True, err=True)
    with server.graph() as graph:
        graph.drop()
    click.echo(f"Dropped {graph.name!r}.")


@cloup.command()
@server_options
def migrate(server: Server) -> None:
    """Create or update the constraints and indexes that rics uses. The first write does this too."""
    with server.database() as database:
        applied = database.migrate()
    click.echo("\n".join(f"Applied {name}." for name in applied) or "The schema is up to date.")


COMMANDS = [index, status, drop, migrate]
