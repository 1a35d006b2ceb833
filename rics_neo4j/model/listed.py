"""Ids that Python code passes: in any collection, or in a pandas Series or DataFrame, or in an array."""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import compress
from typing import Any

from rics_neo4j.model.ids import as_id, text_of
from rics_neo4j.util.checks import check_text, check_texts
from rics_neo4j.util.errors import ParameterError, listing
from rics_neo4j.util.spelling import param

_NAMES_OF_IDS = ("id", "(?:user|node|person|member|customer|patient)(?:id)?|username|login|email(?:address)?")


def check_id(subject: str, value: object) -> str:
    """Check one id. `subject` opens the message."""
    return check_text(subject, as_id(value) or value)


def check_ids(name: str, given: Any) -> tuple[str, ...]:
    """Check a list of ids, and drop repeats. A gap in a Series or an array names nobody."""
    if hasattr(given, "dropna"):
        given = given.dropna()
    if hasattr(given, "tolist"):
        if getattr(given, "ndim", 1) > 1 and given.size == len(given):
            given = given.ravel()
        values = given.tolist()
        given = [one for one in values if one is not None and one == one] if isinstance(values, list) else values
    if isinstance(given, list | tuple | set | frozenset):
        given = [one if type(one) is str else as_id(one) or one for one in given]
    return check_texts(name, given)


def check_details(name: str, given: Any) -> dict[str, dict[str, str]]:
    if not isinstance(given, Mapping) or not all(isinstance(row, Mapping) for row in given.values()):
        raise ParameterError(f"{param(name)} must map each id to a mapping of columns and texts.")
    subject = f"Each text in {param(name)}"
    return {
        check_id(subject, user): {
            check_text(subject, key): check_text(subject, text_of(cell)) for key, cell in row.items()
        }
        for user, row in given.items()
    }


def details_in(frame: Any, ids: Any, used: list[Any]) -> dict[Any, dict[Any, Any]]:
    """By id, a frame's cells in the columns that are not `used` otherwise."""
    others = frame.drop(columns=used, errors="ignore").astype(object)
    rows = others.where(others.notna(), None).rename(columns=str).to_dict("records") or [{}] * len(ids)
    return dict(compress(zip(ids, rows, strict=True), ids.notna()))


def frame_column(frame: Any, wanted: str, parameter: str) -> Any:
    """The column, or the index, with this name in any case; or else the column at this position from 1."""
    columns = _columns(frame)
    for name, column in columns.items():
        if name.casefold() == wanted.casefold():
            return column
    if wanted.isdecimal() and 1 <= int(wanted) <= len(frame.columns):
        return frame.iloc[:, int(wanted) - 1]
    raise ParameterError(
        f"The frame has no column {listing([wanted])}. Give {param(parameter)} one of {listing(columns)}."
    )


def column_of_ids(name: str, frame: Any, id_column: str | int | None, *, is_only: bool) -> Any:
    """A frame's column of ids: the one that was named, else the only one, else the only one with a usual name.

    Unless the frame `is_only` table of its query, `id_column` may be meant for another.
    """
    columns = _columns(frame)
    if len(columns) == 1:
        return columns.popitem()[1]
    if id_column is not None:
        with suppress(*() if is_only else (ParameterError,)):
            return frame_column(frame, str(id_column), "id_column")
    for usual in _NAMES_OF_IDS:
        fitting = [title for title in columns if re.fullmatch(usual, re.sub(r"[\W_]", "", title), re.I)]
        if len(fitting) == 1:
            return columns[fitting[0]]
    raise ParameterError(
        f"{param(name)} is a frame with the columns {listing(columns)}. "
        f"Pass the one that holds the ids, or name it with {param('id_column')}."
    )


def _columns(frame: Any) -> dict[str, Any]:
    """A frame's columns by name. An index that has a name is a column like any other."""
    index = getattr(frame, "index", None)
    named = {} if getattr(index, "name", None) is None else {str(frame.index.name): index}
    return named | {str(title): frame[title] for title in frame.columns}
