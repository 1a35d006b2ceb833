"""Matrix Market adjacency matrices, by way of SciPy. Users are numbered from 1, as in the file."""

import io
import re

from rics_neo4j.files import limits
from rics_neo4j.files.collector import Collector
from rics_neo4j.files.source.source import Source
from rics_neo4j.util.errors import DataError, Unusable


def read_matrix(source: Source, collector: Collector) -> None:
    from scipy import io as formats
    from scipy import sparse

    text = re.sub(r"\r\n?", "\n", source.text().replace("\xa0", " ")).strip() + "\n"
    text = re.sub(r"^%+ ?MatrixMarket", "%%MatrixMarket", text, flags=re.I)
    # SciPy stops reading a number at the first character that it does not know, so 0,5 would be 0.
    if odd := re.search(r"(?m)^(?![ \t]*%)[-+.\deE \t]*[^-+.\deE\s].*", text):
        line = text.count("\n", 0, odd.start()) + 1
        raise DataError(f"{source.name}, line {line}: {odd[0][:60]!r} is not a row of plain numbers. Correct it.")
    data = text.encode()
    try:
        rows, columns, entries, _, field, symmetry = formats.mminfo(io.BytesIO(data))
        if rows != columns or field == "complex":
            raise DataError(
                f"{source.name} is a {rows} by {columns} {field} matrix. A network needs a square one of real numbers."
            )
        if entries > len(data) or rows > 2 * entries + limits.UNLISTED_USERS:
            raise DataError(
                f"{source.name} declares {rows:,} users and {entries:,} entries, far more than it holds. "
                "Correct its size line."
            )
        matrix = sparse.coo_matrix(formats.mmread(io.BytesIO(data)))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise DataError(
            f"{source.name} is not readable Matrix Market: {str(error)[:200]} Correct it, or export it again."
        ) from error
    collector.declare_direction(symmetry == "general")
    if field != "pattern":
        collector.declare_values(())
    for user in range(rows):
        collector.user(str(user + 1))
    for row, column, value in zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True):
        try:
            weight = collector.weight(value)
        except Unusable as error:
            raise DataError(f"{source.name}, entry ({row + 1}, {column + 1}): {error}.") from None
        is_mirror_image = row < column and symmetry != "general"  # SciPy adds those.
        if weight is not None and (collector.directed or not is_mirror_image):
            collector.builder.edge(row, column, weight)
    collector.reading.append(source.described_as(f"Matrix Market, {field} {symmetry}"))
