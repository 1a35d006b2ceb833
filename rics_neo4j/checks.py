"""Checks on arguments, which may come from Python, from flags or from a line of JSON."""

from collections.abc import Collection, Iterable
from numbers import Integral

from rics_neo4j.errors import ParameterError, listing


def check_integer(name: str, value: object, least: int, most: int = 2**31 - 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"from {least} to {most:,}" if most < 2**31 - 1 or (isinstance(value, int) and value > most) else f"of at least {least}"
        raise ParameterError(f"{name} must be a whole number {span}, not {listing([value])}.")
    return int(value)


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ParameterError(f"{name} must be one of {listing(choices)}, not {listing([value])}.")


def check_text(name: str, value: object) -> str:
    """Text that can be stored. A whole number stands for its digits."""
    if isinstance(value, bool) or not isinstance(value, str | Integral):
        raise ParameterError(f"{name} must be text, not {listing([value])}.")
    try:
        return str(value).encode().decode()
    except UnicodeEncodeError:
        raise ParameterError(f"{name} {listing([value])} is not valid Unicode. Check the terminal's encoding.") from None


def check_texts(name: str, values: object) -> tuple[str, ...]:
    """Distinct texts, from any collection or from one comma-separated string."""
    if isinstance(values, str):
        values = [word.strip() for word in values.split(",") if word.strip()]
    if not isinstance(values, Iterable) or isinstance(values, dict | bytes):
        raise ParameterError(f"{name} must be a list, not {listing([values])}.")
    return tuple(dict.fromkeys(check_text(f"Each of {name}", value) for value in values))


def check_name(what: str, name: object) -> str:
    """The name of a graph or of a saved result."""
    text = check_text(f"A {what}'s name", name)
    if not 0 < len(text) <= 100 or not text.isprintable() or "\\" in text or text != text.strip():
        raise ParameterError(
            f"{listing([text])} cannot name a {what}. Use 1 to 100 printable characters, "
            "without backslashes or blanks at either end."
        )
    return text
