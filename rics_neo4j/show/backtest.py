"""A backtest as text, and as a calibration plot."""

from pathlib import Path

from rics_neo4j.model.backtest import Backtest
from rics_neo4j.show.drawing import COLORS, check_picture
from rics_neo4j.show.text import table
from rics_neo4j.util import figures
from rics_neo4j.util.output import replacing
from rics_neo4j.util.spelling import param


def backtest_text(result: Backtest) -> str:
    rows = [
        (
            str(number),
            f"{tenth.exposures:,}",
            figures.estimate(tenth.said),
            f"{tenth.seen:,}",
            figures.percent(tenth.said / tenth.exposures),
            figures.percent(tenth.seen / tenth.exposures),
        )
        for number, tenth in enumerate(result.tenths, 1)
    ]
    header = (">tenth", ">exposures", ">said", ">seen", ">chance said", ">chance seen")
    return f"{_headline(result)}\n{_remedy(result)}\n\n{table(header, rows)}"


def _headline(result: Backtest) -> str:
    return (
        f"Of {figures.plural(result.exposures, 'exposure')}, the probabilities said that "
        f"{figures.estimate(result.said)} would be followed, and {result.seen:,} were."
    )


def _remedy(result: Backtest) -> str:
    if not result.factor:
        return "No factor on the probabilities would make the two agree."
    return f"The two would agree with {param('probability_factor', float(f'{result.factor:.3g}'))}."


def write_calibration(result: Backtest, path: Path) -> None:
    """Plot the chance seen against the chance said, a point for each tenth."""
    check_picture("plot", path)
    from matplotlib.figure import Figure

    said, seen = ([getattr(tenth, name) / tenth.exposures for tenth in result.tenths] for name in ("said", "seen"))
    shown = [chance for chance in said + seen if chance] or [1.0]
    ends = min(shown) / 2, min(1.0, 2 * max(shown))
    figure = Figure(figsize=(7, 6), layout="constrained")
    axes = figure.subplots()
    axes.plot(ends, ends, ":", color="gray", label="as said")
    points = [max(chance, ends[0]) for chance in said], [max(chance, ends[0]) for chance in seen]
    axes.plot(*points, "o-", color=COLORS["seed"], clip_on=False, label="a tenth of the exposures; on the frame if 0")
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, xlabel="chance said", ylabel="chance seen")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(lambda chance, _: f"{figures.exact(100 * chance)}%")
        axis.set_minor_formatter("")
    axes.set_title(_headline(result), loc="left", fontsize=9)
    axes.legend(frameon=False)
    with replacing(path) as draft:
        figure.savefig(draft, dpi=130)
