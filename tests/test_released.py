"""What users' databases already hold. If one of these fails, old data needs a migration, not the test an update."""

import struct

import networkx as nx
from helpers import index_of

from rics_neo4j.index.packed import FORMAT
from rics_neo4j.keywords import bit_of
from rics_neo4j.store.migrate import packaged


def test_migrations_are_only_ever_added():
    assert [migration.checksum[:12] for migration in packaged()[:4]] == [
        "d83d4b456ea5",
        "68bbdb2e954e",
        "bfc697f7f57c",
        "b18fd88227c8",
    ]


def test_the_keyword_hash():
    assert bit_of(" Straße", 4096) == 61


def test_the_bytes_of_a_leaf_in_format_1():
    graph = nx.DiGraph([("a", "é", {"probability": 0.5})])
    graph.add_node("a", name="Ann", keywords=["tea", "jazz"])
    assert FORMAT == 1
    assert index_of(graph, pivots=1, max_radius=1).packed.pack(0, 2) == {
        "id_ranks": struct.pack("<2i", 0, 1),
        "id_lengths": struct.pack("<2i", 1, 2),
        "id_text": "aé".encode(),
        "name_lengths": struct.pack("<2i", 3, 0),
        "name_text": b"Ann",
        "keyword_counts": struct.pack("<2i", 2, 0),
        "keyword_numbers": struct.pack("<2i", 0, 1),
        "degrees": struct.pack("<2i", 1, 1),
        "neighbors": struct.pack("<2i", 1, 0),
        "outward": struct.pack("<2d", 0.5, 0),
        "inward": struct.pack("<2d", 0, 0.5),
        "tie_trussness": bytes([2, 2]),
        "strongest": struct.pack("<2d", 0.5, 0),
        "user_trussness": bytes([2, 2]),
        "user_coreness": bytes([1, 1]),
        "user_pivots": struct.pack("<2h", 0, 1),
        "user_boundary": struct.pack("<2d", 0, 0),
    }
