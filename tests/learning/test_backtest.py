"""The backtest's counts, against the definitions taken literally."""

import math
import random

import networkx as nx
import pytest
from logs import counted, frame, in_memory

from rics_neo4j.learning import exposures
from rics_neo4j.learning.backtest import backtest


def backtest_of(graph, rows, after=-math.inf):
    network, log = in_memory(graph, frame(rows))
    arcs = exposures.ArcList(network)
    return backtest(arcs, arcs.probabilities, log, after)


@pytest.mark.parametrize("seed", range(8))
def test_the_counts_and_the_factor_follow_the_definitions(seed, monkeypatch):
    """Times are few, so that many are equal, and users act on an item more than once."""
    monkeypatch.setattr(exposures, "_STEPS_AT_ONCE", 50)
    draw, after = random.Random(seed), (-math.inf, 2)[seed // 4]
    graph = nx.relabel_nodes(nx.gnm_random_graph(20, 70, seed, directed=seed % 2), "u{}".format)
    nx.set_edge_attributes(graph, {edge: draw.random() ** 4 for edge in graph.edges}, "probability")
    rows = [(draw.choice(list(graph)), f"i{draw.randrange(15)}", draw.randrange(6)) for _ in range(150)]
    arcs, result = nx.get_edge_attributes(graph.to_directed(), "probability"), backtest_of(graph, rows, after)
    totals = counted(arcs, rows, after)
    assert (result.exposures, result.said, result.seen) == pytest.approx(totals)
    scaled = {arc: min(1, result.factor * chance) for arc, chance in arcs.items()}
    assert counted(scaled, rows, after)[1] == pytest.approx(result.seen, rel=1e-3)
    tenths = [(tenth.exposures, tenth.said, tenth.seen) for tenth in result.tenths]
    assert tuple(map(sum, zip(*tenths, strict=True))) == pytest.approx(totals)
    chances = [said / count for count, said, _ in tenths]
    assert 8 <= len(tenths) <= 10 and chances == sorted(chances)


@pytest.mark.parametrize(("followed", "factor"), [([], 0), (["b"], 4), (["b", "c"], None)])
def test_a_factor_exists_unless_an_arc_without_a_chance_was_followed(followed, factor):
    graph = nx.DiGraph([("a", "b", {"probability": 0.25}), ("a", "c", {"probability": 0.0})])
    assert backtest_of(graph, [("a", "x", 1), *((user, "x", 2) for user in followed)]).factor == factor
