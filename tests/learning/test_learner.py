"""The learner, on logs that were simulated from known probabilities."""

import numpy as np
import pytest
from logs import frame, in_memory, simulated_log, swayed_network

from rics_neo4j import DataError
from rics_neo4j.learning import exposures, learner
from rics_neo4j.learning.backtest import backtest
from rics_neo4j.learning.learner import learn

NETWORK = swayed_network()
LOG = simulated_log(NETWORK)


@pytest.mark.parametrize(("scale", "fitted_arcs"), [(0.02, 10**6), (0.1, 10**6), (0.1, 900)])
def test_the_scale_is_recovered_and_a_new_log_bears_it_out(scale, fitted_arcs, monkeypatch):
    monkeypatch.setattr(learner, "_FITTED_ARCS", fitted_arcs)
    graph = swayed_network(scale=scale)
    network, log = in_memory(graph, simulated_log(graph, items=8000))
    learned = learn(network, log)
    ours, true = learned.network.probabilities, network.probabilities
    assert ours.mean() == pytest.approx(true.mean(), rel=0.12) and np.corrcoef(ours, true)[0, 1] > 0.7
    later = in_memory(graph, simulated_log(graph, items=8000, seed=1))[1]
    assert backtest(exposures.ArcList(network), ours, later, -np.inf).factor == pytest.approx(1, abs=0.12)
    assert learned.learning.self_test.factor == pytest.approx(1, abs=0.2) and not learned.warnings


def test_the_self_test_has_not_seen_the_part_that_it_is_tested_on():
    """People follow far more readily in the log's last part, which nothing before it gives away."""
    eager = simulated_log(swayed_network(scale=0.13), items=350, seed=1)
    rows = [*LOG.itertuples(index=False), *((user, f"new {item}", time + 10**6) for user, item, time in eager.values)]
    assert learn(*in_memory(NETWORK, frame(rows))).learning.self_test.factor > 1.5


@pytest.mark.parametrize("kept", [0, 10**6])
def test_neither_the_order_of_the_rows_nor_the_size_of_the_parts_matters(kept, monkeypatch):
    one = learn(*in_memory(NETWORK, LOG))
    monkeypatch.setattr(exposures, "_STEPS_AT_ONCE", 1000)
    monkeypatch.setattr(exposures, "_MOST_KEPT", kept)
    other = learn(*in_memory(NETWORK, LOG.sample(frac=1, random_state=0)))
    assert one.learning.digest == other.learning.digest
    assert np.array_equal(one.network.probabilities, other.network.probabilities)


def test_a_thin_log_is_refused():
    with pytest.raises(DataError, match=r"too thin.* 30 are needed\. Give a longer log"):
        learn(*in_memory(NETWORK, LOG[:200]))
    with pytest.raises(DataError, match="Most of its times are equal"):
        learn(*in_memory(NETWORK, LOG.assign(time=1)))


def test_arcs_that_point_the_wrong_way_are_named_as_the_cause():
    with pytest.raises(DataError, match=r"too thin.*point the wrong way.*reverse"):
        learn(*in_memory(NETWORK.reverse(), LOG))
    partly = NETWORK.reverse()
    partly.add_edges_from(list(NETWORK.edges(data=True))[:600])
    (warning,) = learn(*in_memory(partly, LOG)).warnings
    assert "point the wrong way" in warning
