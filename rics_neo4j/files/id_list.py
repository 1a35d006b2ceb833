"""A list of users: one id a line, or a table with a column of ids."""

from rics_neo4j.files.delimited import read_table
from rics_neo4j.files.source import open_source
from rics_neo4j.files.table import Cells, columns_for, plain_name
from rics_neo4j.util.errors import DataError


def _is_header(cells: Cells) -> bool:
    return bool(columns_for("id", cells)) or plain_name(cells[0] if cells else "") in ("name", "email", "target")


def read_ids(path: str) -> list[str]:
    """Without a header, every line is one id, whatever blanks or commas it holds; or one line lists them all."""
    source = open_source(path, None)
    table = read_table(source, None, 0, _is_header, ids=1)
    header = next(
        (
            n
            for n, (_, cells) in enumerate(table.sample[:20])
            if _is_header(cells) and (n == 0 or len(table.sample[0][1]) == 1)
        ),
        None,
    )
    if header is not None and (table.delimiter != " " or table.width == 1):
        table.skip(header)
        table.take_header()
    elif len(table.sample) != 1 or table.delimiter == " ":
        table = read_table(source, "\t", 0, _is_header, ids=1)
    column = next(iter(columns_for("id", table.header or ())), 0)
    if table.header is None and len(table.sample) == 1:
        ids = list(filter(None, table.sample[0][1]))
    else:
        ids = [
            cells[column]
            for _, cells in table.rows()
            if cells != table.header and column < len(cells) and cells[column]
        ]
    if not ids:
        raise DataError(f"{source.name} lists no ids. Put one on each line.")
    return ids
