"""Who is in the picture of a community, and where, for the page and the figure alike.

Influence flows from left to right through three columns: the strongest members, the first user on each path from them,
and the best-reached target users. The picture is as small for a target of thousands as for one of twenty.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from rics_neo4j.model.answer import Arc, Community, Explanation, PlainAnswer
from rics_neo4j.show import wording
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.extras import require

COLORS = {"seed": "#d95f02", "path": "#8a8f98", "target": "#1b6ca8"}
LEGEND = {"seed": "member", "path": "on the way", "target": "target user"}
MAX_MEMBERS = 16
MAX_BEST_REACHED = 16
"""The ends of the members' own strongest paths come on top."""
_COLUMNS = {"seed": 0.0, "path": 0.5, "target": 1.0}
_ENDINGS = {"report": (".html", ".htm"), "plot": (".png", ".svg", ".pdf")}


@dataclass
class Node:
    label: str
    role: str
    strength: float
    """From 0 to 1, against the strongest of its column."""
    figure: str = ""
    """For a target user: their chance of being reached if that was simulated, else their strongest path."""
    row: float = 0.0

    @property
    def x(self) -> float:
        return _COLUMNS[self.role]


class Line(NamedTuple):
    source: str
    target: str
    probability: float
    direct: bool
    """Whether it is one arc, and not a path through users who are not drawn."""


@dataclass(frozen=True)
class Drawing:
    nodes: dict[str, Node]
    lines: list[Line]
    ties: list[Arc]
    rows: int


def check_picture(kind: str, path: Path) -> None:
    """Check the name of a picture's file before the query runs. The ending also keeps a slip from overwriting data."""
    if path.suffix.lower() not in _ENDINGS[kind]:
        raise ParameterError(f"The name of a {kind} must end in {' or '.join(_ENDINGS[kind])}, unlike {path}.")
    if kind == "plot":
        require("matplotlib", "plot", "A plot")


def explanation_of(community: Community) -> Explanation:
    if community.explanation is None:
        raise ParameterError("A picture shows the paths into the target. Run the query again with explain=True.")
    return community.explanation


def draw(answer: PlainAnswer, community: Community) -> Drawing:
    explanation, members = explanation_of(community), community.members[:MAX_MEMBERS]
    ranks = {member.id: rank for rank, member in enumerate(members)}
    paths = _paths_to_the_best_reached(explanation, list(ranks))
    paths += [list(member.path.users) for member in members if member.path]
    paths = sorted((path for path in paths if path[-1] not in ranks), key=lambda path: (ranks[path[0]], path))

    nodes = {member.id: _node(answer, member.id, "seed", member.share / (members[0].share or 1)) for member in members}
    reach = {user.id: user for user in explanation.reach}
    for end in (path[-1] for path in paths):
        nodes[end] = _node(answer, end, "target", reach[end].influence / explanation.reach[0].influence)
        nodes[end].figure = wording.chance(
            community.simulation.chances[end] if community.simulation else reach[end].strongest
        )
    probabilities = {(arc.source, arc.target): arc.probability for arc in explanation.arcs}
    lines = {(line.source, line.target): line for path in paths for line in _lines(path, nodes, probabilities)}
    for relay in dict.fromkeys(line.target for line in lines.values() if line.target not in nodes):
        nodes[relay] = _node(answer, relay, "path", 0.0)
    ties = [tie for tie in community.ties if tie.source in ranks and tie.target in ranks]
    return Drawing(nodes, list(lines.values()), ties, _arrange(nodes, list(lines.values())))


def _node(answer: PlainAnswer, user: str, role: str, strength: float) -> Node:
    return Node(printable(wording.clipped(wording.called(answer, user), 26)), role, strength)


def _paths_to_the_best_reached(explanation: Explanation, members: list[str]) -> list[list[str]]:
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(members)
    graph.add_weighted_edges_from(
        (a.source, a.target, abs(math.log(a.probability))) for a in explanation.arcs if a.probability
    )
    paths = nx.multi_source_dijkstra_path(graph, members)
    return [paths[user.id] for user in explanation.reach if user.id in paths][:MAX_BEST_REACHED]


def _lines(path: list[str], drawn: dict[str, Node], probabilities: dict[tuple[str, str], float]) -> list[Line]:
    """From each drawn user on the path to the next. Only a stretch that leaves a member shows whom it passes first."""
    stops = [place for place, user in enumerate(path) if user in drawn]
    stops += [place + 1 for place in stops if drawn[path[place]].role == "seed"]
    lines = []
    for first, last in pairwise(sorted(set(stops))):
        if path[last] not in drawn or drawn[path[last]].role != "seed":  # Between members, the tie is drawn.
            probability = math.prod(map(probabilities.__getitem__, pairwise(path[first : last + 1])))
            lines.append(Line(path[first], path[last], probability, direct=last == first + 1))
    return lines


def _arrange(nodes: dict[str, Node], lines: list[Line]) -> int:
    """Give each node its row, and return how many there are. Those on the way lie level with where they lead."""
    columns = {role: [user for user, node in nodes.items() if node.role == role] for role in _COLUMNS}
    rows = max(map(len, columns.values()))
    for role in ("seed", "target"):
        for place, user in enumerate(columns[role]):
            nodes[user].row = (place + 0.5) * rows / len(columns[role])
    wanted = {
        user: fmean(
            [nodes[line.target if line.source == user else line.source].row for line in lines if user in line[:2]]
        )
        for user in columns["path"]
    }
    lowest = -0.5
    for place, user in enumerate(sorted(wanted, key=wanted.__getitem__)):
        lowest = nodes[user].row = min(max(wanted[user], lowest + 1), rows - (len(wanted) - place) + 0.5)
    return rows
