"""What only the edges as a whole can show: that a row or a column meant something else than was assumed."""

from itertools import permutations

import numpy as np

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.tables.flags import is_flag, says_no, says_yes
from rics_neo4j.files.tables.footer import TOTAL
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.numbers import is_number
from rics_neo4j.files.tables.table import Cells, Table, cell_at
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.model.network import Builder, pair_keys
from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param

_MAX_COLUMNS = 200
_FEW_USERS, _FEWEST_ROWS = 12, 4


def refuse_totals(table: Table, collector: Collector) -> None:
    numbers = collector.builder.numbers
    last = next(reversed(numbers), "")
    if TOTAL.fullmatch(last) and not any((ends == numbers[last]).any() for ends in collector.builder.rows()):
        raise DataError(f"{table.name} ends in {listing([last])}, which looks like a row of totals. Remove it.")


def refuse_possible_header(name: str, ends: Cells, collector: Collector) -> None:
    """Refuse a first row that may be a header.

    A first row of two words that occur nowhere else is a header, unless such lone pairs are usual here.
    """
    sources, targets = collector.builder.rows()
    mentions = np.bincount(np.concatenate([sources, targets]))
    lone = (mentions[sources] == 1) & (mentions[targets] == 1)
    if len(lone) > 1 and lone[0] and lone[1:].mean() < 0.2:
        raise DataError(
            f"{name}: the first row, {listing(ends)}, may be a header or an edge between two users who have no others. "
            f"Say which with {param('header', True)} or {param('header', False)}."
        )


def refuse_counts_of_another_width(table: Table) -> None:
    """Refuse a first row of whole numbers that is not as wide as the edges, and may count them."""
    (line, first), *others = table.sample
    widths = {len(cells) for _, cells in others}
    if len(widths) != 1 or len(first) in widths or not 2 <= len(first) <= 3 or min(widths) < 2:
        return
    if any(count >= len(others) for count in _whole_numbers(first)):
        raise table.error(line, f"{_may_count(first)}. Pass over it with {param('skip_rows', line)}")


def check_counts(table: Table, collector: Collector) -> None:
    """Refuse a first edge whose numbers are those of the users and of the other edges; or warn, if they fit badly."""
    line, first = table.sample[0]
    sources, targets = collector.builder.rows()
    edges, users = len(sources) + collector.zeros - 1, len(collector.builder.numbers) - 2
    pairs = permutations(_whole_numbers(first), 2)
    declared = [count for count, rows in pairs if rows == edges and users <= count <= 2 * (users + 2)]
    if edges < 2 or not declared:
        return
    advice = f"Pass over it with {param('skip_rows', line)}, or keep it with {param('header', False)}"
    ends = np.concatenate([sources[1:], targets[1:]])
    is_user = str(edges) in collector.builder.numbers and (ends == collector.builder.numbers[str(edges)]).any()
    if is_user or not any(_could_number(collector.builder, np.unique(ends), count) for count in declared):
        collector.warnings.append(str(table.error(line, f"{_may_count(first)}, but was read as an edge. {advice}")))
    else:
        raise table.error(line, f"{_may_count(first)}. {advice}")


def _could_number(builder: Builder, users: Ints, count: int) -> bool:
    """Whether there could be `count` users, these and a few without edges. Among very few, chance often has it so."""
    if not len(users) <= count <= 1.5 * len(users):
        return False
    ids = list(builder.numbers) if count < _FEW_USERS else []
    numbers = [int(ids[user]) for user in users if ids and ids[user].isdecimal() and len(ids[user]) < 19]
    return not numbers or max(numbers) - min(numbers) < count


def check_unused_columns(table: Table, unused: list[int], collector: Collector) -> None:
    """Warn of, or refuse, a column of 0 and 1 beside edges without values.

    For edges without values: a column of 0 and 1 may say which rows are ties. If every pair has a row, it does.
    """
    with_zeros = [column for column in unused[:_MAX_COLUMNS] if _may_mark_ties(table.texts(column))]
    if not with_zeros:
        return
    names = " or ".join(map(table.label, with_zeros[:8]))
    column = table.header[with_zeros[0]] if table.header and len(with_zeros) == 1 else with_zeros[0] + 1
    advice = f"If a 0 there means no tie, add {param('probability_column', column)} and "
    advice += f"{param('probability', 'weighted-cascade')}."
    everyone = _lists_every_pair(collector.builder)
    # A roster asks each user about all the others. Cliques list each pair once, and their column may mean anything.
    says_tie = any(columns_for(role, [column]) for role in ("nominee", "tie"))
    if everyone and (says_tie or _lists_both_ways(collector.builder)) and collector.options.source_column is None:
        raise DataError(
            f"{table.name} has a row for every pair, so {names} probably says which are ties. {advice} "
            f"If every row is a tie, name the ends with {param('source_column')} and {param('target_column')}."
        )
    if everyone or any(all(map(is_flag, table.texts(column))) for column in with_zeros):
        collector.warnings.append(f"{table.name}: every row was read as a tie, whatever {names} says. {advice}")


def warn_of_two_modes(table: Table, source: int, target: int, collector: Collector) -> None:
    """Warn if nobody is at both ends, as where one column has people and the other their papers."""
    sources, targets = collector.builder.rows()
    is_source, is_target = np.zeros((2, len(collector.builder.numbers)), np.bool_)
    is_source[sources] = is_target[targets] = True
    fewer = min(is_source.sum(), is_target.sum())
    if len(sources) >= _FEWEST_ROWS and 1 < fewer < len(sources) and not (is_source & is_target).any():
        header = table.header or ()
        shared = source if target in columns_for("people", header) else target
        collector.warnings.append(
            f"{table.name}: no value occurs in both {table.label(source)} and {table.label(target)}, and all were read "
            f"as users. If one column holds things that users share, add "
            f"{param('through', cell_at(header, shared) or shared + 1)}."
        )


def _may_mark_ties(texts: set[str]) -> bool:
    return any(map(says_no, texts)) and any(says_yes(text) or (is_number(text) and not says_no(text)) for text in texts)


def _lists_every_pair(builder: Builder) -> bool:
    """Whether nearly all users who are connected are also tied, as on the roster of a class, or of several."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    sources, targets = builder.rows()
    proper, users = sources != targets, len(builder.numbers)
    _, parts = connected_components(coo_array((proper, (sources, targets)), shape=(users, users)), directed=False)
    sizes = np.bincount(parts)
    ties = len(np.unique(pair_keys(sources[proper], targets[proper], directed=False)))
    return bool(sizes.max(initial=0) > 2 and len(sources) > 5 and ties >= 0.9 * (sizes * (sizes - 1) // 2).sum())


def _lists_both_ways(builder: Builder) -> bool:
    sources, targets = builder.rows()
    return len(np.unique(pair_keys(sources, targets, True))) > 1.5 * len(np.unique(pair_keys(sources, targets, False)))


def _whole_numbers(cells: Cells) -> list[int]:
    """The cells as whole numbers, if all of them are."""
    are_whole = all(isinstance(cell, str) and cell.isdecimal() and len(cell) < 19 for cell in cells)
    return list(map(int, cells)) if are_whole and len(cells) <= 3 else []


def _may_count(cells: Cells) -> str:
    return f"{listing(cells)} may be the numbers of users and edges"
