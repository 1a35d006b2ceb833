"""A log of actions from a file or a frame: a row for each time that a user took up an item."""

from collections.abc import Container, Sequence
from os import PathLike
from typing import Any, NamedTuple

from rics_neo4j.files.layouts.rewritten import IdColumn
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source.source import open_source
from rics_neo4j.files.tables.footer import take_footer
from rics_neo4j.files.tables.frames import frame_table
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import MISSING, NumberError, decimal_mark, is_number, parse_number
from rics_neo4j.files.tables.table import Cells, Table, cell_at
from rics_neo4j.files.tables.workbook import Workbook, which_sheet
from rics_neo4j.files.users.user_sources import user_table
from rics_neo4j.learning.log import Log, LogBuilder
from rics_neo4j.learning.times import is_date
from rics_neo4j.model.ids import text_of, unguarded, whole
from rics_neo4j.util.errors import DataError, ParameterError, Unusable, listing
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param

_ROWS_A_STEP = 100_000
_LOOKED_AT = 200
_NAME_THEM = "Head the three columns user, item and time"


class _Columns(NamedTuple):
    user: int
    item: int
    time: int
    time_of_day: int | None
    """Where the time's own column has only the date."""


def read_log(actions: Any, ids: Sequence[str], options: ReadOptions) -> Log:
    """Read the actions of the users with these ids. Of the options, only those for any file apply."""
    table = _open(actions, options.encoding)
    builder = LogBuilder(table.name, ids, options.day_first)
    if table.header is None and not table.typed:
        _take_header(table, builder.numbers)
    if not table.sample:
        raise DataError(f"{table.name} has no actions. Put a user, an item and a time on each line.")
    columns = _find_columns(table, builder.numbers)
    take_footer(table, columns.user, builder.numbers.__contains__)
    with task(f"Reading {table.name}") as advance:
        _read_rows(table, columns, builder, options.decimal, advance)
    roles = [
        f"{role} {table.label(column)}" for role, column in zip(("user", "item", "time"), columns[:3], strict=True)
    ]
    return builder.finish([f"{table.name}: {', '.join(table.remarks)}; {'; '.join(roles)}"], table.warnings)


def _open(actions: Any, encoding: str | None) -> Table:
    if hasattr(actions, "itertuples"):
        return frame_table(actions, "the frame of actions")
    if not isinstance(actions, str | PathLike):
        raise ParameterError(f"{param('actions')} is a {type(actions).__name__}. Give a path or a pandas DataFrame.")
    source = open_source(actions, encoding)
    if source.format != "xlsx":
        return user_table(source, ReadOptions(), _is_header)
    first, *others = Workbook(source).tables(_is_header)
    if others:
        raise which_sheet(source, [first, *others])
    return first


def _is_header(cells: Cells) -> bool:
    return bool(columns_for("time", cells) and (columns_for("item", cells) or columns_for("id", cells)))


def _take_header(table: Table, users: Container[str]) -> None:
    """Take off what lies above the first action: any title, and a header, which has no time in it."""
    rows = [cells for _, cells in table.sample[:20]]
    named = next((number for number, cells in enumerate(rows) if _is_header(cells)), None)
    first = next((n for n, cells in enumerate(rows) if len(cells) > 2 and any(map(_may_be_time, cells))), 0)
    if named is None and (not first or len(rows[first - 1]) < 3 or any(cell in users for cell in rows[first - 1])):
        table.skip(first if all(len(cells) < 3 for cells in rows[:first]) else 0)
    else:
        table.skip(first - 1 if named is None else named)
        table.take_header()


def _may_be_time(cell: object) -> bool:
    return is_number(cell) or is_date(cell)


