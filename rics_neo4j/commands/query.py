"""Commands that answer queries."""

from typing import Any

import click
import cloup
from cloup import option

from rics_neo4j import Interrupted, Query
from rics_neo4j.commands.flags import flags_of
from rics_neo4j.commands.options import Server, graph_options, option_group
from rics_neo4j.commands.outputs import OUTPUT_OPTIONS, Outputs
from rics_neo4j.commands.terminal import INTERRUPTED, note
from rics_neo4j.model.query import require_members
from rics_neo4j.show import data
from rics_neo4j.util.checks import check_name
from rics_neo4j.util.errors import ParameterError, RicsError
from rics_neo4j.util.spelling import Spelling, action, spelled_as

_output_options = option_group(
    "Where the answer goes",
    *OUTPUT_OPTIONS,
    option("--save", metavar="NAME", help="Store the communities in Neo4j under this name."),
    option("--write-gains", is_flag=True, help="With that: put each member's gain on their own node."),
)


@cloup.command()
@flags_of(Query, without=("members", "members_file", "members_query"))
@_output_options
@graph_options
def query(server: Server, **parameters: Any) -> None:
    """Find the communities that most influence a target.

    \b
    rics query --center ada.berg --keywords jazz,chess --top 3 --disjoint
    rics query --target-file customers.txt --keywords jazz --explain --report reach.html
    rics query --everyone --goal reach --relaxed --shortlist-file creators.csv --cost-column fee --budget 900

    Lists are separated by commas. Put an item that holds one in double quotes: --keywords '"rock, paper",jazz'
    """
    _ask(server, **parameters)


@cloup.command()
@flags_of(Query, without=("top", "disjoint", "sizes", "pruning"))
@_output_options
@graph_options
def evaluate(server: Server, **parameters: Any) -> None:
    """Score a set of your own against a target, beside the best community.

    \b
    rics evaluate --members-file ambassadors.txt --target-file customers.txt --simulate 1000
    """
    _ask(server, **parameters)


def _ask(server: Server, save: str | None, write_gains: bool, **parameters: Any) -> None:
    outputs = Outputs.taken_from(parameters)
    pictures = {"explain": True} if outputs.report or outputs.plot else {}
    for_the_table = {"opening" if save is None else "forecast": True} if outputs.format == "table" else {}
    asked = Query.parse(parameters | pictures | for_the_table)
    if "members" in parameters:
        require_members(asked)
    outputs.check(asked)
    if save is not None:
        check_name("result", save)
    elif write_gains:
        raise ParameterError("The gains go with a saved result, so that they can be removed. Add --save NAME.")
    with server.graph() as graph:
        try:
            answer = graph.query(asked)
        except Interrupted as interruption:
            outputs.print(interruption.answer, explain=False)
            raise click.exceptions.Exit(INTERRUPTED) from None
        outputs.print(answer, explain=bool(parameters["explain"]))
        outputs.write_files(answer)
        if answer.verification and not answer.verification.passed:
            faults = "\n".join(answer.verification.faults[:10])
            raise RicsError(
                f"The answer does not hold in the live graph:\n{faults}\n"
                f"If the graph has changed, run {action('index')}."
            )
        if save is not None:
            graph.save(save, answer, overwrite=outputs.overwrite, write_gains=write_gains)
            note(f"Saved as {save!r}. In Browser: MATCH (c:RicsCommunity) RETURN c")


@cloup.command()
@click.argument("queries")
@click.option("--scheduler", metavar="ADDRESS", help="Spread the queries over this Dask cluster.")
@graph_options
def batch(server: Server, queries: str, scheduler: str | None) -> None:
    """Answer a file of queries: one JSON object a line in, one a line out, in order.

    The keys are the flags of `rics query`, as in {"center": "7", "keywords": ["jazz"], "top": 3}. A line that fails
    gives {"error": "..."}, the rest go on, and the exit code is 1.

    With - for QUERIES, each line of standard input is answered as it arrives, so a program can keep this running.
    """
    from rics_neo4j.files.source.lines import filled_lines

    lines, count, failures = filled_lines(queries), 0, 0
    with server.graph() as graph, spelled_as(Spelling.JSON):
        for outcome in graph.batch(lines, scheduler=scheduler):
            count += 1
            if isinstance(outcome, RicsError) or (outcome.verification and not outcome.verification.passed):
                failures += 1
            click.echo(data.to_json({"error": str(outcome)} if isinstance(outcome, RicsError) else outcome))
    if not count:
        note("The input has no queries. Write one JSON object a line.")
    if failures:
        raise RicsError(f'{failures} of {count} queries failed. See "error" or "verification" in the output.')


COMMANDS = [query, evaluate, batch]
