"""Typed tables: pandas DataFrames and Parquet files."""

import io
from collections.abc import Iterator
from typing import Any

from rics_neo4j.files import limits
from rics_neo4j.files.source.source import Source
from rics_neo4j.files.tables.table import Row, Table
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.extras import require


def frame_table(frame: Any, name: str) -> Table:
    if any(frame.index.names):  # A named index, such as the users' ids, is a column like any other.
        frame = frame.reset_index(drop=all(level in frame.columns for level in frame.index.names))
    elif frame.index.equals(frame.columns) and type(frame.columns).__name__ != "RangeIndex":  # An adjacency matrix.
        frame = frame.reset_index(names="")
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    header = [str(column) for column in frame.columns]
    unnamed = header == [str(position) for position in range(len(header))]
    return Table(name, enumerate(rows, 1), None if unnamed else header, unit="row", remarks=["a DataFrame"], typed=True)


def parquet_table(source: Source) -> Table:
    parquet, arrow = (require(module, "parquet", "Reading Parquet") for module in ("pyarrow.parquet", "pyarrow"))
    header: list[str] = []

    def rows() -> Iterator[Row]:
        try:
            file = parquet.ParquetFile(io.BytesIO(source.data))
            if file.metadata.num_rows > limits.unpacked_bytes(len(source.data)) // 8:
                raise DataError(
                    f"{source.name} declares far more rows than its size can hold of a real network. Write it again."
                )
            header.extend(file.schema_arrow.names)
            batches = (
                zip(*(column.to_pylist() for column in batch.columns), strict=True) for batch in file.iter_batches()
            )
            yield from enumerate((cells for batch in batches for cells in batch), 1)
        except (arrow.ArrowException, OSError, UnicodeError) as error:
            raise DataError(f"{source.name} is not readable Parquet ({str(error)[:200]}). Write it again.") from error

    return Table(source.name, rows(), header, unit="row", remarks=["Parquet"], typed=True)
