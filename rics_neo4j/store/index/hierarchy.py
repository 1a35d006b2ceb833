"""A generation's whole hierarchy: whether it is sound, and where its bounds fall short."""

from collections import defaultdict

import numpy as np

from rics_neo4j.index.aggregates import own_bits, user_bounds, widened
from rics_neo4j.index.packed import Columns, Packed
from rics_neo4j.kernels.arrays import Ints
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.connection import Connection, Row
from rics_neo4j.store.client.statements import statement
from rics_neo4j.store.index.leaves import incomplete_index

_PARENTS_AT_ONCE = 32


def read_entries(connection: Connection, generation: Generation) -> list[Row]:
    """Every entry with its bounds. A `VanishedError` unless they tile the base, and all leaves are alike."""
    unopened, entries, leaf_sizes = [{"number": 0, "first": 0, "end": generation.users}], {}, set()
    while unopened:
        parents, unopened = unopened[:_PARENTS_AT_ONCE], unopened[_PARENTS_AT_ONCE:]
        numbers, children = [parent["number"] for parent in parents], defaultdict(list)
        for row in connection.read(statement("index/entries_read"), generation=generation.id, parents=numbers):
            entry = row["entry"]
            malformed = None in entry.values() or any(type(entry[key]) is not int for key in ("number", "first", "end"))
            if malformed or entry["number"] in entries:
                raise incomplete_index()
            entries[entry["number"]] = entry
            children[row["parent"]].append(entry)
            if row["leaf"]:
                leaf_sizes.add(row["properties"])
            elif row["parent"] is not None:
                unopened.append(entry)
        if len(leaf_sizes) > 1 or not all(_tile(children[parent["number"]], parent) for parent in parents):
            raise incomplete_index()
    return list(entries.values())


def wider_bounds(entries: list[Row], places: Ints, values: Columns) -> list[Row]:
    """The `number` and the new `bounds` of each entry that does not cover the values of the users at these places."""
    order = np.argsort(places, kind="stable")
    in_order, values = places[order], {name: column[order] for name, column in values.items()}
    firsts, ends = np.searchsorted(in_order, [[entry[key] for entry in entries] for key in ("first", "end")]).tolist()
    try:
        found = [
            {"number": entry["number"], "bounds": widened(entry, values, slice(first, end))}
            for entry, first, end in zip(entries, firsts, ends, strict=True)
            if first < end
        ]
    except ValueError as error:
        raise incomplete_index() from error
    return [entry for entry in found if entry["bounds"]]


def check_bounds(entries: list[Row], packed: Packed, bits: int) -> None:
    """Raise a `VanishedError` unless every bound that a walk reads covers its users."""
    if wider_bounds(entries, packed.columns["places"], user_bounds(packed, own_bits(packed, bits))):
        raise incomplete_index()


def _tile(children: list[Row], parent: Row) -> bool:
    position = parent["first"]
    for child in sorted(children, key=lambda child: child["first"]):
        if not position == child["first"] < child["end"]:
            return False
        position = child["end"]
    return bool(position == parent["end"])
