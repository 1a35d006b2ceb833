"""APOC's CSV export: nodes and relationships in one table, each in columns of its own."""

from rics_neo4j.files.collector import Collector
from rics_neo4j.files.graphs.raw_graph import RawGraph
from rics_neo4j.files.tables.table import Cells, Table, cell_at

_OWN_COLUMNS = {"_id", "_labels", "_start", "_end", "_type"}


def is_apoc_header(cells: Cells) -> bool:
    return _OWN_COLUMNS - {"_type"} <= {str(cell).lower() for cell in cells}


class ApocTable:
    def read(self, table: Table, collector: Collector) -> None:
        header = [name.lower() if name.lower() in _OWN_COLUMNS else name for name in table.header or ()]
        node, start, end = (header.index(name) for name in ("_id", "_start", "_end"))
        names = [{"_labels": "labels", "_type": "type"}.get(name, name) for name in header]
        raw_graph = RawGraph(table.name, decimal=".")
        for _, cells in table.rows():
            values = [(column, cell) for column, cell in enumerate(cells[: len(names)]) if cell]
            attributes = {names[column]: cell for column, cell in values if column not in (node, start, end)}
            if cell_at(cells, node):
                raw_graph.add_node(cells[node], attributes)
            else:
                raw_graph.add_edge(cell_at(cells, start), cell_at(cells, end), attributes, one_way=True)
        collector.reading.append(f"{table.name}: {', '.join(table.remarks)}, APOC's export")
        raw_graph.deliver(collector)
