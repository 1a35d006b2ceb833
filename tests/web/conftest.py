"""`rics serve` as a process of its own, on the tests' Neo4j."""

import os
import re
from contextlib import contextmanager
from typing import NamedTuple

import httpx
import networkx as nx
import pytest
from helpers import spawn

TOKEN = "token-of-the-tests"
HOSTILE = [
    "</script><img src=x onerror=window.pwned=1>",
    "=HYPERLINK(1)",
    "\"' onfocus=window.pwned=1 autofocus \u202e",
]


class Served(NamedTuple):
    process: object
    link: str
    url: str
    client: httpx.Client


@contextmanager
def serving(login, *flags, token=TOKEN):
    environment = (
        os.environ | {"RICS_TOKEN": token} | ({"NEO4J_URI": login[0], "NEO4J_PASSWORD": login[1]} if login else {})
    )
    with spawn("serve", "--port", 0, *flags, env=environment) as process:
        try:
            found = re.search(r"(http://[^/]+)/login\S+", process.stdout.readline())
            assert found, process.stderr.read()
            headers = {"Authorization": f"Bearer {token}"} if token else {}
            with httpx.Client(base_url=found[1], headers=headers, timeout=120, trust_env=False) as client:
                yield Served(process, found[0], found[1], client)
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def start():
    return serving


@pytest.fixture(scope="session")
def served(server):
    """One that may save."""
    with serving(server, "--allow-saving") as served:
        yield served


@pytest.fixture
def api(served, database):
    return served.client


@pytest.fixture
def fans(graph):
    """Five people who each sway some of twelve customers, the first the most. Three have hostile names."""
    network = nx.DiGraph()
    for rank, name in enumerate([*HOSTILE, "Dee", "Eve"]):
        user = f"fan{rank}" + "'\"<" * (rank == 0)
        network.add_node(user, name=name, keywords=["jazz", HOSTILE[0]])
        network.add_edges_from(((user, f"c{n}") for n in range(rank, 12, rank + 1)), probability=0.5)
    graph.import_from(network)
    graph.index()
    return graph


@pytest.fixture
def hard(graph):
    """A query whose search goes on until its time limit."""
    graph.import_from(nx.gnp_random_graph(300, 0.25, seed=1), probability=0.01)
    graph.index()
    return {"target": list(map(str, range(30))), "k": 6, "size": 25, "time_limit": 60}
