"""Which two columns of a table hold the ends of its edges."""

import re
from dataclasses import replace
from itertools import combinations

from rics_neo4j.files.layouts.edge_list import EdgeList
from rics_neo4j.files.layouts.ends import NO_VALUE
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Table
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param

_TIME = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./]\d\d?[./]\d{2,4}.*|\d\d?:\d\d(?::\d\d)?.*")
_EPOCH = re.compile(r"(?:[6-9]|1\d)\d{8}(?:\d{3})?(?:\.\d+)?")
MAX_COMPARED = 200
"""How many columns are searched for users."""


def picked(table: Table, options: ReadOptions) -> EdgeList:
    """The ends, where the user has named at least one."""
    source, target = (
        _column(table, given, role)
        for given, role in ((options.source_column, "source"), (options.target_column, "target"))
    )
    if source is None or target is None:
        raise DataError(f"{table.name}: give both {param('source_column')} and {param('target_column')}.")
    pointers = columns_for("influencer", table.header or ())
    return edge_list(table, options, source, target, next((end for end in (source, target) if end in pointers), None))


def named(table: Table, options: ReadOptions) -> EdgeList | None:
    """The ends, where the header has a usual name for each."""
    source, target = _column(table, None, "source"), _column(table, None, "target")
    return None if source is None or target is None else edge_list(table, options, source, target)


def stated(table: Table, options: ReadOptions) -> EdgeList | None:
    """The ends, where the header says who influences whom, as `infector`, `follower` and `sender` do."""
    header = table.header or ()
    ups, downs = columns_for("influencer", header), columns_for("influenced", header)
    plain = named(table, options)
    if plain and plain.source in columns_for("sender", header) and plain.target in columns_for("recipient", header):
        return replace(plain, stated=options.directed is None)
    if plain:  # Of the other usual names, only follower and followee say anything.
        ends = (plain.target, plain.source) if plain.source in downs or plain.target in ups else None
    else:
        ends = _pointer_and_user(table, ups or _source_of_cases(table), downs)
    if ends is None:
        return None
    up, down = ends
    optional = up if up in ups or down not in downs else down
    positional = (plain.source, plain.target) if plain else _first_two(table)
    if options.directed is not None and set(ends) == set(positional):  # The user's word goes by the columns' order.
        return edge_list(table, options, *positional, optional)
    return EdgeList(up, down, _value_column(table, options), optional, stated=True)


def first_two(table: Table, options: ReadOptions) -> EdgeList:
    """The first two columns, where nothing names the ends. Refuses unless the table is plain or they look like ends."""
    source, target = _first_two(table)
    if table.width < 2:
        raise DataError(
            f"{table.name} has one column, and an edge needs two. Name the separator with {param('delimiter')}."
        )
    if table.header and (values := [c for c in columns_for("probability", table.header) if c in (source, target)]):
        raise DataError(
            f"{table.name}: {table.label(values[0])} does not sound like a column of users. {_pick_them()}."
        )
    if table.width > target + 1 and table.sample:
        if not source:
            _refuse_times(table)
        if not table.header:
            _refuse_split_cells(table, options)
        has_said_how = options.directed is not None or options.probability_column is not None
        if not has_said_how and not _are_the_ends(table, source, target):
            raise _ask(table)
    return edge_list(table, options, source, target)


def edge_list(table: Table, options: ReadOptions, source: int, target: int, optional: int | None = None) -> EdgeList:
    if source == target:
        raise DataError(f"{table.name}: source and target are the same column. {_pick_them()}.")
    value = _value_column(table, options)
    if value is None and not table.header and (source, target) == (0, 1):
        third = table.values(2)
        if 2 * sum(map(is_number, third)) > len(third) and not all(_EPOCH.fullmatch(text_of(cell)) for cell in third):
            value = 2
    return EdgeList(source, target, value, optional)


def _column(table: Table, given: str | int | None, role: str) -> int | None:
    if given is not None:
        return table.pick(given, f"{role}_column")
    return next(iter(columns_for(role, table.header or ())), None)


def _value_column(table: Table, options: ReadOptions) -> int | None:
    column = _column(table, options.probability_column, "probability")
    empty = column is not None and bool(table.sample) and not table.values(column)
    return None if empty and options.probability_column is None else column


def _first_two(table: Table) -> tuple[int, int]:
    """The first two columns after any index. pandas and R write their index first, without a name."""
    return (1, 2) if table.header and not table.header[0] and table.width > 2 else (0, 1)


def _source_of_cases(table: Table) -> list[int]:
    """Decide what the column `source` of a line list holds.

    In a line list, `source` may be the infector, or the setting.
    """
    header = table.header or ()
    cases = columns_for("id", header)
    sources = columns_for("source", header) if cases else []
    return [column for column in sources if table.mentions(column) & table.texts(cases[0])]


