"""Targets as users bring them, a circle of friends or a scattered list, on any network and under a short time limit."""

import json
import math
import random
import tempfile
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmarks.baselines import InMemory
from benchmarks.harness import Workload, ask, ms, rics, table, timed
from rics_neo4j import Answer, Query

TIME_LIMIT = 5
LENGTHS = (100, 1000, 5000, 20_000)
VARIATIONS: tuple[dict[str, Any], ...] = (
    {"size": 20},
    {"size": 50},
    {"size": 100},
    {"k": 6, "size": 20},
    {"k": 8, "size": 20},
    {"k": 3, "radius": 3, "size": 20},
    {"radius": 1, "size": 30},
    {"top": 20},
    {"top": 3, "disjoint": True},
    {"relaxed": True, "size": 50},
)
"""Each is asked for a circle and for the shortest list."""
_SCIPY_SAMPLE = 50


def measure(workloads: list[Workload]) -> None:
    by_length: list[list[object]] = []
    unproven: list[list[object]] = []

    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            memory = InMemory(workload)
            plain, varied = _queries(memory)
            workload.graph.query(plain[0])
            seconds, answers = ask(workload.graph, plain + varied)
            for answer in answers:
                _check_a_weight(memory, answer)
            cells = [f"{ms([ours])} / {_scipy(memory, query)}" for query, ours in zip(plain, seconds, strict=False)]
            by_length.append([workload.name, *cells])
            unproven.extend([workload.name, _describe(a.query), f"{a.gap:.1%}"] for a in answers if not a.optimal)
            proven = sum(answer.optimal for answer in answers)
            yield [workload.name, f"{proven} of {len(answers)}", ms(seconds), _peak_memory(workload, plain[-1])]

    table("Circles and lists", ["Network", "Proven", "Median", "Peak memory, longest list"], rows())
    table(
        "At the default parameters: the whole query / SciPy's weights alone",
        ["Network", "Circle", *(f"List of {length:,}" for length in LENGTHS)],
        by_length,
    )
    table("Unproven", ["Network", "Query", "Gap"], unproven)


def _queries(memory: InMemory) -> tuple[list[Query], list[Query]]:
    """Those at the default parameters, the circle first; and the variations."""
    draw, ids = random.Random(1), list(memory.numbers)

    def circle() -> list[str]:
        user = max(draw.sample(range(len(ids)), min(5, len(ids))), key=lambda user: len(memory.neighbors(user)))
        return [ids[other] for other in (user, *memory.neighbors(user))]

    def listed(length: int) -> list[str]:
        return draw.sample(ids, min(length, math.ceil(len(ids) / 4)))

    plain = [Query(target=target, time_limit=TIME_LIMIT) for target in (circle(), *map(listed, LENGTHS))]
    varied = [
        Query(target=target, time_limit=TIME_LIMIT, **changes)
        for changes in VARIATIONS
        for target in (circle(), listed(LENGTHS[0]))
    ]
    return plain, varied


def _scipy(memory: InMemory, query: Query) -> str:
    """Each target user costs one Dijkstra, so a sample of them gives the time for all."""
    sample = [memory.numbers[user] for user in query.target[:_SCIPY_SAMPLE]]
    return f"{timed(memory.weights, sample)[0] * len(query.target) / len(sample):,.1f} s"


def _check_a_weight(memory: InMemory, answer: Answer) -> None:
    for member in (community.members[0] for community in answer.communities[:1]):
        true = memory.weight(memory.numbers[member.id], [memory.numbers[user] for user in answer.target])
        if not math.isclose(member.influence, true, rel_tol=1e-9):
            raise SystemExit(f"SciPy disagrees on the weight of {member.id} for {_describe(answer.query)}")


def _peak_memory(workload: Workload, query: Query) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "query").write_text(json.dumps(asdict(query)), encoding="utf-8")
        return f"{rics('batch', Path(folder, 'query'), '--graph', workload.name).megabytes:,.0f} MB"


def _describe(query: Query) -> str:
    names = ("k", "radius", "size", "top", "disjoint", "relaxed")
    changed = [f"{name} {getattr(query, name)}" for name in names if getattr(query, name) != getattr(Query, name)]
    return ", ".join([f"{len(query.target):,} users", *changed])
