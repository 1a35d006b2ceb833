"""An answer as HTML: a self-contained page, or a fragment for a notebook. The templates escape all text."""

from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from rics_neo4j.model.answer import Community, PlainAnswer
from rics_neo4j.show import wording
from rics_neo4j.show.drawing import COLORS, LEGEND, check_picture, draw, explanation_of
from rics_neo4j.util.output import replacing

_HERE = Path(__file__).parent


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_HERE / "page"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    templates.globals.update(say=wording, inline=lambda name: Markup((_HERE / name).read_text(encoding="utf-8")))
    return templates


def notebook_html(answer: PlainAnswer) -> str:
    return _templates().get_template("notebook.html").render(answer=answer)


def write_report(answer: PlainAnswer, path: Path) -> None:
    check_picture("report", path)
    drawings = [_drawing(answer, community) for community in answer.communities]
    page = (
        _templates().get_template("report.html").render(answer=answer, drawings=drawings, colors=COLORS, legend=LEGEND)
    )
    with replacing(path) as draft:
        draft.write_text(page, encoding="utf-8")


def _drawing(answer: PlainAnswer, community: Community) -> dict[str, Any]:
    """For the script, in which users go by number."""
    drawing = draw(answer, community)
    numbers = {user: number for number, user in enumerate(drawing.nodes)}
    facts = {
        user.id: f"gets {wording.figure(user.influence)} of the score; strongest path {wording.figure(user.strongest)}"
        for user in explanation_of(community).reach
    } | {m.id: f"influence {wording.figure(m.influence)}, {m.share:.0%} of the score" for m in community.members}

    def about(user: str) -> str:
        who = f"{answer.names[user]} ({user})" if user in answer.names else user
        return f"{who}: {facts.get(user, 'passes influence on')}"

    return {
        "nodes": [asdict(node) | {"about": about(user)} for user, node in drawing.nodes.items()],
        "arcs": [(numbers[arc.source], numbers[arc.target], arc.probability) for arc in drawing.arcs],
        "ties": [(numbers[tie.source], numbers[tie.target], tie.probability) for tie in drawing.ties],
        "captions": drawing.captions,
    }
