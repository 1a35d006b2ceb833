"""A question, checked. Its fields are the Python parameters, the flags and the keys of a batch line."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from os import PathLike
from typing import Any

from rics_neo4j.model.amounts import amount_fault, check_amounts, collect_amounts
from rics_neo4j.model.cypher_values import check_parameters
from rics_neo4j.model.goal import GOALS, Goal, SampledGoal
from rics_neo4j.model.listed import check_id, check_ids, column_of_ids, frame_column
from rics_neo4j.util.checks import (
    check_choice,
    check_encoding,
    check_integer,
    check_keys,
    check_one_or_more,
    check_text,
    check_texts,
)
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

STRUCTURES = ("truss", "core")
PRUNING = ("keyword", "support", "influence")
MAX_SIZES = 100
LISTS = ("target", "exclude", "include", "without", "members", "sources")
"""The fields that list ids."""

Files = str | PathLike[str] | Sequence[str | PathLike[str]]


@dataclass(frozen=True, kw_only=True)
class Query:
    """Which communities influence a target most? Name the target by `center`, by `target_keywords`, or as a list.

    A list may also be given as one comma-separated string, and a list of ids as a Series, an array or a DataFrame.

    >>> rics_neo4j.Query(target="ada.berg, ada.kim", size=5).target
    ('ada.berg', 'ada.kim')
    """

    center: str | None = None
    """The target is this user and the matching users around them."""
    target: Sequence[str] = ()
    """The ids of the target itself. They need not match or be connected."""
    target_file: Files = ()
    """A file of such ids, or several: a plain list, or anything that an import reads as users."""
    target_query: Sequence[str] = ()
    """Cypher whose first column holds such ids, or several queries. It may only read."""
    target_values: Mapping[Any, float] | None = field(default=None, hash=False)
    """By id, what a target user is worth: 0 or more, and 1 if not given. A pandas Series will do."""
    value_column: str | int | None = None
    """In place of `target_values`: the column of `target_file`, `target_query` or a frame that holds them."""
    goal: str = "score"
    """What a set is chosen for: its "score", the target users whom it would "reach", or those it would "protect"."""
    keywords: Sequence[str] = ()
    """A user matches if they have any of these. Without keywords, everyone matches."""
    k: int = 4
    """Each tie of a community lies in k - 2 of its triangles; for a core, each member has k ties."""
    radius: int = 2
    """The most hops from a community's center to its members, and from `center` to the target's users."""
    size: int = 10
    """The most members of a community."""
    sizes: Sequence[int] | str = ()
    """In place of `size`: find the best community for each of these."""
    top: int = 1
    """How many communities to return."""
    relaxed: bool = False
    """Ask for no ties between the members."""
    disjoint: bool = False
    """Each community shares nobody with those before it."""
    structure: str = "truss"
    """Either "truss" or "core"."""
    target_keywords: Sequence[str] | None = None
    """Alone: the target is everyone who has one of these. With `center`: for the target, in place of `keywords`."""
    target_radius: int | None = None
    """The radius of the target around `center`, in place of `radius`."""
    exclude: Sequence[str] = ()
    """Users who may not be members. Influence still passes through them."""
    exclude_file: Files = ()
    exclude_query: Sequence[str] = ()
    include: Sequence[str] = ()
    """Users who must be members. They count towards `size` and `budget`, and must obey every other rule."""
    budget: float | None = None
    """The most that the members may cost together."""
    costs: Mapping[Any, float] | None = field(default=None, hash=False)
    """By id, what a member costs: 0 or more, and 1 if not given. A pandas Series will do."""
    costs_file: Files = ()
    """A table of ids and costs, or several."""
    costs_query: Sequence[str] = ()
    """Cypher that returns an id and a cost, or several queries."""
    cost_column: str | int | None = None
    """The column of costs in those, where there is a choice."""
    parameters: Mapping[str, Any] | None = field(default=None, hash=False)
    """The values of `$name` in `target_query`, `exclude_query` and `costs_query`: anything that JSON can hold."""
    without: Sequence[str] = ()
    """Answer as if these users were not in the network. The probabilities stay."""
    members: Sequence[str] = ()
    """Score this set, and say whether it is a community. `Graph.evaluate` asks for that."""
    members_file: Files = ()
    id_column: str | int | None = None
    """The column of ids in the files and frames, by its name or its position from 1."""
    encoding: str | None = None
    """For files that are not UTF-8 and have no byte-order mark."""
    decimal: str | None = None
    """Either "." or ",", for a file of values or costs that does not show which."""
    skip_unknown: bool = False
    """Leave out the ids that the graph does not have, where they would be refused."""
    ignore_case: bool = False
    """An id that the graph does not have stands for the one user whose id differs from it only in letter case."""
    min_distance: int = 1
    """Members are at least this many hops from every target user."""
    time_limit: float = 30.0
    """Seconds after which the best communities so far are returned, with an upper bound."""
    pruning: str = "influence"
    """The last rule in use, of "keyword", "support" and "influence". It changes only the work done."""
    explain: bool = False
    """Add each member's share and strongest path, and how well each target user is reached."""
    compare: bool = False
    """Add what other choices would achieve: no ties, each `k`, the best connected, and other probabilities."""
    verify: bool = False
    """Check the answer against the live graph, with code that shares nothing with the search."""
    simulate: int = 0
    """Estimate from this many independent cascades how many target users each community would activate."""
    forecast: bool = False
    """Add a brief simulation of the first community, for the opening sentence. `explain` and a printed table do so."""
    shield: int = 0
    """Estimate from this many outbreaks how many target users are infected, with and without each community immune."""
    sources: Sequence[str] = ()
    """Those with whom every outbreak starts. By default each starts with a random user outside the target."""
    seed: int = 0
    """The seed of all cascades and outbreaks."""

    def __post_init__(self) -> None:
        def settle(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        check_choice("goal", self.goal, GOALS)
        check_choice("structure", self.structure, STRUCTURES)
        check_choice("pruning", self.pruning, PRUNING)
        least = {"k": 2 if self.structure == "truss" else 1, "radius": 1, "size": 1, "min_distance": 1, "seed": 0}
        for name, value in least.items():
            settle(name, check_integer(name, getattr(self, name), value))
        settle("top", check_integer("top", self.top, 1, 10_000))
        for name in ("simulate", "shield"):
            settle(name, check_integer(name, getattr(self, name), 0, 10_000_000))
        sizes = (
            int(size) if size.isdecimal() and len(size) < 19 else size for size in check_texts("sizes", self.sizes)
        )
        settle("sizes", tuple(sorted({check_integer("sizes", size, 1) for size in sizes})))
        settle("size", max(self.sizes, default=self.size))
        for name in ("id_column", "value_column", "cost_column"):
            if getattr(self, name) is not None:
                settle(name, check_text(param(name), getattr(self, name)))
        self._take_values_from_frame()
        for name in LISTS:
            settle(name, check_ids(name, getattr(self, name), self.id_column))
        settle("keywords", check_texts("keywords", self.keywords))
        for name in ("target_file", "target_query", "exclude_file", "exclude_query", "members_file"):
            settle(name, check_one_or_more(name, getattr(self, name)))
        for name in ("costs_file", "costs_query"):
            settle(name, check_one_or_more(name, getattr(self, name)))
        if self.center is not None:
            settle("center", check_id(param("center"), self.center))
        for name, noun in (("target_values", "value"), ("costs", "cost")):
            if getattr(self, name) is not None:
                settle(name, check_amounts(name, noun, getattr(self, name)))
        if self.parameters is not None:
            settle("parameters", check_parameters(self.parameters))
        if self.budget is not None:
            if fault := amount_fault(self.budget):
                raise ParameterError(f"{param('budget')} {fault}. Give a number of 0 or more.")
            settle("budget", float(self.budget))
        check_encoding(self.encoding)
        if self.decimal is not None:
            check_choice("decimal", self.decimal, (".", ","))
        if self.target_keywords is not None:
            settle("target_keywords", check_texts("target_keywords", self.target_keywords))
        if self.target_radius is not None:
            settle("target_radius", check_integer("target_radius", self.target_radius, 0))
        for name in ("relaxed", "disjoint", "skip_unknown", "ignore_case", "explain", "compare", "verify", "forecast"):
            if not isinstance(getattr(self, name), bool):
                raise ParameterError(f"{param(name)} must be true or false, not {listing([getattr(self, name)])}.")
        limit: Any = self.time_limit
        if isinstance(limit, bool) or not isinstance(limit, Real) or not 0 < self.time_limit < 1e9:
            raise ParameterError(f"{param('time_limit')} must be a number of seconds above 0, not {listing([limit])}.")
        settle("time_limit", float(limit))
        self._check_target()
        self._check_question()
        self._check_columns()

    def _take_values_from_frame(self) -> None:
        """Take `target_values` from the `value_column` of a frame that is given as the target."""
        frame: Any = self.target
        if hasattr(frame, "columns") and self.value_column is not None and self.target_values is None:
            ids = column_of_ids("target", frame, self.id_column)
            values = frame_column(frame, str(self.value_column), "value_column")
            pairs = (pair for pair, has_id in zip(zip(ids, values, strict=True), ids.notna(), strict=True) if has_id)
            object.__setattr__(self, "target_values", collect_amounts(param("target"), "value", pairs, ParameterError))
            object.__setattr__(self, "value_column", None)

    def _check_question(self) -> None:
        asked = {"sizes": self.sizes, "top": self.top > 1, "members": self.members or self.members_file}
        if len(given := [param(name) for name, value in asked.items() if value]) > 1:
            raise ParameterError(f"{' and '.join(given)} ask different questions. Give one of them.")
        if len(self.sizes) > MAX_SIZES:
            raise ParameterError(f"{param('sizes')} may list up to {MAX_SIZES}. Leave some out.")
        if self.sources and not self.shield and not goal_of(self).immunizes:
            raise ParameterError(
                f"{param('sources')} says where an outbreak starts. "
                f"Add {param('goal', 'protect')} or {param('shield', 1000)}."
            )
        if self.top > 1 and is_sampled(self) and not self.disjoint:
            raise ParameterError(
                f"By {param('goal', self.goal)}, sets that differ in one member are too close to rank. "
                f"Add {param('disjoint', True)} to {param('top')}."
            )
        if self.include and self.top > 1 and self.disjoint:
            raise ParameterError(
                f"{param('include')} puts {listing(self.include, 4)} into every community, and "
                f"{param('disjoint', True)} lets them share nobody. Drop one of the two."
            )
        if len(self.include) > (size := int(min(self.sizes, default=self.size))):
            raise ParameterError(
                f"{param('include')} names {len(self.include):,} users ({listing(self.include, 4)}), and "
                f"{param('sizes' if self.sizes else 'size')} allows {size:,}. Raise it, or include fewer."
            )

    def _check_columns(self) -> None:
        if self.parameters and not (self.target_query or self.exclude_query or self.costs_query):
            raise ParameterError(
                f"{param('parameters')} is for {param('target_query')}, {param('exclude_query')} and "
                f"{param('costs_query')}. Give one of those, or leave it out."
            )
        for column, sources in (("value_column", "target"), ("cost_column", "costs")):
            file, query = f"{sources}_file", f"{sources}_query"
            if getattr(self, column) is not None and not (getattr(self, file) or getattr(self, query)):
                raise ParameterError(f"{param(column)} is a column of {param(file)} or {param(query)}. Give one.")

    def _check_target(self) -> None:
        listed = bool(self.target or self.target_file or self.target_query)
        around = self.center is not None
        if listed == around and (listed or not self.target_keywords):
            raise ParameterError(
                f"Name the group to reach by exactly one of {param('center')} (a user's id), "
                f"{param('target_keywords')}, and a list of ids in {param('target')}, {param('target_file')} or "
                f"{param('target_query')}."
            )
        if listed and self.target_keywords is not None:
            raise ParameterError(f"{param('target_keywords')} does not go with a list of ids. Drop one of them.")
        if self.target_radius is not None and not around:
            raise ParameterError(
                f"{param('target_radius')} shapes a target around {param('center')}. Drop it, or give one."
            )

    @classmethod
    def parse(cls, source: "Query | Mapping[str, Any] | str") -> "Query":
        """A query from a mapping or a line of JSON. A null stands for the default."""
        if isinstance(source, Query):
            return source
        example = 'A query is an object such as {"center": "7", "keywords": ["jazz"]}.'
        try:
            values = json.loads(source) if isinstance(source, str) else source
        except (ValueError, RecursionError) as error:
            raise ParameterError(f"This is not JSON ({error}). {example}") from None
        if not isinstance(values, Mapping):
            raise ParameterError(example)
        # A table with gaps turns its integers into floats on the way to JSON.
        whole = {key: int(value) for key, value in values.items() if isinstance(value, float) and value.is_integer()}
        return cls(**check_keys("A query", {**values, **whole}, cls))


def goal_of(query: Query) -> Goal:
    return GOALS[query.goal]


def is_sampled(query: Query) -> bool:
    """Whether the query's worths are estimates. Otherwise they are scores, and can be proven best."""
    return isinstance(goal_of(query), SampledGoal)


def barred_sources(query: Query) -> Sequence[str]:
    """The sources who may not be members: whoever is infected already cannot be made immune."""
    return query.sources if goal_of(query).immunizes else ()