def _find_columns(table: Table, users: Container[str]) -> _Columns:
    """A column goes by its name. Without a telling one, it goes by its content, and then by the usual order."""
    header = table.header or ()
    values = {c: table.values(c)[:_LOOKED_AT] for c in range(min(table.width, _LOOKED_AT)) if not header or header[c]}
    values = {column: cells for column, cells in values.items() if cells}
    if len(values) < 3:
        raise DataError(f"{table.name} has {len(values)} filled column(s), and a log needs a user, an item and a time.")

    def named(role: str, *taken: int | None) -> list[int]:
        return [column for column in columns_for(role, header) if column in values and column not in taken]

    def share(column: int, test: Any) -> float:
        return sum(map(test, values[column])) / len(values[column])

    def is_user(cell: object) -> bool:
        return text_of(cell) in users or whole(unguarded(text_of(cell))) in users

    times = named("time") or [column for column in values if share(column, is_date) > 0.5]
    clocks = [column for column in times if share(column, _is_time_of_day) > 0.5]
    times = [column for column in times if column not in clocks] or clocks[:1]
    unnamed = [column for column in values if column not in (*named("id"), *named("item"))]
    time = _only(table, "time", times or (unnamed[-1:] if len(values) == 3 else []))
    known = {column: share(column, is_user) for column in values if column not in (time, *clocks, *named("item"))}
    best = max(known.values(), default=0.0)
    # A row's own number is often called id, so a name counts only where that column does hold users.
    fitting = [column for column in known if known[column] >= best / 2]
    by_name = [column for column in named("id") if column in fitting]
    by_name = [column for column in by_name if column not in named("row")] or by_name
    user = _only(table, "user", by_name or (fitting[:1] if len(values) == 3 else fitting))
    if not by_name and len(fitting) > 1:
        table.warnings.append(
            f"{table.name}: the users were taken from {table.label(user)}, but {table.label(fitting[1])} has ids of "
            f"users too. {_NAME_THEM}, to be sure."
        )
    others = [column for column in values if column not in (user, time, *clocks)]
    item = _only(table, "item", named("item", user, time) or others)
    return _Columns(user, item, time, next((column for column in clocks if column != time), None))


def _only(table: Table, role: str, columns: list[int]) -> int:
    """The column that has the role's own name, or else the only one that fits."""
    exact = [column for column in columns if text_of(cell_at(table.header or (), column)).strip().lower() == role]
    if len(exact or columns) == 1:
        return (exact or columns)[0]
    which = f"could be in {' or '.join(map(table.label, columns[:6]))}" if columns else "was not found"
    raise DataError(f"In {table.name}, the {role} of an action {which}. {_NAME_THEM}.")


def _is_time_of_day(cell: object) -> bool:
    return ":" in str(cell)[:3] and not is_date(cell)


def _read_rows(table: Table, columns: _Columns, builder: LogBuilder, decimal: str | None, advance: Any) -> None:
    user_at, item_at, time_at, clock_at = columns
    user_ids, item_ids = IdColumn(table.values(user_at)), IdColumn(table.values(item_at))
    times, header, width, known = table.values(time_at), table.header, table.width, builder.numbers
    numeric, decimal = 2 * sum(map(is_number, times)) > len(times), decimal or decimal_mark(times) or table.decimal
    for count, (line, cells) in enumerate(table.rows(), 1):
        if cells == header:
            continue
        if len(cells) > width and len(cells) > table.room:
            cause = f"{len(cells)} cells where {width} are expected: {listing(cells)}"
            raise table.error(line, f"{cause}. Quote cells that hold the delimiter")
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        user, item, time = cells[user_at], cells[item_at], cells[time_at]
        try:
            if isinstance(time, str) and not time.isdecimal():
                time = _number(time, decimal) if numeric else None if time.lower() in MISSING else time
            if clock_at is not None and time:
                time = f"{str(time).removesuffix(' 00:00:00')} {text_of(cells[clock_at])}"
            user = user if type(user) is str and user in known else user_ids.id_of(user)
            builder.add(user, item if type(item) is str and item.isalnum() else item_ids.id_of(item), time)
        except Unusable as error:
            raise table.error(line, str(error)) from None
        if count % _ROWS_A_STEP == 0:
            advance(_ROWS_A_STEP)


def _number(cell: str, decimal: str | None) -> float | str | None:
    """The number in a cell, or the cell itself if it is a date after all."""
    try:
        return parse_number(cell, decimal)
    except NumberError as error:
        if is_number(cell):
            raise Unusable(f"the time {listing([cell])} {error}") from None
        return cell
