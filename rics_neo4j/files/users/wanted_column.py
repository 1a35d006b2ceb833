"""The column of ids that a query names for its files."""

from rics_neo4j.files.tables.table import Table
from rics_neo4j.util.errors import DataError


class WantedColumn:
    """A query's `id_column`. Its files may have different headings, so it holds for those that have it."""

    def __init__(self, name: str | int | None) -> None:
        self.name, self._was_found = name, False
        self._error: DataError | None = None

    def find_in(self, table: Table) -> int | None:
        if self.name is None:
            return None
        try:
            column = table.pick(self.name, "id_column")
        except DataError as error:
            self._error = error
            return None
        self._was_found = True
        return column

    def refuse_if_nowhere(self) -> None:
        if self._error and not self._was_found:
            raise self._error
