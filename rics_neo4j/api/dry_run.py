"""Reading files without a server."""

from rics_neo4j.api.signatures import DryRunSignature, Edges, Users, function_like
from rics_neo4j.files.read import read_network
from rics_neo4j.model.summary import Summary


@function_like(DryRunSignature)
def dry_run(edges: Edges, users: Users = None, **options: object) -> Summary:
    """What `Graph.import_from` would make of these arguments. It needs no server.

    >>> summary = rics_neo4j.dry_run("edges.csv", users="users.csv")
    >>> summary.users, summary.ties, summary.probability
    (300, 1262, 'as given')
    """
    return read_network(edges, users, options)[1]
