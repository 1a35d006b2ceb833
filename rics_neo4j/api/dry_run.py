"""Reading files without a server."""

from collections.abc import Sequence

from rics_neo4j.api.arguments import Edges, Users, given, takes_fields_of
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.model.summary import Summary


@takes_fields_of(ReadOptions, "An import")
def dry_run(
    edges: Edges,
    users: Users = None,
    *,
    directed: bool | None = None,
    reverse: bool = False,
    probability: str | float | None = None,
    file_format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    sheet: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    probability_column: str | int | None = None,
    weight_column: str | int | None = None,
    relationship: Sequence[str] = (),
    users_delimiter: str | None = None,
    users_header: bool | None = None,
    users_skip_rows: int = 0,
    users_sheet: str | None = None,
    id_column: str | int | None = None,
    name_column: str | int | None = None,
    keyword_columns: Sequence[str | int] = (),
    keywords_separator: str | None = None,
) -> Summary:
    """What `Graph.import_from` would make of these arguments. It needs no server.

    >>> summary = rics_neo4j.dry_run("edges.csv", users="users.csv")
    >>> summary.users, summary.ties, summary.probability
    (300, 1262, 'as given')
    """
    return read_network(edges, users, given(ReadOptions, locals()))[1]
