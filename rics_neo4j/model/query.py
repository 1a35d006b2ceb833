"""A question, checked. Its fields are the Python parameters, the flags and the keys of a batch line."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress
from os import PathLike
from typing import Any

from rics_neo4j.model.amounts import check_amount, check_amounts, collect_amounts
from rics_neo4j.model.cypher_values import check_values, values_in_flags
from rics_neo4j.model.goal import GOALS, Goal, SampledGoal
from rics_neo4j.model.listed import check_id, check_ids, column_of_ids, frame_column
from rics_neo4j.model.parameters import (
    DECIMAL,
    ENCODING,
    SWITCH,
    Kind,
    Section,
    check_fields,
    comma_list,
    one_of,
    repeated,
    settle,
    text,
    whole,
)
from rics_neo4j.util.checks import check_integer, check_keys, check_one_or_more, check_positive, check_texts
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

PRUNING = ("keyword", "support", "influence")
MAX_SIZES = 100
LISTS = ("target", "members", "exclude", "include", "without", "sources")
"""The lists of users. Each is three fields: its ids, its `_file` and its `_query`."""

Files = str | PathLike[str] | Sequence[str | PathLike[str]]


def _check_sizes(name: str, given: object) -> tuple[int, ...]:
    sizes = (int(size) if size.isdecimal() and len(size) < 19 else size for size in check_texts(name, given))
    if len(distinct := {check_integer(name, size, 1) for size in sizes}) > MAX_SIZES:
        raise ParameterError(f"{param(name)} may list up to {MAX_SIZES}. Leave some out.")
    return tuple(sorted(distinct))


_IDS, _FILES, _CYPHER = (
    comma_list(check_ids),
    repeated("FILE", check_one_or_more),
    repeated("CYPHER", check_one_or_more),
)
_ID = Kind(lambda name, value: check_id(param(name), value), "ID")
_COLUMN, _RUNS = text("COLUMN"), whole(0, 10_000_000, "RUNS")
_VALUES, _COSTS = (Kind(partial(check_amounts, noun=noun), type=dict) for noun in ("value", "cost"))

_whom = Section("Whom to reach")
_own_set = Section("Which set to score")
_goal = Section("What the members should achieve")
_who = Section("Who may be a member")
_shape = Section("How many, and how closely tied")
_price = Section("What they may cost")
_several = Section("More than one answer")
_more = Section("What else to find out")
_lists = Section(
    "How lists of users are read",
    "A flag that takes ids has two companions. --NAME-file reads them from a file: one a line, or a column of a table. "
    "--NAME-query takes them from the first column of your Cypher. All three may be repeated and combined.",
)
_search = Section("How the search runs")


@dataclass(frozen=True, kw_only=True)
class Query:
    """Which communities influence a target most? Name the target by `center`, by `target_keywords`, or as a list.

    A list may also be one comma-separated string, and a list of ids a Series, an array or a DataFrame. Each list of
    users also comes from files (`…_file`), or from the first column of Cypher that only reads (`…_query`).

    >>> rics_neo4j.Query(target="ada.berg, ada.kim", size=5).target
    ('ada.berg', 'ada.kim')
    """

    center: str | None = _whom(None, _ID, "The target is this user and the matching users around them.")
    target: Sequence[str] = _whom((), _IDS, "Or: the ids of the target itself. They need not match or be connected.")
    target_file: Files = _whom((), _FILES)
    target_query: Sequence[str] = _whom((), _CYPHER)
    target_keywords: Sequence[str] | None = _whom(
        None, comma_list(), "Or: everyone with one of these. With a center: keywords for the target alone."
    )
    target_radius: int | None = _whom(None, whole(0), "A radius for the target alone.")
    target_values: Mapping[Any, float] | None = _whom(
        None, _VALUES, "By id, what a target user is worth; 1 if not given.", flags=()
    )
    value_column: str | int | None = _whom(None, _COLUMN, "What each is worth, in the target's table.  [default: 1]")

    members: Sequence[str] = _own_set((), _IDS, "Score this set, and say whether it is a community.")
    members_file: Files = _own_set((), _FILES)
    members_query: Sequence[str] = _own_set((), _CYPHER)

    goal: str = _goal("score", one_of(GOALS), "Choose by score, by the target users reached, or by those protected.")
    probability_factor: float = _goal(
        1.0, Kind(check_positive, "F", float), "What if every probability were F times as high? None goes above 1."
    )
    sources: Sequence[str] = _goal((), _IDS, "Where outbreaks start.  [default: a random user outside the target]")
    sources_file: Files = _goal((), _FILES)
    sources_query: Sequence[str] = _goal((), _CYPHER)
    without: Sequence[str] = _goal((), _IDS, "Answer as if these users were not in the network. Probabilities stay.")
    without_file: Files = _goal((), _FILES)
    without_query: Sequence[str] = _goal((), _CYPHER)

    keywords: Sequence[str] = _who((), comma_list(), "A user matches with any of these.  [default: everyone]")
    include: Sequence[str] = _who((), _IDS, "Users who must be members. They count towards the size and the budget.")
    include_file: Files = _who((), _FILES)
    include_query: Sequence[str] = _who((), _CYPHER)
    exclude: Sequence[str] = _who((), _IDS, "Users who may not be members. Influence still passes through them.")
    exclude_file: Files = _who((), _FILES)
    exclude_query: Sequence[str] = _who((), _CYPHER)
    min_distance: int = _who(1, whole(1), "Members are at least this many hops from every target user.")

    size: int = _shape(10, whole(1), "The most members of a community.")
    relaxed: bool = _shape(False, SWITCH, "Ask for no ties between the members.")
    k: int = _shape(4, whole(1), "Each tie of a community lies in k - 2 of its triangles.")
    radius: int = _shape(2, whole(1), "The most hops from a center, for the communities and the target.")
    structure: str = _shape("truss", one_of(("truss", "core")), "With core, each member has k ties.")

    budget: float | None = _price(None, Kind(check_amount, "AMOUNT", float), "The most that the members may cost.")
    costs: Mapping[Any, float] | None = _price(None, _COSTS, "By id, what a member costs; 1 if not given.", flags=())
    costs_file: Files = _price((), _FILES, "A table of ids and costs.  [default: 1 each]")
    costs_query: Sequence[str] = _price((), _CYPHER, "A query that returns ids and costs.")
    cost_column: str | int | None = _price(None, _COLUMN, "The costs in that file or query, if there is a choice.")

    top: int = _several(1, whole(1, 10_000), "How many communities.")
    disjoint: bool = _several(False, SWITCH, "Each shares nobody with those before it.")
    sizes: Sequence[int] | str = _several((), comma_list(_check_sizes, "N,N"), "The best community for each size.")

    explain: bool = _more(False, SWITCH, "Each member's share and strongest path, and who is reached best and worst.")
    compare: bool = _more(False, SWITCH, "What no ties, each k, the obvious choice and other probabilities give.")
    simulate: int = _more(0, _RUNS, "How many target users each community would activate.")
    shield: int = _more(0, _RUNS, "How many target users it would save from an outbreak by being immune.")
    forecast: bool = _more(False, SWITCH, "Add the opening's brief simulations to JSON: the reach, and the baselines.")
    verify: bool = _more(False, SWITCH, "Check the answer against the live graph, with separate code.")

    id_column: str | int | None = _lists(
        None, _COLUMN, "The ids in the tables that have it: a name, or a position from 1."
    )
    skip_unknown: bool = _lists(
        False, SWITCH, "Leave out ids that the graph does not have, and users with a blank number."
    )
    ignore_case: bool = _lists(False, SWITCH, "Match ids in any letter case, as e-mail addresses need.")
    encoding: str | None = _lists(None, ENCODING, "For files that are not Unicode, such as cp1252.")
    decimal: str | None = _lists(None, DECIMAL, "The decimal mark, for values and costs such as 1,250.")
    parameters: Mapping[str, Any] | None = _lists(
        None,
        Kind(check_values, "NAME=TEXT", dict, of_repeats=values_in_flags),
        'A value for $NAME in the queries. For numbers and lists, JSON: {"age": 65}',
    )

    time_limit: float = _search(
        30.0,
        Kind(partial(check_positive, what="a number of seconds"), "N", float),
        "Seconds, after which the best found is returned with an upper bound.",
    )
    seed: int = _search(0, whole(0), "The seed of all random draws.")
    pruning: str = _search("influence", one_of(PRUNING), "For ablations: the last rule in use.")

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):  # A table with gaps turns its integers into floats.
            if isinstance(value, float) and value.is_integer():
                settle(self, name, int(value))
        if self.structure == "truss":
            check_integer("k", self.k, 2)
        self._unpack_frames()
        check_fields(self)
        settle(self, "size", max(self.sizes, default=self.size))
        self._check_target()
        self._check_question()
        self._check_columns()

    def _unpack_frames(self) -> None:
        """Take the ids from each list that is a frame, and the target's values from its `value_column`."""
        frames = sum(hasattr(getattr(self, name), "columns") for name in LISTS)
        is_only = frames == 1 and not any(getattr(self, f"{name}_file") for name in (*LISTS, "costs"))
        for name in LISTS:
            if not hasattr(frame := getattr(self, name), "columns"):
                continue
            settle(self, name, ids := column_of_ids(name, frame, self.id_column, is_only=is_only))
            if name == "target" and self.value_column is not None and self.target_values is None:
                values = frame_column(frame, str(self.value_column), "value_column")
                pairs = compress(zip(ids, values, strict=True), ids.notna())
                settle(self, "target_values", collect_amounts(param("target"), "value", pairs, ParameterError))
                settle(self, "value_column", None)

    def _check_question(self) -> None:
        asked = {"sizes": self.sizes, "top": self.top > 1, "members": has_list(self, "members")}
        if len(given := [param(name) for name, value in asked.items() if value]) > 1:
            raise ParameterError(f"{' and '.join(given)} ask different questions. Give one of them.")
        if has_list(self, "sources") and not self.shield and not goal_of(self).immunizes:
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
        if self.parameters and not any(getattr(self, f"{name}_query") for name in (*LISTS, "costs")):
            raise ParameterError(
                f"{param('parameters')} is for {param('target_query')} and the other queries. "
                "Give one of those, or leave it out."
            )
        for column, sources in (("value_column", "target"), ("cost_column", "costs")):
            file, query = f"{sources}_file", f"{sources}_query"
            if getattr(self, column) is not None and not (getattr(self, file) or getattr(self, query)):
                raise ParameterError(f"{param(column)} is a column of {param(file)} or {param(query)}. Give one.")

    def _check_target(self) -> None:
        listed, around = has_list(self, "target"), self.center is not None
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
        return cls(**check_keys("A query", values, cls))


def has_list(query: Query, name: str) -> bool:
    """Whether one of the `LISTS` is given, in any of its three ways."""
    return any(getattr(query, name + way) for way in ("", "_file", "_query"))


def require_members(query: Query) -> Query:
    if not has_list(query, "members"):
        ways = f"{param('members')}, {param('members_file')} or {param('members_query')}"
        raise ParameterError(f"Name the set to score with {ways}.")
    return query


def goal_of(query: Query) -> Goal:
    return GOALS[query.goal]


def is_sampled(query: Query) -> bool:
    """Whether the query's worths are estimates. Otherwise they are scores, and can be proven best."""
    return isinstance(goal_of(query), SampledGoal)


def barred_sources(query: Query) -> Sequence[str]:
    """The sources who may not be members: whoever is infected already cannot be made immune."""
    return query.sources if goal_of(query).immunizes else ()
