"""A file of users as a table, whatever its format."""

import json
from collections.abc import Callable
from typing import Any

from rics_neo4j.files.delimited import read_table
from rics_neo4j.files.frames import parquet_table
from rics_neo4j.files.source import Source
from rics_neo4j.files.table import Cells, Table, records_table
from rics_neo4j.util.errors import DataError

MAPPING_HEADER = ["id", "keywords"]
"""Of a JSON object, which has no columns to choose from."""


def user_table(source: Source, delimiter: str | None, skip_rows: int, is_header: Callable[[Cells], bool]) -> Table:
    if source.format == "json":
        return _json_table(source)
    if source.format == "parquet":
        return parquet_table(source)
    if source.format != "csv":
        raise DataError(f"{source.name} is a whole graph, not a table of users. Give it in place of the edges.")
    return read_table(source, delimiter, skip_rows, is_header, ids=1)


def _json_table(source: Source) -> Table:
    """Keywords by id, a list of ids, or a list of records. Numbers stay as they were written."""
    outer: list[tuple[str, Any]] = []

    def keep(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        outer[:] = pairs  # Every pair, so that an id given twice loses nothing.
        return dict(pairs)

    try:
        parsed = json.loads(source.text(), object_pairs_hook=keep, parse_int=str, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise DataError(
            f'{source.name} is not readable JSON: {error}. It must look like {{"id": ["word", ...]}}.'
        ) from None
    if isinstance(parsed, dict):
        return Table(source.name, enumerate(outer, 1), MAPPING_HEADER, unit="entry", remarks=["JSON"])
    items = parsed if isinstance(parsed, list) else [parsed]
    return records_table(source.name, [item if isinstance(item, dict) else {"id": item} for item in items], "JSON")
