"""How a parameter is declared: as a field of a dataclass, with its default, its kind and its help.

The check of its value, its flag and its line of help all follow from that.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, fields
from functools import cache, partial
from typing import Any, NamedTuple

from rics_neo4j.util import checks
from rics_neo4j.util.spelling import param


@dataclass(frozen=True)
class Kind:
    """The values that a parameter takes."""

    check: Callable[[str, Any], Any] = lambda name, value: value
    """Takes the parameter's name and a value. Returns the value in its usual form, or raises a `ParameterError`."""
    metavar: str | None = None
    type: type = str
    choices: tuple[str, ...] = ()
    of_repeats: Callable[[str, tuple[str, ...]], Any] | None = None
    """If its flag may be repeated, what those flags stand for together."""
    may_be_mapping: bool = False
    least: int | None = None
    most: int | None = None


class Section(NamedTuple):
    """The user's question which some parameters answer. Calling it declares one of them."""

    title: str
    help: str | None = None

    def __call__(self, default: object, kind: Kind, help: str = "", *, flags: tuple[str, ...] | None = None) -> Any:
        """`flags` are the names whose flags set it, if that is not just its own."""
        declared = {"kind": kind, "help": help, "section": self, "flags": flags}
        return field(default=default, hash=kind.type is not dict and not kind.may_be_mapping, metadata=declared)


class Parameter(NamedTuple):
    name: str
    default: Any
    kind: Kind
    help: str
    section: Section
    flags: tuple[str, ...] | None


@cache
def parameters_of(shape: type) -> list[Parameter]:
    return [Parameter(one.name, one.default, **one.metadata) for one in fields(shape)]


def check_fields(given: Any) -> None:
    """Check each field of a frozen dataclass, and put it into its usual form."""
    for parameter in parameters_of(given.__class__):
        if (value := getattr(given, parameter.name)) is not parameter.default:
            settle(given, parameter.name, parameter.kind.check(parameter.name, value))


settle = object.__setattr__
"""Set a field of a frozen dataclass, while it is being checked."""


def whole(least: int, most: int = 2**31 - 1, metavar: str = "N") -> Kind:
    return Kind(partial(checks.check_integer, least=least, most=most), metavar, int, least=least, most=most)


def one_of(choices: Collection[str]) -> Kind:
    return Kind(partial(checks.check_choice, choices=choices), choices=tuple(choices))


def text(metavar: str) -> Kind:
    return Kind(lambda name, value: checks.check_text(param(name), value), metavar)


def repeated(metavar: str, check: Callable[[str, Any], Any]) -> Kind:
    """A list, each of whose items has a flag of its own."""
    return Kind(check, metavar, of_repeats=lambda name, items: items)


def comma_list(check: Callable[[str, Any], Any] = checks.check_texts, metavar: str = "A,B") -> Kind:
    """A list whose flag takes items between commas."""
    return Kind(
        check, metavar, of_repeats=lambda name, rows: [x for row in rows for x in checks.check_texts(name, row)]
    )


SWITCH = Kind(checks.check_switch, type=bool)
TRUTH = Kind(type=bool)
"""A switch that takes anything for true or false."""
ENCODING = Kind(lambda name, value: checks.check_encoding(value), "NAME")
DAYS = Kind(partial(checks.check_positive, what="a number of days"), "DAYS", float)
DECIMAL = one_of((".", ","))
