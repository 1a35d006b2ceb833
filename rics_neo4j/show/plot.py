"""A static figure of an answer, a panel a community."""

import warnings
from pathlib import Path
from typing import Any

from rics_neo4j.model.answer import PlainAnswer
from rics_neo4j.show.drawing import COLORS, HEIGHT, LEGEND, WIDTH, Drawing, Node, check_picture, draw
from rics_neo4j.show.wording import activation_phrase, headline, target_phrase, verdict
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.output import replacing

_PANELS = 6
_POINTS = 0.58
"""Points for each unit of the drawing."""


def write_plot(answer: PlainAnswer, path: Path) -> None:
    check_picture("plot", path)
    import matplotlib
    from matplotlib.figure import Figure

    communities = answer.communities[:_PANELS]
    drawings = [draw(answer, community) for community in communities]
    # A $ in a name is no formula; and a letter that the font lacks is drawn as a box, which needs no warning.
    with (
        matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}),
        warnings.catch_warnings(action="ignore"),
    ):
        figure = Figure(figsize=(12, 0.8 + 5.8 * len(communities)), layout="constrained")
        shown = (
            f" The first {_PANELS} of {len(answer.communities)} are shown." if len(answer.communities) > _PANELS else ""
        )
        figure.suptitle(printable(f"Target: {target_phrase(answer)}. {verdict(answer)}{shown}"))
        for rank, (community, drawing) in enumerate(zip(communities, drawings, strict=True), 1):
            axes = figure.add_subplot(len(communities), 1, rank)
            expected = f"\n{activation_phrase(answer, community.simulation)}" if community.simulation else ""
            axes.set_title(printable(headline(rank, community)) + expected, loc="left", fontsize=10)
            _panel(axes, drawing)
        if communities:
            figure.legend(
                *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
            )
        with replacing(path) as draft:
            figure.savefig(draft, dpi=130)


def _line(a: Node, b: Node) -> list[tuple[float, float]]:
    """Straight, or within one column bowed clear of those between."""
    bow = 0.4 * abs(a.y - b.y) if a.role == b.role == "seed" else 0.0
    steps = [step / 12 for step in range(13)] if bow else [0, 1]
    return [(a.x + t * (b.x - a.x) + bow * t * (1 - t), a.y + t * (b.y - a.y)) for t in steps]


def _panel(axes: Any, drawing: Drawing) -> None:
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection, PatchCollection
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Arc

    nodes = drawing.nodes
    spans = [(nodes[tie.source].y, nodes[tie.target].y) for tie in drawing.ties]
    bows = [Arc((0, (a + b) / 2), 0.45 * abs(a - b), abs(a - b), theta1=90, theta2=270) for a, b in spans]
    axes.add_collection(
        PatchCollection(
            bows, facecolor="none", edgecolor=COLORS["seed"], alpha=max(0.02, min(0.4, 40 / (len(bows) + 1)))
        )
    )
    ends = [_line(nodes[arc.source], nodes[arc.target]) for arc in drawing.arcs]
    widths = [0.25 if nodes[arc.target].beside and not nodes[arc.target].labeled else 1.2 for arc in drawing.arcs]
    shades = ListedColormap(colormaps["Greys"]([0.22 + 0.078 * step for step in range(11)]))
    lines = LineCollection(
        ends, array=[arc.probability for arc in drawing.arcs], cmap=shades, clim=(0, 1), linewidths=widths, zorder=1
    )
    axes.figure.colorbar(axes.add_collection(lines), ax=axes, label="probability of an arc", shrink=0.5, pad=0)
    for role, color in COLORS.items():
        own = [node for node in nodes.values() if node.role == role]
        axes.scatter(
            [n.x for n in own], [n.y for n in own], [(n.size * _POINTS) ** 2 for n in own], color, linewidths=0
        )
        axes.scatter([], [], 50, color, label=LEGEND[role])
    paper = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6}
    for node in (node for node in nodes.values() if node.labeled):
        if node.beside:
            axes.text(node.x + node.size, node.y, node.label, va="center", fontsize=7, bbox=paper)
        else:
            axes.text(node.x, node.y - node.size / 2 - 2, node.label, ha="center", va="bottom", fontsize=7, bbox=paper)
    for x, y, caption in drawing.captions:
        axes.text(x, y, caption, va="center", fontsize=7, color=COLORS["target"], bbox=paper)
    axes.set(xlim=(-150, WIDTH + 230), ylim=(HEIGHT + 10, -20), aspect="equal")
    axes.set_axis_off()