def _pointer_and_user(table: Table, ups: list[int], downs: list[int]) -> tuple[int, int] | None:
    """The ends, where one has a telling name.

    One end has a telling name. The other has one too, or is the column of the users whom the rows are about.
    """
    if not ups and not downs:
        return None
    header = table.header or ()
    users = [*columns_for("id", header), *columns_for("name", header)]
    others = [column for column in range(min(table.width, MAX_COMPARED)) if column not in (*ups, *downs)]
    if table.width == _first_two(table)[1] + 1:
        users = [column for column in _first_two(table) if column in others]
    texts = {column: table.mentions(column) for column in (*ups, *downs, *others, *users)}
    unnamed = [c for c in others if len(table.texts(c)) == len(table.sample) and header[c]]  # One row a user.

    def best(pairs: list[tuple[int, int]]) -> tuple[int, int] | None:
        pairs = [(up, down) for up, down in pairs if up != down]
        return max(pairs, key=lambda pair: len(texts[pair[0]] & texts[pair[1]]), default=None)

    if ups and downs and not users:
        return best([(up, down) for up in ups for down in downs])
    pairs = [(up, down) for up in ups for down in (*downs, *users, *unnamed)]
    ends = best(pairs + [(user, down) for down in downs for user in users])
    if ends is None or texts[ends[0]] & texts[ends[1]]:
        return ends
    # Nobody is at both ends. Then "followers" may well be a count.
    is_count = bool(_words(table, ends[0])) != bool(_words(table, ends[1])) and all(texts[end] for end in ends)
    return None if is_count or set(ends) & set(unnamed) - set(users) else ends


def _are_the_ends(table: Table, source: int, target: int) -> bool:
    first, second = table.texts(source), table.texts(target)
    words = {column: _words(table, column) for column in range(target + 1, min(table.width, MAX_COMPARED))}
    shared = len(first & second - set(NO_VALUE))
    also_users = (len(own & (first | second)) for own in words.values())
    if any(count > shared or (count > 1 and not table.header) for count in also_users):
        return False
    if not table.header:  # A first row of words that occur nowhere else may be a header of unknown names.
        top = enumerate(map(text_of, table.sample[0][1][:MAX_COMPARED]))
        return (
            shared > 0 or len(table.sample) < 2 or any(is_number(cell) or cell in table.texts(c, 1) for c, cell in top)
        )
    described = {*columns_for("probability", table.header), *columns_for("type", table.header)}
    if described.issuperset(words):
        return True
    if _words(table, source):
        return shared > 0
    # Small numbers, such as ages, occur among any numbered users. But then each user has one row; or, where the numbers
    # start again in each group, another column fits as well.
    rivals = (table.texts(column) & first for column in words if column not in described)
    has_rival = source in columns_for("id", table.header) and any(len(own) >= shared for own in rivals)
    return shared > 0 and len(first) < len(table.sample) and not has_rival


def _words(table: Table, column: int) -> set[str]:
    return {text for text in table.texts(column) if not is_number(text) and text not in NO_VALUE}


def _ask(table: Table) -> DataError:
    columns = range(min(table.width, 20))
    texts = [_words(table, column) or table.texts(column) for column in columns]
    shown = "; ".join(f"{table.label(c)} ({listing(table.values(c)[:1]) or 'empty'})" for c in columns)
    one, other = max(combinations(columns, 2), key=lambda pair: len(texts[pair[0]] & texts[pair[1]]))
    guess = f", perhaps {param('source_column', one + 1)} and {param('target_column', other + 1)}"
    return DataError(
        f"{table.name}: nothing says which columns hold the two ends of a tie. It has {shown}. "
        f"{_pick_them()}{guess if texts[one] & texts[other] else ''}."
    )


def _refuse_times(table: Table) -> None:
    first, second, third = map(table.texts, range(3))
    line, cells = table.sample[0]

    def overlap(a: set[str], b: set[str]) -> float:
        return len(a & b) / max(1, len(a | b))

    epochs = all(map(_EPOCH.fullmatch, first)) and not all(map(_EPOCH.fullmatch, second))
    if all(map(_TIME.fullmatch, first)) or epochs or overlap(second, third) > max(0.2, 3 * overlap(first, second)):
        raise table.error(
            line,
            f"the first column ({listing(cells[:1])}) looks like times or row numbers, not users. "
            f"{_pick_them()}, as in {param('source_column', 2)} and {param('target_column', 3)}",
        )


def _refuse_split_cells(table: Table, options: ReadOptions) -> None:
    """Refuse rows whose cells the delimiter may have split.

    Without a header, nothing shows where the delimiter has cut an id or a number in two.
    """
    first, second, third, fourth = map(table.texts, range(4))
    line, cells = table.sample[0]
    words = bool(third) and not any(map(is_number, third))
    ragged = len({len(cells) for _, cells in table.sample}) > 1
    if words and ragged and len(first) == len(table.sample):
        raise table.error(
            line,
            "the rows differ in length, so this may be an adjacency list. "
            f"If it is, add {param('file_format', 'adjlist')}. Or else {_pick_them().lower()}",
        )
    if table.delimiter == " " and words and (third & first or not first & second):
        raise table.error(
            line,
            f"{listing(cells)} may be ids with blanks in them, an adjacency list or SIF. Quote such ids, or add "
            f"{param('file_format', 'adjlist')} or sif. Or else {_pick_them().lower()}",
        )
    halves = table.width == 4 and third <= {"0", "1"} and "0" in third and all(map(str.isdecimal, fourth))
    if table.delimiter == "," and halves and not options.probability_column:
        raise table.error(
            line,
            "the last two columns may be one number with a decimal comma. "
            f"Quote it, or confirm with {param('probability_column', 3)}",
        )


def _pick_them() -> str:
    return f"Pick the columns with {param('source_column')} and {param('target_column')}"
