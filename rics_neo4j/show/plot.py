"""A static figure of an answer: the opening, any curve of sizes, and the panels of the first communities."""

import textwrap
import warnings
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rics_neo4j.model.answer import Community, PlainAnswer, bound_of
from rics_neo4j.show import charts, shielding, wording, worth
from rics_neo4j.show.drawing import COLORS, LEGEND, Drawing, Line, check_picture, draw, waypoints
from rics_neo4j.show.opening import opening
from rics_neo4j.show.ring import Ring, ring_of
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.output import replacing

_COMMUNITIES = 3
_INCHES_A_ROW = 0.2
_INCHES_A_LINE = 0.2


class _Panel(NamedTuple):
    inches: float
    paint: Callable[[Any], None]
    """Takes the panel's part of the figure."""


def write_plot(answer: PlainAnswer, path: Path) -> None:
    check_picture("plot", path)
    import matplotlib
    from matplotlib.figure import Figure

    panels = _panels(answer)
    heights = [panel.inches for panel in panels]
    # A $ in a name is no formula; and a letter that the font lacks is drawn as a box, which needs no warning.
    with (
        matplotlib.rc_context({"text.parse_math": False, "text.usetex": False, "axes.formatter.limits": (-9, 12)}),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = Figure(figsize=(11, sum(heights)), layout="constrained")
        parts = figure.subfigures(len(panels), squeeze=False, height_ratios=heights)
        for panel, part in zip(panels, parts.flat, strict=True):
            panel.paint(part)
        with replacing(path) as draft:
            figure.savefig(draft, dpi=130)


def _panels(answer: PlainAnswer) -> list[_Panel]:
    """The sets for several sizes are alternatives, so their curve stands in for all but the best."""
    shown = answer.communities[: 1 if answer.sizes else _COMMUNITIES]
    panels = [_paragraph(opening(answer), points=12, width=115)]
    if answer.sizes:
        panels.append(_Panel(2.4, lambda part: _curve(part.subplots(), answer)))
    for rank, community in enumerate(shown, 1):
        drawing = draw(answer, community)
        height = max(2.8, 1.1 + _INCHES_A_ROW * drawing.rows)
        panels.append(_Panel(height, partial(_community, answer=answer, rank=rank, drawing=drawing)))
        if community.shield:
            panels.append(_Panel(1.3, partial(_shield, answer=answer, community=community)))
    method = [f"Target: {wording.target_phrase(answer)}.", wording.verdict(answer), wording.assumption_phrase(answer)]
    if len(shown) < len(answer.communities):
        method.append(f"The figure has {len(shown)} of the {len(answer.communities):,} communities.")
    return [*panels, _paragraph([" ".join(method)], points=9, width=155)]


def _paragraph(texts: list[str], points: int, width: int) -> _Panel:
    lines = [line for text in texts for line in textwrap.wrap(printable(text), width)]
    height = _INCHES_A_LINE * (len(lines) + 1)
    return _Panel(height, lambda part: part.text(0.01, 0.5, "\n".join(lines), fontsize=points, va="center"))


def _community(part: Any, answer: PlainAnswer, rank: int, drawing: Drawing) -> None:
    community = answer.communities[rank - 1]
    ring = ring_of(answer, community)
    paths, *beside = part.subplots(1, 2, width_ratios=(7, 3)) if ring.ties else [part.subplots()]
    lines = [wording.headline(wording.title(answer, rank), community), *worth.outcome_phrases(answer, community)]
    lines += [wording.activation_phrase(answer, community.simulation)] if community.simulation else []
    paths.set_title("\n".join(map(printable, lines)), loc="left", fontsize=10)
    _network(paths, drawing)
    key = f"%: {wording.measure_of(community)}; darker: likelier; dashed: through others"
    look = {"ncols": 3, "frameon": False, "fontsize": 8, "title_fontsize": 8}
    paths.legend(loc="upper center", bbox_to_anchor=(0.5, 0), title=key, **look)
    for axes in beside:
        _ring(axes, ring)


def _shield(part: Any, answer: PlainAnswer, community: Community) -> None:
    axes, bars = part.subplots(), charts.shield_bars(answer, community)
    drawn = axes.barh(range(len(bars)), [bar.length for bar in bars], color=COLORS["target"])
    axes.bar_label(drawn, [bar.figure for bar in bars], padding=4, fontsize=9)
    axes.set_yticks(range(len(bars)), [bar.label for bar in bars], fontsize=9)
    axes.set(xlim=(0, 1.3 * max(1, *(bar.length for bar in bars))), xticks=[], ylim=(len(bars) - 0.5, -0.5))
    axes.spines[:].set_visible(False)
    if shield := community.shield:
        title = f"{shielding.outbreak_phrase(answer, shield)}: {shielding.infected_heading(answer, shield)}"
        axes.set_title(title, loc="left", fontsize=10)


def _curve(axes: Any, answer: PlainAnswer) -> None:
    sizes, (measure, values) = [result.size for result in answer.sizes], worth.size_curve(answer)
    axes.plot(sizes, values, "o-", color=COLORS["seed"], label="best found")
    if answer.outcome_bound is not None or (measure == "score" and not answer.optimal):
        bounds = list(map(bound_of, answer.sizes))
        axes.plot(sizes, bounds, ":", color="gray", label="upper bound")
        axes.legend(frameon=False)
    axes.set(xlabel="size", ylabel=measure, xlim=(0, None), ylim=(0, None), xticks=sizes[:: 1 + len(sizes) // 15])
    axes.spines[["top", "right"]].set_visible(False)


def _course(drawing: Drawing, line: Line) -> tuple[Any, Any]:
    """The points of a line: level at each column, or within one column bowed inward, clear of those between."""
    source, target = drawing.nodes[line.source], drawing.nodes[line.target]
    steps = np.linspace(0, 1, 33)
    eased = steps * steps * (3 - 2 * steps)
    if source.role == target.role:
        bow = min(0.5, 0.14 + 0.04 * abs(source.row - target.row)) * (1 - 2 * source.x)
        return source.x + bow * steps * (1 - steps), source.row + eased * (target.row - source.row)
    legs = list(pairwise(waypoints(drawing, line)))
    across = np.concatenate([start[0] + steps * (end[0] - start[0]) for start, end in legs])
    return across, np.concatenate([start[1] + eased * (end[1] - start[1]) for start, end in legs])


def _ring(axes: Any, ring: Ring) -> None:
    for one, other in ring.ties:
        axes.plot([one.x, other.x], [one.y, other.y], color=COLORS["seed"], alpha=0.5, linewidth=0.8)
    axes.scatter([seat.x for seat in ring.seats], [seat.y for seat in ring.seats], 30, COLORS["seed"], zorder=3)
    for seat in ring.seats:
        side = "left" if seat.x > 0.01 else "right" if seat.x < -0.01 else "center"
        axes.text(1.1 * seat.x, 1.18 * seat.y, seat.label, ha=side, va="center", fontsize=7)
    axes.set(xlim=(-2, 2), ylim=(1.35, -1.35), aspect="equal")
    axes.set_title("Who knows whom", fontsize=10)
    axes.set_axis_off()


def _network(axes: Any, drawing: Drawing) -> None:
    nodes = drawing.nodes
    for line in drawing.lines:
        look = {"color": "black", "alpha": 0.25 + 0.75 * line.probability, "linewidth": 0.9}
        axes.plot(*_course(drawing, line), "-" if line.direct else "--", **look)
    for role, color in COLORS.items():
        own = [node for node in nodes.values() if node.role == role]
        axes.scatter([n.x for n in own], [n.row for n in own], [25 + 90 * n.strength for n in own], color, zorder=3)
        axes.scatter([], [], 50, color, label=LEGEND[role])
    places = {"seed": ((-9, 0), "right"), "path": ((0, 8), "center"), "target": ((9, 0), "left")}
    paper = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6}
    for node in nodes.values():
        offset, side = places[node.role]
        text = f"{node.label} ({node.figure})" if node.figure else node.label
        axes.annotate(
            text, (node.x, node.row), offset, textcoords="offset points", ha=side, va="center", fontsize=8, bbox=paper
        )
    axes.set(xlim=(-0.4, 1.5), ylim=(drawing.rows, 0))
    axes.set_axis_off()
