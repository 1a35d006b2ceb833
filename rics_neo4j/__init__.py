"""Reverse Influential Community Search on Neo4j.

Start with `connect`, which has an example. The names in `__all__` are the public interface; the modules
behind them are not.
"""

import importlib
import typing

__version__ = "0.4.0"
__all__: list[str]

if typing.TYPE_CHECKING:
    from rics_neo4j.api.answer import Answer as Answer
    from rics_neo4j.api.answer import Interrupted as Interrupted
    from rics_neo4j.api.database import Database as Database
    from rics_neo4j.api.database import connect as connect
    from rics_neo4j.api.dry_run import dry_run as dry_run
    from rics_neo4j.api.graph import Graph as Graph
    from rics_neo4j.api.synthetic import generate as generate
    from rics_neo4j.files.options import ReadOptions as ReadOptions
    from rics_neo4j.model.answer import Alternative as Alternative
    from rics_neo4j.model.answer import Arc as Arc
    from rics_neo4j.model.answer import Baselines as Baselines
    from rics_neo4j.model.answer import Community as Community
    from rics_neo4j.model.answer import Explanation as Explanation
    from rics_neo4j.model.answer import Member as Member
    from rics_neo4j.model.answer import Reach as Reach
    from rics_neo4j.model.answer import Route as Route
    from rics_neo4j.model.answer import Shield as Shield
    from rics_neo4j.model.answer import Simulation as Simulation
    from rics_neo4j.model.answer import SizeResult as SizeResult
    from rics_neo4j.model.answer import Stats as Stats
    from rics_neo4j.model.answer import Verification as Verification
    from rics_neo4j.model.attachment import Attachment as Attachment
    from rics_neo4j.model.backtest import Backtest as Backtest
    from rics_neo4j.model.index_settings import IndexSettings as IndexSettings
    from rics_neo4j.model.query import Query as Query
    from rics_neo4j.model.status import IndexInfo as IndexInfo
    from rics_neo4j.model.status import IndexResult as IndexResult
    from rics_neo4j.model.status import Match as Match
    from rics_neo4j.model.status import SavedResult as SavedResult
    from rics_neo4j.model.status import Status as Status
    from rics_neo4j.model.status import User as User
    from rics_neo4j.model.summary import Summary as Summary
    from rics_neo4j.util.errors import BusyError as BusyError
    from rics_neo4j.util.errors import DataError as DataError
    from rics_neo4j.util.errors import NotFoundError as NotFoundError
    from rics_neo4j.util.errors import ParameterError as ParameterError
    from rics_neo4j.util.errors import RicsError as RicsError
    from rics_neo4j.util.errors import ServerError as ServerError
else:
    # Each of the imports above runs on first use, so that a command starts quickly.
    _NAMES = {
        "api.answer": "Answer Interrupted",
        "api.database": "Database connect",
        "api.dry_run": "dry_run",
        "api.graph": "Graph",
        "api.synthetic": "generate",
        "files.options": "ReadOptions",
        "model.answer": "Alternative Arc Baselines Community Explanation Member Reach Route "
        "Shield Simulation SizeResult Stats Verification",
        "model.attachment": "Attachment",
        "model.backtest": "Backtest",
        "model.index_settings": "IndexSettings",
        "model.query": "Query",
        "model.status": "IndexInfo IndexResult Match SavedResult Status User",
        "model.summary": "Summary",
        "util.errors": "BusyError DataError NotFoundError ParameterError RicsError ServerError",
    }
    _HOMES = {name: f"{__name__}.{module}" for module, names in _NAMES.items() for name in names.split()}
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
