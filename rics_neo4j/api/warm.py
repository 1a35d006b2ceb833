"""Doing ahead of time what first use would: fetching the local server, and compiling every kernel."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np

from rics_neo4j.api.query.search import search
from rics_neo4j.diffusion.draws import forwards, new_tally
from rics_neo4j.diffusion.reach import run_forwards
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.index import coarse
from rics_neo4j.index.adjacency import thinned
from rics_neo4j.index.build import build_index
from rics_neo4j.index.packed import Packed
from rics_neo4j.insight.describe import describe, elaborate
from rics_neo4j.insight.labels import Labels
from rics_neo4j.learning.exposures import ArcList, CoActionList, tally_exposures
from rics_neo4j.learning.log import LogBuilder
from rics_neo4j.model.goal import GOALS
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.network import Network
from rics_neo4j.model.probability import GIVEN
from rics_neo4j.model.query import Query
from rics_neo4j.refresh.difference import difference
from rics_neo4j.refresh.mend import mend
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.search.warm import call_search_kernels, call_weights_kernels, warm_up
from rics_neo4j.server import jars, settings
from rics_neo4j.util.clock import Clock
from rics_neo4j.util.environment import variable


def fetch_server() -> str | None:
    """Fetch the local server's jars, and return their version. None if NEO4J_URI names another server."""
    if variable("NEO4J_URI"):
        return None
    version = settings.chosen_version(None)
    jars.ensure(version)
    return version


def compile_everything() -> None:
    """Index a small network, and ask it one question of each kind."""
    call_weights_kernels()
    call_search_kernels()
    warm_up(with_ties=True)  # Notes that this was done.
    network, _ = read_network(nx.connected_caveman_graph(6, 6), None, ReadOptions(probability=0.3))
    shape = IndexSettings(leaf_size=8, partitioner="cost-model")
    packed = build_index(network, shape, {"nodes": np.arange(len(network.ids))}).packed
    _call_kernels_of_large_networks(packed)
    mend(packed, difference(packed, network, GIVEN, {}, np.zeros(len(packed), np.bool_)).patch, shape)
    _call_kernels_of_learning(network)
    question = Query(target="0,1", k=3, size=4, explain=True, simulate=2, shield=2)
    for goal, relaxed in product(GOALS, (False, True)):
        _ask(packed, replace(question, goal=goal, relaxed=relaxed))


def _call_kernels_of_large_networks(packed: Packed) -> None:
    coarse.cluster(thinned(packed.ties, 3), 2)
    nobody, no_stop = np.zeros(0, np.int32), np.zeros(1, np.uint8)
    run_forwards(forwards(packed), np.zeros(len(packed)), np.zeros(0), nobody, new_tally((0,)), 1, 1.0, no_stop)


def _call_kernels_of_learning(network: Network) -> None:
    builder = LogBuilder("", network.ids, None)
    builder.add(network.ids[0], "item", 0)
    arcs, log = ArcList(network), builder.finish([], [])
    CoActionList(arcs, log)
    tally_exposures(arcs, arcs.probabilities, log, 0.0)


def _ask(packed: Packed, query: Query) -> None:
    roles, labels = assign_roles(packed, query), Labels(packed)
    searches = search(packed, [query], roles, pass_everyone, Clock())
    elaborate(labels, query, roles, describe(labels, query, searches.solutions[0]))
