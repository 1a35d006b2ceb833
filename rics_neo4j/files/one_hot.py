"""Keywords as columns of their own, with 1 or TRUE for the users who have them."""

import re
from collections.abc import Iterable

from rics_neo4j.files.collector import Unusable
from rics_neo4j.files.names import columns_for, plain_name
from rics_neo4j.files.numbers import MISSING
from rics_neo4j.files.table import Cells, Table, text_of
from rics_neo4j.util.errors import listing

_YES = {"1", "1.0", "true", "t", "yes", "y", "x", "✓", "wahr", "vrai", "verdadero", "ja", "oui"}
_NO = {"0", "0.0", "false", "f", "no", "n", "falsch", "faux", "falso", "nein", "non", *MISSING}
_A_CLASS = re.compile(r"sex|gender|group|class|cluster|community|party|type|role|status|target|value|\w*degree")
"""Names of columns whose 0 and 1 are two groups, or counts."""


def is_flag(cell: object) -> bool:
    return text_of(cell).lower() in _YES or text_of(cell).lower() in _NO


def flag_columns(table: Table, columns: Iterable[int]) -> list[int]:
    header = table.header or ()
    of_words = columns_for("keywords", header)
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
    return [str(header[column]) for column in columns if text_of(cells[column]).lower() in _YES]
