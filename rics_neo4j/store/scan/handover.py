"""A bulk import's network, kept on disk for the first build, which then need not read it from a cold server.

It counts only while the database is exactly as the import left it.
"""

import json

import numpy as np

from rics_neo4j.model.network import Network, Tally
from rics_neo4j.model.probability import GIVEN
from rics_neo4j.store.catalog import GraphRecord
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.store.scan.scanner import Scan

_EDGES = ("sources", "targets", "probabilities")


def hand_over(connection: Connection, key: str, network: Network) -> None:
    """Keep a network whose users' numbers are their nodes' ids. `key` is that of its graph."""
    if mark := connection.state().mark:
        users = json.dumps([network.ids, network.names, network.keywords]).encode()
        columns = {"users": np.frombuffer(users, np.uint8)} | {name: getattr(network, name) for name in _EDGES}
        GraphCache(key).store_arrays(mark, columns, {})


def handed_over(connection: Connection, record: GraphRecord) -> Scan | None:
    """What a scan of the graph would give, if that is known without one."""
    mark = None if record.attachment or record.generation else connection.state().mark
    if not mark or not (stored := GraphCache(record.key).load_arrays(mark)):
        return None
    columns = stored[0]
    ids, names, lists = json.loads(columns["users"].tobytes())
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}
    keywords = [shared.setdefault(words, words) for words in map(tuple, lists)]
    sources, targets, probabilities = (columns[name] for name in _EDGES)
    network = Network(ids, names, keywords, sources, targets, probabilities, record.directed)
    tally = Tally(directed=record.directed, rows=len(sources), self_loops=0, merged=0, asymmetric=0)
    return Scan(network, np.arange(len(ids)), tally, GIVEN, has_values=True, skipped=[])
