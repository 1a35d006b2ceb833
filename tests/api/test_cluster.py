"""A batch on a Dask cluster of two worker processes."""

import contextlib
import itertools
import json
import os
import random
import signal

import networkx as nx
import pytest
from distributed import Client, LocalCluster

from rics_neo4j import RicsError
from rics_neo4j.api.query.open_index import OpenIndex


@pytest.fixture
def cluster():
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        yield cluster


def test_the_same_answers_in_order_also_when_a_worker_is_killed(graph, cluster, rics, tmp_path):
    graph.import_from(nx.powerlaw_cluster_graph(500, 4, 0.7, 1))
    graph.index()
    queries = [{"center": str(user), "radius": 1, "top": 2} for user in random.Random(1).sample(range(500), 80)]
    queries[3] = {"center": "nobody"}

    def comparable(outcomes):
        return [str(outcome) if isinstance(outcome, RicsError) else outcome for outcome in outcomes]

    expected = comparable(graph.batch(queries))
    assert "no user 'nobody'" in expected[3]
    lines = "\n".join(map(json.dumps, queries[:6]))
    output = rics(
        "batch", "-", "--graph", graph.name, "--scheduler", cluster.scheduler_address, stdin=lines, code=1
    ).stdout
    assert [json.loads(line).get("upper_bound") for line in output.splitlines()] == [
        getattr(outcome, "upper_bound", None) for outcome in expected[:6]
    ]

    def die_once_midway():
        """The first worker to begin its tenth query is killed."""
        answer, begun = OpenIndex.answer, itertools.count(1)

        def fatal(*arguments):
            if next(begun) == 10:
                with contextlib.suppress(FileExistsError):
                    killed.touch(exist_ok=False)
                    os.kill(os.getpid(), signal.SIGKILL)
            return answer(*arguments)

        OpenIndex.answer = fatal

    killed = tmp_path / "killed"
    with Client(cluster, set_as_default=False) as client:
        client.run(die_once_midway)
    assert comparable(graph.batch(queries, scheduler=cluster.scheduler_address)) == expected
    assert killed.exists()


def test_a_bad_scheduler_address(graph, rics):
    graph.import_from(nx.path_graph(3))
    graph.index()
    result = rics("batch", "-", "--graph", graph.name, "--scheduler", "nonsense://", stdin='{"center": "0"}', code=1)
    assert "Cannot reach a Dask scheduler" in result.stderr
