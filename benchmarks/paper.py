"""The paper's experiments other than its sweeps: competitors, ablation, partitioning and case study."""

import statistics
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.baselines import InMemory
from benchmarks.harness import Workload, ask, ms, share, table
from rics_neo4j.model.query import PRUNING


def competitors(workloads: list[Workload]) -> None:
    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            query = workload.usual_queries[0]
            (strict, relaxed), (answer, _) = ask(workload.graph, [query, replace(query, relaxed=True)])
            memory = InMemory(workload)
            target = [memory.numbers[user] for user in answer.target]
            users = len(memory.numbers)
            baseline = memory.breadth_first(query, target, sample=min(60, max(20, users // 1000)))
            each = memory.seconds_a_user(target, sample=20)
            unpruned = each * len(memory.candidates(query, target))
            yield [
                workload.name,
                ms([strict]),
                f"{baseline:,.0f} s",
                ms([relaxed]),
                f"{unpruned:,.0f} s",
                f"{each * users:,.0f} s",
            ]

    header = ["Network", "Strict", "Breadth-first baseline", "Relaxed", "Without pruning", "Optimal"]
    table("The paper's competitors", header, rows())


def ablation(workloads: list[Workload]) -> None:
    rules: list[list[object]] = []

    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            queries = workload.usual_queries[:3]
            runs = [ask(workload.graph, [replace(query, pruning=rule) for query in queries]) for rule in PRUNING]
            same = len({tuple(answer.communities for answer in answers) for _, answers in runs}) == 1
            cells = [
                f"{ms(seconds)}, {statistics.median(a.stats.centers_searched for a in answers):,} centers"
                for seconds, answers in runs
            ]
            stats = [answer.stats for answer in ask(workload.graph, workload.queries)[1]]
            counts = zip(
                *(
                    (
                        s.entries_read,
                        s.pruned_entries.keyword,
                        s.pruned_entries.support,
                        s.pruned_entries.influence,
                        s.centers_vetoed,
                    )
                    for s in stats
                ),
                strict=True,
            )
            rules.append([workload.name, *(f"{sum(column):,}" for column in counts)])
            yield [workload.name, *cells, "yes" if same else "no"]

    table("Ablation", ["Network", "Keyword", "+ support", "+ influence", "Same answers"], rows())
    header = ["Network", "Entries read", "Pruned by keyword", "Pruned by support", "Left unopened", "Centers vetoed"]
    table("The walk, over all queries", header, rules)


def partitioners(workloads: list[Workload]) -> None:
    def rows() -> Iterator[list[object]]:
        for workload in workloads:
            for partitioner in ("cost-model", "metis"):
                built = workload.graph.index(partitioner=partitioner)
                ask(workload.graph, workload.usual_queries)
                seconds = ask(workload.graph, workload.usual_queries)[0]
                yield [
                    workload.name,
                    partitioner,
                    f"{built.index.partition_cost:,.0f}",
                    f"{built.seconds:.1f} s",
                    ms(seconds),
                ]

    table("Partitioners", ["Network", "Partitioner", "Cost", "`rics index`", "Warm query"], rows())


def large_size(workload: Workload) -> None:
    seconds, answers = ask(workload.graph, [replace(query, size=700) for query in workload.usual_queries])
    gap = max(1 - answer.communities[0].score / answer.upper_bound for answer in answers)
    sizes = [len(answer.communities[0].members) for answer in answers]
    row = [
        len(answers),
        ms(seconds),
        ms([max(seconds)]),
        share(a.optimal for a in answers),
        f"{gap:.2%}",
        f"{min(sizes)} to {max(sizes)}",
    ]
    table(f"Size 700 on {workload.name}", ["Queries", "Median", "Slowest", "Proven", "Widest gap", "Members"], [row])


def case_study(workload: Workload, plots: Path) -> None:
    """Truss against core. A k-truss is a (k - 1)-core, so a 3-core never scores less, and a 4-core may."""
    rows: list[list[object]] = []
    trusses = ask(workload.graph, workload.usual_queries)[1]
    for structure, k in (("truss", 4), ("core", 4), ("core", 3)):
        queries = [replace(query, structure=structure, k=k) for query in workload.usual_queries]
        seconds, answers = ask(workload.graph, queries)
        ratios = [answer.upper_bound / truss.upper_bound for answer, truss in zip(answers, trusses, strict=True)]
        spread = f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        rows.append(
            [
                f"{k}-{structure}",
                f"{answers[0].upper_bound:.2f}",
                spread,
                share(a.optimal for a in answers),
                ms(seconds),
            ]
        )
        if k == 4:
            workload.graph.query(replace(queries[0], explain=True)).plot(plots / f"case-{structure}.png")
    table(
        f"Truss against core on {workload.name}",
        ["Structure", "Score, first query", "Against the truss", "Proven", "Median"],
        rows,
    )
