"""A query's values and costs, gathered from its mappings, its files and its Cypher."""

from rics_neo4j.api.inputs.unknown_ids import KnownIds
from rics_neo4j.model.amounts import Amounts, collect_amounts
from rics_neo4j.model.query import Query
from rics_neo4j.store.list_queries import ListQueries
from rics_neo4j.util.errors import DataError
from rics_neo4j.util.spelling import param

_PARAMETERS = {
    "value": ("target_values", "target_file", "target_query"),
    "cost": ("costs", "costs_file", "costs_query"),
}


def gather_amounts(cypher: ListQueries, graph: KnownIds, query: Query, noun: str, notes: list[str]) -> Amounts | None:
    """Every "value" or every "cost". None if the query gives none. How files were read is added to `notes`."""
    names, column = _PARAMETERS[noun], getattr(query, f"{noun}_column")
    given: Amounts | None = getattr(query, names[0])
    paths, texts = (getattr(query, name) for name in names[1:])
    if not (paths or texts) or (noun == "value" and column is None):
        return given
    from rics_neo4j.files.users.amount_list import read_amounts

    pairs = list((given or {}).items())
    for path in paths:
        listed = read_amounts(path, graph, query, noun)
        notes += listed.notes
        pairs += zip(listed.ids, listed.amounts, strict=True)
    pairs += [pair for text in texts for pair in cypher.amounts(names[-1], text, noun, column)]
    return collect_amounts(" and ".join(param(name) for name in names if getattr(query, name)), noun, pairs, DataError)
