"""Which column of a list holds the ids. The header and the graph are the evidence."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.files.users.user_sources import MAPPING_HEADER
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.model.ids import are_numbers, unguarded
from rics_neo4j.util.spelling import param

_MAX_COLUMNS = 100
_OTHER_PEOPLE = ("influencer", "influenced", "nominee", "relative")


class KnownIds(Protocol):
    def unknown(self, ids: Sequence[str]) -> list[str]:
        """The column's ids that the graph does not have."""

    def alike(self, ids: Sequence[str]) -> list[str]:
        """The column's ids that the graph has in another spelling."""


class ColumnChoice(NamedTuple):
    column: int
    notes: list[str]
    hints: list[str]
    """How else the file might be read, should its ids be unknown."""


def count_known(graph: KnownIds, ids: Sequence[str]) -> int:
    unknown = set(graph.unknown(ids))
    return sum(one not in unknown for one in ids)


def holds_users(table: Table, graph: KnownIds) -> bool:
    """Whether a table lists users. Small numbers occur among any numbered users, so they must be most of a column."""
    named = columns_for("id", table.header or ())
    for column in range(min(table.width, _MAX_COLUMNS)):
        matches = _matches(graph, texts := sorted(table.texts(column)), nearly=True)
        if matches and (column in named or not are_numbers(matches) or 2 * len(matches) > len(texts)):
            return True
    return False


def choose_column(
    table: Table, graph: KnownIds, wanted: WantedColumn, *, eager: bool = False, amounts: Sequence[int] = ()
) -> ColumnChoice:
    """The column that is `wanted`; else one whose name says so; else the one with most of the graph's ids.

    Numbers occur among any numbered users, so they overrule a column named as the id only if `eager`.
    The columns of `amounts` hold no ids.
    """
    if table.width < 2 or table.header is MAPPING_HEADER:
        return ColumnChoice(0, [], [])
    header = table.header or ()
    named = columns_for("id", header)
    unnamed = bool(header) and not header[0]  # The index of pandas or R.
    others = [column for column in range(min(table.width, _MAX_COLUMNS)) if column not in amounts]
    usual = next(iter([*named, *(column for column in others if column or not unnamed)]), 0)
    picked = wanted.find_in(table)
    column = usual if picked is None else picked
    quantities = {*columns_for("probability", header), *columns_for("cost", header), *[0] * unnamed}
    texts = {c: sorted(table.texts(c)) for c in (column, *others) if c == column or c not in quantities}
    matches = {c: _matches(graph, own, nearly=False) for c, own in texts.items()}
    if len(matches[column]) < len(texts[column]):
        matches = {c: _matches(graph, own, nearly=True) for c, own in texts.items()}
    best = max(matches, key=lambda c: len(matches[c]))
    if picked is None:
        best = _likeliest(header, matches, usual)
    if best != column and (picked is not None or (named and are_numbers(matches[best]) and not eager)):
        hint = (
            f"The ids were taken from {table.label(column)} of {table.name}, but {table.label(best)} has more of the "
            f"graph's: try {_picking(table, best)}."
        )
        return ColumnChoice(column, [hint] if matches[column] or eager else [], [hint])
    if picked is not None:
        return ColumnChoice(column, [], [])
    note = f"The ids in {table.name} were read from {table.label(best)}."
    rivals = [c for c in matches if matches[c] and 2 * len(matches[c]) >= len(texts[c]) and texts[c] != texts[best]]
    if rivals:
        note = (
            f"Warning: {note[:-1]}, but those in {' and '.join(map(table.label, rivals[:4]))} are users too. "
            f"Say which is meant, as with {_picking(table, rivals[0])}."
        )
    return ColumnChoice(best, [note], [])


def _likeliest(header: Cells, matches: dict[int, list[str]], usual: int) -> int:
    """A name outranks a count: on a list of those who have left, the people who referred them would match better."""
    own = {*columns_for("id", header), *columns_for("address", header)}
    of_others = {column for role in _OTHER_PEOPLE for column in columns_for(role, header)} - own - {usual}
    counts = {column: len(found) for column, found in matches.items() if column not in of_others}
    best = max(counts, key=counts.__getitem__)
    if named := [column for column in counts if column in own and counts[column]]:
        return max(named, key=counts.__getitem__)
    return usual if 10 * counts[usual] >= counts[best] and not are_numbers(matches[usual]) else best


def _matches(graph: KnownIds, texts: list[str], *, nearly: bool) -> list[str]:
    ids = list(map(unguarded, texts))
    unknown = graph.unknown(ids)
    missing = set(unknown).difference(graph.alike(unknown) if nearly else ())
    return [one for one in ids if one not in missing]


def _picking(table: Table, column: int) -> str:
    header = table.header or ()
    return param("id_column", str(header[column]) if column < len(header) and header[column] else column + 1)
