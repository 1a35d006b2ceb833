"""The NEO4J_… variables."""

import os
from functools import cache

from rics_neo4j.util.progress import log

_OTHER_NAMES = {
    "NEO4J_URI": ("NEO4J_URL", "NEO4J_HOST", "NEO4J_BOLT_URL"),
    "NEO4J_USERNAME": ("NEO4J_USER",),
    "NEO4J_PASSWORD": ("NEO4J_PASS", "NEO4J_AUTH"),
    "NEO4J_DATABASE": ("NEO4J_DB",),
}
"""What other tools call them."""


def variable(name: str) -> str | None:
    """A variable's value, or None. What would make it differ from what its user meant gets a warning."""
    value = os.environ.get(name, "")
    if value.endswith("\r"):
        warn_once(f"{name} ends in a carriage return, which is ignored. Save its file with Unix line endings.")
    for other in () if value.rstrip("\r") else filter(os.environ.get, _OTHER_NAMES[name]):
        warn_once(f"{other} is set, but is not used. Set {name}.")
    return value.rstrip("\r") or None


@cache
def warn_once(message: str) -> None:
    log.warning("%s", message)
