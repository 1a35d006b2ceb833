"""Who is excluded. Someone who opted out must not be recommended for a capital letter, so near misses count too."""

from collections.abc import Mapping, Sequence

from rics_neo4j.api.inputs.unknown_ids import likely_causes, lookalikes, namesakes, unknown_among
from rics_neo4j.index.packed import Packed
from rics_neo4j.util.errors import full_stop, listing


def excluded_users(packed: Packed, lists: Mapping[str, Sequence[str]]) -> tuple[list[str], list[str]]:
    """The ids on these lists, which go by their names in messages, with all whom they may stand for; and notes."""
    ids = list(dict.fromkeys(one for listed in lists.values() for one in listed))
    unknown = unknown_among(packed, ids)
    # An address that the graph has may still be in it a second time, in another case.
    near = lookalikes(packed, list(dict.fromkeys([*unknown, *(one for one in ids if "@" in one)])))
    near |= namesakes(packed, [one for one in unknown if one not in near])
    strangers = [one for one in unknown if one not in near]
    notes = []
    if near:
        pairs = ", ".join(f"{listing(users, 2)} for {listing([one])}" for one, users in list(near.items())[:3])
        notes.append(f"{len(near):,} of the excluded ids nearly match users, who are excluded too: {pairs}.")
    if strangers:
        count = f"{len(strangers):,} of the excluded ids are not in the graph: {listing(strangers, 4)}"
        notes.append(full_stop(count) + likely_causes(packed, strangers))
    nobody = set(strangers)
    notes += [
        f"Warning: {name} matches nobody in the graph, and so excludes nobody. Check that it holds the users' ids."
        for name, listed in lists.items()
        if nobody.issuperset(listed)
    ]
    return list(dict.fromkeys([*ids, *(user for users in near.values() for user in users)])), notes
