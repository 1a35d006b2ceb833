"""Parsing JSON within the limits. Numbers stay as they were written, since they may be ids."""

import json
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from rics_neo4j.files import limits
from rics_neo4j.files.source.source import Source
from rics_neo4j.util.errors import DataError

_NO_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]+', re.S)


def parse_json(source: Source, make_object: Callable[[list[tuple[str, Any]]], Any] = dict) -> Any:
    """Parse a file of JSON. Several values, as in JSON Lines, come as a list."""
    text = source.text().strip().removesuffix("\x1a")
    brackets = np.frombuffer(_NO_BRACKET.sub("", text).encode(), np.uint8)
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), 1, -1)
    limits.check_nesting(source.name, int(steps.cumsum().max(initial=0)))
    decoder = json.JSONDecoder(object_pairs_hook=make_object, parse_int=str, parse_float=str)
    values: list[Any] = []
    position = 0
    try:
        while position < len(text) or not values:
            value, position = decoder.raw_decode(text, position)
            values.append(value)
            while text[position : position + 1].isspace():
                position += 1
    except ValueError as error:
        raise DataError(f"{source.name} is not readable JSON: {error}. Correct it, or export it again.") from None
    return values if len(values) > 1 else values[0]
