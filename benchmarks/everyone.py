"""Classic influence maximization: `--everyone`, beside the highest degrees, both judged by CyNetDiff."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
from cynetdiff.utils import networkx_to_ic_model

from benchmarks.baselines import InMemory
from benchmarks.harness import Workload, rics, table
from rics_neo4j import Query

SIZES = (10, 50)
_JUDGING_RUNS = 10_000


def measure(workloads: list[Workload]) -> None:
    """Networks where influence does not fade are left out: any few users reach most of them."""
    table(
        "Everyone as the target, as a new process",
        ["Network", "Members", "Time, memory", "Our outcome", "By CyNetDiff", "The highest degrees"],
        (row for workload in workloads if (memory := InMemory(workload)).fades for row in _rows(workload, memory)),
    )


def _rows(workload: Workload, memory: InMemory) -> Iterator[list[object]]:
    network = nx.DiGraph()
    network.add_weighted_edges_from(memory.arcs(), weight="activation_prob")
    model, numbers = networkx_to_ic_model(network, rng=1)
    by_degree = sorted(network, key=network.out_degree, reverse=True)
    for size in SIZES:
        question = {"everyone": True, "goal": "reach", "relaxed": True, "size": size}
        (best,) = workload.graph.query(Query.parse(question)).communities
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "query").write_text(json.dumps(question), encoding="utf-8")
            run = rics("batch", Path(folder, "query"), "--graph", workload.name)
        sets = [member.id for member in best.members], by_degree[:size]
        judged = (model.compute_marginal_gains([numbers[user] for user in one], [], _JUDGING_RUNS)[0] for one in sets)
        yield [workload.name, size, run, *(f"{reach:,.0f}" for reach in (best.outcome, *judged))]
