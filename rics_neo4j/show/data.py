"""Results for other programs: JSON, CSV, pandas, NetworkX and py2neo."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from rics_neo4j.model.answer import PlainAnswer
from rics_neo4j.util.escaping import guard_cell, printable
from rics_neo4j.util.extras import require


def to_json(value: object) -> str:
    """One line of ASCII, so that no text in it can act on a terminal."""
    return json.dumps(value, allow_nan=False, default=_plain)


def _plain(item: Any) -> object:
    if isinstance(item, datetime):
        return item.isoformat()
    return item.to_dict() if isinstance(item, PlainAnswer) else asdict(item)


def member_table(answer: PlainAnswer) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row a member. `explain` and `simulate` add columns."""
    header = ["rank", "score", "center", "id", "name", "influence", "share", "keywords", "optimal"]
    if answer.query.explain:
        header += ["path", "path_probability"]
    if answer.query.simulate:
        header += ["activated", "activated_low", "activated_high"]
    rows = []
    for rank, community in enumerate(answer.communities, 1):
        for member in community.members:
            row: list[Any] = [rank, community.score, community.center, member.id, member.name, member.influence]
            row += [member.share, ";".join(member.keywords), answer.optimal]
            if community.explanation:
                row += [" > ".join(member.path.users), member.path.probability] if member.path else [None, 0.0]
            if simulation := community.simulation:
                row += [simulation.mean, simulation.low, simulation.high]
            rows.append(row + [None] * (len(header) - len(row)))  # An interrupted query has neither.
    built_at = answer.index_built_at and answer.index_built_at.isoformat()
    return [*header, "index_built_at"], [[*row, built_at] for row in rows]


def data_frame(answer: PlainAnswer) -> Any:
    header, rows = member_table(answer)
    return require("pandas", "pandas", "to_pandas").DataFrame(rows, columns=header)


def networkx_graph(answer: PlainAnswer) -> Any:
    """Nodes have a `role` of "seed", "target" or "path"; seeds also `influence`, and `communities`: their ranks."""
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(answer.target, role="target")
    for rank, community in enumerate(answer.communities, 1):
        for member in community.members:
            ranks = graph.nodes.get(member.id, {}).get("communities", [])
            graph.add_node(member.id, role="seed", influence=member.influence, communities=[*ranks, rank])
        arcs = (*community.ties, *(community.explanation.arcs if community.explanation else ()))
        graph.add_weighted_edges_from(((arc.source, arc.target, arc.probability) for arc in arcs), weight="probability")
    for user, attributes in graph.nodes(data=True):
        attributes.setdefault("role", "path")
        attributes["name"] = answer.names.get(user, user)
    return graph


def py2neo_subgraph(answer: PlainAnswer) -> Any:
    """Communities with their members and the target, bound to no graph."""
    py2neo = require("py2neo", "py2neo", "to_py2neo")
    target = py2neo.Node("RicsTarget", members=list(answer.target))
    members: dict[str, Any] = {}
    relationships = []
    for rank, community in enumerate(answer.communities, 1):
        node = py2neo.Node("RicsCommunity", rank=rank, score=community.score, center=community.center)
        relationships.append(py2neo.Relationship(node, "INFLUENCES", target, score=community.score))
        for member in community.members:
            user = py2neo.Node("RicsMember", id=member.id, name=member.name, keywords=list(member.keywords))
            user = members.setdefault(member.id, user)
            relationships.append(py2neo.Relationship(node, "HAS_MEMBER", user, influence=member.influence))
    return py2neo.Subgraph([target], relationships)


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV that is safe both to print and to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([printable(guard_cell(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().removesuffix("\n")
