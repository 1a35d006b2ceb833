"""Keywords that are also the fields of a dataclass, which checks them and says what they mean.

A function spells them out, so that editors offer them. A test holds each such list against its dataclass.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import wraps
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, cast

from rics_neo4j.util.checks import check_keys

if TYPE_CHECKING:
    import networkx
    import pandas

Function = TypeVar("Function", bound=Callable[..., Any])

Edges: TypeAlias = "str | PathLike[str] | pandas.DataFrame | networkx.Graph"
UserTable: TypeAlias = "str | PathLike[str] | pandas.DataFrame | Mapping[Any, Any]"
Users: TypeAlias = "UserTable | Sequence[UserTable] | None"
Ids: TypeAlias = Iterable[Any]
NumbersById: TypeAlias = "Mapping[Any, float] | pandas.Series | None"


def takes_fields_of(shape: Any, subject: str) -> Callable[[Function], Function]:
    """Pass None for each field of `shape` that the caller leaves out, so that `given` can tell which those are.

    An unknown keyword gets a `ParameterError`, which opens with `subject` and suggests the right one.
    """

    def decorate(function: Function) -> Function:
        parameters = inspect.signature(function).parameters
        left_out = {field.name: None for field in fields(shape) if _is_keyword_only(parameters[field.name])}

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            check_keys(subject, {name: None for name in keywords if name not in parameters}, shape)
            return function(*arguments, **left_out | keywords)

        return cast(Function, checked)

    return decorate


def given(shape: Any, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `shape` that the caller gave. `arguments` are the function's `locals()`."""
    return {field.name: arguments[field.name] for field in fields(shape) if arguments[field.name] is not None}


def _is_keyword_only(parameter: inspect.Parameter) -> bool:
    return parameter.kind is parameter.KEYWORD_ONLY
