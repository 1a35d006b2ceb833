"""Commands that list what a graph holds."""

from collections.abc import Sequence
from typing import Any

import click
import cloup

from rics_neo4j.commands.options import Server, format_option, graph_options, option_group
from rics_neo4j.commands.outputs import OUTPUT_OPTIONS, Outputs
from rics_neo4j.commands.terminal import note
from rics_neo4j.util import figures
from rics_neo4j.util.spelling import action


@cloup.command()
@click.option("--limit", type=click.IntRange(min=1), metavar="N", help="List only the most common.")
@format_option("json", "csv")
@graph_options
def keywords(server: Server, limit: int | None, format: str) -> None:
    """List a graph's keywords, the most common first."""
    with server.graph() as graph:
        _list(
            format, ("keyword", ">users"), graph.keywords()[:limit], "Nobody has a keyword. Import them with --users."
        )


@cloup.command()
@click.argument("text", default="")
@click.option("--limit", type=int, metavar="N", default=20, show_default=True, help="The most users to list.")
@format_option("json", "csv")
@graph_options
def users(server: Server, text: str, limit: int, format: str) -> None:
    """Find users whose name or id contains TEXT."""
    with server.graph() as graph:
        rows = [(user.id, user.name, user.keywords) for user in graph.users(text, limit=limit)]
    _list(format, ("id", "name", "keywords"), rows, "No name or id contains that. Try a shorter part.")


@cloup.group()
def results() -> None:
    """List, show and remove the answers stored by `rics query --save`."""


@results.command("list")
@format_option("json", "csv")
@graph_options
def list_results(server: Server, format: str) -> None:
    """List a graph's saved results."""
    with server.graph() as graph:
        rows = [
            (
                result.name,
                result.saved_at.isoformat(timespec="seconds"),
                len(result.scores),
                max(result.scores, default=None),
                result.optimal,
                result.query.goal,
                max(result.outcomes, default=None),
            )
            for result in graph.saved()
        ]
        if_empty = f"Nothing is saved. Use {action('save')}."
    _list(format, ("name", "saved_at", ">communities", ">score", "optimal", "goal", ">outcome"), rows, if_empty)


@results.command()
@click.argument("name")
@option_group("Where the answer goes", *OUTPUT_OPTIONS)
@graph_options
def show(server: Server, name: str, **given: Any) -> None:
    """Print the saved result NAME as its query did, and write its roster or its page."""
    with server.graph() as graph:
        answer, outputs = graph.read_saved(name), Outputs(**given)
    outputs.check(answer.query)
    outputs.print(answer, explain=answer.query.explain)
    outputs.write_files(answer)


@results.command()
@click.argument("name")
@graph_options
def remove(server: Server, name: str) -> None:
    """Remove the saved result NAME."""
    with server.graph() as graph:
        graph.remove_saved(name)
    click.echo(f"Removed {name!r}.")


def _list(format: str, header: Sequence[str], rows: Sequence[Sequence[object]], if_empty: str) -> None:
    from rics_neo4j.show import data, text

    def shown(cell: object) -> str:
        if isinstance(cell, tuple):
            return ", ".join(cell)
        return "" if cell is None else figures.score(cell) if isinstance(cell, float) else str(cell)

    names = [title.lstrip(">") for title in header]
    if format == "json":
        click.echo(data.to_json([dict(zip(names, row, strict=True)) for row in rows]))
    elif format == "csv":
        click.echo(
            data.to_csv(names, [[";".join(cell) if isinstance(cell, tuple) else cell for cell in row] for row in rows])
        )
    elif rows:
        click.echo(text.table(header, [list(map(shown, row)) for row in rows]))
    if not rows:
        note(if_empty)


COMMANDS = [keywords, users, results]
