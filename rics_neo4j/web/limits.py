"""What one client may ask of the server."""

from collections.abc import Iterable

from rics_neo4j import ParameterError, Query
from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import param
from rics_neo4j.web.refusals import Code, Refusal

BODY_BYTES = 8 << 20
BODY_SECONDS = 30
RUNNING_SECONDS = 180
"""Simulations and comparisons are outside a query's time limit. After this long, they are interrupted too."""
SEARCHES, WAITING_SEARCHES = 2, 8
LOOKUPS, WAITING_LOOKUPS = 2, 16
MOST = {"time_limit": 60, "simulate": 100_000, "shield": 100_000, "top": 100, "size": 1000}
MOST_USERS_FOUND = 1000


def is_forbidden(key: str) -> bool:
    """Whether a key would have the server read one of its own files, or run a client's Cypher."""
    return key.endswith(("_file", "_query"))


def refuse_forbidden(given: Iterable[str]) -> None:
    if keys := list(filter(is_forbidden, given)):
        raise Refusal(
            Code.forbidden_key,
            f"The server reads none of its own files and runs no Cypher for a client, so it refuses {listing(keys)}. "
            "Send the ids, or upload the file.",
        )


def check_limits(query: Query) -> None:
    for name, most in MOST.items():
        if getattr(query, name) > most:
            raise ParameterError(f"Here, {param(name)} may be {most:,} at most. Lower it, or use `rics query`.")
