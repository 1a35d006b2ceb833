"""An answer as HTML: a self-contained page, or a fragment for a notebook. The templates escape all text."""

from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup

from rics_neo4j.model.answer import PlainAnswer, by_gain
from rics_neo4j.model.query import goal_of
from rics_neo4j.show import charts, shielding, wording, worth
from rics_neo4j.show.drawing import COLORS, LEGEND, check_picture, draw, waypoints
from rics_neo4j.show.opening import opening
from rics_neo4j.show.ring import ring_of
from rics_neo4j.util import figures
from rics_neo4j.util.output import replacing

PAGE = Path(__file__).parent / "page"
MAX_COMMUNITIES = 10
MAX_LISTED = 50
"""The page names nobody but those whom it shows, and stays small whatever the answer."""


@cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PAGE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        say=wording,
        figures=figures,
        worth=worth,
        shielding=shielding,
        charts=charts,
        opening=opening,
        warnings_of=_warnings_of,
        by_gain=by_gain,
        goal_of=goal_of,
        draw=draw,
        waypoints=waypoints,
        ring_of=ring_of,
        colors=COLORS,
        legend=LEGEND,
        palette="; ".join(f"--{role}: {color}" for role, color in COLORS.items()),
        inline=lambda name: Markup((PAGE / name).read_text(encoding="utf-8")),
    )
    return environment


def _warnings_of(answer: PlainAnswer) -> list[str]:
    """The notes to show beside the opening. Without a community, those are all, since they say why."""
    if not answer.communities:
        return list(answer.notes)
    # The opening itself warns of members without a cost.
    return [note for note in answer.notes if note.startswith("Warning") and "given no cost" not in note]


def notebook_html(answer: PlainAnswer) -> str:
    return templates().get_template("notebook.html").render(answer=answer, listed=None, interactive=False)


def write_report(answer: PlainAnswer, path: Path) -> None:
    check_picture("report", path)
    with replacing(path) as draft:
        draft.write_text(report_html(answer), encoding="utf-8")


def report_html(answer: PlainAnswer) -> str:
    shown = [(wording.title(answer, rank), one) for rank, one in enumerate(answer.communities[:MAX_COMMUNITIES], 1)]
    if answer.best and not answer.optimal:
        shown.append(("The best community", answer.best))
    page = templates().get_template("report.html")
    return page.render(answer=answer, shown=shown, listed=MAX_LISTED, interactive=True)
