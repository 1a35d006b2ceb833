"""What a file may hold. Each limit lies far above real data, and is checked before it costs time or memory."""

from rics_neo4j.util.errors import DataError

ID_BYTES = 4000
"""Neo4j cannot index a key of more than about 8,000 bytes."""
LINE_CHARACTERS = 4_000_000
KEYWORDS_PER_USER = 20_000
COLUMNS = 1000
"""How many different keys the records of a JSON file may have, and how many columns GDF may define."""
CROSSED_PAIRS = 2_000_000
"""How many edges a file may make from rows that have several users at both ends."""
NESTING = 100
EXPANSION = 200
"""How many times its own size a compressed file may unpack to, once past `FREE_EXPANSION` bytes."""
FREE_EXPANSION = 32 << 20
UNLISTED_USERS = 1_000_000
"""How many more users a header may declare than the file could name."""
ARCHIVE_LAYERS = 3
"""A .tar.gz has two."""


def check_nesting(name: str, depth: int) -> None:
    if depth > NESTING:
        raise DataError(f"{name} nests more than {NESTING} deep, which no network does. Check the file.")


def unpacked_bytes(packed_bytes: int) -> int:
    return max(FREE_EXPANSION, EXPANSION * packed_bytes)


def too_large_unpacked(name: str) -> DataError:
    return DataError(
        f"{name} unpacks to more than {EXPANSION} times its size, which no real network does. "
        "If you trust it, unpack it first."
    )


def check_declared_users(name: str, declared: int, could_name: int) -> None:
    if declared > could_name + UNLISTED_USERS:
        raise DataError(f"{name} declares {declared:,} users, far more than it holds. Correct that number.")
