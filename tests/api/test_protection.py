"""What an answer about protection says is true, and agrees with itself."""

import re

import networkx as nx
import pytest

from rics_neo4j import Interrupted
from rics_neo4j.api.query.alternatives import Alternatives
from rics_neo4j.show.text import answer_text

PROTECT = {"goal": "protect", "relaxed": True, "sources": ["s"]}


def load(graph, arcs, probability=1.0):
    graph.import_from(nx.DiGraph([tuple(arc) for arc in arcs.split()]), probability=probability)
    graph.index()
    return graph


def test_a_source_inside_the_target_is_at_stake_and_cannot_be_saved(graph):
    answer = load(graph, "sa a1 a2 a3").query(**PROTECT, target=list("s123"), shield=100)
    assert (answer.communities[0].outcome, answer.at_stake, answer.communities[0].shield.nobody_immune.mean) == (
        3,
        4,
        4,
    )
    assert set(re.findall(r"(\d+%)(?! of that| conf)", answer_text(answer, False))) == {"75%"}


def test_no_bound_exceeds_what_is_at_stake(graph):
    answer = load(graph, "sa a1 a2 a3", 0.3).query(**PROTECT, target=list("123"), sizes=[1, 2])
    assert answer.outcome_bound == answer.at_stake == max(size.outcome_bound for size in answer.sizes)
    assert "no limit" in answer_text(answer, False)


def test_under_values_a_shield_goes_by_value(graph):
    """The best connected, b, saves nine users worth 1 each; the arc from it to the rich one is never of use."""
    network = nx.DiGraph([("s", "a"), ("a", "m"), ("m", "rich"), ("s", "b"), *(("b", n) for n in range(9))])
    graph.import_from(network, probability=1.0)
    graph.index()
    question = {"target": ["rich", *range(9)], "target_values": {"rich": 1000}, "sources": ["s"], "exclude": ["m"]}
    answer = graph.evaluate(["a"], **question, relaxed=True, size=1, shield=100)
    shield, text = answer.communities[0].shield, " ".join(answer_text(answer, False).split())
    assert shield.best_connected == ("b",) and shield.value_lost == (1009, 9, 1000)
    assert "These protect the target better, by value" in text and "prevent 99% of its loss" in text


@pytest.mark.parametrize(
    ("arcs", "why"),
    [
        ("st ut", "past every allowed set"),
        ("sa sb sc at bt ct", "past every allowed set"),
        ("su vt", "no path to anyone"),
    ],
)
def test_where_nobody_can_help_nobody_is_picked(graph, usual_effort, arcs, why):
    answer = load(graph, arcs).query(**PROTECT, target=["t"], size=2)
    assert not answer.communities and len(answer.notes) == 1 and why in answer.notes[0]
    assert answer_text(answer, False).startswith("There is nobody to pick:")


def test_ctrl_c_during_the_comparison_keeps_the_answer(graph, monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    whole = load(graph, "sa at").query(target=["t"], relaxed=True, simulate=10)
    monkeypatch.setattr(Alternatives, "rows", interrupt)
    with pytest.raises(KeyboardInterrupt) as raised:
        graph.query(target=["t"], relaxed=True, simulate=10, compare=True)
    assert isinstance(raised.value, Interrupted) and raised.value.answer.communities == whole.communities
    assert raised.value.answer.optimal and "search was complete" in raised.value.answer.notes[-1]
