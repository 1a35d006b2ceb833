"""What users are told when a search ends early: at the time limit, or by Ctrl-C."""

import itertools
import json
import os
import pty
import re
import signal
import subprocess
import sys

import networkx as nx
import pytest
from helpers import ROOT, cascading

from rics_neo4j import Interrupted
from rics_neo4j.influence import refine
from rics_neo4j.search.solve import Solver
from rics_neo4j.util.clock import Clock

FEW = ",".join(map(str, range(400, 440)))


@pytest.fixture
def hard(graph):
    """A dense network, in which large communities are beyond any proof."""
    graph.import_from(cascading(nx.gnm_random_graph(600, 18_000, seed=1)))
    graph.index()
    return graph


def after_drafts(monkeypatch, count, action):
    drafts = Solver.drafts

    def interfering(solver):
        remaining = drafts(solver)
        yield from itertools.islice(remaining, count)
        action()
        yield from remaining

    monkeypatch.setattr(Solver, "drafts", interfering)


def run_out_of_time_after(monkeypatch, count):
    expired = property(lambda clock: clock.deadline <= 30)
    after_drafts(monkeypatch, count, lambda: monkeypatch.setattr(Clock, "expired", expired))


def test_a_hard_search_gives_its_gap_and_blames_the_parameters(hard, rics, monkeypatch):
    run_out_of_time_after(monkeypatch, 4)
    result = rics("query", "--graph", hard.name, "--target", FEW, "--size", 40, "--radius", 3)
    score, bound, gap = re.search(r"score ([\d.]+).*above ([\d.]+), a gap of ([\d.]+)%", result.stdout, re.S).groups()
    assert float(gap) == pytest.approx(100 * (1 - float(score) / float(bound)), abs=0.2)
    assert "size 40 and radius 3. Raise --time-limit, or lower --size or --radius." in result.stderr


def test_loose_weights_are_blamed_on_the_target(hard, rics, monkeypatch):
    monkeypatch.setattr(refine, "FIRST_BUDGET", 30_000)
    run_out_of_time_after(monkeypatch, 1)
    target = ",".join(map(str, range(300)))
    answer = json.loads(rics("query", "--graph", hard.name, "--target", target, "--format", "json").stdout)
    assert answer["gap"] == pytest.approx(1 - answer["communities"][0]["score"] / answer["upper_bound"])
    assert "its 300 users" in answer["notes"][0]
    assert "--size" not in answer["notes"][0]


def test_ctrl_c_in_python_is_still_a_keyboard_interrupt(hard, monkeypatch):
    def press():
        raise KeyboardInterrupt

    after_drafts(monkeypatch, 2, press)
    with pytest.raises(KeyboardInterrupt) as caught:
        hard.query(target=FEW, size=40, simulate=10)
    assert isinstance(caught.value, Interrupted)
    assert len(caught.value.answer.communities[0].members) > 20
    assert not caught.value.answer.optimal


def test_a_terminal_shows_the_search_moving_and_ctrl_c_prints_the_best_so_far(hard):
    screen, terminal = pty.openpty()
    words = ["query", "--graph", hard.name, "--target", FEW, "--size", "40", "-k", "5", "--time-limit", "300"]
    with subprocess.Popen(
        [sys.executable, ROOT / "cli.py", *words],
        stdout=subprocess.PIPE,
        stderr=terminal,
        text=True,
        env=os.environ | {"TERM": "xterm", "COLUMNS": "120"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job starts with it ignored.
    ) as command:
        os.close(terminal)
        shown = b""
        while len(set(re.findall(rb"best [\d.]+, bound [\d.]+, gap [\d.]+%", shown))) < 2:
            shown += os.read(screen, 4096)
        command.send_signal(signal.SIGINT)
        printed = command.stdout.read()
    os.close(screen)
    assert command.returncode == 130
    assert "Community 1: score" in printed
    assert "Not proven optimal" in printed
