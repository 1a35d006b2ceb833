"""Doing ahead of time what first use would: fetching the local server, and compiling the kernels."""

from functools import cache

from rics_neo4j.kernels.ahead import compile_once, start_compiling
from rics_neo4j.util.environment import variable

_EXACT = "rics_neo4j.search.warm:call_exact_kernels"
_HEURISTIC = "rics_neo4j.search.warm:call_heuristic_kernels"
_WEIGHTS = "rics_neo4j.search.warm:call_weights_kernels"
_INDEX = "rics_neo4j.api.warm:call_index_kernels"
_PROTECT = "rics_neo4j.api.warm:call_protect_kernels"
_REACH = "rics_neo4j.api.warm:call_reach_kernels"
ALL_SETS = (_EXACT, _INDEX, _WEIGHTS, _HEURISTIC, _PROTECT, _REACH)
"""The one that takes longest, and then the others in the order of their first use."""


def compile_meanwhile() -> None:
    """Start to compile what is missing, for a caller who is about to wait for the server."""
    start_compiling(ALL_SETS)


@cache
def warm_up(*, with_ties: bool) -> None:
    """Compile the kernels that a query may call, unless that was done before.

    The search for communities is most of the work, and a relaxed query does without it.
    """
    compile_once([_EXACT, _WEIGHTS, _HEURISTIC] if with_ties else [_WEIGHTS])


def prepare() -> str | None:
    """Compile every kernel, and fetch the local server's jars. Returns their version; None if NEO4J_URI is set."""
    from rics_neo4j.server import jars, settings

    version = None if variable("NEO4J_URI") else settings.chosen_version(None)
    compile_meanwhile()
    if version:
        jars.ensure(version)
    compile_once(ALL_SETS)
    return version
