"""Forecasts of protection, against outbreaks that are replayed over the real times of a contact log."""

import heapq
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import table
from rics_neo4j import Database, Graph

_DAY, _LATENT_DAYS, _RUNS = 86_400, 1, 20_000
_INFECTIOUS_DAYS = (1, 7)
_INFECTING_CONTACTS = 1.5
"""The chance per contact is set so that an average case has so many."""


class Contacts:
    """A log of time, source and target, which starts over after its last day."""

    def __init__(self, path: Path) -> None:
        self.path, rows = path, pd.read_csv(path, dtype={"source": str, "target": str})
        rows["time"] = (rows.time - rows.time.min()) / _DAY
        self.days = int(np.ceil(rows.time.max()))
        both = pd.concat([rows, rows.rename(columns={"source": "target", "target": "source"})]).sort_values("time")
        self.of = {user: (own.time.to_numpy(), own.target.tolist()) for user, own in both.groupby("source")}
        self.daily = len(both) / len(self.of) / self.days

    def infections(self, target: list[str], immune: set[str], chance: float, infectious_days: float) -> float:
        """The target's mean infections under SEIR, from a random user outside it at a random time."""
        draw, outside, total = np.random.default_rng(0), sorted(self.of.keys() - set(target)), 0
        for run in range(_RUNS):
            infected, exposed = set[str](), [(draw.uniform(0, self.days), outside[run % len(outside)])]
            while exposed:
                time, user = heapq.heappop(exposed)
                if user not in infected and user not in immune:
                    infected.add(user)
                    for contact in self._infecting(user, time + _LATENT_DAYS, infectious_days, chance, draw):
                        heapq.heappush(exposed, contact)
            total += len(infected.intersection(target))
        return total / _RUNS

    def _infecting(
        self, user: str, start: float, days: float, chance: float, draw: np.random.Generator
    ) -> Iterator[tuple[float, str]]:
        times, others = self.of[user]
        ends = (divmod(moment, self.days) for moment in (start, start + days))
        place, end = (int(laps) * len(times) + int(times.searchsorted(rest)) for laps, rest in ends)
        while (place := place + draw.geometric(chance)) <= end:
            laps, index = divmod(place - 1, len(times))
            yield laps * self.days + times[index], others[index]


def measure(database: Database, folder: Path) -> None:
    logs = map(Contacts, sorted(folder.glob("*_contacts.csv*")))
    table(
        "Six doses to protect a fifth of the people: without the days, and with them",
        ["Log", "Its days", "Infectious days", *["Infections prevented, said ÷ seen", "Share said", "Share seen"] * 2],
        (_row(database.graph("outbreaks"), log, days) for log in logs for days in _INFECTIOUS_DAYS),
    )


def _row(graph: Graph, log: Contacts, infectious_days: int) -> list[object]:
    chance, target = _INFECTING_CONTACTS / (log.daily * infectious_days), sorted(log.of)[::5]
    usual = log.infections(target, set(), chance, infectious_days)
    row: list[object] = [log.path.name.partition("_contacts")[0], log.days, infectious_days]
    for days, of_log in ((None, None), (infectious_days, log.days)):
        rule = f"contacts:{chance:.12f}"
        graph.import_from(
            log.path, probability=rule, infectious_days=days, log_days=of_log, directed=False, replace=True
        )
        graph.index()
        answer = graph.query(target=target, goal="protect", relaxed=True, size=6)
        (best,) = answer.communities
        assert best.outcome and answer.at_stake
        prevented = usual - log.infections(target, {member.id for member in best.members}, chance, infectious_days)
        row += [f"{best.outcome / prevented:.2f}", f"{best.outcome / answer.at_stake:.0%}", f"{prevented / usual:.0%}"]
    return row
