"""A table or mapping of users, with their names and keywords. It is read after the edges, whose ids help to read it."""

from collections.abc import Collection, Container, Iterable
from typing import Any, NamedTuple

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.layouts.edge_list import id_space
from rics_neo4j.files.layouts.rewritten import IdColumn
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.flags import is_flag
from rics_neo4j.files.tables.footer import take_footer
from rics_neo4j.files.tables.names import asked_names, columns_for, plain_name
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import SAMPLE, Cells, Table
from rics_neo4j.files.users.one_hot import flag_columns, flagged, nearly_flags
from rics_neo4j.model.ids import text_of, unguarded
from rics_neo4j.model.keywords import guess_separator, split_keywords
from rics_neo4j.util.errors import DataError, Unusable, listing
from rics_neo4j.util.escaping import unguard_cell
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param


class Layout(NamedTuple):
    id: int
    name: int | None
    keywords: list[int]
    flags: list[int]
    """The columns that are named after a keyword, and say who has it."""


def is_user_header(cells: Cells) -> bool:
    return bool(columns_for("id", cells) or (len(cells) > 1 and columns_for("name", cells[:1])))


def read_users(table: Table, collector: Collector) -> set[int]:
    """Read a table of users, and return those whom it lists."""
    options = collector.options
    _take_names_as_ids(table, collector)
    if table.header is None and table.sample and not table.typed and options.users_header is not False:
        _find_header(table, options, collector.builder.numbers)
    if not table.sample:
        raise DataError(f"{table.name} has no users. Check that it is the right file, or leave it out.")
    collector.warnings += table.warnings
    layout = _layout(table, options)
    if options.id_column is None:
        _refuse_other_ids(table, layout.id, collector.builder.numbers)
    take_footer(table, layout.id, collector.builder.numbers.__contains__)
    separators = {column: options.keywords_separator or _separator(table, column) for column in layout.keywords}
    prefix = id_space(table.header[layout.id]) if table.header and collector.id_spaces else ""
    width = table.width
    # Where all cells after the id are keywords, a row may have any number of them.
    open_ended = (
        layout.id == 0
        and not layout.flags
        and layout.keywords == list(range(1, width))
        and (width == 2 or not table.header)
    )
    if layout.flags:
        collector.warnings += nearly_flags(table, (c for c in range(width) if c not in (layout.id, *layout.flags)))
    ids = IdColumn(table.values(layout.id))
    exact = collector.guarded or table.typed
    listed: set[int] = set()
    rows = 0
    with task(f"Reading {table.name}"):
        for line, cells in table.rows():
            if cells == table.header:
                continue
            if len(cells) > table.room and not open_ended:
                raise table.error(
                    line,
                    f"{len(cells)} cells where {width} are expected: {listing(cells)}. "
                    "Quote cells that hold the delimiter",
                )
            if collector.guarded:
                cells = [unguard_cell(cell) if isinstance(cell, str) else cell for cell in cells]
            cells = [*cells, *[None] * (width - len(cells))]
            try:
                cell = cells[layout.id]
                as_written = isinstance(cell, str) and (exact or cell in collector.builder.numbers)
                user = collector.user(prefix + (cell if as_written else ids.id_of(cell)))
                words = [word for column, mark in separators.items() for word in split_keywords(cells[column], mark)]
                if layout.flags:
                    words += flagged(table.header or (), cells, layout.flags)
                collector.describe(
                    user, "" if layout.name is None else text_of(cells[layout.name]), words + cells[width:] * open_ended
                )
            except Unusable as error:
                raise table.error(line, str(error)) from None
            listed.add(user)
            rows += 1
    table.remarks += [ids.example] if ids.example else []
    table.remarks.append(f"{rows:,} rows for {len(listed):,} users")
    collector.reading += [f"{table.name}: {', '.join(table.remarks)}", _describe(table, layout, separators)]
    return listed


def read_mapping(name: str, pairs: Iterable[tuple[Any, Any]], collector: Collector) -> set[int]:
    """Read users given as `{"id": ["word", ...]}`, and return those listed."""
    pairs = list(pairs)
    separator = collector.options.keywords_separator or guess_separator(words for _, words in pairs)
    listed = set()
    for user_id, words in pairs:
        try:
            listed.add(user := collector.user(text_of(user_id)))
            collector.describe(user, "", split_keywords(words, separator))
        except Unusable as error:
            raise DataError(f"{name}, user {listing([user_id])}: {error}.") from None
    collector.reading.append(f"{name}: keywords for {len(listed):,} users")
    return listed


def _take_names_as_ids(table: Table, collector: Collector) -> None:
    """Make the users' names their ids, where the table calls for that.

    igraph and others number their nodes. A table that knows those users only by name shows what their ids are.
    """
    builder = collector.builder
    if not table.sample or not (by_name := builder.names_as_ids()):
        return
    listed = table.texts(next(iter(columns_for("id", table.header or table.sample[0][1])), 0))
    if listed.isdisjoint(builder.numbers) and not listed.isdisjoint(by_name):
        try:
            builder.numbers.clear()
            for name in by_name:
                collector.user(name)
        except Unusable as error:
            raise DataError(f"{table.name} lists users by name, but {error}.") from None
        collector.reading.append(f"{table.name} lists the users by name, so their names are their ids")


