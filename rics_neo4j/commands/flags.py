"""Flags made from the parameters' own declarations."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any

import click
import cloup

from rics_neo4j.commands.options import Decorator, options
from rics_neo4j.model.parameters import Parameter, Section, parameters_of
from rics_neo4j.util.spelling import flag_of


def flags_of(
    shape: type, *, without: Collection[str] = (), first: Mapping[str, Decorator] = {}, default: str = "default"
) -> Decorator:
    """A flag for each field of a dataclass, in sections. One that is not given passes None.

    `first` has further options by the field that they go before, and `default` is what the help calls a default.
    """
    sections: defaultdict[Section, list[Decorator]] = defaultdict(list)
    for parameter in parameters_of(shape):
        if parameter.flags != () and parameter.name not in without:
            sections[parameter.section] += filter(None, [first.get(parameter.name), _flag(parameter, default)])
    return options(*(cloup.option_group(title, *flags, help=help) for (title, help), flags in sections.items()))


def _flag(parameter: Parameter, default: str) -> Decorator:
    name, kind = parameter.name, parameter.kind
    spellings = [
        spelled for one in parameter.flags or [name] for spelled in sorted({flag_of(one), f"--{one.replace('_', '-')}"})
    ]
    if kind.type is bool and parameter.default is None:
        spellings = [f"{flag_of(name)}/{flag_of(name, False)}"]
    how: dict[str, Any]
    if kind.type is bool:
        how = {"is_flag": True, "default": None}
    elif together := kind.of_repeats:
        how = {"multiple": True, "callback": lambda context, flag, given: together(name, given) if given else None}
    else:
        how = {"type": click.Choice(kind.choices) if kind.choices else kind.type}
    help = f"{parameter.help}  [{default}: {parameter.default}]" if parameter.default else parameter.help
    return cloup.option(*spellings, name, metavar=kind.metavar, help=help, **how)
