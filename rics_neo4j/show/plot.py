"""A static figure of an answer: a panel a community, and one for the curve of its sizes."""

import warnings
from pathlib import Path
from typing import Any

from rics_neo4j.model.answer import PlainAnswer
from rics_neo4j.show import wording, worth
from rics_neo4j.show.drawing import COLORS, LEGEND, Drawing, Node, check_picture, draw
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.output import replacing

_PANELS = 6
_INCHES_A_ROW = 0.22
_CURVE_INCHES = 3.0


def write_plot(answer: PlainAnswer, path: Path) -> None:
    check_picture("plot", path)
    import matplotlib
    from matplotlib.figure import Figure

    communities = answer.communities[:_PANELS]
    drawings = [draw(answer, community) for community in communities]
    heights = [_CURVE_INCHES] * bool(answer.sizes) + [0.9 + _INCHES_A_ROW * drawing.rows for drawing in drawings]
    # A $ in a name is no formula; and a letter that the font lacks is drawn as a box, which needs no warning.
    with (
        matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = Figure(figsize=(10, 1 + sum(heights)), layout="constrained")
        shown = f" The first {_PANELS} of {len(answer.communities)} are shown." * (len(answer.communities) > _PANELS)
        heading = f"Target: {wording.target_phrase(answer)}. {wording.verdict(answer)}{shown}"
        figure.suptitle(printable(f"{heading} {wording.assumption_phrase(answer)}"), wrap=True)
        panels = list(figure.subplots(len(heights), squeeze=False, height_ratios=heights)[:, 0]) if heights else []
        if answer.sizes:
            _curve(panels.pop(0), answer)
        for rank, (axes, community, drawing) in enumerate(zip(panels, communities, drawings, strict=True), 1):
            lines = [
                wording.headline(wording.title(answer, rank), community),
                *worth.outcome_phrases(answer, community),
            ]
            lines += [wording.activation_phrase(answer, community.simulation)] if community.simulation else []
            axes.set_title("\n".join(map(printable, lines)), loc="left", fontsize=10)
            _network(axes, drawing)
        if panels:
            measure = "chance of being reached" if communities[0].simulation else "strongest path"
            key = f"%: {measure}; darker: likelier; dashed: through others"
            figure.legend(
                *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False, title=key
            )
        with replacing(path) as draft:
            figure.savefig(draft, dpi=130)


def _curve(axes: Any, answer: PlainAnswer) -> None:
    sizes, (measure, values) = [result.size for result in answer.sizes], worth.size_curve(answer)
    axes.plot(sizes, values, "o-", color=COLORS["seed"], label="best found")
    if answer.outcome_bound is not None or (measure == "score" and not answer.optimal):
        bounds = [result.upper_bound if measure == "score" else result.outcome_bound for result in answer.sizes]
        axes.plot(sizes, bounds, ":", color="gray", label="upper bound")
        axes.legend(frameon=False)
    axes.set(xlabel="size", ylabel=measure, xlim=(0, None), ylim=(0, None), xticks=sizes[:: 1 + len(sizes) // 15])
    axes.spines[["top", "right"]].set_visible(False)


def _line(a: Node, b: Node) -> tuple[list[float], list[float]]:
    """Straight, or within one column bowed inward, clear of those between."""
    bow = min(0.5, 0.05 + 0.04 * abs(a.row - b.row)) * (1 - 2 * a.x) if a.role == b.role else 0.0
    steps = [step / 16 for step in range(17)]
    return [a.x + t * (b.x - a.x) + bow * t * (1 - t) for t in steps], [a.row + t * (b.row - a.row) for t in steps]


def _network(axes: Any, drawing: Drawing) -> None:
    nodes = drawing.nodes
    for tie in drawing.ties:
        axes.plot(*_line(nodes[tie.source], nodes[tie.target]), color=COLORS["seed"], alpha=0.35, linewidth=0.7)
    for line in drawing.lines:
        look = {"color": "black", "alpha": 0.25 + 0.75 * line.probability, "linewidth": 0.9}
        axes.plot(*_line(nodes[line.source], nodes[line.target]), "-" if line.direct else "--", **look)
    for role, color in COLORS.items():
        own = [node for node in nodes.values() if node.role == role]
        axes.scatter([n.x for n in own], [n.row for n in own], [25 + 90 * n.strength for n in own], color, zorder=3)
        axes.scatter([], [], 50, color, label=LEGEND[role])
    places = {"seed": ((-9, 0), "right"), "path": ((0, 8), "center"), "target": ((9, 0), "left")}
    paper = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6}
    for node in nodes.values():
        offset, side = places[node.role]
        text = f"{node.figure}  {node.label}".strip()
        axes.annotate(
            text, (node.x, node.row), offset, textcoords="offset points", ha=side, va="center", fontsize=8, bbox=paper
        )
    axes.set(xlim=(-0.4, 1.5), ylim=(drawing.rows, 0))
    axes.set_axis_off()
