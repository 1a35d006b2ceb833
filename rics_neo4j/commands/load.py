"""Commands that bring a network in, or write it out."""

from typing import TYPE_CHECKING, Any

import click
import cloup
from cloup import option

import rics_neo4j
from rics_neo4j.commands.flags import flags_of
from rics_neo4j.commands.options import Server, format_option, graph_options, option_group, overwrite_option
from rics_neo4j.commands.terminal import note
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.util.escaping import printable

if TYPE_CHECKING:
    from rics_neo4j import Summary

_users = option(
    "--users", metavar="FILE", multiple=True, help="A table or JSON of names and keywords. May be repeated."
)
_actions = option("--actions", metavar="FILE", help="Learn the probabilities from this log of user, item and time.")
_replace = option("--replace", is_flag=True, help="Take the place of the graph of this name.")


@cloup.command("import")
@click.argument("edges")
@flags_of(ReadOptions, first={"id_column": _users, "probability": _actions})
@option_group(
    "What is written",
    option("--dry-run", is_flag=True, help="Only say how the files would be read. Needs no server."),
    _replace,
    format_option("json"),
)
@graph_options
def import_(
    server: Server, edges: str, users: tuple[str, ...], dry_run: bool, replace: bool, format: str, **read_options: Any
) -> None:
    """Copy a network from files into Neo4j.

    EDGES is a table, a workbook or a graph file, perhaps compressed; or - for standard input. The layout
    is worked out from the file; the flags settle what it leaves open.

    \b
    rics import edges.csv --users users.csv
    rics import mail.tsv --directed --probability scaled --graph mail
    """
    if dry_run:
        _report("Would import", rics_neo4j.dry_run(edges, users, **read_options), format)
        return
    with server.graph() as graph:
        _report(f"Imported {graph.name!r}", graph.import_from(edges, users, replace=replace, **read_options), format)


@cloup.command()
@flags_of(Attachment)
@option_group(
    "What is written",
    option("--dry-run", is_flag=True, help="Only say how the graph would be read."),
    _replace,
    option(
        "--node-properties/--no-node-properties", default=True, help="Whether an index writes its values on your nodes."
    ),
    format_option("json"),
)
@graph_options
def attach(server: Server, format: str, **fields: Any) -> None:
    """Use a graph that is already in Neo4j, without copying it.

    Without flags, it shows what the database holds, and a command to try.

    \b
    rics attach --label Person --relationship KNOWS --id-property email --keywords-property interests
    rics attach --label Person --relationship ACTED_IN --through Movie --id-property name
    rics attach --ties-query 'MATCH (a)-[:WROTE]->()-[:ANSWERS]->()<-[:WROTE]-(b) RETURN a.id AS source, b.id AS target'
    """
    with server.graph() as graph:
        _report("Would attach" if fields["dry_run"] else f"Attached {graph.name!r}", graph.attach(**fields), format)


@cloup.command()
@click.argument("path")
@click.option(
    "--users", metavar="FILE", help="Where a CSV or Parquet export puts the users.  [default: NAME-users beside PATH]"
)
@overwrite_option
@graph_options
def export(server: Server, path: str, users: str | None, overwrite: bool) -> None:
    """Write a graph to .csv, .graphml or .parquet, so that importing it gives the same graph."""
    with server.graph() as graph:
        click.echo(printable(f"Wrote {' and '.join(map(str, graph.export(path, users, overwrite=overwrite)))}."))


def _report(headline: str, summary: "Summary", format: str) -> None:
    from rics_neo4j.show.data import to_json
    from rics_neo4j.show.text import summary_text

    click.echo(to_json(summary) if format == "json" else summary_text(headline, summary))
    for warning in summary.warnings:
        note(f"Warning: {warning}")


COMMANDS = [import_, attach, export]
