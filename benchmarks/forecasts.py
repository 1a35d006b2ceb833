"""Forecasts against real logs: learn on a log's earlier part, and judge on the rest. `docs/trust.md` has the method."""

import random
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

import networkx as nx
import pandas as pd

from benchmarks.harness import table
from rics_neo4j import Database, Graph
from rics_neo4j.learning import learner, regression

_LISTS, _MEMBERS, _ACTIVE = 12, 10, 5
_ITEMS, _RUNS = 1000, 10


class History:
    """A network and its log, which is cut at two shares of its actions."""

    def __init__(self, actions_file: Path, cut: float, end: float) -> None:
        self.name = actions_file.name.partition("_actions")[0]
        self.edges_file = actions_file.with_name(actions_file.name.replace("_actions", "_edges"))
        self.network = nx.from_pandas_edgelist(pd.read_csv(self.edges_file, dtype=str), create_using=nx.DiGraph)
        actions = pd.read_csv(actions_file, dtype={"user": str, "item": str})
        actions = actions[actions.user.isin(set(self.network))]
        self.cut, last = actions.time.quantile([cut, end], interpolation="lower").tolist()
        self.actions = actions[actions.time <= last]
        self.adopters: dict[str, dict[str, float]] = {}
        for user, item, time in self.actions[["user", "item", "time"]].values:
            self.adopters.setdefault(item, {})[user] = time
        self.later_items = self.actions[self.actions.time > self.cut].groupby("user").item.agg(list).to_dict()
        self.follow_rates = cache(self._follow_rates)

    def followers(self, item: str, users: list[str]) -> set[str]:
        """Who took up an item after one of these users, along an arc or a chain of arcs."""
        times, found, waiting = self.adopters[item], set(users), list(users)
        while waiting:
            user = waiting.pop()
            fresh = [v for v in times.keys() & self.network[user].keys() if times[v] > times[user] and v not in found]
            found.update(fresh)
            waiting += fresh
        return found.difference(users)

    def _follow_rates(self, member: str) -> dict[str, float]:
        items = self.later_items[member]
        counts = Counter(user for item in items for user in self.followers(item, [member]))
        return {user: count / len(items) for user, count in counts.items()}

    def seen_reach(self, members: list[str], target: list[str]) -> float:
        """How many target users would follow, if each followed each member as often as in the later part."""
        misses = dict.fromkeys(target, 1.0)
        for member in members:
            for user in misses.keys() & (rates := self.follow_rates(member)).keys():
                misses[user] *= 1 - rates[user]
        return len(target) - sum(misses.values())


def measure(database: Database, folder: Path, cut: float, end: float) -> None:
    histories = (History(path, cut, end) for path in sorted(folder.glob("*_actions.csv*")))
    table(
        f"Said ÷ seen, learning on the first {cut:.0%} of each log and judging up to {end:.0%}",
        ["Log", "Probabilities", "Exposures", "Cascades", "Ten members", "Against most followers"],
        (row for history in histories for row in _rows(database.graph("forecasts"), history)),
    )


def _rows(graph: Graph, history: History) -> Iterator[list[Any]]:
    earlier = history.actions[history.actions.time <= history.cut]
    yield [history.name, "weighted cascade", *_judged(graph, history, None)]
    with patch.object(learner, "_FOLDS", (0.7,)), patch.object(regression, "_TOWARDS_OPENINGS", 0):
        yield [history.name, "one plain fit", *_judged(graph, history, earlier)]
    yield [history.name, "learned", *_judged(graph, history, earlier)]


def _judged(graph: Graph, history: History, actions: pd.DataFrame | None) -> list[str]:
    graph.import_from(history.edges_file, directed=True, actions=actions, replace=True)
    graph.index()
    exposures = graph.backtest(actions=history.actions, after=history.cut)
    said, seen, obvious = map(sum, zip(*_choices(graph, history), strict=True))
    ratios = exposures.said / exposures.seen, _cascades(graph, history), said / seen
    return [*(f"{ratio:,.{0 if ratio > 10 else 2}f}" for ratio in ratios), f"{seen / obvious:.0%}"]


def _cascades(graph: Graph, history: History) -> float:
    """Said ÷ seen, of all who followed the first to take up an item in the later part."""
    with tempfile.TemporaryDirectory() as scratch:
        arcs = pd.read_csv(graph.export(Path(scratch, "arcs.csv"))[0], dtype={"source": str, "target": str})
    heeded = nx.to_dict_of_dicts(nx.from_pandas_edgelist(arcs, edge_attr="probability", create_using=nx.DiGraph))
    draw, said, seen = random.Random(0), 0.0, 0
    items = sorted({item for items in history.later_items.values() for item in items})
    for item in draw.sample(items, min(_ITEMS, len(items))):
        times = history.adopters[item]
        opening = min(time for time in times.values() if time > history.cut)
        first = [user for user, time in times.items() if time == opening]
        seen += len(history.followers(item, first))
        for _ in range(_RUNS):
            active, waiting = {user for user, time in times.items() if time <= opening}, list(first)
            for user in waiting:
                fresh = [v for v, arc in heeded[user].items() if draw.random() < arc["probability"] and v not in active]
                active.update(fresh)
                waiting += fresh
            said += (len(waiting) - len(first)) / _RUNS
    return said / max(1, seen)


def _choices(graph: Graph, history: History) -> Iterator[tuple[float, float, float]]:
    """For each random list: our forecast, what was seen of our members, and of those with most followers in it."""
    draw, users = random.Random(0), sorted(history.network)
    active = {user for user, items in history.later_items.items() if len(items) >= _ACTIVE}
    idle = sorted(set(users) - active)
    for _ in range(_LISTS):
        target = draw.sample(users, min(500, len(users) // 10))
        (best,) = graph.query(target=target, exclude=idle, goal="reach", relaxed=True, size=_MEMBERS).communities
        followed = Counter(user for follower in target for user in history.network.pred[follower] if user in active)
        obvious = [user for user, _ in followed.most_common() if user not in target][:_MEMBERS]
        members = [member.id for member in best.members]
        yield best.outcome or 0.0, history.seen_reach(members, target), history.seen_reach(obvious, target)
