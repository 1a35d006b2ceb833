"""All that touches py2neo, which is at its end of life: a graph's address in, a subgraph out."""

from typing import Any

from rics_neo4j.errors import ParameterError
from rics_neo4j.extras import require
from rics_neo4j.results import Answer
from rics_neo4j.store.connection import Address


def address_of(graph: Any, database: str | None) -> Address:
    """Where a `py2neo.Graph` points. The work itself goes through the official driver."""
    profile = getattr(getattr(graph, "service", None), "profile", None)
    if profile is None or profile.protocol != "bolt":
        raise ParameterError('Only a py2neo.Graph that speaks Bolt will do. Make it with Graph("bolt://HOST:7687").')
    scheme = "neo4j" if getattr(profile, "routing", False) else "bolt"
    tls = ("+s" if profile.verify else "+ssc") if profile.secure else ""
    host = f"[{profile.host}]" if ":" in profile.host else profile.host
    return Address(
        f"{scheme}{tls}://{host}:{profile.port_number}", profile.user, profile.password, database or graph.name
    )


def subgraph_of(answer: Answer) -> Any:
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
