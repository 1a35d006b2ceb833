"""Commands that bring a network in, or write it out."""

from typing import TYPE_CHECKING, Any

import click
import cloup
from cloup import option

import rics_neo4j
from rics_neo4j.commands.options import Server, all_items, format_option, graph_options, option_group, overwrite_option
from rics_neo4j.commands.terminal import note
from rics_neo4j.files.options import FORMATS
from rics_neo4j.model.probability import CHOICES
from rics_neo4j.util.escaping import printable

if TYPE_CHECKING:
    from rics_neo4j import Summary

_probability = option(
    "--probability",
    metavar="RULE",
    help=f"Make probabilities: {CHOICES}.  [default: the edges' own, else weighted-cascade]",
)
_keywords_separator = option(
    "--keywords-separator", metavar="TEXT", help="Between keywords in one string.  [default: ; or | or comma]"
)
_replace = option("--replace", is_flag=True, help="Take the place of the graph of this name.")


@cloup.command("import")
@click.argument("edges")
@option_group(
    "What the edges mean",
    option("--directed/--undirected", default=None, help="[default: what the file says, else undirected]"),
    option("--reverse", is_flag=True, help="Influence runs from the second column to the first. Implies --directed."),
    _probability,
    option("--probability-column", "--weight-column", metavar="COLUMN", help="The edges' probabilities or weights."),
    option("--relationship", metavar="A,B", multiple=True, help="The kinds of edge to keep, if the file has several."),
    option("--source-column", metavar="COLUMN", help="A column goes by its name, or its position from 1."),
    option("--target-column", metavar="COLUMN", help="The other end of an edge."),
)
@option_group(
    "Who the users are",
    option(
        "--users",
        metavar="FILE",
        multiple=True,
        help="Users with names and keywords: a table or JSON. May be repeated.",
    ),
    option("--id-column", metavar="COLUMN", help="The users' ids."),
    option("--name-column", metavar="COLUMN", help="The users' display names."),
    option("--keyword-columns", metavar="A,B", multiple=True, help="The users' keywords."),
    _keywords_separator,
)
@option_group(
    "How the files are laid out",
    option("--file-format", type=click.Choice(FORMATS), help="[default: told from the content]"),
    option("--encoding", metavar="NAME", help="For files that are not Unicode, such as cp1252."),
    option("--decimal", metavar="MARK", help="The decimal mark, where a number like 1,234 leaves it open."),
    option("--delimiter", metavar="MARK", help="comma, tab, semicolon, pipe, blank or any one character."),
    option("--header/--no-header", default=None, help="Whether the edge list has a header."),
    option("--skip-rows", type=int, metavar="N", help="Lines to pass over at the top of the edge list."),
    option("--sheet", metavar="NAME", help="The sheet with the edges, in a workbook that has several."),
    option("--users-delimiter", metavar="MARK", help="As --delimiter, for the users."),
    option("--users-header/--no-users-header", default=None, help="As --header, for the users."),
    option("--users-skip-rows", type=int, metavar="N", help="As --skip-rows, for the users."),
    option("--users-sheet", metavar="NAME", help="As --sheet, for the users."),
)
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
    read_options |= {name: all_items(name, read_options[name]) for name in ("keyword_columns", "relationship")}
    if dry_run:
        _report("Would import", rics_neo4j.dry_run(edges, users, **read_options), format)
        return
    with server.graph() as graph:
        _report(f"Imported {graph.name!r}", graph.import_from(edges, users, replace=replace, **read_options), format)


@cloup.command()
@option_group(
    "Who the users are",
    option("--label", multiple=True, help="The label of the users. May be repeated."),
    option("--id-property", metavar="NAME", help="Holds a unique string or integer."),
    option("--name-property", metavar="NAME", help="The display name.  [default: name]"),
    option(
        "--users-query", metavar="CYPHER", help="In place of --label: returns id, and perhaps name, keywords and node."
    ),
)
@option_group(
    "What ties them",
    option("--relationship", metavar="TYPE", multiple=True, help="What ties them. May be repeated."),
    option("--through", metavar="LABEL", help="Tie users who share a node with this label."),
    option("--max-shared", type=int, metavar="N", help="Leave out such nodes that more than N users share."),
    option(
        "--ties-query", metavar="CYPHER", help="In place of --relationship: returns source, target and perhaps value."
    ),
)
@option_group(
    "How influence runs",
    option("--directed", is_flag=True, help="Influence follows the relationships' direction."),
    option("--reverse", is_flag=True, help="Influence runs against it, as with FOLLOWS. Implies --directed."),
    _probability,
    option("--probability-property", metavar="NAME", help="The relationships' probabilities or weights."),
)
@option_group(
    "Where their keywords are",
    option(
        "--keywords-property",
        metavar="NAME",
        help="A list or delimited string; with --keywords-relationship, on the neighbor.",
    ),
    _keywords_separator,
    option(
        "--keywords-relationship",
        metavar="TYPE",
        multiple=True,
        help="Take keywords from these neighbors. May be repeated.",
    ),
    option("--keywords-label", metavar="LABEL", help="Only from neighbors with this label."),
    option("--keywords-from-labels", is_flag=True, help="Take the users' other labels as keywords."),
)
@option_group(
    "How the graph is read",
    option(
        "--updated-property",
        metavar="NAME",
        help="A date-time or number that rises when a user's keywords or ties change. A refresh reads only those.",
    ),
    option("--skip-invalid", is_flag=True, help="Leave out unusable nodes and relationships, with a warning."),
)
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
