"""Reading files without a server."""

from typing import Unpack

from rics_neo4j.api.arguments import Actions, Edges, ReadArguments, Users, takes_fields_of
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.model.summary import Summary


@takes_fields_of(ReadOptions, "An import")
def dry_run(edges: Edges, users: Users = None, *, actions: Actions = None, **options: Unpack[ReadArguments]) -> Summary:
    """What `Graph.import_from` would make of these arguments. It needs no server.

    >>> summary = rics_neo4j.dry_run("edges.csv", users="users.csv", actions="actions.csv")
    >>> summary.users, summary.ties, summary.probability
    (300, 1287, 'learned from a log of actions')
    """
    return read_network(edges, users, ReadOptions(**options), actions)[1]
