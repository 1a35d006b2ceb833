"""Keywords that are also the fields of a dataclass, which declares them.

They are listed here once more, for type checkers, and a test holds each list against its dataclass. Jedi finds them by
following the `**` into the dataclass's constructor, so pass them on that way.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict, TypeVar, cast

from rics_neo4j.model.query import Files
from rics_neo4j.util.checks import check_keys

if TYPE_CHECKING:
    import networkx
    import pandas

Function = TypeVar("Function", bound=Callable[..., Any])

Edges: TypeAlias = "str | PathLike[str] | pandas.DataFrame | networkx.Graph"
UserTable: TypeAlias = "str | PathLike[str] | pandas.DataFrame | Mapping[Any, Any]"
Users: TypeAlias = "UserTable | Sequence[UserTable] | None"
Actions: TypeAlias = "str | PathLike[str] | pandas.DataFrame | None"
Ids: TypeAlias = Iterable[Any]
NumbersById: TypeAlias = "Mapping[Any, float] | pandas.Series | None"


class ReadArguments(TypedDict, total=False):
    directed: bool | None
    reverse: bool
    probability: str | float | None
    infectious_days: float | None
    log_days: float | None
    day_first: bool | None
    file_format: str | None
    encoding: str | None
    decimal: str | None
    delimiter: str | None
    header: bool | None
    skip_rows: int
    sheet: str | None
    source_column: str | int | None
    target_column: str | int | None
    through: str | int | None
    max_shared: int | None
    probability_column: str | int | None
    weight_column: str | int | None
    relationship: Sequence[str]
    users_delimiter: str | None
    users_header: bool | None
    users_skip_rows: int
    users_sheet: str | None
    id_column: str | int | None
    name_column: str | int | None
    keyword_columns: Sequence[str | int]
    keywords_separator: str | None


class AttachArguments(TypedDict, total=False):
    label: str | Sequence[str] | None
    relationship: Sequence[str]
    id_property: str | None
    users_query: str | None
    ties_query: str | None
    through: str | None
    max_shared: int | None
    directed: bool
    reverse: bool
    name_property: str | None
    keywords_property: str | None
    keywords_separator: str | None
    keywords_relationship: Sequence[str]
    keywords_label: str | None
    keywords_from_labels: bool
    probability_property: str | None
    probability: str | float | None
    infectious_days: float | None
    log_days: float | None
    actions_query: str | None
    day_first: bool | None
    skip_invalid: bool
    updated_property: str | None


class IndexArguments(TypedDict, total=False):
    max_radius: int
    pivots: int
    bits: int
    fanout: int
    leaf_size: int
    partitioner: str


class EvaluateArguments(TypedDict, total=False):
    center: str | int | None
    everyone: bool
    target: Ids
    target_file: Files
    target_query: Sequence[str]
    target_values: NumbersById
    value_column: str | int | None
    goal: str
    keywords: Sequence[str]
    k: int
    radius: int
    size: int
    sizes: Sequence[int] | str
    top: int
    relaxed: bool
    disjoint: bool
    structure: str
    target_keywords: Sequence[str] | None
    target_radius: int | None
    exclude: Ids
    exclude_file: Files
    exclude_query: Sequence[str]
    include: Ids
    include_file: Files
    include_query: Sequence[str]
    shortlist: Ids
    shortlist_file: Files
    shortlist_query: Sequence[str]
    shortlist_details: Mapping[str, Mapping[str, str]] | None
    uptake: "float | NumbersById"
    uptake_column: str | int | None
    budget: float | None
    costs: NumbersById
    costs_file: Files
    costs_query: Sequence[str]
    cost_column: str | int | None
    parameters: Mapping[str, Any] | None
    without: Ids
    without_file: Files
    without_query: Sequence[str]
    members_file: Files
    members_query: Sequence[str]
    id_column: str | int | None
    encoding: str | None
    decimal: str | None
    skip_unknown: bool
    ignore_case: bool
    min_distance: int
    probability_factor: float
    time_limit: float
    pruning: str
    explain: bool
    compare: bool
    verify: bool
    simulate: int
    forecast: bool
    opening: bool
    shield: int
    sources: Ids
    sources_file: Files
    sources_query: Sequence[str]
    seed: int


class QueryArguments(EvaluateArguments, total=False):
    members: Ids


def takes_fields_of(shape: Any, subject: str) -> Callable[[Function], Function]:
    """Have a function's further keywords be the fields of `shape`, also in its signature. None stands for the default.

    An unknown keyword gets a `ParameterError`, which opens with `subject` and suggests the right one.
    """

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        own = {name: one for name, one in signature.parameters.items() if one.kind is not one.VAR_KEYWORD}

        @wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            named = {name: keywords.pop(name) for name in own if name in keywords}
            return function(*arguments, **named, **check_keys(subject, keywords, shape))

        further = [one for name, one in inspect.signature(shape).parameters.items() if name not in own]
        vars(checked)["__signature__"] = signature.replace(parameters=[*own.values(), *further])
        return cast(Function, checked)

    return decorate
