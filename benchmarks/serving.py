"""A warm request to `rics serve`, beside the command that asks the same; and sixteen clients at once."""

import os
import re
import statistics
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import httpx
import psutil

from benchmarks.harness import Workload, ms, rics, table, timed

_QUERIES, _CLIENTS, _ROUNDS = 5, 16, 10


def measure(workloads: list[Workload]) -> None:
    header = ["Network", "`rics query`", "A request", "Share", f"{_CLIENTS} clients: answers, 429s", "Server's memory"]
    table("Serving", header, map(_row, workloads))


def _row(workload: Workload) -> list[object]:
    name, asked = workload.graph.name, workload.usual_queries[:_QUERIES]
    lines = [{"center": query.center, "keywords": query.keywords} for query in asked]
    flags = [("--center", query.center, "--keywords", ",".join(query.keywords)) for query in asked]
    commands = [rics("query", "--graph", name, "--format", "json", *words).seconds for words in flags]
    with _server() as (client, process), ThreadPoolExecutor(_CLIENTS) as clients:

        def post(line: dict[str, Any]) -> httpx.Response:
            return client.post(f"/api/graphs/{name}/query", json=line)

        right = [post(line).raise_for_status().json()["communities"] for line in lines]
        requests = [timed(post, line)[0] for line in lines]
        turns, answered, memory = [turn % len(lines) for turn in range(_CLIENTS)], 0, 0
        for _ in range(_ROUNDS):
            for turn, response in zip(turns, clients.map(post, [lines[turn] for turn in turns]), strict=True):
                if response.status_code != 429 and response.raise_for_status().json()["communities"] != right[turn]:
                    raise SystemExit(f"Under load, {name} gave another answer to {lines[turn]}")
                answered, memory = answered + (response.status_code == 200), max(memory, process.memory_info().rss)
    share = statistics.median(requests) / statistics.median(commands)
    load = f"{answered}, {_CLIENTS * _ROUNDS - answered}"
    return [name, ms(commands), ms(requests), f"{share:.0%}", load, f"{memory / 1e6:,.0f} MB"]


@contextmanager
def _server() -> Iterator[tuple[httpx.Client, psutil.Process]]:
    command = [sys.executable, "-c", "from rics_neo4j.commands import main; main()", "serve", "--port", "0"]
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen(
        command, env=os.environ | {"RICS_TOKEN": (token := os.urandom(16).hex())}, **pipes
    ) as process:
        try:
            (url,) = re.findall(r"http://[^/]+", process.stdout.readline() if process.stdout else "")
            headers = {"Authorization": f"Bearer {token}"}
            with httpx.Client(base_url=url, headers=headers, timeout=120, trust_env=False) as client:
                yield client, psutil.Process(process.pid)
        finally:
            process.terminate()
