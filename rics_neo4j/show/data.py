"""Results for other programs: JSON, CSV, pandas and NetworkX."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from rics_neo4j.escaping import guard_cell, printable
from rics_neo4j.extras import require
from rics_neo4j.results import Answer


def to_json(value: object) -> str:
    """One line of ASCII, so that no text in it can act on a terminal."""
    return json.dumps(value, allow_nan=False, default=_plain)


def _plain(item: Any) -> object:
    if isinstance(item, datetime):
        return item.isoformat()
    return item.to_dict() if isinstance(item, Answer) else asdict(item)


def member_table(answer: Answer) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row a member. `explain` and `simulate` add columns."""
    header = ["rank", "score", "center", "id", "name", "influence", "share", "keywords", "optimal"]
    header += ["path", "path_probability"] * answer.query.explain
    header += ["activated", "activated_low", "activated_high"] * bool(answer.query.simulate)
    rows = []
    for rank, community in enumerate(answer.communities, 1):
        for member in community.members:
            row: list[Any] = [rank, community.score, community.center, member.id, member.name, member.influence]
            row += [member.share, ";".join(member.keywords), answer.optimal]
            if answer.query.explain:
                row += [" > ".join(member.path.users), member.path.probability] if member.path else [None, 0.0]
            if simulation := community.simulation:
                row += [simulation.mean, simulation.low, simulation.high]
            rows.append(row)
    return header, rows


def data_frame(answer: Answer) -> Any:
    header, rows = member_table(answer)
    return require("pandas", "pandas", "to_pandas").DataFrame(rows, columns=header)


def networkx_graph(answer: Answer) -> Any:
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


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV that is safe both to print and to open in a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([printable(guard_cell(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue().removesuffix("\n")
