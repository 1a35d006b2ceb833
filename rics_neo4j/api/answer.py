"""An answer, with the ways to show it. Each loads its libraries only when it is called."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from rics_neo4j.model.answer import PlainAnswer
from rics_neo4j.show import data, wording
from rics_neo4j.show.aliases import anonymized
from rics_neo4j.util import figures

if TYPE_CHECKING:
    import networkx
    import pandas
    import py2neo

_COMMUNITIES_IN_REPR = 5


@dataclass(frozen=True, kw_only=True)
class Answer(PlainAnswer):
    """The communities that most influence a target, and whether that is proven.

    >>> answer = graph.query(center="ada.berg", keywords=["jazz", "cooking"], size=5)
    >>> answer.optimal, len(answer.target)
    (True, 24)
    >>> [member.name for member in answer.communities[0].members[:2]]
    ['Tara Moreau', 'Mateo Fischer']
    """

    def __repr__(self) -> str:
        lines = [f"<Answer for a target of {figures.plural(self.target_size, 'user')}. {wording.verdict(self)}"]
        lines += map(repr, self.communities[:_COMMUNITIES_IN_REPR])
        if len(self.communities) > _COMMUNITIES_IN_REPR:
            lines.append(f"and {len(self.communities) - _COMMUNITIES_IN_REPR:,} more")
        return "\n  ".join(lines) + ">"

    def _repr_html_(self) -> str:
        from rics_neo4j.show.report import notebook_html

        return notebook_html(self)

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each member of each community."""
        return data.data_frame(self)

    def to_networkx(self) -> "networkx.DiGraph":
        """The members, their ties and the target; with `explain`, also the paths."""
        return data.networkx_graph(self)

    def to_py2neo(self) -> "py2neo.Subgraph":
        """Each community HAS_MEMBER its members and INFLUENCES the target."""
        return data.py2neo_subgraph(self)

    def export_chances(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write each target user's chance of being reached as CSV. The query must have had `simulate` or `shield`."""
        data.write_chances(self, Path(path), overwrite)

    def export_roster(self, path: str | PathLike[str], *, overwrite: bool = False) -> None:
        """Write the first set as .csv or .xlsx: each member's id, name, cost and gain, and the shortlist's columns."""
        from rics_neo4j.show.roster import write_roster

        write_roster(self, Path(path), overwrite)

    def report(self, path: str | PathLike[str], *, anonymize: bool = False) -> None:
        """Write a self-contained web page, with `anonymize` naming nobody. Its pictures need `explain=True`."""
        from rics_neo4j.show.report import write_report

        write_report(anonymized(self) if anonymize else self, Path(path))

    def plot(self, path: str | PathLike[str], *, anonymize: bool = False) -> None:
        """Write a figure as .png, .svg or .pdf. The query must have had `explain=True`."""
        from rics_neo4j.show.plot import write_plot

        write_plot(anonymized(self) if anonymize else self, Path(path))


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a query. `answer` has the best communities so far."""

    def __init__(self, answer: Answer) -> None:
        super().__init__()
        self.answer = answer
