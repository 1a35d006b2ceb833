"""The command that holds a graph's probabilities against a log."""

from pathlib import Path
from typing import Any

import click
import cloup
from cloup import option

from rics_neo4j.commands.flags import flags_of
from rics_neo4j.commands.options import Server, format_option, graph_options, option_group
from rics_neo4j.commands.terminal import note
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.model.parameters import parameters_of

_NOT_OF_A_LOG = {one.name for one in parameters_of(ReadOptions)} - {"encoding", "decimal", "day_first"}


@cloup.command()
@option_group(
    "The log",
    option("--actions", metavar="FILE", help="A table of user, item and time."),
    option("--actions-query", metavar="CYPHER", help="Or: a query that returns those three."),
    option("--after", metavar="TIME", help="Only later actions expose anyone. Earlier ones still say who has acted."),
)
@flags_of(ReadOptions, without=_NOT_OF_A_LOG)
@option_group(
    "Where the result goes",
    format_option("json"),
    option("--plot", metavar="FILE.png", help="Write a calibration plot: .png, .svg or .pdf."),
)
@graph_options
def backtest(server: Server, format: str, **given: Any) -> None:
    """Hold a graph's probabilities against a log of who took up what, and when.

    Each action exposes the user's neighbors to the item. This counts how many of them the probabilities said would
    follow, and how many did.

    \b
    rics backtest --actions purchases.csv --after 2024-06-30 --plot calibration.png
    """
    from rics_neo4j.show.backtest import backtest_text
    from rics_neo4j.show.data import to_json

    with server.graph() as graph:
        result = graph.backtest(**given)
    click.echo(to_json(result) if format == "json" else backtest_text(result))
    for remark in (*result.notes, *([f"Wrote {Path(given['plot'])}."] if given["plot"] else [])):
        note(remark)


COMMANDS = [backtest]
