"""Fetch a generation's packed network from its leaves."""

import json
import zlib

import numpy as np

from rics_neo4j.index.packed import LAYOUT, Packed, checksum, with_derived
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.client.statements import statement
from rics_neo4j.util.progress import task
from rics_neo4j.util.spelling import action

_BATCH_BYTES = 16 << 20


def incomplete_index() -> VanishedError:
    return VanishedError(f"Part of the index is missing or has been altered. Rebuild it with {action('index')}.")


def fetch_base(connection: Connection, generation: Generation) -> Packed:
    contents = connection.read(statement("index/index_contents"), generation=generation.id)
    if not contents or None in contents[0].values():
        raise incomplete_index()
    numbers = contents[0]["leaf_numbers"]
    at_once = max(1, _BATCH_BYTES * len(numbers) // generation.bytes)
    joined = {column: bytearray() for column in LAYOUT}
    with task("Fetching the index", len(numbers)) as advance:
        for first in range(0, len(numbers), at_once):
            wanted = numbers[first : first + at_once]
            rows = connection.read(
                statement("index/leaves_read"), generation=generation.id, numbers=wanted, columns=list(LAYOUT)
            )
            for row in sorted(rows, key=lambda row: row["number"]):
                for column, data in zip(LAYOUT, row["columns"], strict=True):
                    joined[column] += data if isinstance(data, bytes | bytearray) else b""
            advance(len(wanted))
    if sum(map(len, joined.values())) != generation.bytes:
        raise incomplete_index()
    columns = {column: np.frombuffer(joined[column], kind) for column, (kind, _) in LAYOUT.items()}
    if checksum(columns) != contents[0]["checksum"]:
        raise incomplete_index()
    try:
        if generation.format > 1 and zlib.crc32(contents[0]["vocabulary"]) != contents[0]["vocabulary_checksum"]:
            raise incomplete_index()
        return Packed(with_derived(columns), json.loads(contents[0]["vocabulary"]))
    except (ValueError, TypeError) as error:
        raise incomplete_index() from error
