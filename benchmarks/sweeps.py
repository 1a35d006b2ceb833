"""The paper's parameter sweeps on small worlds. One parameter varies while the others keep their defaults."""

import statistics
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

import rics_neo4j
from benchmarks.harness import ask, random_queries, table
from rics_neo4j import Answer, Database, Graph
from rics_neo4j.api.synthetic import DISTRIBUTIONS

DEFAULTS = {
    "k": 4,
    "radius": 2,
    "keywords": 5,
    "keywords_per_user": 3,
    "top": 1,
    "domain": 20,
    "pivots": 5,
    "size": 10,
    "users": 50_000,
}
SWEEPS = {
    "k": [3, 4, 5],
    "radius": [1, 2, 3],
    "keywords": [2, 3, 5, 8, 10],
    "keywords_per_user": [1, 2, 3, 4, 5],
    "top": [1, 2, 3, 4, 5],
    "domain": [10, 20, 50, 80],
    "pivots": [3, 5, 8, 10],
    "size": [5, 10, 15, 20],
    "users": [10_000, 25_000, 50_000, 100_000, 250_000],
}
_QUERIES = 12

Point = tuple[list[float], list[Answer]]


def sweep(database: Database, plots: Path) -> None:
    points: dict[tuple[str, str], list[Point]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for distribution in DISTRIBUTIONS:
            for name, values in SWEEPS.items():
                settings = [DEFAULTS | {name: value} for value in values]
                points[name, distribution] = [_measure(database, Path(folder), distribution, one) for one in settings]
    _plot(points, plots / "sweeps.png")
    rows = []
    for distribution in DISTRIBUTIONS:
        own = [point for name in SWEEPS for point in points[name, distribution]]
        medians = [1000 * statistics.median(seconds) for seconds, _ in own]
        answers = [answer for _, answers in own for answer in answers]
        slowest = f"{max(max(seconds) for seconds, _ in own):.1f} s"
        counts = len(answers), sum(a.optimal for a in answers), sum(not a.communities for a in answers)
        rows.append([distribution, f"{min(medians):.0f} to {max(medians):.0f} ms", slowest, *counts])
    table("Sweeps", ["Keywords", "Medians", "Slowest", "Queries", "Proven", "Empty"], rows)


def _measure(database: Database, scratch: Path, distribution: str, setting: dict[str, int]) -> Point:
    shape: dict[str, Any] = {name: setting[name] for name in ("users", "domain", "keywords_per_user")}
    folder = scratch / "-".join(map(str, ["sweep", distribution, *shape.values()]))
    graph: Graph = database.graph(folder.name)
    if not folder.exists():
        graph.import_from(*rics_neo4j.generate(folder, distribution=distribution, **shape), replace=True)
    graph.index(if_stale=True, node_properties=False, pivots=setting["pivots"])
    changes: dict[str, Any] = {name: setting[name] for name in ("k", "radius", "top", "size")}
    queries = [replace(query, **changes) for query in random_queries(folder, _QUERIES, setting["keywords"])]
    graph.query(queries[0])
    return ask(graph, queries)


def _plot(points: dict[tuple[str, str], list[Point]], path: Path) -> None:
    figure = Figure(figsize=(11, 8.5), layout="constrained")
    for number, (name, values) in enumerate(SWEEPS.items(), 1):
        axes = figure.add_subplot(3, 3, number)
        for distribution, marker in zip(DISTRIBUTIONS, "os^", strict=True):
            axes.plot(
                values,
                [1000 * statistics.median(s) for s, _ in points[name, distribution]],
                marker=marker,
                label=distribution,
            )
        by_value = zip(*(points[name, distribution] for distribution in DISTRIBUTIONS), strict=True)
        empty = [
            statistics.mean(not answer.communities for _, answers in column for answer in answers)
            for column in by_value
        ]
        labels = [
            (f"{value // 1000}k" if value >= 1000 else str(value)) + (f"\n{part:.0%}" if part else "")
            for value, part in zip(values, empty, strict=True)
        ]
        axes.set_xscale("log" if name == "users" else "linear")
        axes.set_xticks(values, labels)
        axes.minorticks_off()
        axes.set(xlabel=name.replace("_", " "), ylabel="median, ms", ylim=(0, None))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.supxlabel("A percentage under a value is its share of empty answers.", fontsize=9)
    figure.savefig(path, dpi=100)
