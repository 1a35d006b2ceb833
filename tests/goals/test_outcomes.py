"""The outcome that an answer states, and its margin."""

import math

import networkx as nx
import numpy as np
import pytest
from helpers import index_of
from scipy.stats import norm

from rics_neo4j import Query
from rics_neo4j.goals import outcomes
from rics_neo4j.goals.samples import Purpose, Samples
from rics_neo4j.search.matching import assign_roles
from rics_neo4j.util.clock import Clock

DRAWS = 4096


@pytest.fixture
def fresh(monkeypatch):
    """The outcome of a set on just `DRAWS` fresh draws, and what the set is worth on as many of those that choose."""
    monkeypatch.setattr(outcomes, "FIRST_SAMPLES", DRAWS)
    monkeypatch.setattr(outcomes, "FEWEST_SAMPLES", DRAWS)
    monkeypatch.setattr(outcomes, "CHECKED_TO", 1.0)

    def estimate(probability, seed=0):
        arcs = [("a", "m", {"probability": probability}), ("m", "t", {"probability": 1.0})]
        packed = index_of(nx.DiGraph(arcs)).packed
        query = Query(target=["t"], goal="reach", target_values={"t": 10}, seed=seed)
        roles, members = assign_roles(packed, query), tuple(packed.positions(["a"]).tolist())
        choosing = Samples(packed, query, roles, roles.candidates, Purpose.CHOOSING, Clock())
        choosing.draw(DRAWS, np.inf)
        return outcomes.fresh_outcomes(packed, query, roles, [members], 1e6)[0][members], choosing.estimate(members)

    return estimate


def test_the_fresh_draws_are_not_those_that_chose(fresh):
    pairs = np.array([[estimate.mean for estimate in fresh(0.3, seed)] for seed in range(30)])
    assert abs(np.corrcoef(pairs.T)[0, 1]) < 0.5


def test_the_margin_is_that_of_a_95_percent_interval(fresh):
    outcome, _ = fresh(0.3)
    share = outcome.mean / 10
    assert outcome.margin == pytest.approx(10 * norm.ppf(0.975) * math.sqrt(share * (1 - share) / DRAWS), rel=5e-3)


def test_draws_that_all_agree_leave_the_margin_of_the_rule_of_three(fresh):
    outcome, _ = fresh(1.0)
    assert (outcome.mean, outcome.margin) == pytest.approx((10, 10 * 3 / DRAWS), rel=0.01)
