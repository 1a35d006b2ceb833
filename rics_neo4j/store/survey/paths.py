"""How nodes of one kind are joined to each other, as far as a small sample shows."""

from collections import defaultdict
from typing import NamedTuple

from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.statements import can_quote, quote, statement

_MAX_STEPS = 4
_WALKS_A_PATH = 60
_MAX_PATHS = 40
_RELATIONSHIPS_A_NODE = 200


class Step(NamedTuple):
    type: str
    outward: bool
    label: str
    """Of the node that it leads to; "" if that has none."""


Path = tuple[Step, ...]
_Walks = dict[Path, list[list[str]]]
"""For each path, some lists of element ids that follow it."""


def paths_between(connection: Connection, label: str, elements: list[str]) -> list[Path]:
    """Find paths from these nodes to others with the label, shortest first. Of a path and its reverse, only one."""
    walks: _Walks = {(): [[element] for element in elements]}
    found: list[Path] = []
    for _ in range(_MAX_STEPS):
        walks = _extended(connection, label, walks)
        for path in [path for path in walks if path[-1].label == label]:
            del walks[path]
            if _reverse(path) not in found:
                found.append(path)
    return found


def pattern(path: Path) -> str:
    """The path as Cypher, from a to b."""
    nodes = [f"(:{cypher_name(step.label)})" if step.label else "()" for step in path]
    end = cypher_name(path[-1].label)
    nodes[-1] = f"(b:{end})"
    arrows = (("-[:{}]->" if step.outward else "<-[:{}]-").format(cypher_name(step.type)) for step in path)
    return f"(a:{end})" + "".join(arrow + node for arrow, node in zip(arrows, nodes, strict=True))


def cypher_name(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else quote(name)


def _extended(connection: Connection, label: str, walks: _Walks) -> _Walks:
    ends = sorted({walk[-1] for some in walks.values() for walk in some})
    steps = defaultdict(list)
    for row in connection.read(statement("survey/sample_neighbors"), elements=ends, limit=_RELATIONSHIPS_A_NODE):
        far = label if label in row["labels"] else next(filter(can_quote, row["labels"]), "")
        if can_quote(row["type"]) and (far == label or not far.startswith("Rics")):
            steps[row["element"]].append((Step(row["type"], row["outward"], far), row["neighbors"]))
    longer: _Walks = defaultdict(list)
    for path, some in walks.items():
        for walk in some:
            for step, neighbors in steps[walk[-1]]:
                longer[*path, step] += [[*walk, other] for other in neighbors if other not in walk]
    # Those that have arrived come first, then the common ones, and of two mirror images the one that starts outward.
    ranked = sorted(
        filter(longer.get, longer), key=lambda p: (p[-1].label != label, not p[0].outward, -len(longer[p]), p)
    )
    return {path: longer[path][:_WALKS_A_PATH] for path in ranked[:_MAX_PATHS]}


def _reverse(path: Path) -> Path:
    labels = [path[-1].label, *(step.label for step in path[:-1])]
    return tuple(Step(step.type, not step.outward, label) for step, label in zip(path[::-1], labels[::-1], strict=True))
