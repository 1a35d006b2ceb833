"""What at the top of a table of edges is title, what is header, and what is data."""

import re
from collections import Counter

from rics_neo4j.files.layouts.apoc import is_apoc_header
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.names import asked_names, columns_for
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.util.spelling import param

_NUMBERED_PAIR = re.compile(r"([^\W\d]{3,} ?)1 \1[2]")
_PROPERTY = re.compile(r"[A-Za-z]\w*\.([A-Za-z]\w*)")
_CYPHER_COLUMN = re.compile(r"[a-z]\w?\.(?:name|id|\w+_?[iI]d|email|title|login|username)")


def is_edge_header(cells: Cells) -> bool:
    """Whether these names say who is tied to whom, in any layout."""

    def has(*roles: str) -> int:
        return len({column for role in roles for column in columns_for(role, cells)})

    pointers, users = has("influencer", "influenced", "nominee"), has("id", "name")
    ends = has("source") and (has("target") or users)
    return bool(ends or pointers > 1 or (pointers and (users or has("source"))) or (has("influencer") and cells[1:]))


def take_named_header(table: Table, options: ReadOptions) -> None:
    """Take off a header that has usual names, or those that were asked for; and any title above it."""
    asked = asked_names(options.source_column, options.target_column)
    for number, (_, cells) in enumerate(table.sample[:20]):
        if (
            (asked and asked <= {cell.casefold() for cell in cells})
            or is_apoc_header(cells)
            or _has_usual_names(table, cells)
        ):
            table.skip(number)
            _take_header(table)
            return


def take_unnamed_header(table: Table, options: ReadOptions) -> bool:
    """Take off any title, and a header of unknown names. True if the first row is left as data for want of any sign."""
    usual = Counter(len(cells) for _, cells in table.sample).most_common(1)[0][0]
    rows = (cells for _, cells in table.sample)
    titles = next(
        n for n, cells in enumerate(rows) if len(cells) == usual or (len(cells) > 1 and _recurs(table, cells))
    )
    if titles and table.quoted and len(table.sample[titles - 1][1]) == usual - 1 > 1:  # Above R's row names.
        table.skip(titles - 1)
        table.take_header()
        return False
    table.skip(titles)
    first = table.sample[0][1]
    if first[0][:1] in ("#", "%") and len(table.sample) > 1 and not options.header and not _marked_ids(table):
        raise table.error(
            table.sample[0][0],
            "this may be a comment or an edge. "
            f"Pass over it with {param('skip_rows')}, or keep it with {param('header', False)}",
        )
    looks_like_one = _unlike_the_rest(table) or bool(columns_for("people", first[:2]))
    if options.header or (looks_like_one and not _recurs(table, first)):
        table.take_header()
        return False
    return not any(map(is_number, first)) and not _marked_ids(table)


def _take_header(table: Table) -> None:
    table.take_header()
    # R's row names, if it was told not to quote. With commas, the extra cell may be half of a decimal instead.
    width = table.width
    numbered = all(len(cells) == width + 1 and cells[0] == str(n) for n, (_, cells) in enumerate(table.sample, 1))
    if numbered and table.sample and table.delimiter in (" ", "\t"):
        table.head_row_names()


def _has_usual_names(table: Table, cells: Cells) -> bool:
    """Whether a row's names make it a header.

    Two usual names make a header, unless they may be ids such as user1 and user2. Three always do.
    """
    names = sum(bool(columns_for(role, cells)) for role in ("source", "target", "probability"))
    if names == 3 or not (names == 2 or is_edge_header(cells)):
        return names == 3
    # In "ann,bo,follows" the usual name is data, and comes again below.
    again = names < 2 and any(
        other != cells and not set(cells[1:]).isdisjoint(filter(None, other)) for _, other in table.sample
    )
    return not again and not _recurs(table, cells) and not any(map(is_number, cells[2:]))


def _unlike_the_rest(table: Table) -> bool:
    """Whether a row differs from those below as a header does.

    Words above numbers or addresses are a header; and so are the likes of a.name,b.name and player1,player2.
    """
    first = table.sample[0][1]
    columns = [(cell, table.values(column, 1)[:200]) for column, cell in enumerate(first[:200])]
    over_numbers = [not is_number(cell) and bool(below) and all(map(is_number, below)) for cell, below in columns]
    over_addresses = ["@" not in cell and bool(below) and all("@" in one for one in below) for cell, below in columns]
    over_row_numbers = (
        not first[0] and len(first) > 2 and len(set(columns[0][1])) == len(columns[0][1]) and over_numbers[0]
    )
    from_cypher = all(map(_CYPHER_COLUMN.fullmatch, first[:2])) or _names_one_property(table, first[:2])
    pair = _NUMBERED_PAIR.fullmatch(" ".join(first[:2]))
    numbered = (
        pair is not None
        and len(table.sample) > 1
        and not any(cell.startswith(pair[1]) for _, below in columns for cell in below)
    )
    return (
        numbered
        or any(over_numbers[2:])
        or all(over_numbers[:2])
        or all(over_addresses[:2])
        or from_cypher
        or over_row_numbers
    )


def _names_one_property(table: Table, cells: Cells) -> bool:
    """Whether the cells are such as a.handle and b.handle, and the ids below are not of that form, or are quoted."""
    found = [_PROPERTY.fullmatch(cell) for cell in cells]
    if len(found) < 2 or not (found[0] and found[1]) or found[0][1] != found[1][1]:
        return False
    return table.quoted or not any(map(_PROPERTY.fullmatch, (*table.values(0, 1), *table.values(1, 1))))


def _marked_ids(table: Table) -> bool:
    """Whether the first cell starts with # or %, as other ids do."""
    mark = table.sample[0][1][0][:1]
    return mark in ("#", "%") and any(cell.startswith(mark) for cell in (*table.values(0, 1), *table.values(1)))


def _recurs(table: Table, cells: Cells) -> bool:
    """Whether either of a row's first two cells is an end of another row, as an id would be."""
    ends = set(cells[:2]) - {""}
    return any(other != cells and not ends.isdisjoint(other[:2]) for _, other in table.sample)
