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

from rics_neo4j.model.answer import Community, Explanation, PlainAnswer
from rics_neo4j.show import wording
from rics_neo4j.util import figures
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.extras import require

COLORS = {"seed": "#d95f02", "path": "#8a8f98", "target": "#1b6ca8"}
LEGEND = {"seed": "member", "path": "on the way", "target": "target user"}
MAX_MEMBERS = 16
MAX_BEST_REACHED = 16
"""The ends of the members' own strongest paths come on top."""
_COLUMNS = {"seed": 0.0, "path": 0.5, "target": 1.0}
_ROOM = {"path": (0.8, 0.4), "lane": (0.07, 0.07)}
"""The rows to keep clear above and below a user on the way, whose name stands above them; and around a passing line."""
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
    lane: float | None = None
    """For a line from a member to a target user, the row at which it passes between those on the way."""


@dataclass(frozen=True)
class Drawing:
    nodes: dict[str, Node]
    lines: list[Line]
    rows: float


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
    chances = community.simulation.chances if community.simulation else {}
    for end in (path[-1] for path in paths):
        nodes[end] = _node(answer, end, "target", reach[end].influence / explanation.reach[0].influence)
        nodes[end].figure = figures.percent(chances.get(end, reach[end].strongest))
    probabilities = {(arc.source, arc.target): arc.probability for arc in explanation.arcs}
    lines = {(line.source, line.target): line for path in paths for line in _lines(path, nodes, probabilities)}
    for relay in dict.fromkeys(line.target for line in lines.values() if line.target not in nodes):
        nodes[relay] = _node(answer, relay, "path", 0.0)
    return _arranged(nodes, list(lines.values()))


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
    return [paths[user.id] for user in explanation.reach if len(paths.get(user.id, ())) > 1][:MAX_BEST_REACHED]


def _lines(path: list[str], drawn: dict[str, Node], probabilities: dict[tuple[str, str], float]) -> list[Line]:
    """A line from each drawn user on the path to the next. Whom it passes first after its last member is drawn too."""
    stops = [place for place, user in enumerate(path) if user in drawn]
    last_member = max(place for place in stops if drawn[path[place]].role == "seed")
    stops = [place for place in stops if place > last_member or drawn[path[place]].role == "seed"] + [last_member + 1]
    lines = []
    for first, last in pairwise(sorted(set(stops))):
        probability = math.prod(map(probabilities.__getitem__, pairwise(path[first : last + 1])))
        lines.append(Line(path[first], path[last], probability, direct=last == first + 1))
    return lines


def _arranged(nodes: dict[str, Node], lines: list[Line]) -> Drawing:
    """Give each node its row, and each line that crosses the middle column a lane of its own there.

    So no line runs through a user who is not on its path.
    """
    columns = {role: [user for user, node in nodes.items() if node.role == role] for role in _COLUMNS}
    crossing = [line for line in lines if columns["path"] and abs(nodes[line.source].x - nodes[line.target].x) == 1]
    needed = len(columns["path"]) * sum(_ROOM["path"]) + len(crossing) * sum(_ROOM["lane"])
    rows = max(len(columns["seed"]), len(columns["target"]), needed)
    for role in ("seed", "target"):
        for place, user in enumerate(columns[role]):
            nodes[user].row = (place + 0.5) * rows / len(columns[role])
    neighbors = [
        [end for line in lines if user in line[:2] for end in line[:2] if end != user] for user in columns["path"]
    ]
    wanted = [fmean(nodes[end].row for end in ends) for ends in (*neighbors, *(line[:2] for line in crossing))]
    middle = _spread(wanted, [_ROOM["path"]] * len(neighbors) + [_ROOM["lane"]] * len(crossing), rows)
    for user, row in zip(columns["path"], middle, strict=False):
        nodes[user].row = row
    lanes = dict(zip(crossing, middle[len(neighbors) :], strict=True))
    return Drawing(nodes, [line._replace(lane=lanes.get(line)) for line in lines], rows)


def _spread(wanted: list[float], rooms: list[tuple[float, float]], rows: float) -> list[float]:
    """Rows near the wanted ones and in their order, each with its room above and below."""
    placed, taken, to_come = wanted.copy(), 0.0, sum(map(sum, rooms))
    for item in sorted(range(len(wanted)), key=wanted.__getitem__):
        above, below = rooms[item]
        placed[item] = min(max(wanted[item], taken + above), rows - to_come + above)
        taken, to_come = placed[item] + below, to_come - above - below
    return placed


def waypoints(drawing: Drawing, line: Line) -> list[tuple[float, float]]:
    """The points, as (x, row), at which a line between columns runs level."""
    source, target = drawing.nodes[line.source], drawing.nodes[line.target]
    lane = [] if line.lane is None else [(_COLUMNS["path"], line.lane)]
    return [(source.x, source.row), *lane, (target.x, target.row)]
