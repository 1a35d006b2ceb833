"""Reverse Influential Community Search on Neo4j.

    import rics_neo4j

    with rics_neo4j.connect() as database:
        graph = database.graph("friends")
        graph.import_from("edges.csv", users="users.csv")
        graph.index()
        answer = graph.query(center="7", keywords=["jazz"])

The names in `__all__` are the public interface; the modules behind them are not. They load on
first use, which keeps the command line quick to start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rics_neo4j.attachment import Attachment
    from rics_neo4j.database import Database, connect
    from rics_neo4j.errors import BusyError, DataError, NotFoundError, ParameterError, RicsError, ServerError
    from rics_neo4j.files.options import ReadOptions
    from rics_neo4j.files.read import dry_run
    from rics_neo4j.graph import Graph
    from rics_neo4j.index.settings import IndexSettings
    from rics_neo4j.query import Query
    from rics_neo4j.reports import IndexInfo, IndexResult, SavedResult, Status, Summary, User
    from rics_neo4j.results import (
        Answer,
        Arc,
        Community,
        Explanation,
        Interrupted,
        Member,
        Reach,
        Route,
        Simulation,
        Stats,
        Verification,
    )
    from rics_neo4j.synthetic import generate

__all__ = [
    "Answer", "Arc", "Attachment", "BusyError", "Community", "DataError", "Database", "Explanation", "Graph",
    "IndexInfo", "IndexResult", "IndexSettings", "Interrupted", "Member", "NotFoundError", "ParameterError", "Query",
    "Reach", "ReadOptions", "RicsError", "Route", "SavedResult", "ServerError", "Simulation", "Stats", "Status",
    "Summary", "User", "Verification", "connect", "dry_run", "generate",
]  # fmt: skip

_HOMES = {
    "attachment": "Attachment",
    "database": "Database connect",
    "errors": "BusyError DataError NotFoundError ParameterError RicsError ServerError",
    "files.options": "ReadOptions",
    "files.read": "dry_run",
    "graph": "Graph",
    "index.settings": "IndexSettings",
    "query": "Query",
    "reports": "IndexInfo IndexResult SavedResult Status Summary User",
    "results": "Answer Arc Community Explanation Interrupted Member Reach Route Simulation Stats Verification",
    "synthetic": "generate",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
