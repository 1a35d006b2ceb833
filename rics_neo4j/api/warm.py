"""Functions that call each kernel outside the search, so that they can be compiled ahead."""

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
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.network import Network
from rics_neo4j.model.probability import GIVEN
from rics_neo4j.model.query import Query
from rics_neo4j.refresh.difference import difference
from rics_neo4j.refresh.mend import mend
from rics_neo4j.search.context import pass_everyone
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.util.clock import Clock

_SHAPE = IndexSettings(leaf_size=8, partitioner="cost-model")


def call_index_kernels() -> None:
    """Index a small network, refresh it, and learn from a log."""
    network, packed = _caves()
    coarse.cluster(thinned(packed.ties, 3), 2)
    mend(packed, difference(packed, network, GIVEN, {}, np.zeros(len(packed), np.bool_)).patch, _SHAPE)
    builder = LogBuilder("", network.ids, None)
    builder.add(network.ids[0], "item", 0)
    arcs, log = ArcList(network), builder.finish([], [])
    CoActionList(arcs, log)
    tally_exposures(arcs, arcs.probabilities, log, 0.0)


def call_protect_kernels() -> None:
    _ask(_caves()[1], "protect")


def call_reach_kernels() -> None:
    _, packed = _caves()
    nobody, no_stop = np.zeros(0, np.int32), np.zeros(1, np.uint8)
    run_forwards(forwards(packed), np.zeros(len(packed)), np.zeros(0), nobody, new_tally((0,)), 1, 1.0, no_stop)
    _ask(packed, "reach")


def _caves() -> tuple[Network, Packed]:
    network, _ = read_network(nx.connected_caveman_graph(6, 6), None, ReadOptions(probability=0.3))
    return network, build_index(network, _SHAPE, {"nodes": np.arange(len(network.ids))}).packed


def _ask(packed: Packed, goal: str) -> None:
    """Ask a relaxed question, with all that can be said of its answer."""
    query = Query(target="0,1", goal=goal, relaxed=True, size=4, explain=True, simulate=2, shield=2, time_limit=5)
    roles, labels = assign_roles(packed, query), Labels(packed)
    searches = search(packed, [query], roles, pass_everyone, Clock())
    elaborate(labels, query, roles, describe(labels, query, searches.solutions[0]))
