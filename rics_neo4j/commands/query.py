"""Commands that answer queries."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click
import cloup
from cloup import option

from rics_neo4j import Answer, Interrupted, Query
from rics_neo4j.commands.flags import flags_of
from rics_neo4j.commands.options import Server, format_option, graph_options, option_group
from rics_neo4j.commands.terminal import INTERRUPTED, note
from rics_neo4j.model.query import require_members
from rics_neo4j.show import data
from rics_neo4j.util.checks import check_name
from rics_neo4j.util.errors import ParameterError, RicsError
from rics_neo4j.util.output import refuse_overwrite, refuse_own_input
from rics_neo4j.util.spelling import Spelling, action, spelled_as

_output_options = option_group(
    "Where the answer goes",
    format_option("json", "csv"),
    option("--report", metavar="FILE.html", help="Write an interactive page that works offline."),
    option("--plot", metavar="FILE.png", help="Write a figure: .png, .svg or .pdf."),
    option("--chances", metavar="FILE.csv", help="Write each target user's chance of being reached."),
    option("--anonymize", is_flag=True, help="Name nobody in the page or the figure."),
    option("--save", metavar="NAME", help="Store the communities in Neo4j under this name."),
    option("--overwrite", is_flag=True, help="Replace a saved result, or a file of chances, of that name."),
)


@dataclass(frozen=True)
class _Outputs:
    """Where an answer goes."""

    format: str
    report: str | None
    plot: str | None
    chances: str | None
    save: str | None
    anonymize: bool
    overwrite: bool

    def check(self, query: Query, inputs: list[str]) -> None:
        """Check the outputs, so that none fails after the search."""
        for path in filter(None, (self.report, self.plot, self.chances)):
            refuse_own_input(Path(path), inputs)
        for picture, kind in ((self.report, "report"), (self.plot, "plot")):
            if picture:
                from rics_neo4j.show.drawing import check_picture

                check_picture(kind, Path(picture))
        if self.chances:
            if not query.simulate and not query.shield:
                raise data.no_chances()
            refuse_overwrite([Path(self.chances)], self.overwrite)
        if self.anonymize and not self.report and not self.plot:
            raise ParameterError("--anonymize is for --report and --plot. Add one, or leave it out.")
        if self.save is not None:
            check_name("result", self.save)

    def write_files(self, answer: Answer) -> None:
        if self.report:
            answer.report(self.report, anonymize=self.anonymize)
        if self.plot:
            answer.plot(self.plot, anonymize=self.anonymize)
        if self.chances:
            answer.export_chances(self.chances, overwrite=self.overwrite)
        for path in filter(None, (self.report, self.plot, self.chances)):
            note(f"Wrote {path}.")


@cloup.command()
@flags_of(Query, without=("members", "members_file", "members_query"))
@_output_options
@graph_options
def query(server: Server, **parameters: Any) -> None:
    """Find the communities that most influence a target.

    \b
    rics query --center ada.berg --keywords jazz,chess --top 3 --disjoint
    rics query --target-file customers.txt --keywords jazz --explain --report reach.html

    Lists are separated by commas. Put an item that holds one in double quotes: --keywords '"rock, paper",jazz'
    """
    _ask(server, parameters)


@cloup.command()
@flags_of(Query, without=("top", "disjoint", "sizes", "pruning"))
@_output_options
@graph_options
def evaluate(server: Server, **parameters: Any) -> None:
    """Score a set of your own against a target, beside the best community.

    \b
    rics evaluate --members-file ambassadors.txt --target-file customers.txt --simulate 1000
    """
    _ask(server, parameters)


def _ask(server: Server, parameters: dict[str, Any]) -> None:
    outputs = _Outputs(**{field.name: parameters.pop(field.name) for field in fields(_Outputs)})
    pictures = {"explain": True} if outputs.report or outputs.plot else {}
    asked = Query.parse(parameters | pictures | ({"forecast": True} if outputs.format == "table" else {}))
    if "members" in parameters:
        require_members(asked)
    outputs.check(asked, [path for name, paths in vars(asked).items() if name.endswith("_file") for path in paths])
    with server.graph() as graph:
        try:
            answer = graph.query(asked)
        except Interrupted as interruption:
            print_answer(interruption.answer, outputs.format, explain=False)
            raise click.exceptions.Exit(INTERRUPTED) from None
        print_answer(answer, outputs.format, explain=bool(parameters["explain"]))
        outputs.write_files(answer)
        if answer.verification and not answer.verification.passed:
            faults = "\n".join(answer.verification.faults[:10])
            raise RicsError(
                f"The answer does not hold in the live graph:\n{faults}\n"
                f"If the graph has changed, run {action('index')}."
            )
        if outputs.save is not None:
            graph.save(outputs.save, answer, overwrite=outputs.overwrite)
            note(f"Saved as {outputs.save!r}. In Browser: MATCH (c:RicsCommunity) RETURN c")


def print_answer(answer: Answer, format: str, *, explain: bool) -> None:
    from rics_neo4j.show import text

    if format == "json":
        click.echo(data.to_json(answer))
    elif format == "csv":
        click.echo(data.to_csv(*data.member_table(answer)))
    else:
        click.echo(text.answer_text(answer, explain))
    for remark in answer.notes:
        note(remark)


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
