"""Choosing for a goal: what it gains over the score, what it takes, and how it compares with plain greedy choice."""

import heapq
import json
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
from cynetdiff.utils import networkx_to_ic_model

from benchmarks.baselines import InMemory
from benchmarks.harness import Workload, rics, table, timed
from rics_neo4j import Answer, Query

LENGTH, LONGEST = 1000, 20_000
QUESTIONS: tuple[dict[str, Any], ...] = (
    {"goal": "reach", "relaxed": True},
    {"goal": "reach", "k": 3},
    {"goal": "protect", "relaxed": True},
)
GREEDY_RUNS = 1000
"""For each gain that the plain greedy choice asks for."""
_MOST_USERS_FOR_GREEDY = 5000
_JUDGING_RUNS = 50_000


def measure(workloads: list[Workload]) -> None:
    """Networks where influence does not fade are left out: any few users reach most of them."""
    fading = [(workload, memory) for workload in workloads if (memory := InMemory(workload)).fades]
    table(
        f"Goals, for a list of {LENGTH:,}",
        ["Network", "Question", "Time", "Outcome", "Of its bound", "The best by score"],
        (row for workload, memory in fading for row in _against_the_score(workload, memory)),
    )
    table(
        f"Reach, for a list of {LONGEST:,}, as a new process",
        ["Network", "Question", "Time", "Peak memory"],
        (row for workload, memory in fading if len(memory.numbers) > 4 * LONGEST for row in _longest(workload, memory)),
    )
    table(
        "Relaxed reach beside greedy choice on CyNetDiff",
        ["Network", "Choice", "Time", "Reached, by CyNetDiff"],
        (row for pair in fading if _suits_greedy(pair[1]) for row in _against_greedy(*pair)),
    )


def _suits_greedy(memory: InMemory) -> bool:
    """Whether plain greedy choice ends in minutes: the users are few, and each passes a cascade on to about one."""
    users = len(memory.numbers)
    return users <= _MOST_USERS_FOR_GREEDY and sum(probability for _, _, probability in memory.arcs()) < 2 * users


def _listed(memory: InMemory, length: int) -> list[str]:
    return random.Random(1).sample(sorted(memory.numbers), min(length, len(memory.numbers) // 4))


def _members(answer: Answer) -> list[str]:
    return [member.id for member in answer.communities[0].members]


def _describe(question: dict[str, Any]) -> str:
    return f"{question['goal']}, {'relaxed' if 'relaxed' in question else 'k 3'}"


def _against_the_score(workload: Workload, memory: InMemory) -> Iterator[list[object]]:
    graph, target = workload.graph, _listed(memory, LENGTH)
    for question in QUESTIONS:
        by_score = graph.query(target=target, **{**question, "goal": "score"})
        both = graph.evaluate(_members(by_score), target=target, **question)
        seconds, answer = timed(graph.query, Query(target=target, **question))
        assert both.best and both.best.outcome
        theirs = (both.communities[0].outcome or 0) / both.best.outcome
        figures = [f"{answer.communities[0].outcome:.3g}", f"{1 - answer.gap:.0%}", f"{theirs:.0%}"]
        yield [workload.name, _describe(question), f"{seconds:.1f} s", *figures]


def _longest(workload: Workload, memory: InMemory) -> Iterator[list[object]]:
    for question in (question for question in QUESTIONS if question["goal"] == "reach"):
        with tempfile.TemporaryDirectory() as folder:
            line = json.dumps({"target": _listed(memory, LONGEST), **question})
            Path(folder, "query").write_text(line, encoding="utf-8")
            run = rics("batch", Path(folder, "query"), "--graph", workload.name)
        yield [workload.name, _describe(question), f"{run.seconds:.1f} s", f"{run.megabytes:,.0f} MB"]


def _against_greedy(workload: Workload, memory: InMemory) -> Iterator[list[object]]:
    target = _listed(memory, LENGTH)
    network = nx.DiGraph()
    network.add_nodes_from((user, {"payoff": 0.0}) for user in memory.numbers)
    network.add_nodes_from(target, payoff=1.0)
    network.add_weighted_edges_from(memory.arcs(), weight="activation_prob")
    model, numbers = networkx_to_ic_model(network, rng=1)

    def reach(members: list[str], runs: int) -> float:
        return float(model.compute_marginal_gains([numbers[user] for user in members], [], runs)[0])

    def greedy() -> list[str]:
        """Lazily: a gain only falls as the set grows, so an old one is a bound."""
        gains = [(-reach([user], GREEDY_RUNS), user, 0) for user in sorted(memory.numbers.keys() - set(target))]
        heapq.heapify(gains)
        members: list[str] = []
        while len(members) < 10:
            _, user, known_at = heapq.heappop(gains)
            if known_at == len(members):
                members.append(user)
            else:
                gain = model.compute_marginal_gains([numbers[one] for one in members], [numbers[user]], GREEDY_RUNS)[1]
                heapq.heappush(gains, (-gain, user, len(members)))
        return members

    def ours() -> list[str]:
        return _members(workload.graph.query(target=target, goal="reach", relaxed=True))

    for name, choose in (("`--goal reach`", ours), (f"Greedy, {GREEDY_RUNS:,} runs a gain", greedy)):
        seconds, members = timed(choose)
        yield [workload.name, name, f"{seconds:.1f} s", f"{reach(members, _JUDGING_RUNS):.1f}"]
