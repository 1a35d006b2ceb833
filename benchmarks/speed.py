"""Queries through Neo4j: warm against the SciPy baseline, and cold."""

import json
import math
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np

from benchmarks.baselines import InMemory
from benchmarks.harness import Workload, ask, ms, rics, share, table, timed
from rics_neo4j.util import folders


def warm(workloads: list[Workload]) -> None:
    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            ask(workload.graph, workload.queries)
            seconds, answers = ask(workload.graph, workload.queries)
            usual = [
                (time, answer)
                for time, answer in zip(seconds, answers, strict=True)
                if answer.query in workload.usual_queries
            ]
            memory, baseline = InMemory(workload), []
            for _, answer in usual:
                time, weights = timed(memory.weights, [memory.numbers[user] for user in answer.target])
                baseline.append(time)
                for member in (member for community in answer.communities for member in community.members):
                    if not math.isclose(member.influence, weights[memory.numbers[member.id]], rel_tol=1e-9):
                        raise SystemExit(f"SciPy disagrees on the weight of {member.id} in {answer.query}")
            ours = [time for time, _ in usual]
            yield [
                workload.name, ms(seconds), ms([np.percentile(seconds, 95)]), ms([max(seconds)]),
                share(answer.optimal for answer in answers), share(not answer.communities for answer in answers),
                ms(ours), ms(baseline), f"{statistics.median(baseline) / statistics.median(ours):.0f}×",
            ]  # fmt: skip

    header = [
        "Network",
        "Median",
        "95th percentile",
        "Slowest",
        "Proven",
        "Empty",
        "Default parameters",
        "SciPy",
        "Speed-up",
    ]
    table("Warm queries", header, rows())


def cold(workloads: list[Workload]) -> None:
    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            queries, name = workload.usual_queries[:5], workload.graph.name
            commands = [
                ("query", "--graph", name, "--center", q.center, "--keywords", ",".join(q.keywords)) for q in queries
            ]
            uncached, cached = [], []
            for words in commands:
                shutil.rmtree(folders.home() / "cache", ignore_errors=True)
                uncached.append(rics(*words).seconds)
                cached.append(rics(*words).seconds)
            ask(workload.graph, queries)
            extra = np.subtract(cached, ask(workload.graph, queries)[0])
            with tempfile.TemporaryDirectory() as folder:
                lines = "".join(json.dumps(asdict(query)) + "\n" for query in workload.queries)
                Path(folder, "queries").write_text(lines, encoding="utf-8")
                peak = rics("batch", Path(folder, "queries"), "--graph", name).megabytes
            yield [name, ms(cached), ms(extra), ms(uncached), f"{peak:,.0f} MB"]

    header = ["Network", "New process", "Over warm", "Without the disk cache", "Peak memory, all queries"]
    table("Cold queries", header, rows())
