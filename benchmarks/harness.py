"""What the experiments share: workloads, timing, and tables."""

import csv
import json
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from rics_neo4j import Answer, Database, Graph, NotFoundError, Query

T = TypeVar("T")

# A child inherits its parent's peak memory, so a small process stands between this one and the command.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
done = subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
if done.returncode:
    sys.exit(done.stderr)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:,.1f} s, {self.megabytes:,.0f} MB"


@dataclass(frozen=True)
class Workload:
    """A folder with edges.csv and users.csv, and perhaps a file of queries."""

    folder: Path
    query_file: Path | None
    database: Database

    @property
    def name(self) -> str:
        return self.folder.name

    @cached_property
    def directed(self) -> bool:
        """A file that lists some pair both ways round gives arcs, and any other gives edges."""
        with (self.folder / "edges.csv").open(encoding="utf-8", newline="") as file:
            pairs = {(row[0], row[1]) for row in csv.reader(file) if row[0] != row[1]}
        return any((target, source) in pairs for source, target in pairs)

    @property
    def import_words(self) -> list[object]:
        direction = "--directed" if self.directed else "--undirected"
        return ["import", self.folder / "edges.csv", "--users", self.folder / "users.csv", direction]

    @cached_property
    def graph(self) -> Graph:
        """Imported and indexed, unless it is already."""
        graph = self.database.graph(self.name)
        try:
            graph.status(check=False)
        except NotFoundError:
            rics(*self.import_words, "--graph", self.name)
        if graph.status(check=False).index is None:
            rics("index", "--graph", self.name)
        return graph

    @cached_property
    def queries(self) -> list[Query]:
        if self.query_file is None:
            return random_queries(self.folder, 30)
        lines = map(json.loads, self.query_file.read_text(encoding="utf-8").splitlines())
        return [Query.parse(line.get("query", line)) for line in lines]

    @property
    def usual_queries(self) -> list[Query]:
        """Those with the paper's default parameters."""
        return [q for q in self.queries if len(q.keywords) == 5 and q == Query(center=q.center, keywords=q.keywords)]


def random_queries(folder: Path, count: int, keywords: int = 5) -> list[Query]:
    """Random centers, each with one keyword of their own and others drawn evenly."""
    with (folder / "users.csv").open(encoding="utf-8", newline="") as file:
        users = {row["id"]: row["keywords"] for row in csv.DictReader(file) if row["keywords"]}
    domain = sorted({word for words in set(users.values()) for word in words.split(";")})
    draw, queries = random.Random(1), []
    for center in draw.sample(list(users), count):
        own = draw.choice(users[center].split(";"))
        others = [word for word in domain if word != own]
        queries.append(Query(center=center, keywords=[own, *draw.sample(others, min(keywords - 1, len(others)))]))
    return queries


def rics(*words: object) -> Run:
    """Run the command as a new process."""
    command = [sys.executable, "-c", "from rics_neo4j.commands import main; main()", *map(str, words)]
    seconds, peak = subprocess.check_output([sys.executable, "-c", _LAUNCHER, *command], text=True).split()
    return Run(float(seconds), int(peak) / (1e6 if sys.platform == "darwin" else 1e3))


def timed(work: Callable[..., T], *arguments: Any) -> tuple[float, T]:
    start = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - start, result


def ask(graph: Graph, queries: Iterable[Query]) -> tuple[list[float], list[Answer]]:
    """The seconds of each whole call, and the answers."""
    results = [timed(graph.query, query) for query in queries]
    return [seconds for seconds, _ in results], [answer for _, answer in results]


def ms(seconds: Iterable[float]) -> str:
    """The median, in milliseconds."""
    return f"{1000 * statistics.median(seconds):,.0f} ms"


def share(flags: Iterable[object]) -> str:
    return f"{statistics.mean(map(bool, flags)):.0%}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
