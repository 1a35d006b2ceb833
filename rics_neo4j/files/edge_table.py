"""An edge list: decide what is title, header and data, and which columns hold what; then read it."""

import re
from collections import Counter
from typing import NamedTuple

from rics_neo4j.files.collector import Collector, Unusable
from rics_neo4j.files.numbers import is_number
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.table import Cells, Table, asked_names, columns_for, text_of
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.escaping import unguard_cell
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import param

EXPORT_HEADER = ["source", "target", "probability", "type"]
_TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{2,4}.*|\d\d?:\d\d(?::\d\d)?.*")
_EPOCH = re.compile(r"(?:[6-9]|1\d)\d{8}(?:\d{3})?(?:\.\d+)?")


class Layout(NamedTuple):
    source: int
    target: int
    value: int | None
    type: int | None


def is_edge_header(cells: Cells) -> bool:
    return bool(columns_for("source", cells) and columns_for("target", cells))


def id_space(header_cell: object) -> str:
    """The prefix for neo4j-admin's `:ID(Person)`."""
    space = re.search(r"ID\((.+?)\)", str(header_cell))
    return f"{space[1]}:" if space else ""


def read_edges(table: Table, collector: Collector) -> Cells | None:
    """Returns the ends of the first row if nothing in the file shows whether it is a header."""
    options = collector.options
    in_doubt = table.header is None and bool(table.sample) and _find_header(table, options)
    if not table.sample and table.header is None:
        raise DataError(f"{table.name} has no edges. Check that it is the right file.")
    layout = _layout(table, options)
    prefixes = _declare(table, layout, collector)
    width, header = table.width, table.header
    least = max(layout.source, layout.target) + 1
    # With blanks, a missing or extra cell shifts the others, so every row must be like the first.
    fixed = len(table.sample[0][1]) if table.delimiter == " " and table.sample else 0
    builder, headers = collector.builder, 0
    with task(f"Reading {table.name}"):
        for line, cells in table.rows():
            if cells == header:
                headers += 1
                continue
            if not least <= len(cells) <= width or (fixed and len(cells) != fixed):
                raise table.error(line, _miscount(cells, fixed or (width if len(cells) > width else least)))
            source, target = prefixes[0] + text_of(cells[layout.source]), prefixes[1] + text_of(cells[layout.target])
            if collector.guarded:
                source, target = unguard_cell(source), unguard_cell(target)
            try:
                u, v = collector.user(source), collector.user(target)
                weight = collector.weight(
                    cells[layout.value] if layout.value is not None and layout.value < len(cells) else None
                )
            except Unusable as error:
                raise table.error(line, str(error)) from None
            builder.edge(u, v, weight)
            if layout.type is not None and layout.type < len(cells):
                _follow_type(text_of(cells[layout.type]).lower(), table, line, collector)
    if headers:
        table.remarks.append(f"{headers} repeated header(s) skipped")
    collector.reading += [f"{table.name}: {', '.join(table.remarks)}", _describe(table, layout)]
    return [table.sample[0][1][layout.source], table.sample[0][1][layout.target]] if in_doubt else None


def _find_header(table: Table, options: ReadOptions) -> bool:
    """Take off the title and the header. True if the first row is left as data for want of any sign."""
    if options.header is False:
        return False
    asked = asked_names(options.source_column, options.target_column)
    for number, (_, cells) in enumerate(table.sample[:20]):
        named = bool(asked) and asked <= {cell.casefold() for cell in cells}
        if named or _has_usual_names(table, cells):
            table.skip(number)
            table.take_header()
            return False
    usual = Counter(len(cells) for _, cells in table.sample).most_common(1)[0][0]
    titles = next(
        n
        for n, (_, cells) in enumerate(table.sample)
        if len(cells) == usual or (len(cells) > 1 and _recurs(table, cells))
    )
    table.skip(titles)
    first = table.sample[0][1]
    if first[0][:1] in ("#", "%") and len(table.sample) > 1 and not options.header and not _marked_ids(table):
        raise table.error(
            table.sample[0][0],
            "this may be a comment or an edge. "
            f"Pass over it with {param('skip_rows')}, or keep it with {param('header', False)}",
        )
    # Words above a column of numbers are a header; but one user may have a word for an id, and then recurs.
    words_over_numbers = [
        not is_number(cell) and bool(below := table.values(column, 1)) and all(map(is_number, below[:200]))
        for column, cell in enumerate(first)
    ]
    if options.header or ((any(words_over_numbers[2:]) or all(words_over_numbers[:2])) and not _recurs(table, first)):
        table.take_header()
        return False
    return not any(map(is_number, first)) and not _marked_ids(table)


def _has_usual_names(table: Table, cells: Cells) -> bool:
    """Two usual names make a header, unless they may be ids such as user1 and user2. Three always do."""
    names = sum(bool(columns_for(role, cells)) for role in ("source", "target", "probability"))
    return names == 3 or (names == 2 and not _recurs(table, cells) and not any(map(is_number, cells[2:])))


def _marked_ids(table: Table) -> bool:
    """Whether the first cell starts with # or %, as other ids do."""
    mark = table.sample[0][1][0][:1]
    return mark in ("#", "%") and any(cell.startswith(mark) for cell in (*table.values(0, 1), *table.values(1)))


def _recurs(table: Table, cells: Cells) -> bool:
    """Whether either of a row's first two cells is an end of another row, as an id would be."""
    ends = set(cells[:2])
    return any(other != cells and not ends.isdisjoint(other[:2]) for _, other in table.sample)


