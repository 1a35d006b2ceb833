"""Bring packed arrays up to a generation's current revision, by fetching only the patches that they lack."""

from contextlib import suppress
from dataclasses import replace

import xxhash

from rics_neo4j.index.packed import Packed
from rics_neo4j.model.revision import Revision
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.index.leaves import fetch_base, incomplete_index

_BATCH_BYTES = 16 << 20


def following(revision: Revision, patch: bytes) -> Revision:
    """The revision that a patch leads to.

    Each tag is a hash of the one before and of the patch. So the last vouches for the whole chain.
    """
    return Revision(xxhash.xxh3_128_hexdigest(revision.tag.encode() + patch), revision.number + 1)


def fetch_packed(connection: Connection, generation: Generation, known: Packed | None = None) -> Packed:
    """Fetch a generation's arrays, or only the patches that the `known` ones lack.

    `known` is of the same generation. It may be of no use: after a restore, its patches may be none of these.
    """
    if known is not None:
        with suppress(VanishedError):
            return _caught_up(connection, generation, known)
    return _caught_up(connection, generation, fetch_base(connection, generation))


def check_patches_exist(connection: Connection, generation: Generation) -> None:
    """Raise if a patch is gone. Whoever has it on disk would not notice, but a new reader fails."""
    if last := generation.revision.number:
        (row,) = connection.read(statement("index/patches_count"), generation=generation.id, last=last)
        if row["patches"] < last:
            raise incomplete_index()


def _caught_up(connection: Connection, generation: Generation, packed: Packed) -> Packed:
    revision, patches = packed.revision, _patches_after(connection, generation, packed.revision.number)
    for patch in patches:
        revision = following(revision, patch)
    if revision != generation.revision:
        raise incomplete_index()
    if not patches:
        return packed
    from rics_neo4j.refresh.apply import patched
    from rics_neo4j.refresh.patch import Patch, merged

    return replace(patched(packed, merged(list(map(Patch.from_bytes, patches)))), revision=revision)


def _patches_after(connection: Connection, generation: Generation, number: int) -> list[bytes]:
    last, patches = generation.revision.number, dict[int, bytes]()
    at_once = max(1, _BATCH_BYTES * last // max(generation.patch_bytes, 1))
    for after in range(number, last, at_once):
        cypher = statement("index/patches_read")
        rows = connection.read(cypher, generation=generation.id, after=after, last=min(after + at_once, last))
        for row in sorted(rows, key=lambda row: (row["number"], row["part"])):
            if isinstance(row["data"], bytes | bytearray):
                patches[row["number"]] = patches.get(row["number"], b"") + row["data"]
    return list(patches.values())
