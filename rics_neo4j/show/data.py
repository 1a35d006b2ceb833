"""Results for other programs: JSON, CSV, pandas, NetworkX and py2neo."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Any

from rics_neo4j.model.answer import Community, PlainAnswer
from rics_neo4j.model.query import is_sampled
from rics_neo4j.util.errors import ParameterError
from rics_neo4j.util.escaping import guard_cell, printable
from rics_neo4j.util.extras import require
from rics_neo4j.util.output import refuse_overwrite, replacing
from rics_neo4j.util.spelling import param

_SHIELD_CASES = ("nobody_immune", "community_immune", "best_connected_immune")


def to_json(value: object) -> str:
    """A value as JSON: one line of ASCII, so that no text in it can act on a terminal."""
    return json.dumps(value, allow_nan=False, default=_plain)


def _plain(item: Any) -> object:
    if isinstance(item, datetime):
        return item.isoformat()
    return item.to_dict() if isinstance(item, PlainAnswer) else asdict(item)


def member_table(answer: PlainAnswer) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row a member. What a query asks for besides adds columns."""
    query = answer.query
    header = ["rank", "score", "center", "id", "name", "influence", "share", "keywords", "optimal"]
    header += ["path", "path_probability"] * query.explain
    header += ["activated", *(f"activated_{end}" for end in ("low", "high", "p5", "p95"))] * bool(query.simulate)
    header += [f"infected_{case}" for case in _SHIELD_CASES] * bool(query.shield)
    header += ["sizes"] * bool(query.sizes) + ["valid", "best_score"] * (answer.valid is not None) + ["index_built_at"]
    header += ["outcome", "outcome_margin", "outcome_bound"] * (is_sampled(query))
    header += ["cost"] * any(community.cost is not None for community in answer.communities) + ["probability"]
    header += ["member_cost"] * ("cost" in header) + ["gain"]
    rows = []
    for rank, community in enumerate(answer.communities, 1):
        shared = _community_cells(answer, rank, community)
        for member in community.members:
            cells = vars(member) | shared | {"keywords": ";".join(member.keywords), "path": None}
            cells["member_cost"] = member.cost
            if community.explanation:
                cells["path"] = member.path and " > ".join(member.path.users)
                cells["path_probability"] = member.path.probability if member.path else 0.0
            rows.append([cells.get(column) for column in header])  # An interrupted query lacks some.
    return header, rows


def _community_cells(answer: PlainAnswer, rank: int, community: Community) -> dict[str, Any]:
    cells = {
        "rank": rank,
        "score": community.score,
        "center": community.center,
        "optimal": answer.optimal,
        "outcome": community.outcome,
        "outcome_margin": community.outcome_margin,
        "outcome_bound": answer.outcome_bound,
        "cost": community.cost,
        "probability": answer.probability,
        "sizes": ";".join(str(result.size) for result in answer.sizes if result.rank == rank),
        "valid": answer.valid,
        "best_score": answer.best and answer.best.score,
        "index_built_at": answer.index_built_at and answer.index_built_at.isoformat(),
    }
    if simulation := community.simulation:
        cells |= {f"activated_{name}": value for name, value in vars(simulation).items()}
        cells["activated"] = simulation.mean
    if community.shield:
        cells |= {f"infected_{case}": getattr(community.shield, case).mean for case in _SHIELD_CASES}
    return cells


def write_chances(answer: PlainAnswer, path: Path, overwrite: bool) -> None:
    """Write a row for each target user, the likeliest first, with a column for each simulation."""
    if not answer.query.simulate and not answer.query.shield:
        raise no_chances()
    if not answer.target:
        raise ParameterError(
            f"The target is too large to list each user's chance. Name them with {param('target_file')}."
        )
    refuse_overwrite([path], overwrite)
    columns = {"chance": answer.joint}
    for rank, community in enumerate(answer.communities, 1):
        suffix = f"_{rank}" if len(answer.communities) > 1 else ""
        columns[f"chance{suffix}"] = community.simulation
        if community.shield:
            columns["infected_nobody_immune"] = community.shield.nobody_immune
            columns[f"infected_community_immune{suffix}"] = community.shield.community_immune
    chances = {name: simulation.chances for name, simulation in columns.items() if simulation}
    users = next(iter(chances.values()), answer.target)
    rows = ([user, answer.names.get(user), *(column[user] for column in chances.values())] for user in users)
    with replacing(path) as draft:
        draft.write_text(to_csv(["id", "name", *chances], rows) + "\n", encoding="utf-8")


def no_chances() -> ParameterError:
    return ParameterError(f"The chances come from a simulation. Add {param('simulate', 1000)} to the query.")


def data_frame(answer: PlainAnswer) -> Any:
    header, rows = member_table(answer)
    return require("pandas", "pandas", "to_pandas").DataFrame(rows, columns=header)


def networkx_graph(answer: PlainAnswer) -> Any:
    """The answer as a directed graph.

    Nodes have a `role` of "seed", "target" or "path"; seeds also `influence`, and `communities`: their ranks.
    """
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
