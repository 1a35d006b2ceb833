"""A question, checked. Its fields are the Python parameters, the flags and the keys of a batch line."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress
from os import PathLike
from typing import Any

from rics_neo4j.model.amounts import check_amount, check_amounts, check_uptake, collect_amounts
from rics_neo4j.model.cypher_values import check_values, values_in_flags
from rics_neo4j.model.goal import GOALS, Goal, SampledGoal
from rics_neo4j.model.listed import check_details, check_id, check_ids, column_of_ids, details_in, frame_column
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
LISTS = ("target", "members", "exclude", "include", "without", "sources", "shortlist")
"""The lists of users. Each is three fields: its ids, its `_file` and its `_query`."""
AMOUNTS = {"value": "target_values", "cost": "costs", "uptake": "uptake"}
"""The numbers that a user can have, and their fields. Each also has a `…_column`, by its own name."""
_EXAMPLE = 'A query is an object such as {"center": "7", "keywords": ["jazz"]}.'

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
    """Which communities influence a target most? The target is a list, a `center`'s circle, keywords or `everyone`.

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
    everyone: bool = _whom(False, SWITCH, "Or: all users. Any of them may then be a member.")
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
    shortlist: Sequence[str] = _who((), _IDS, "Only these may be members. Its table may hold their costs and uptake.")
    shortlist_file: Files = _who((), _FILES)
    shortlist_query: Sequence[str] = _who((), _CYPHER)
    shortlist_details: Mapping[str, Mapping[str, str]] | None = _who(
        None, Kind(check_details, type=dict), "By id, the other columns of the shortlist's table.", flags=()
    )
    include: Sequence[str] = _who((), _IDS, "Users who must be members. They count towards the size and the budget.")
    include_file: Files = _who((), _FILES)
    include_query: Sequence[str] = _who((), _CYPHER)
    exclude: Sequence[str] = _who((), _IDS, "Users who may not be members. Influence still passes through them.")
    exclude_file: Files = _who((), _FILES)
    exclude_query: Sequence[str] = _who((), _CYPHER)
    min_distance: int = _who(1, whole(0), "Members are so many hops from every target user. With 0, they may be one.")
    uptake: float | Mapping[Any, float] | None = _who(
        None,
        Kind(check_uptake, "P", float, may_be_mapping=True),
        "The chance that a member plays their part: accepts, or becomes immune.",
    )
    uptake_column: str | int | None = _who(None, _COLUMN, "Or: each one's own, in the shortlist's table.")

    size: int = _shape(10, whole(1), "The most members of a community.")
    relaxed: bool = _shape(False, SWITCH, "The members need not know each other.")
    k: int = _shape(4, whole(1), "Each tie of a community lies in k - 2 of its triangles.")
    radius: int = _shape(2, whole(1), "The most hops from a center, for the communities and the target.")
    structure: str = _shape("truss", one_of(("truss", "core")), "With core, each member has k ties.")

    budget: float | None = _price(None, Kind(check_amount, "AMOUNT", float), "The most that the members may cost.")
    costs: Mapping[Any, float] | None = _price(None, _COSTS, "By id, what a member costs; 1 if not given.", flags=())
    costs_file: Files = _price((), _FILES, "A table of ids and costs.  [default: 1 each]")
    costs_query: Sequence[str] = _price((), _CYPHER, "A query that returns ids and costs.")
    cost_column: str | int | None = _price(
        None, _COLUMN, "The costs in that file or query; or else in the shortlist's table."
    )

    top: int = _several(1, whole(1, 10_000), "How many communities.")
    disjoint: bool = _several(False, SWITCH, "Each shares nobody with those before it.")
    sizes: Sequence[int] | str = _several((), comma_list(_check_sizes, "N,N"), "The best community for each size.")

    explain: bool = _more(False, SWITCH, "Each member's share and strongest path, and who is reached best and worst.")
    compare: bool = _more(False, SWITCH, "What a relaxed set, each k, the obvious choice and other probabilities give.")
    simulate: int = _more(0, _RUNS, "How many target users each community would activate.")
    shield: int = _more(0, _RUNS, "How many target users it would save from an outbreak by being immune.")
    forecast: bool = _more(False, SWITCH, "Add the opening's brief simulations to JSON: the reach, and the baselines.")
    opening: bool = _more(False, SWITCH, "Run only those of them that the opening lines use.", flags=())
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
        # An empty list is the default, and means none.
        if hasattr(self.shortlist, "shape") and not len(self.shortlist):
            raise ParameterError(f"{param('shortlist')} is empty, so there is nobody to choose from. Check its filter.")
        self._unpack_frames()
        check_fields(self)
        settle(self, "size", max(self.sizes, default=self.size))
        self._check_target()
        settle(self, "min_distance", 0 if self.everyone else self.min_distance)
        self._check_question()
        self._check_columns()

    def _unpack_frames(self) -> None:
        """Take the ids from each list that is a frame, and the numbers from the columns that were named."""
        frames = sum(hasattr(getattr(self, name), "columns") for name in LISTS)
        is_only = frames == 1 and not any(getattr(self, f"{name}_file") for name in (*LISTS, "costs"))
        for name in LISTS:
            if not hasattr(frame := getattr(self, name), "columns"):
                continue
            settle(self, name, ids := column_of_ids(name, frame, self.id_column, is_only=is_only))
            used = [ids.name]
            for noun, field in AMOUNTS.items():
                column = getattr(self, f"{noun}_column")
                if table_of(self, noun) == name and column is not None and getattr(self, field) is None:
                    numbers = frame_column(frame, str(column), f"{noun}_column")
                    pairs = compress(zip(ids, numbers, strict=True), ids.notna())
                    settle(self, field, collect_amounts(param(name), noun, pairs, ParameterError))
                    settle(self, f"{noun}_column", None)
                    used.append(numbers.name)
            if name == "shortlist" and self.shortlist_details is None:
                settle(self, "shortlist_details", details_in(frame, ids, used))

    def _check_question(self) -> None:
        asked = {"sizes": self.sizes, "top": self.top > 1, "members": has_list(self, "members")}
        if len(given := [param(name) for name, value in asked.items() if value]) > 1:
            raise ParameterError(f"{' and '.join(given)} ask different questions. Give one of them.")
        if has_list(self, "sources") and not self.shield and not goal_of(self).immunizes:
            raise ParameterError(
                f"{param('sources')} says where an outbreak starts. "
                f"Add {param('goal', 'protect')} or {param('shield', 1000)}."
            )
        if (self.uptake is not None or self.uptake_column is not None) and not is_sampled(self):
            raise ParameterError(
                f"The score knows nothing of {param('uptake')}. "
                f"Add {param('goal', 'reach')} or {param('goal', 'protect')}."
            )
        if isinstance(self.uptake, float) and self.uptake_column is not None:
            raise ParameterError(
                f"{param('uptake')} and {param('uptake_column')} both set the uptake. Drop one of them."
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
        for noun in AMOUNTS:
            column, file, query = f"{noun}_column", f"{table_of(self, noun)}_file", f"{table_of(self, noun)}_query"
            if getattr(self, column) is not None and not (getattr(self, file) or getattr(self, query)):
                other = f", {param('costs_file')}" * (noun == "cost")
                raise ParameterError(
                    f"{param(column)} is a column of {param(file)}{other} or {param(query)}. Give one."
                )

    def _check_target(self) -> None:
        listed, around = has_list(self, "target"), self.center is not None
        by_keywords = bool(self.target_keywords) and not listed and not around
        if listed + around + by_keywords + self.everyone != 1:
            raise ParameterError(
                f"Name the group to reach by exactly one of {param('center')} (a user's id), "
                f"{param('target_keywords')}, {param('everyone', True)}, and a list of ids in {param('target')}, "
                f"{param('target_file')} or {param('target_query')}."
            )
        if self.everyone and self.min_distance > 1:
            raise ParameterError(
                f"Nobody is at any distance from {param('everyone', True)}. Drop {param('min_distance')}."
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
        values = keys_in(source) if isinstance(source, str) else _as_keys(source)
        return cls(**check_keys("A query", values, cls))


def keys_in(text: str | bytes) -> Mapping[str, Any]:
    """A query's keys and values in JSON, unchecked."""
    try:
        values = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ParameterError(f"This is not JSON ({error}). {_EXAMPLE}") from None
    return _as_keys(values)


def _as_keys(values: object) -> Mapping[str, Any]:
    if not isinstance(values, Mapping):
        raise ParameterError(_EXAMPLE)
    return values


def has_list(query: Query, name: str) -> bool:
    """Whether one of the `LISTS` is given, in any of its three ways."""
    return any(getattr(query, name + way) for way in ("", "_file", "_query"))


def table_of(query: Query, noun: str) -> str:
    """Whose files and Cypher hold the column for one of the `AMOUNTS`."""
    if noun == "cost" and (query.costs_file or query.costs_query):
        return "costs"
    return "target" if noun == "value" else "shortlist"


def amount_columns(query: Query, name: str) -> list[str | int]:
    """The columns of numbers that the query names in the tables of this list."""
    columns = (getattr(query, f"{noun}_column") for noun in AMOUNTS if table_of(query, noun) == name)
    return [column for column in columns if column is not None]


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
