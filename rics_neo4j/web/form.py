"""The page's form, read as a query."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from starlette.datastructures import FormData

from rics_neo4j import ParameterError, Query
from rics_neo4j.util.checks import check_texts
from rics_neo4j.util.errors import listing
from rics_neo4j.util.spelling import param
from rics_neo4j.web.calls import Call

PASTED = "The pasted list"
SIZE_UNDER_A_BUDGET = 100
TIME_LIMIT = 10
_TEXTS = ("id_column", "encoding", "decimal")


class Form:
    """What the form says. A field that is hidden, because of a choice above it, has no say."""

    def __init__(self, call: Call) -> None:
        self._call, self._fields = call, call.form or FormData()
        self.names = dict(zip(self._ids("dropped"), map(str, self._fields.getlist("dropped_name")), strict=False))
        """What the page has called those who were dropped, whom later answers do not mention."""
        undone = self._ids("undo")
        self.dropped = [one for one in self._ids("dropped", "drop") if one not in undone]
        self.kept = [one for one in self._ids("kept", "keep") if one not in undone and one not in self.dropped]

    def text(self, name: str) -> str:
        """A field's text. Of several, the last counts, which is that of the button that was pressed."""
        return str(self._fields.get(name, "")).strip()

    def query(self) -> Query:
        goal, k = self.text("goal") or "reach", self._number("k")
        asked = self.target() | self._shortlist() | self._how_many() | self._reading()
        return Query.parse(
            asked
            | {
                "goal": goal,
                "include": self.kept,
                "exclude": [*self._listed("exclude"), *self.dropped],
                "keywords": self._listed("keywords"),
                "sources": self._listed("sources") if goal == "protect" else None,
                "uptake": None if goal == "score" or asked.get("uptake_column") else self._number("uptake"),
                "min_distance": 0 if self.text("min_distance") else None,
                "relaxed": k is None,
                "k": k,
                "radius": None if k is None else self._number("radius"),
                "probability_factor": self._number("probability_factor"),
                "time_limit": self._number("time_limit") or TIME_LIMIT,
                "explain": True,
            }
        )

    def target(self) -> dict[str, Any]:
        way = self.text("way")
        if way == "everyone":
            return {"everyone": True}
        if way == "center" and (centers := self._ids("center")):
            return {"center": centers[0], "target_keywords": [], "target_radius": self._number("target_radius")}
        if way == "target_keywords" and (words := [*self._ids("keyword"), *self._listed("more_keywords")]):
            return {"target_keywords": words}
        if way == "target_file" and (files := self.files("target")):
            return {"target_file": files, "value_column": self.text("value_column") or None}
        if way == "target" and self.text("target"):
            return {"target_file": self._call.add_file(PASTED, self.text("target").encode())}
        raise ParameterError("Say whom this is for: paste or upload a list, or pick a keyword, a person or everyone.")

    def only(self, asked: dict[str, Any]) -> Query:
        """A query with these lists alone, read as the form says."""
        return Query.parse(asked | self._reading())

    def files(self, part: str) -> list[str]:
        sheet = self.text(f"{part}_sheet")
        return [name + f"#{sheet}" * bool(sheet) for name in self._call.uploads.get(part, [])]

    def as_typed(self, query: Query, answered: Query) -> Query:
        """The query with the pasted list's ids in place of its made-up file."""
        return replace(query, target=answered.target, target_file=()) if self.text("way") == "target" else query

    def shortlist(self) -> dict[str, Any]:
        if self.text("among") != "shortlist":
            return {}
        if not (files := self.files("shortlist")) and not self.text("shortlist"):
            raise ParameterError(f"{param('shortlist')} needs a list. Upload or paste one.")
        return {"shortlist_file": files, "shortlist": self._listed("shortlist")}

    def _shortlist(self) -> dict[str, Any]:
        if not (asked := self.shortlist()).get("shortlist_file"):
            return asked
        uptake = self.text("goal") != "score" and self.text("uptake_column")
        return asked | {"cost_column": self.text("cost_column") or None, "uptake_column": uptake or None}

    def _how_many(self) -> dict[str, Any]:
        if self.text("limit") != "budget":
            return {"size": self._number("size")}
        if (budget := self._number("budget")) is None:
            raise ParameterError(f"{param('budget')} needs an amount. Fill it in.")
        return {"budget": budget, "size": SIZE_UNDER_A_BUDGET}

    def _reading(self) -> dict[str, Any]:
        """How lists are read. The page shows who did not match, so it leaves them out."""
        return {name: self.text(name) or None for name in _TEXTS} | {"skip_unknown": True, "ignore_case": True}

    def _number(self, name: str) -> float | None:
        try:
            return float(self.text(name)) if self.text(name) else None
        except ValueError:
            raise ParameterError(f"{param(name)} must be a number, not {listing([self.text(name)])}.") from None

    def _listed(self, name: str) -> list[str]:
        return list(check_texts(name, self.text(name)))

    def _ids(self, *names: str) -> list[str]:
        """The values of fields that we wrote. They are JSON, since a form would change a line break in an id."""
        values = (value for name in names for value in self._fields.getlist(name))
        with suppress(ValueError, RecursionError):
            return list(check_texts(names[0], [json.loads(str(value)) for value in values]))
        raise ParameterError("The form has been altered. Load the page again.")
