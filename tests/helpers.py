"""Small things that several test files use."""

import functools
import random
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import click
import networkx as nx

from rics_neo4j import IndexSettings
from rics_neo4j.commands import rics as root_command
from rics_neo4j.files.read import read_network
from rics_neo4j.index.build import build_index
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.search.solve import Solver
from rics_neo4j.util import progress
from rics_neo4j.util.clock import Clock

ROOT = Path(__file__).parent.parent


def index_of(graph, **settings):
    """The index of a NetworkX graph, in memory."""
    return build_index(read_network(graph)[0], IndexSettings(**settings))


def solver_for(packed, query):
    """The search alone, with every center passed."""
    return Solver(packed, query, assign_roles(packed, query), pass_everyone, Clock())


def solve(packed, query):
    """The solution, and the record of the work."""
    solver = solver_for(packed, query)
    *_, last = solver.drafts()
    return solver.finish(last), solver.context


def named(packed, solution):
    return [
        (
            community.center is not None and packed.id_of(community.center),
            {packed.id_of(u): solution.weights[u] for u in community.members},
        )
        for community in solution.communities
    ]


def spawn(*words, **options):
    """The command as a process of its own."""
    command = [sys.executable, ROOT / "cli.py", *map(str, words)]
    return subprocess.Popen(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def wait_for(condition):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return value


def dump(cypher):
    """Everything in the database: nodes, relationships and schema."""
    return (
        cypher("MATCH (n) RETURN elementId(n) AS id, labels(n) AS labels, properties(n) AS properties ORDER BY id"),
        cypher(
            "MATCH (a)-[r]->(b) RETURN elementId(r) AS id, elementId(a) AS a, elementId(b) AS b, type(r) AS type, "
            "properties(r) AS properties ORDER BY id"
        ),
        cypher("SHOW CONSTRAINTS YIELD name RETURN name ORDER BY name"),
        cypher("SHOW INDEXES YIELD name RETURN name ORDER BY name"),
    )


def content(network):
    """A network as plain values: keywords by user, and probability by pair of ids."""
    ends = zip(network.sources, network.targets, network.probabilities, strict=True)
    edges = {(network.ids[u], network.ids[v]): p for u, v, p in ends}
    return {user: set(words) for user, words in zip(network.ids, network.keywords, strict=True)}, edges


def cascading(graph):
    """The graph with weighted cascade for its probabilities."""
    arcs = graph.to_directed()
    nx.set_edge_attributes(arcs, {(u, v): 1 / graph.degree[v] for u, v in arcs.edges}, "probability")
    return arcs


@functools.cache
def hub_network(users):
    """The packed arrays of a network with hubs, triangles and weighted cascade."""
    return index_of(cascading(nx.powerlaw_cluster_graph(users, 5, 0.6, seed=1))).packed


def scattered(packed, count, seed=0):
    return random.Random(seed).sample(sorted(packed.texts("id")), count)


def commands(command=root_command, name="rics"):
    """Every command that can be run, with its full name."""
    if not isinstance(command, click.Group):
        return [(name, command)]
    return [leaf for word, child in command.commands.items() for leaf in commands(child, f"{name} {word}")]


@contextmanager
def before_task(description, action):
    """Do something once, as the library begins a stretch of work."""
    pending = [action]

    @contextmanager
    def display(begun, total):
        if begun == description and pending:
            pending.pop()()
        yield progress.Bar(lambda steps: None, lambda text: None)

    progress.show_with(display)
    try:
        yield
    finally:
        progress.show_with(progress._silent)
    assert not pending
