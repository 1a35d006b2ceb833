"""The figures behind the page's charts."""

from bisect import bisect_right
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from rics_neo4j.model.answer import Community, PlainAnswer, Reach
from rics_neo4j.show import shielding
from rics_neo4j.show.drawing import explanation_of
from rics_neo4j.show.worth import size_curve
from rics_neo4j.util import figures

_EDGES = (0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9)


class Bar(NamedTuple):
    label: str
    length: float
    """From 0 to 1."""
    figure: str


def reach_bars(community: Community) -> list[Bar]:
    """The whole target, counted by chance of being reached if that was simulated, else by strongest path."""
    simulation = community.simulation if community.simulation and community.simulation.chances else None
    values = list(simulation.chances.values()) if simulation else [u.strongest for u in explanation_of(community).reach]
    counts = Counter(1 + bisect_right(_EDGES, value) if value else 0 for value in values)
    edges = [figures.percent(edge) for edge in _EDGES]
    labels = ["in no run" if simulation else "no path", f"under {edges[0]}"]
    labels += [f"{low} to {high}" for low, high in pairwise(edges)] + [f"{edges[-1]} or more"]
    bands = range(max(counts), min(counts) - 1, -1)
    return [Bar(labels[band], counts[band] / max(counts.values()), f"{counts[band]:,}") for band in bands]


def most_at_risk(community: Community) -> list[Reach]:
    """The target users who were infected in any outbreak, the likeliest first."""
    reach = community.explanation.reach if community.explanation else ()
    return sorted((user for user in reach if user.risk), key=lambda user: -(user.risk or 0.0))


def shield_bars(answer: PlainAnswer, community: Community) -> list[Bar]:
    cases = shielding.cases_of(answer, community, community.shield) if community.shield else []
    return [
        Bar(f"{who} immune", loss, infected + f", worth {value}" * bool(value) + f", {saved} prevented" * bool(saved))
        for who, loss, infected, value, saved in cases
    ]


def size_points(answer: PlainAnswer) -> list[tuple[float, float]]:
    """The curve of the sizes, with both coordinates from 0 to 1."""
    values = size_curve(answer).values
    highest = max(values, default=0) or 1
    return [
        (result.size / answer.query.size, value / highest) for result, value in zip(answer.sizes, values, strict=True)
    ]
