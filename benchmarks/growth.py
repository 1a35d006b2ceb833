"""How loading and queries grow with the size of a network that has hubs."""

import os
import random
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from matplotlib.figure import Figure

import rics_neo4j
from benchmarks.harness import Run, ask, rics, table
from benchmarks.social import write_social
from rics_neo4j import Query
from rics_neo4j.server.local import LocalServer

SIZES = (100_000, 300_000, 1_000_000)
_ESTIMATED = 50_000_000
_QUERIES = 5


class _Point(NamedTuple):
    users: int
    ties: int
    runs: dict[str, Run]
    warm: dict[str, float]
    """Median seconds, by kind of query."""
    proven: int


def measure(sizes: Sequence[int], plots: Path) -> None:
    points = [_in_a_new_home(users) for users in sizes]
    header = ["Users", "Ties", *(f"`rics {name}`" for name in points[0].runs), *points[0].warm, "Proven"]
    rows = [_row(point) for point in points]
    table("Growth", header, rows)
    if len(points) > 1:
        columns = ["Step", "Exponent of time", "Exponent of memory", f"Estimate for {_ESTIMATED:,} users"]
        table("Slopes", columns, (_slopes(name, points) for name in points[0].runs))
        _plot(points, plots / "growth.png")


def _in_a_new_home(users: int) -> _Point:
    """Measure a first import, which can be made in bulk."""
    with tempfile.TemporaryDirectory() as home, mock.patch.dict(os.environ, RICS_HOME=home):
        try:
            LocalServer().start()
            return _measure(users)
        finally:
            LocalServer().stop()


def _measure(users: int) -> _Point:
    draw = random.Random(1)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "network")
        write_social(folder, users)
        runs = {"import": rics("import", folder / "edges.csv", "--users", folder / "users.csv"), "index": rics("index")}
    with rics_neo4j.connect() as database:
        graph = database.graph()
        around = (graph.query(center=str(draw.randrange(users)), radius=1, k=3) for _ in range(_QUERIES))
        circles = [Query(target=answer.target) for answer in around]
        lists = [Query(target=list(map(str, draw.sample(range(users), 1000)))) for _ in range(_QUERIES)]
        runs["query"] = sorted(rics("query", "--target", ",".join(one.target)) for one in circles)[_QUERIES // 2]
        asked = {"Circle": ask(graph, circles), "List of 1,000": ask(graph, lists)}
        ties = graph.status(check=False).ties
    warm = {kind: statistics.median(seconds) for kind, (seconds, _) in asked.items()}
    proven = sum(answer.optimal for _, answers in asked.values() for answer in answers)
    return _Point(users, ties, runs, warm, proven)


def _row(point: _Point) -> list[str]:
    warm = (f"{seconds:.2f} s" for seconds in point.warm.values())
    proven = f"{point.proven} of {_QUERIES * len(point.warm)}"
    return [f"{point.users:,}", f"{point.ties:,}", *map(str, point.runs.values()), *warm, proven]


def _slopes(name: str, points: Sequence[_Point]) -> list[str]:
    """Extend the growth between the two largest networks, as a power or as a straight line, whichever gives more."""
    small, large = points[-2:]
    before, last = np.array(small.runs[name]), np.array(large.runs[name])
    exponents = np.log(last / before) / np.log(large.users / small.users)
    by_power = last * (_ESTIMATED / large.users) ** exponents
    by_line = last + (last - before) / (large.users - small.users) * (_ESTIMATED - large.users)
    seconds, megabytes = np.maximum(by_power, by_line)
    estimate = f"{seconds / 60:,.1f} min, {megabytes / 1000:,.0f} GB"
    return [f"`rics {name}`", *(f"{exponent:.2f}" for exponent in exponents), estimate]


def _plot(points: Sequence[_Point], path: Path) -> None:
    figure, users = Figure(figsize=(10, 3.8), layout="constrained"), [point.users for point in points]
    time, memory = figure.add_subplot(1, 2, 1), figure.add_subplot(1, 2, 2)
    for name, marker in zip(points[0].runs, "os^", strict=True):
        time.loglog(users, [point.runs[name].seconds for point in points], marker=marker, label=f"rics {name}")
        memory.loglog(users, [point.runs[name].megabytes for point in points], marker=marker)
    for kind, marker in zip(points[0].warm, "vD", strict=True):
        time.loglog(users, [point.warm[kind] for point in points], "--", marker=marker, label=f"{kind}, warm")
    for axes, label in ((time, "seconds"), (memory, "peak memory of the client, MB")):
        axes.set_xticks(users, [f"{count:,}" for count in users])
        axes.set_xticks([], minor=True)
        axes.yaxis.set_major_formatter("{x:,g}")
        axes.set(xlabel="users", ylabel=label)
    memory.yaxis.set_minor_formatter("{x:,g}")
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, dpi=100)
