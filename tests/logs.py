"""Logs of actions for the tests: simulated from known probabilities, and counted as the definitions say."""

import math
import random

import networkx as nx
import numpy as np
import pandas as pd

from rics_neo4j.files.actions import read_log
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network


def swayed_network(users=300, scale=0.05, seed=0):
    """Arcs one way only. A fifth of the users are followed three times as readily as the average."""
    draw, graph = random.Random(seed), nx.DiGraph()
    for u, v in nx.gnm_random_graph(users, 6 * users, seed).edges:
        u, v = draw.sample((u, v), 2)
        graph.add_edge(f"u{u}", f"u{v}", probability=scale * (3 if u % 5 == 0 else 0.5))
    return graph


def simulated_log(graph, items=3000, seed=0):
    """One independent cascade for each item, from a user at random."""
    draw, users, rows = random.Random(seed), sorted(graph), []
    for item in range(items):
        times = {draw.choice(users): 100 * item}
        for user in (waiting := list(times)):
            for other, arc in graph[user].items():
                if other not in times and draw.random() < arc["probability"]:
                    times[other] = times[user] + 1
                    waiting.append(other)
        rows += [(user, f"i{item}", time) for user, time in times.items()]
    return frame(rows)


def frame(rows):
    return pd.DataFrame(rows, columns=["user", "item", "time"])


def in_memory(graph, actions):
    network = read_network(graph)[0]
    return network, read_log(actions, network.ids, ReadOptions())


def counted(arcs, rows, after=-math.inf):
    """The exposures, said and seen. `arcs` are probabilities by pair."""
    first, misses = {}, {}
    for user, item, time in rows:
        first[user, item] = min(time, first.get((user, item), math.inf))
    for (user, item), time in first.items():
        for (source, target), chance in arcs.items():
            if source == user and after < time < first.get((target, item), math.inf):
                misses[target, item] = misses.get((target, item), 1) * (1 - chance)
    return len(misses), len(misses) - np.sum(list(misses.values())), len(misses.keys() & first.keys())
