"""Where everyone goes in the picture of a community, for the page and the figure alike.

Influence flows from left to right: the members stand in the first column, and everyone else in the
column of their number of steps from them. The users at whom paths end are the many, so those who
hang from one user are packed into a disc beside them.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from rics_neo4j.model.answer import Arc, Community, Explanation, PlainAnswer
from rics_neo4j.show.wording import called
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.extras import require

WIDTH, HEIGHT = 1000, 600
COLORS = {"seed": "#d95f02", "path": "#8a8f98", "target": "#1b6ca8"}
LEGEND = {"seed": "community member", "path": "on the way", "target": "target user"}
_ENDINGS = {"report": (".html", ".htm"), "plot": (".png", ".svg", ".pdf")}
_LISTED = 36
"""Up to this many path ends are listed by name, and not packed."""
_LINE = 15
"""The height that a label needs."""
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


@dataclass
class Node:
    id: str
    label: str
    role: str
    x: float = 0.0
    y: float = 0.0
    size: float = 11.0
    labeled: bool = False
    """Whether the label has room without zooming."""
    beside: bool = False
    """Whether the label goes to the right, and not above."""


@dataclass(frozen=True)
class Drawing:
    nodes: dict[str, Node]
    arcs: list[Arc]
    ties: list[Arc]
    captions: list[tuple[float, float, str]]


def check_picture(kind: str, path: Path) -> None:
    """Refuse now what would fail after the query. The ending also keeps a slip from overwriting data."""
    if path.suffix.lower() not in _ENDINGS[kind]:
        raise ParameterError(f"The name of a {kind} must end in {' or '.join(_ENDINGS[kind])}, unlike {path}.")
    if kind == "plot":
        require("matplotlib", "plot", "A plot")


def explanation_of(community: Community) -> Explanation:
    if community.explanation is None:
        raise ParameterError("A picture shows the paths into the target. Run the query again with explain=True.")
    return community.explanation


def draw(answer: PlainAnswer, community: Community) -> Drawing:
    arcs, seeds, target = (
        explanation_of(community).arcs,
        [member.id for member in community.members],
        set(answer.target),
    )
    children, columns = _spanning_forest(seeds, arcs)
    unreached = sorted(target - columns.keys())
    nodes = {
        user: Node(
            user,
            _short(called(answer, user)),
            "seed" if columns.get(user) == 0 else "target" if user in target else "path",
        )
        for user in (*columns, *unreached)
    }
    ends = {user: [child for child in children[user] if not children[child]] for user in columns}
    packing = sum(map(len, ends.values())) + len(unreached) > _LISTED
    groups: list[tuple[list[str], int, float]] = []  # Users, their column, and the row where they begin.
    rows: dict[str, float] = {}
    height = 0.0
    for user in _children_first(seeds, children):
        spots = [rows[child] for child in children[user] if children[child]]
        for group in [ends[user]] if packing and ends[user] else [[end] for end in ends[user]]:
            groups.append((group, columns[user] + 1, height))
            spots.append(height + _rows_for(group) / 2)
            height += _rows_for(group)
        if spots:
            rows[user] = (min(spots) + max(spots)) / 2
    last = max(columns.values())
    if unreached:
        groups.append((unreached, last, height + 1))
        height += 1 + _rows_for(unreached)

    row, step = HEIGHT / height, WIDTH / last
    for user, place in rows.items():
        nodes[user].x, nodes[user].y, nodes[user].size = columns[user] * step, place * row, min(11.0, max(6.0, row))
    captions = []
    for group, column, first in groups:
        x, y = column * step, (first + _rows_for(group) / 2) * row
        radius = _pack([nodes[user] for user in group], x, y, min(row, 16.0, 0.8 * step / _rows_for(group)))
        if group is unreached or (len(group) >= 5 and radius * 2 >= _LINE):
            captions.append(
                (x + radius + 4, y, f"{len(group):,} not reached" if group is unreached else f"{len(group):,} users")
            )
        elif len(group) == 1:
            nodes[group[0]].labeled = row >= _LINE
    _place_seeds([nodes[user] for user in sorted(seeds, key=lambda user: rows.get(user, height / 2))], community)
    _label_relays(
        [nodes[user] for user in sorted(rows, key=lambda user: -len(children[user])) if columns[user]],
        list(nodes.values()),
    )
    return Drawing(nodes, list(arcs), list(community.ties), captions)


def _spanning_forest(seeds: list[str], arcs: tuple[Arc, ...]) -> tuple[defaultdict[str, list[str]], dict[str, int]]:
    """Each user's children, and their number of steps from the seeds."""
    heads, children = defaultdict(list), defaultdict(list)
    for arc in arcs:
        heads[arc.source].append(arc.target)
    columns, queue = dict.fromkeys(seeds, 0), list(seeds)
    for user in queue:
        for head in heads[user]:
            if head not in columns:
                columns[head] = columns[user] + 1
                children[user].append(head)
                queue.append(head)
    return children, columns


def _children_first(roots: list[str], children: dict[str, list[str]]) -> list[str]:
    order, stack = [], list(roots)
    while stack:
        order.append(stack.pop())
        stack += children[order[-1]]
    return order[::-1]


def _rows_for(group: list[str]) -> float:
    return 1.0 if len(group) == 1 else 1.15 * math.sqrt(len(group)) + 0.8


def _pack(nodes: list[Node], x: float, y: float, spacing: float) -> float:
    """Arrange nodes as the seeds of a sunflower. Returns the radius."""
    for number, node in enumerate(nodes):
        radius = 0.57 * spacing * math.sqrt(number + 0.5) if len(nodes) > 1 else 0.0
        node.x, node.y = x + radius * math.cos(number * _GOLDEN_ANGLE), y + radius * math.sin(number * _GOLDEN_ANGLE)
        node.size, node.beside = max(2.5, 0.72 * spacing), True
    return 0.57 * spacing * math.sqrt(len(nodes)) + spacing / 2


def _place_seeds(nodes: list[Node], community: Community) -> None:
    row = HEIGHT / len(nodes)
    strength = {member.id: member.influence / community.members[0].influence for member in community.members}
    for number, node in enumerate(nodes):
        node.x, node.y, node.labeled = 0.0, (number + 0.5) * row, row >= _LINE
        node.size = max(2.5, min(22.0, 0.8 * row) * (0.4 + 0.6 * math.sqrt(strength[node.id])))


def _label_relays(relays: list[Node], everyone: list[Node]) -> None:
    """Label the busiest of those who pass influence on: above if nobody is there, else beside."""
    shown: list[Node] = []
    for node in relays[:100]:
        if all(abs(node.y - other.y) >= 1.5 * _LINE or abs(node.x - other.x) >= 90 for other in shown):
            node.labeled = True
            node.beside = any(0 < node.y - other.y < 1.5 * _LINE and abs(node.x - other.x) < 45 for other in everyone)
            shown.append(node)


def _short(text: str) -> str:
    return printable(text if len(text) <= 24 else text[:23] + "…")
