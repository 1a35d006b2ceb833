"""A file of users as a table, whatever its format."""

from collections.abc import Callable
from typing import Any

from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.source.json_values import parse_json
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.delimited import read_table
from rics_neo4j.files.tables.frames import parquet_table
from rics_neo4j.files.tables.table import Cells, Table, records_table
from rics_neo4j.files.tables.workbook import Workbook
from rics_neo4j.util.errors import DataError

MAPPING_HEADER = ["id", "keywords"]
"""Of a JSON object, which has no columns to choose from."""


def user_table(source: Source, options: ReadOptions, is_header: Callable[[Cells], bool]) -> Table:
    if source.format == "json":
        return _json_table(source)
    if source.format == "parquet":
        return parquet_table(source)
    if source.format == "xlsx":
        return Workbook(source).users(options.users_sheet, options.users_skip_rows, is_header)
    if source.format != "csv":
        raise DataError(f"{source.name} is a whole graph, not a table of users. Give it in place of the edges.")
    return read_table(source, options.users_delimiter, options.users_skip_rows, is_header, ids=1)


def _json_table(source: Source) -> Table:
    """A table from JSON that has keywords by id, a list of ids, or a list of records."""
    outer: list[tuple[str, Any]] = []

    def keep(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        outer[:] = pairs  # Every pair, so that an id given twice loses nothing.
        return dict(pairs)

    parsed = parse_json(source, keep)
    if isinstance(parsed, dict):
        return Table(source.name, enumerate(outer, 1), MAPPING_HEADER, unit="entry", remarks=["JSON"], typed=True)
    items = parsed if isinstance(parsed, list) else [parsed]
    return records_table(source.name, [item if isinstance(item, dict) else {"id": item} for item in items], "JSON")
