"""Doing ahead of time what first use would: fetching the local server, and compiling every kernel."""

import os
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np

from rics_neo4j.api.query.by_samples import choose
from rics_neo4j.api.query.by_score import search
from rics_neo4j.files.read import read_network
from rics_neo4j.goals.forwards import ForwardRuns
from rics_neo4j.goals.samples import Purpose
from rics_neo4j.index import coarse
from rics_neo4j.index.adjacency import thinned
from rics_neo4j.index.build import build_index
from rics_neo4j.index.packed import Packed
from rics_neo4j.influence.target import valued_alike
from rics_neo4j.insight.describe import describe
from rics_neo4j.insight.labels import Labels
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.probability import GIVEN
from rics_neo4j.model.query import GOALS, Query
from rics_neo4j.refresh.difference import difference
from rics_neo4j.refresh.mend import mend
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.search.warm import call_search_kernels, call_weights_kernels, warm_up
from rics_neo4j.server import jars, settings
from rics_neo4j.util.clock import Clock


def fetch_server() -> str | None:
    """Fetch the local server's jars, and return their version. None if NEO4J_URI names another server."""
    if os.environ.get("NEO4J_URI"):
        return None
    version = settings.chosen_version(None)
    jars.ensure(version)
    return version


def compile_everything() -> None:
    """Index a small network, and ask it one question of each kind."""
    call_weights_kernels()
    call_search_kernels()
    warm_up(with_ties=True)  # Notes that this was done.
    network, _ = read_network(nx.connected_caveman_graph(6, 6), None, {"probability": 0.3})
    shape = IndexSettings(leaf_size=8, partitioner="cost-model")
    packed = build_index(network, shape, {"nodes": np.arange(len(network.ids))}).packed
    _call_kernels_of_large_networks(packed)
    mend(packed, difference(packed, network, GIVEN, {}, np.zeros(len(packed), np.bool_)).patch, shape)
    question = Query(target="0,1", k=3, size=4, explain=True, simulate=2, shield=2)
    for goal, relaxed in product(GOALS, (False, True)):
        _ask(packed, replace(question, goal=goal, relaxed=relaxed))


def _call_kernels_of_large_networks(packed: Packed) -> None:
    coarse.cluster(thinned(packed.ties, 3), 2)
    users = np.arange(2, dtype=np.int32)
    ForwardRuns(packed, valued_alike(users[:1]), users[1:], 0, next(iter(Purpose))).extend(1, 1.0, Clock())


def _ask(packed: Packed, query: Query) -> None:
    roles, labels = assign_roles(packed, query), Labels(packed)
    searches = (search if query.goal == "score" else choose)(packed, [query], roles, pass_everyone, Clock())
    describe(labels, query, roles, searches.solutions[0])
