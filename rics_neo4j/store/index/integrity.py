"""Whether an index in Neo4j is still as it was built."""

from collections import defaultdict

from rics_neo4j.index.aggregates import bounds_over, own_bits
from rics_neo4j.index.packed import Packed
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.index.leaves import fetch_packed

_PARENTS_AT_ONCE = 32


def is_whole(connection: Connection, generation: Generation, vocabulary: list[str]) -> bool:
    """The leaves have a checksum. The keywords must be those of the graph, and the hierarchy must fit the leaves."""
    try:
        packed = fetch_packed(connection, generation)
        return packed.vocabulary == vocabulary and _hierarchy_fits(connection, generation, packed)
    except VanishedError:
        return False


def _hierarchy_fits(connection: Connection, generation: Generation, packed: Packed) -> bool:
    bits = own_bits(packed, generation.settings.bits)
    unopened, seen = [{"number": 0, "first": 0, "end": len(packed)}], {0}
    while unopened:
        parents, unopened = unopened[:_PARENTS_AT_ONCE], unopened[_PARENTS_AT_ONCE:]
        numbers = [parent["number"] for parent in parents]
        children = defaultdict(list)
        for row in connection.read(statement("index/entries_children"), generation=generation.id, parents=numbers):
            entry = row["entry"]
            if any(type(entry[key]) is not int for key in ("number", "first", "end")) or entry["number"] in seen:
                return False
            seen.add(entry["number"])
            children[row["parent"]].append(entry)
            if not row["leaf"]:
                unopened.append(entry)
        if not all(_tile(children[parent["number"]], parent) for parent in parents):
            return False
        for entry in (entry for siblings in children.values() for entry in siblings):
            bounds = bounds_over(packed, bits, slice(entry["first"], entry["end"]))
            if any(entry[name] != value for name, value in bounds.items()):
                return False
    return True


def _tile(children: list[Row], parent: Row) -> bool:
    position = parent["first"]
    for child in sorted(children, key=lambda child: child["first"]):
        if not position == child["first"] < child["end"]:
            return False
        position = child["end"]
    return bool(position == parent["end"])
