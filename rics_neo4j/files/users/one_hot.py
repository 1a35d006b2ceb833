"""Keywords as columns of their own, with 1 or TRUE for the users who have them."""

import re
from collections.abc import Iterable

from rics_neo4j.files.tables.flags import is_flag, says_yes
from rics_neo4j.files.tables.names import columns_for, plain_name
from rics_neo4j.files.tables.table import Cells, Table
from rics_neo4j.model.ids import text_of
from rics_neo4j.util.errors import Unusable, listing

_A_CLASS = re.compile(r"sex|gender|group|class|cluster|community|party|type|role|status|target|value|\w*degree")
"""Names of columns whose 0 and 1 are two groups, or counts."""


def nearly_flags(table: Table, columns: Iterable[int]) -> list[str]:
    """A warning for each column that a stray value keeps from being a keyword."""
    warnings = []
    for column in columns:
        values = table.values(column)
        odd = [cell for cell in values if not is_flag(cell)]
        if len(set(map(text_of, odd))) == 1 and 2 * len(odd) < len(values):
            warnings.append(f"{table.label(column)} has {listing(odd[:1])} among its yes and no, so it is no keyword.")
    return warnings


def flag_columns(table: Table, columns: Iterable[int]) -> list[int]:
    header = table.header or ()
    of_words = [column for column in columns_for("keywords", header) if not str(header[column])[-1].isdecimal()]
    return [
        column
        for column in columns
        if not (header and (not header[column] or column in of_words or _A_CLASS.fullmatch(plain_name(header[column]))))
        and (texts := table.texts(column))
        and all(map(is_flag, texts))
    ]


def flagged(header: Cells, cells: Cells, columns: list[int]) -> list[str]:
    for column in columns:
        if not is_flag(cells[column]):
            raise Unusable(
                f"{listing([header[column]])} is yes or no elsewhere, but {listing([cells[column]])} here. Correct it"
            )
    return [str(header[column]) for column in columns if says_yes(cells[column])]
