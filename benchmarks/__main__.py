"""Measure rics-neo4j on a local server of its own, and print the tables of docs/performance.md and trust.md."""

import argparse
import os
import tempfile
from pathlib import Path

import rics_neo4j
from benchmarks import (
    everyone,
    forecasts,
    goals,
    growth,
    lists,
    loading,
    outbreaks,
    paper,
    refresh,
    serving,
    speed,
    sweeps,
)
from benchmarks.harness import Workload
from rics_neo4j.server.local import LocalServer

PARTS = (
    "loading",
    "queries",
    "lists",
    "goals",
    "everyone",
    "serving",
    "paper",
    "growth",
    "refresh",
    "sweeps",
    "forecasts",
    "outbreaks",
)
NETWORKS = ("facebook", "deezer-ro", "ring4-50k", "ring10-25k", "dblp", "ring10-250k")


def measure(database: rics_neo4j.Database, arguments: argparse.Namespace) -> None:
    found = {}
    for folder in _networks_in(arguments.data):
        queries = (arguments.queries or arguments.data) / f"{folder.name}.jsonl"
        found[folder.name] = Workload(folder, queries if queries.exists() else None, database)

    def among(*names: str) -> list[Workload]:
        return [found[name] for name in names if name in found]

    if "loading" in arguments.only:
        loading.loading(among(*NETWORKS), compared="dblp")
    if "queries" in arguments.only:
        speed.warm(among(*NETWORKS))
        speed.cold(among(*NETWORKS))
    if "lists" in arguments.only:
        lists.measure(list(found.values()))
    if "goals" in arguments.only:
        goals.measure(list(found.values()))
    if "everyone" in arguments.only:
        everyone.measure(list(found.values()))
    if "serving" in arguments.only:
        serving.measure(among(*NETWORKS))
    if "paper" in arguments.only:
        for facebook in among("facebook"):
            paper.large_size(facebook)
        for dblp in among("dblp"):
            paper.case_study(dblp, arguments.plots)
        paper.competitors(among("facebook", "ring10-25k", "dblp"))
        paper.ablation(among("facebook", "deezer-ro", "ring10-25k", "dblp"))
        paper.partitioners(among("facebook", "deezer-ro", "ring10-25k"))
    if "growth" in arguments.only:
        growth.measure(arguments.users, arguments.plots)
    if "refresh" in arguments.only:
        refresh.measure(database)
    if "sweeps" in arguments.only:
        sweeps.sweep(database, arguments.plots)
    if "forecasts" in arguments.only and arguments.logs:
        forecasts.measure(database, arguments.logs, *arguments.split)
    if "outbreaks" in arguments.only and arguments.logs:
        outbreaks.measure(database, arguments.logs)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument(
        "data", type=Path, nargs="?", help="holds edges.csv and users.csv, or a folder of them for each network"
    )
    parser.add_argument(
        "--queries", type=Path, help="holds NAME.jsonl; by default DATA. Without one, queries are random"
    )
    parser.add_argument(
        "--logs", type=Path, help="holds NAME_edges.csv with NAME_actions.csv, or NAME_contacts.csv; also as .gz"
    )
    parser.add_argument(
        "--split", nargs=2, type=float, default=(0.7, 1.0), help="the shares of a log to learn until, and judge until"
    )
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--users", nargs="+", type=int, default=growth.SIZES, help="the sizes for growth, ascending")
    parser.add_argument("--plots", type=Path, default=Path("docs/images"), help="where the plots go")
    parser.add_argument(
        "--home", type=Path, help="keep the server's data here, to use again; by default it is discarded"
    )
    arguments = parser.parse_args()
    if set(arguments.only) <= {"forecasts", "outbreaks"} and not arguments.logs:
        parser.error("these parts need --logs")
    if set(arguments.only) - {"growth", "refresh", "sweeps", "forecasts", "outbreaks"} and not _networks_in(
        arguments.data
    ):
        parser.error("these parts need a folder with edges.csv and users.csv, or subfolders with them")
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["RICS_HOME"] = str(arguments.home or scratch)
        try:
            with rics_neo4j.connect() as database:
                _compile(database)
                measure(database, arguments)
        finally:
            LocalServer().stop()


def _networks_in(data: Path | None) -> list[Path]:
    folders = [data.resolve(), *sorted(data.glob("*"))] if data else []
    return [folder for folder in folders if (folder / "edges.csv").exists()]


def _compile(database: rics_neo4j.Database) -> None:
    """Get compilation, and the first run of each statement, out of the way."""
    graph = database.graph("warm-up")
    with tempfile.TemporaryDirectory() as folder:
        graph.import_from(*rics_neo4j.generate(folder, users=5000), replace=True)
    for partitioner in ("cost-model", "metis"):
        graph.index(partitioner=partitioner)
    graph.query(center="0")


if __name__ == "__main__":
    main()
