"""Commands that answer queries."""

from pathlib import Path
from typing import Any

import click

from rics_neo4j import Answer, Interrupted, Query
from rics_neo4j.commands.options import Decorator, Server, all_items, format_option, graph_options
from rics_neo4j.commands.terminal import INTERRUPTED, note
from rics_neo4j.model.query import PRUNING, STRUCTURES
from rics_neo4j.util.checks import check_name
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.output import refuse_own_input
from rics_neo4j.util.spelling import Spelling, spelled_as


def _number(*names: str, help: str) -> Decorator:
    """An option whose default is that of the query's field."""
    default = getattr(Query, names[0].lstrip("-").replace("-", "_"))
    return click.option(*names, type=type(default), metavar="N", default=default, show_default=True, help=help)


@click.command()
@click.option("--center", metavar="ID", help="The target is this user and the matching users around them.")
@click.option("--target", metavar="A,B", multiple=True, help="Or: the ids of the target itself.")
@click.option("--target-file", metavar="FILE", multiple=True, help="Or: a file of those ids, one a line or in a table.")
@click.option("--target-query", metavar="CYPHER", multiple=True, help="Or: a query whose first column holds them.")
@click.option(
    "--target-keywords",
    metavar="A,B",
    multiple=True,
    help="Or: everyone with one of these. With --center: keywords for the target alone.",
)
@click.option(
    "--keywords", metavar="A,B", multiple=True, help="A user matches if they have any of these.  [default: everyone]"
)
@_number("-k", "--k", help="Each tie of a community lies in k - 2 of its triangles.")
@_number("--radius", help="The most hops from a center, for the communities and the target.")
@_number("--size", help="The most members of a community.")
@_number("--top", help="How many communities.")
@click.option("--disjoint", is_flag=True, help="Each shares nobody with those before it.")
@click.option("--relaxed", is_flag=True, help="Ask for no ties between the members.")
@click.option("--structure", type=click.Choice(STRUCTURES), help="With core, each member has k ties.  [default: truss]")
@click.option("--target-radius", type=int, metavar="N", help="A radius for the target alone.")
@click.option("--exclude", metavar="A,B", multiple=True, help="Ids that may not be members.")
@click.option("--exclude-file", metavar="FILE", multiple=True, help="A file of such ids.")
@click.option("--exclude-query", metavar="CYPHER", multiple=True, help="A query whose first column holds such ids.")
@click.option("--id-column", metavar="COLUMN", help="The ids in those files: a name, or a position from 1.")
@click.option("--encoding", metavar="NAME", help="For files that are not Unicode, such as cp1252.")
@click.option("--skip-unknown", is_flag=True, help="Leave out ids that the graph does not have.")
@_number("--min-distance", help="Members are at least this many hops from every target user.")
@_number("--time-limit", help="Seconds, after which the best found is returned with an upper bound.")
@click.option(
    "--pruning", type=click.Choice(PRUNING), help="For ablations: the last rule in use.  [default: influence]"
)
@click.option(
    "--explain", is_flag=True, help="Show each member's share and strongest path, and who is reached best and worst."
)
@click.option("--verify", is_flag=True, help="Check the answer against the live graph, with separate code.")
@click.option(
    "--simulate", type=int, metavar="RUNS", help="Estimate how many target users each community would activate."
)
@_number("--seed", help="The seed of the simulation.")
@click.option("--report", metavar="FILE.html", help="Write an interactive page that works offline.")
@click.option("--plot", metavar="FILE.png", help="Write a figure: .png, .svg or .pdf.")
@click.option("--save", metavar="NAME", help="Store the communities in Neo4j under this name.")
@click.option("--overwrite", is_flag=True, help="Replace a saved result of that name.")
@format_option("json", "csv")
@graph_options
def query(
    server: Server,
    format: str,
    save: str | None,
    overwrite: bool,
    report: str | None,
    plot: str | None,
    **parameters: Any,
) -> None:
    """Find the communities that most influence a target.

    \b
    rics query --center ada.berg --keywords jazz,chess --top 3 --disjoint
    rics query --target-file customers.txt --keywords jazz --explain --report reach.html

    Lists are separated by commas. Put an item that holds one in double quotes: --keywords '"rock, paper",jazz'
    """
    inputs = [*parameters["target_file"], *parameters["exclude_file"]]
    for name in ("target", "target_keywords", "keywords", "exclude"):
        parameters[name] = all_items(name, parameters[name])
    asked = Query.parse(parameters | ({"explain": True} if report or plot else {}))
    for path, kind in ((report, "report"), (plot, "plot")):
        if path:
            from rics_neo4j.show.drawing import check_picture

            check_picture(kind, Path(path))
            refuse_own_input(Path(path), [Path(given).expanduser() for given in inputs])
    if save is not None:
        check_name("result", save)
    with server.graph() as graph:
        try:
            answer = graph.query(asked)
        except Interrupted as interruption:
            _print(interruption.answer, format, explain=False)
            raise click.exceptions.Exit(INTERRUPTED) from None
        _print(answer, format, explain=parameters["explain"])
        for path, write in ((report, answer.report), (plot, answer.plot)):
            if path:
                write(path)
                note(f"Wrote {path}.")
        if answer.verification and not answer.verification.passed:
            faults = "\n".join(answer.verification.faults[:10])
            raise RicsError(
                f"The answer does not hold in the live graph:\n{faults}\nIf the graph has changed, run `rics index`."
            )
        if save is not None:
            graph.save(save, answer, overwrite=overwrite)
            note(f"Saved as {save!r}. In Browser: MATCH (c:RicsCommunity) RETURN c")


def _print(answer: Answer, format: str, *, explain: bool) -> None:
    from rics_neo4j.show import data, text

    if format == "json":
        click.echo(data.to_json(answer))
    elif format == "csv":
        click.echo(data.to_csv(*data.member_table(answer)))
    else:
        click.echo(text.answer_text(answer, explain))
    for remark in answer.notes:
        note(remark)


@click.command()
@click.argument("queries")
@click.option("--scheduler", metavar="ADDRESS", help="Spread the queries over this Dask cluster.")
@graph_options
def batch(server: Server, queries: str, scheduler: str | None) -> None:
    """Answer a file of queries: one JSON object a line in, one a line out, in order.

    QUERIES may be - for standard input. The keys are the flags of `rics query`, as in
    {"center": "7", "keywords": ["jazz"], "top": 3}. A line that fails gives {"error": "..."}, the rest go on,
    and the exit code is 1.
    """
    from rics_neo4j.files.source import open_source
    from rics_neo4j.show.data import to_json

    lines = [line for line in open_source(queries, None).lines() if line.strip(" \t\r\n\ufeff\x1a")]
    failures = 0
    with server.graph() as graph, spelled_as(Spelling.JSON):
        for outcome in graph.batch(lines, scheduler=scheduler):
            if isinstance(outcome, RicsError) or (outcome.verification and not outcome.verification.passed):
                failures += 1
            click.echo(to_json({"error": str(outcome)} if isinstance(outcome, RicsError) else outcome))
    if failures:
        raise RicsError(f'{failures} of {len(lines)} queries failed. See "error" or "verification" in the output.')


COMMANDS = [query, batch]
