"""Where an answer goes: the terminal, and the files that a command was asked for."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import click
from cloup import option

from rics_neo4j import Answer, Query
from rics_neo4j.commands.options import format_option
from rics_neo4j.commands.terminal import note
from rics_neo4j.show import data
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.output import refuse_overwrite, refuse_own_input

OUTPUT_OPTIONS = (
    format_option("json", "csv"),
    option("--roster", metavar="FILE", help="Write the list to hand over, a row a member: .csv or .xlsx."),
    option("--report", metavar="FILE.html", help="Write an interactive page that works offline."),
    option("--plot", metavar="FILE.png", help="Write a figure: .png, .svg or .pdf."),
    option("--chances", metavar="FILE.csv", help="Write each target user's chance of being reached."),
    option("--anonymize", is_flag=True, help="Name nobody in the page or the figure."),
    option("--overwrite", is_flag=True, help="Replace a roster, a file of chances or a saved result of that name."),
)


@dataclass(frozen=True)
class Outputs:
    format: str
    roster: str | None
    report: str | None
    plot: str | None
    chances: str | None
    anonymize: bool
    overwrite: bool

    @classmethod
    def taken_from(cls, parameters: dict[str, Any]) -> Self:
        return cls(**{field.name: parameters.pop(field.name) for field in fields(cls)})

    @property
    def _paths(self) -> list[str]:
        return list(filter(None, (self.roster, self.report, self.plot, self.chances)))

    def check(self, query: Query) -> None:
        """Check the outputs, so that none fails after the search."""
        inputs = [path for name, paths in vars(query).items() if name.endswith("_file") for path in paths]
        for path in self._paths:
            refuse_own_input(Path(path), inputs)
        if len({Path(path).resolve() for path in self._paths}) < len(self._paths):
            raise ParameterError("Two outputs would go to one file. Give each a name of its own.")
        for picture, kind in ((self.report, "report"), (self.plot, "plot")):
            if picture:
                from rics_neo4j.show.drawing import check_picture

                check_picture(kind, Path(picture))
        if self.roster:
            from rics_neo4j.show.roster import check_roster

            check_roster(Path(self.roster), self.overwrite)
        if self.chances:
            if not query.simulate and not query.shield:
                raise data.no_chances()
            refuse_overwrite([Path(self.chances)], self.overwrite)
        if self.anonymize and not self.report and not self.plot:
            raise ParameterError("--anonymize is for --report and --plot. Add one, or leave it out.")

    def print(self, answer: Answer, *, explain: bool) -> None:
        from rics_neo4j.show import text

        if self.format == "json":
            click.echo(data.to_json(answer))
        elif self.format == "csv":
            click.echo(data.to_csv(*data.member_table(answer)))
        else:
            click.echo(text.answer_text(answer, explain))
        for remark in answer.notes:
            note(remark)

    def write_files(self, answer: Answer) -> None:
        if self.roster:
            answer.export_roster(self.roster, overwrite=self.overwrite)
        if self.report:
            answer.report(self.report, anonymize=self.anonymize)
        if self.plot:
            answer.plot(self.plot, anonymize=self.anonymize)
        if self.chances:
            answer.export_chances(self.chances, overwrite=self.overwrite)
        for path in self._paths:
            note(f"Wrote {path}{', for the first community' * (path == self.roster and len(answer.communities) > 1)}.")
