"""The values that a query passes to its own Cypher. They are what JSON can hold, so an answer can carry them."""

import json
import math
from collections.abc import Mapping
from typing import Any

from rics_neo4j.util.checks import check_text
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

_MAX_DEPTH = 20


def check_values(parameter: str, given: object) -> dict[str, Any]:
    """Check a mapping from names to values, and turn tuples, arrays and Series into lists."""
    if not isinstance(given, Mapping):
        raise ParameterError(f'{param(parameter)} must map names to values, as {{"country": "RO"}} does.')
    return {check_text("A parameter's name", name): _plain(name, value, 0) for name, value in given.items()}


def values_in_flags(parameter: str, flags: tuple[str, ...]) -> dict[str, Any]:
    """The values that each flag gives, as NAME=TEXT or as a JSON object."""
    pairs = [pair for flag in flags for pair in _pairs_in(parameter, flag)]
    names = [name for name, _ in pairs]
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise ParameterError(f"{param(parameter)} gives {listing(repeated)} more than once. Keep one value.")
    return dict(pairs)


def _pairs_in(parameter: str, flag: str) -> list[tuple[str, Any]]:
    name, equals, text = flag.partition("=")
    if not flag.lstrip().startswith("{") and name and equals:
        return [(name, text)]
    try:
        return list(json.loads(flag).items())
    except (ValueError, AttributeError, RecursionError):
        raise ParameterError(
            f'{param(parameter)} takes NAME=TEXT, or a JSON object such as {{"age": 65}}; not {listing([flag])}.'
        ) from None


def _plain(name: str, value: Any, depth: int) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str):
        return check_text(f"The parameter {listing([name])}", value)
    if isinstance(value, Mapping) and depth < _MAX_DEPTH:
        return {check_text("A key", key): _plain(name, item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset | range) and depth < _MAX_DEPTH:
        return [_plain(name, item, depth + 1) for item in value]
    if value is None or (isinstance(value, int) and abs(value) < 2**63):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    raise ParameterError(
        f"The parameter {listing([name])} holds {listing([value])}, which Cypher and JSON cannot both take. "
        "Pass it as text, and convert it in the query, as date($since) does."
    )
