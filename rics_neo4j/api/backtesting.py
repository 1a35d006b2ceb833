"""Hold a graph's probabilities against a log of actions."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from rics_neo4j.api.query.open_index import OpenIndex
from rics_neo4j.files.actions import read_log
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.index.packed import Packed
from rics_neo4j.learning.backtest import backtest
from rics_neo4j.learning.exposures import ArcList
from rics_neo4j.learning.learner import FEWEST_FOLLOWED
from rics_neo4j.learning.log import Log
from rics_neo4j.model.backtest import Backtest, Learning
from rics_neo4j.model.network import Network, pair_keys
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.scan.actions_query import query_log
from rics_neo4j.util.checks import check_one_or_more
from rics_neo4j.util.errors import DataError, ParameterError
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param


def backtest_graph(
    connection: Connection, index: OpenIndex, actions: Any, cypher: str | None, after: object, options: ReadOptions
) -> Backtest:
    if (actions is None) == (cypher is None):
        raise ParameterError(f"Give the log by exactly one of {param('actions')} and {param('actions_query')}.")
    network, learning = _probabilities_in_use(index)
    if cypher is None:
        log = read_log(actions, network.ids, options)
    else:
        log = query_log(connection, check_one_or_more("actions_query", cypher)[0], network.ids, options.day_first)
    cut = -math.inf if after is None else log.calendar.time_of("after", after, log.times)
    if cut >= log.times.max():
        raise ParameterError(
            f"No action is later than {param('after')}: the log runs {log.calendar.span_of(log.times)}. Lower it."
        )
    arcs = ArcList(network)
    with task("Testing the probabilities"):
        result = backtest(arcs, arcs.probabilities, log, cut)
    if not result.exposures:
        raise DataError("No action of the log exposed anyone. Give a longer log, or check the direction of the ties.")
    few = [f"Only {result.seen:,} adoption(s) followed a neighbor's, so the factor is rough."] * (
        result.seen < FEWEST_FOLLOWED
    )
    notes = (*log.reading, *(f"Warning: {warning}" for warning in log.warnings), *few, _fairness(log, cut, learning))
    return replace(result, learned_from=bool(learning and learning.digest == log.digest), notes=notes)


def _probabilities_in_use(index: OpenIndex) -> tuple[Network, Learning | None]:
    """The network with the probabilities that queries rest on, and how those were learned.

    To read an attached graph is to learn from its log as that is now, so its index comes first.
    """
    record = index.record()
    built = record.generation
    if record.attachment and built and built.version == record.version and built.provenance.learning:
        return _learned_network(index.packed(record)), built.provenance.learning
    scan = index.scan()
    return scan.network, scan.learning or record.provenance.learning


def _learned_network(packed: Packed) -> Network:
    """The arcs of an index. No learned probability is 0, so one that is stands for no arc."""
    ranks, is_arc = packed.columns["id_ranks"], packed.outward > 0
    sources, targets = np.repeat(ranks, packed.columns["degrees"])[is_arc], ranks[packed.ties.neighbors[is_arc]]
    order, ids = np.argsort(pair_keys(sources, targets, directed=True)), packed.ids_of(packed.columns["by_id"])
    return Network(ids, [], [], sources[order], targets[order], packed.outward[is_arc][order], directed=True)


def _fairness(log: Log, cut: float, learning: Learning | None) -> str:
    """Whether the learner had seen the actions that it is tested on."""
    if learning is None:
        return "The probabilities were not learned from this log, or from any."
    if learning.digest == log.digest:
        return (
            "Warning: this is the log that the probabilities were learned from. They have seen it, and are fitted "
            "to what comes after it. For a fair test, give later actions."
        )
    if log.times[log.times > cut].min() > learning.until:
        return "This is not the log that the probabilities were learned from, and its tested actions are later."
    end = log.calendar.worded(learning.until).replace(",", "")
    return (
        "Warning: this is not the log that the probabilities were learned from, but it overlaps that in time, which "
        f"may flatter them. For a fair test, add {param('after', end)}."
    )
