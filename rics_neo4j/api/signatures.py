"""Typed keywords for the functions that pass theirs on to a dataclass.

A parameter is declared once, as a field of `Query`, `Attachment`, `IndexSettings` or `ReadOptions`. Python's
typing can lend a constructor's signature to a function, but cannot add keywords to it. So each class here adds
a function's own few parameters to the fields, and serves only as that signature.
"""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any, Concatenate, ParamSpec, TypeAlias, TypeVar

from rics_neo4j.files.options import ReadOptions
from rics_neo4j.model.attachment import Attachment
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.query import Query

if TYPE_CHECKING:
    import networkx
    import pandas

P = ParamSpec("P")
Returned = TypeVar("Returned")

Edges: TypeAlias = "str | PathLike[str] | pandas.DataFrame | networkx.Graph"
UserTable: TypeAlias = "str | PathLike[str] | pandas.DataFrame | Mapping[Any, Any]"
Users: TypeAlias = "UserTable | Sequence[UserTable] | None"


@dataclass(frozen=True, kw_only=True)
class DryRunSignature(ReadOptions):
    edges: Edges = field(kw_only=False)
    users: Users = field(kw_only=False, default=None)


@dataclass(frozen=True, kw_only=True)
class ImportSignature(DryRunSignature):
    replace: bool = False


@dataclass(frozen=True, kw_only=True)
class AttachSignature(Attachment):
    replace: bool = False
    node_properties: bool = True
    dry_run: bool = False


@dataclass(frozen=True, kw_only=True)
class IndexSignature(IndexSettings):
    if_stale: bool = False
    node_properties: bool | None = None


@dataclass(frozen=True, kw_only=True)
class QuerySignature(Query):
    query: Query | None = field(kw_only=False, default=None)


@dataclass(frozen=True, kw_only=True)
class EvaluateSignature(Query):
    members: Sequence[str] = field(kw_only=False, default=())


def function_like(shape: Callable[P, object]) -> Callable[[Callable[..., Returned]], Callable[P, Returned]]:
    """Give a function the parameters of `shape`, for type checkers, editors and `help`."""
    return lambda function: _with_parameters(function, shape, [])


def method_like(
    shape: Callable[P, object],
) -> Callable[[Callable[..., Returned]], Callable[Concatenate[Any, P], Returned]]:
    """As `function_like`, for a method."""
    return lambda method: _with_parameters(method, shape, [inspect.signature(method).parameters["self"]])


def _with_parameters(function: Any, shape: Callable[..., object], leading: list[inspect.Parameter]) -> Any:
    parameters = [*leading, *inspect.signature(shape).parameters.values()]
    function.__signature__ = inspect.signature(function).replace(parameters=parameters)
    return function
