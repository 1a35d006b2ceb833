"""Checks on arguments, which may come from Python, from flags or from a line of JSON."""

import csv
import os
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from numbers import Integral, Real
from typing import Any

from rics_neo4j.util.errors import ParameterError, listing, near_matches
from rics_neo4j.util.spelling import param


def check_integer(name: str, value: object, least: int, most: int = 2**31 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"of at least {least}" if isinstance(value, int) and value < least else f"from {least} to {most:,}"
        raise ParameterError(f"{param(name)} must be a whole number {span}, not {listing([value])}.")
    return int(value)


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ParameterError(f"{param(name)} must be one of {listing(choices)}, not {listing([value])}.")
    return value


def check_switch(name: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise ParameterError(f"{param(name)} must be true or false, not {listing([value])}.")
    return value


def check_positive(name: str, value: Any, what: str = "a number") -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value <= 0 or not value < 1e9:
        raise ParameterError(f"{param(name)} must be {what} above 0, not {listing([value])}.")
    return float(value)


def check_text(subject: str, value: object) -> str:
    """Check that a value is text that can be stored. A whole number stands for its digits.

    `subject` opens the message.
    """
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise ParameterError(f"{subject} must be text, not {listing([value])}.")
    try:
        return str(value).encode().decode()
    except UnicodeEncodeError:
        raise ParameterError(
            f"{subject} {listing([value])} is not valid Unicode. Check the terminal's encoding."
        ) from None


def check_texts(name: str, values: object) -> tuple[str, ...]:
    """Distinct texts, from any collection or from one string read as a row of CSV."""
    if isinstance(values, str):
        rows = csv.reader(values.splitlines(), skipinitialspace=True)
        try:
            values = [word.strip() for row in rows for word in row if word.strip()]
        except csv.Error as error:
            raise ParameterError(
                f"{param(name)} is not a comma-separated list ({error}). Check its quotation marks."
            ) from None
    if not isinstance(values, Iterable) or isinstance(values, dict | bytes) or hasattr(values, "columns"):
        raise ParameterError(f"{param(name)} must be a list, not {listing([values])}.")
    return tuple(dict.fromkeys(check_text(f"Each of {param(name)}", value) for value in values))


def check_one_or_more(name: str, values: object) -> tuple[str, ...]:
    """Check one path or statement, or a list of them. They are never split at commas."""
    items = values if isinstance(values, list | tuple) else [values]
    texts = tuple(check_text(param(name), os.fspath(item) if isinstance(item, os.PathLike) else item) for item in items)
    if not all(text.strip() for text in texts):
        raise ParameterError(f"{param(name)} is empty. Give it a value, or leave it out.")
    return texts


def check_encoding(encoding: str) -> str:
    try:
        "".encode(encoding)
    except (LookupError, TypeError, ValueError):
        raise ParameterError(
            f"There is no encoding {listing([encoding])}. Try cp1252, cp1250, cp1251 or mac-roman."
        ) from None
    return encoding


def check_name(what: str, name: object) -> str:
    """Check the name of a graph or of a saved result."""
    text = check_text(f"A {what}'s name", name)
    if not 0 < len(text) <= 100 or not text.isprintable() or "\\" in text or text != text.strip():
        raise ParameterError(
            f"{listing([text])} cannot name a {what}. Use 1 to 100 printable characters, "
            "without backslashes or blanks at either end."
        )
    return text


def check_keys(what: str, values: Mapping[str, Any], shape: Any) -> dict[str, Any]:
    """The values other than None, if they suit the fields of the dataclass `shape`."""
    known = [field.name for field in fields(shape)]
    for key in values:
        if key not in known:
            hint = near_matches(str(key), known) or f" It takes {', '.join(known)}."
            raise ParameterError(f"{what} has no parameter {listing([key])}.{hint}")
    return {key: value for key, value in values.items() if value is not None}