def _find_header(table: Table, options: ReadOptions, ids: Container[str]) -> None:
    """Take off the title and the header, which can only lie above the first user who has an edge."""
    position = int(options.id_column) - 1 if str(options.id_column).isdecimal() and options.id_column else 0
    opening = [cells for _, cells in table.sample[:20]]
    above = next(
        (n for n, cells in enumerate(opening) if position < len(cells) and unguarded(cells[position]) in ids),
        len(opening),
    )
    asked = asked_names(options.id_column, options.name_column, *options.keyword_columns)
    # A title can hold a usual name by chance, so of the rows that do, the header is the one with most.
    known = [
        (sum(len(columns_for(role, cells)) for role in ("id", "name", "keywords")), len(cells) > 1, -number)
        for number, cells in enumerate(opening[: max(above, 1)])
        if asked & {cell.casefold() for cell in cells}
        or (is_user_header(cells) and (number == 0 or not any(map(is_number, cells))))
    ]
    if known and (above or known[0][0] > 1 or options.users_header):
        table.skip(-max(known)[2])
        table.take_header()
    elif options.users_header:
        table.take_header()
    elif above:
        _settle_unnamed(table, ids, above, position)


def _settle_unnamed(table: Table, ids: Container[str], above: int, position: int) -> None:
    """Decide what the rows above the first user with an edge are.

    The first rows name nobody with an edge. They are a title and a header, or users without edges.
    """
    line, first = table.sample[0]
    rest = [table.texts(column, 1) for column in range(1, min(len(first), 200))]
    if any(own and all(map(is_flag, own)) and not is_flag(name) for name, own in zip(first[1:], rest, strict=False)):
        table.take_header()
        return
    below = table.values(position, above)
    if not below or position >= len(first) or is_number(first[position]):
        return
    if all(map(is_number, below)) and not any(is_number(cell) for cell in table.values(position)[:above]):
        table.skip(above - 1)
        if len(table.sample[0][1]) > 1:
            table.take_header()
        else:
            table.skip(1)
        return
    words = {word.strip() for _, cells in table.sample[1:] for cell in cells[1:] for word in cell.split(";")}
    shares_words = any(word.strip() in words for cell in first[1:] for word in cell.split(";"))
    if not shares_words and 10 * sum(user not in ids for user in below) <= len(below):
        raise table.error(
            line,
            f"{listing(first)} may be a header, a title or a user without edges. "
            f"Say which with {param('users_header', True)}, {param('users_skip_rows')} or "
            f"{param('users_header', False)}",
        )


def _layout(table: Table, options: ReadOptions) -> Layout:
    header = table.header or ()
    if options.id_column is not None:
        id_column = table.pick(options.id_column, "id_column")
    else:  # pandas writes its index first, without a name. Before columns of 0 and 1, that holds the ids.
        indexed = bool(header) and not header[0] and table.width > 2 and not flag_columns(table, [1])
        id_column = next(iter(columns_for("id", header)), int(indexed))
    keywords = [table.pick(column, "keyword_columns") for column in options.keyword_columns]
    if options.name_column is not None:
        name: int | None = table.pick(options.name_column, "name_column")
    else:
        name = next((column for column in columns_for("name", header) if column not in (id_column, *keywords)), None)
    others = [column for column in range(table.width) if column not in (id_column, name)]
    if keywords:  # Alone, a column of yes and no may be meant as two keywords.
        flags = flag_columns(table, keywords) if header and len(keywords) > 1 else []
    elif not header:
        keywords, flags = others, []
        if len(flag_columns(table, others[:200])) > 1:
            raise DataError(f"{table.name} has columns of 0 and 1, but no header. Add one that names their keywords.")
    else:
        keywords = [column for column in columns_for("keywords", header) if column in others]
        numbered = len(keywords) > 1 and flag_columns(table, keywords) == keywords  # As in tag1, tag2.
        flags = flag_columns(table, others) if numbered or not keywords else []
        keywords = others if table.width == 2 else keywords
    return Layout(id_column, name, [column for column in keywords if column not in flags], flags)


def _refuse_other_ids(table: Table, id_column: int, ids: Collection[str]) -> None:
    """Refuse to go by a column's name where the edges go by a row number, as graph-tool's do."""
    if not id_column or len(numbers := table.texts(0)) < min(len(ids), SAMPLE - 20):
        return
    own = table.texts(id_column)
    if all(user in ids for user in numbers) and 10 * sum(user in ids for user in own) < 9 * len(numbers):
        raise DataError(
            f"{table.name} has {table.label(id_column)}, but the edges go by the ids in {table.label(0)}. "
            f"Say which is meant: {param('id_column', 1)} or {param('id_column', id_column + 1)}."
        )


def _separator(table: Table, column: int) -> str:
    """The separator of a column of keywords.

    A column with a name in the singular holds one keyword a row, which may have a comma in it.
    """
    single = bool(table.header) and not plain_name((table.header or ())[column]).endswith("s")
    return guess_separator(table.values(column), commas=not single)


def _describe(table: Table, layout: Layout, separators: dict[int, str]) -> str:
    parts = [f"id {table.label(layout.id)}"]
    if layout.name is not None:
        parts.append(f"name {table.label(layout.name)}")
    parts += [f"keywords {table.label(column)} split at {mark!r}" for column, mark in list(separators.items())[:10]]
    if layout.flags:
        parts.append(f"a keyword for each of the columns {listing((table.header or ())[c] for c in layout.flags)}")
    used = (layout.id, layout.name, *layout.keywords, *layout.flags)
    if unused := [table.label(column) for column in range(min(table.width, 20)) if column not in used]:
        parts.append(f"not used: {', '.join(unused)} (see {param('keyword_columns')})")
    return f"{table.name}: {'a header' if table.header else 'no header'}; {'; '.join(parts)}"
