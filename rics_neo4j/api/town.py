"""The made-up town of the demo: who knows whom, and a log of the tickets that they bought."""

import random
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import combinations, product
from pathlib import Path

_GIVEN = "Ada Bruno Chloe Dev Elif Femi Greta Hugo Ines Jun Kofi Lena Mateo Nadia Omar Priya Quinn Rosa Sven Tara"
_FAMILY = "Abara Berg Costa Diaz Endo Fischer Gupta Haddad Ito Jensen Kim Larsen Moreau Novak Okafor"
_INTERESTS = "jazz cooking cycling chess gardening cinema"
_CIRCLE, _QUARTER, _EVENTS = 10, 30, 1000
_TIE_CHANCES, _FAR_TIE_CHANCE = {0: 0.65, 1: 0.12}, 0.002
"""By how many circles apart two people live."""
_TRENDSETTERS, _THEIR_SWAY, _USUAL_SWAY = 0.7, 0.3, 0.03
"""The share of trendsetters in a quarter's first circle, and how readily they and all others are followed."""

Draw = Callable[[], float]


def write_town(folder: Path) -> None:
    """Write edges.csv, users.csv and actions.csv.

    Three hundred people live in circles of ten, three to a quarter that has its own interest. A few are followed far
    more readily than the rest, which only the log shows.
    """
    draw = random.Random(6).random  # The one method whose sequence Python promises to keep.
    names = sorted(map(" ".join, product(_GIVEN.split(), _FAMILY.split())), key=lambda _: draw())
    # The docs expect her among the lovers of jazz.
    names.insert(2 * _CIRCLE, names.pop(names.index("Ada Berg")))
    ids, interests, users = [name.lower().replace(" ", ".") for name in names], _INTERESTS.split(), []
    for number, name in enumerate(names):
        shared = [interests[number // _QUARTER % len(interests)]] if draw() < 0.9 else []
        own = interests[int(draw() * len(interests))]
        users.append(f"{ids[number]},{name},{';'.join(sorted({*shared, own}))}")
    pairs = combinations(range(len(names)), 2)
    ties = [(u, v) for u, v in pairs if draw() < _TIE_CHANCES.get(v // _CIRCLE - u // _CIRCLE, _FAR_TIE_CHANCE)]
    tables = {
        "users": ["id,name,keywords", *users],
        "edges": ["source,target", *(f"{ids[u]},{ids[v]}" for u, v in ties)],
        "actions": [
            "user,item,time",
            *(f"{ids[u]},{event},{time:%Y-%m-%d %H:%M}" for u, event, time in _log(ties, len(ids), draw)),
        ],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")


def _log(ties: list[tuple[int, int]], people: int, draw: Draw) -> Iterator[tuple[int, str, datetime]]:
    """For each event, a few people buy a ticket by themselves, and the friends of each buyer may follow."""
    sway = [_THEIR_SWAY if u % _QUARTER < _CIRCLE and draw() < _TRENDSETTERS else _USUAL_SWAY for u in range(people)]
    friends: list[list[int]] = [[] for _ in range(people)]
    for u, v in ties:
        friends[u].append(v)
        friends[v].append(u)
    for event in range(_EVENTS):
        opening = datetime(2024, 1, 1) + timedelta(hours=8 * event)
        bought = {int(draw() * people): opening for _ in range(3)}
        for buyer in (waiting := list(bought)):
            for friend in friends[buyer]:
                if friend not in bought and draw() < sway[buyer]:
                    bought[friend] = bought[buyer] + timedelta(hours=6 + draw())
                    waiting.append(friend)
        yield from ((buyer, f"event{event}", time) for buyer, time in bought.items())