def _layout(table: Table, options: ReadOptions) -> Layout:
    header = table.header or ()

    def column(given: str | int | None, role: str) -> int | None:
        return table.pick(given, f"{role}_column") if given is not None else next(iter(columns_for(role, header)), None)

    source, target = column(options.source_column, "source"), column(options.target_column, "target")
    value = column(options.probability_column, "probability")
    picked = options.source_column is not None or options.target_column is not None
    if source is None or target is None:
        if picked:
            raise DataError(f"{table.name}: give both {param('source_column')} and {param('target_column')}.")
        _check_first_columns(table, options)
        source, target = (
            (1, 2) if header and not header[0] and table.width > 2 else (0, 1)
        )  # pandas writes its index first.
    if source == target:
        raise DataError(f"{table.name}: source and target are the same column. Pick the {_ends_options()}.")
    if value is None and not header and (source, target) == (0, 1):
        third = table.values(2)
        if 2 * sum(map(is_number, third)) > len(third) and not all(map(_EPOCH.fullmatch, third)):
            value = 2
    kinds = columns_for("type", header)
    gephi = kinds and {text_of(cell).lower() for cell in table.values(kinds[0])} <= {"directed", "undirected", "mutual"}
    return Layout(source, target, value, kinds[0] if gephi else None)


def _check_first_columns(table: Table, options: ReadOptions) -> None:
    """Refuse a table whose first two columns may well not be the users."""
    if table.width < 2:
        raise DataError(
            f"{table.name} has one column, and an edge needs two. Name the separator with {param('delimiter')}."
        )
    if table.header and (named := [c for c in columns_for("probability", table.header) if c < 2]):
        raise DataError(
            f"{table.name}: {table.label(named[0])} does not sound like a column of users. Pick the {_ends_options()}."
        )
    if table.width == 2 or not table.sample:
        return
    first, second, third, fourth = (set(map(text_of, table.values(column))) for column in range(4))
    line, cells = table.sample[0]

    def overlap(a: set[str], b: set[str]) -> float:
        return len(a & b) / max(1, len(a | b))

    times = all(map(_TIME.fullmatch, first)) or (
        all(map(_EPOCH.fullmatch, first)) and not all(map(_EPOCH.fullmatch, second))
    )
    if (times or overlap(second, third) > max(0.2, 3 * overlap(first, second))) and not (
        table.header and not table.header[0]
    ):
        raise table.error(
            line,
            f"the first column ({listing(cells[:1])}) looks like times or row numbers, not users. "
            f"Pick the {_ends_options()}, as in {param('source_column', 2)} and {param('target_column', 3)}",
        )
    if table.header:
        return
    if table.delimiter == " " and third and not any(map(is_number, third)):
        raise table.error(
            line, f"{listing(cells)} may be ids with blanks in them. Quote such ids. Or pick the {_ends_options()}"
        )
    if (
        table.delimiter == ","
        and table.width == 4
        and third <= {"0", "1"}
        and "0" in third
        and all(map(str.isdecimal, fourth))
        and not options.probability_column
    ):
        raise table.error(
            line,
            "the last two columns may be one number with a decimal comma. "
            f"Quote it, or confirm with {param('probability_column', 3)}",
        )


def _declare(table: Table, layout: Layout, collector: Collector) -> tuple[str, str]:
    """Tell the collector what the file says of itself. Returns the prefixes that keep two kinds of id apart."""
    if layout.value is not None:
        collector.declare_values(table.values(layout.value))
    collector.guarded = table.header == EXPORT_HEADER and table.delimiter is not None
    if layout.type is not None and (kinds := table.values(layout.type)):
        collector.declare_direction(text_of(kinds[0]).lower() == "directed")
    konect = re.match(r"%\s*(sym|asym|bip)\b", table.comments[0]) if table.comments else None
    if konect:
        collector.declare_direction(konect[1] == "asym")
    elif collector.options.directed is None and any(re.match(r"#\s*Directed", comment) for comment in table.comments):
        collector.warnings.append(
            "A comment calls the graph directed, which SNAP also says of some that are not. "
            f"If it is, add {param('directed', True)}."
        )
    prefixes = ("left:", "right:") if konect and konect[1] == "bip" else ("", "")
    if table.header:
        prefixes = id_space(table.header[layout.source]), id_space(table.header[layout.target])
    if prefixes[0] == prefixes[1]:
        return "", ""
    collector.id_spaces = True
    table.remarks.append(f"the two ends are numbered apart, so their ids start with {listing(prefixes)}")
    return prefixes


def _follow_type(kind: str, table: Table, line: int, collector: Collector) -> None:
    if collector.options.directed is None and kind and (kind == "directed") != collector.directed:
        raise table.error(
            line,
            "directed and undirected edges are mixed. "
            f"Read them all one way with {param('directed', True)} or {param('directed', False)}",
        )


def _ends_options() -> str:
    return f"columns with {param('source_column')} and {param('target_column')}"


def _miscount(cells: Cells, expected: int) -> str:
    advice = "Quote cells that hold the delimiter" if len(cells) > expected else "Complete or remove the row"
    return (
        f"{len(cells)} cell(s) where {expected} are expected: {listing(cells)}. {advice}, or check {param('delimiter')}"
    )


def _describe(table: Table, layout: Layout) -> str:
    parts = [f"source {table.label(layout.source)}", f"target {table.label(layout.target)}"]
    if layout.value is not None:
        parts.append(f"values {table.label(layout.value)}")
    if unused := [table.label(column) for column in range(min(table.width, 20)) if column not in layout]:
        parts.append(
            f"not used: {', '.join(unused)}" + (f" (see {param('probability_column')})" if layout.value is None else "")
        )
    return f"{table.name}: {'a header' if table.header else 'no header'}; {'; '.join(parts)}"
