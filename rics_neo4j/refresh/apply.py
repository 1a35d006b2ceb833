"""Apply a patch to packed arrays. The writer and every reader do so with this code, and so hold the same arrays.

Those who stay keep their order, and newcomers follow them. So positions are in order of slot.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.index.adjacency import Adjacency, turned
from rics_neo4j.index.packed import Packed, with_derived
from rics_neo4j.index.users import LISTS, pack_users, picked_lists
from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs, starts_of
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.network import pair_ends, pair_keys
from rics_neo4j.model.probability import ProbabilityRule
from rics_neo4j.refresh.patch import ARC, Edits, Patch

BOUNDS = ("user_trussness", "user_coreness", "user_support", "user_pivots", "user_boundary")
OF_NODES = ("nodes", "stamps", "links")
_NO_ARCS = Edits(np.empty(0, np.int64), np.empty(0, ARC))


def patched(packed: Packed, patch: Patch) -> Packed:
    """The arrays with the patch applied."""
    staying = np.flatnonzero(~np.isin(packed.columns["slots"], patch.removed))
    given_out = np.arange(packed.columns["slot_count"][0], patch.slot_count, dtype=np.int32)
    newcomers = given_out[~np.isin(given_out, patch.removed)]
    slots = np.concatenate([packed.columns["slots"][staying], newcomers])
    vocabulary, columns = _users(packed, patch, staying, slots)
    columns |= _ties(packed, patch, slots) | {"slots": slots, "slot_count": np.array([patch.slot_count])}
    for name in (*BOUNDS, *OF_NODES, "places"):
        columns[name] = np.pad(packed.rows(name)[staying], ((0, len(newcomers)), (0, 0))).ravel()
    return with_edits(Packed(with_derived(columns), vocabulary), patch)


def with_edits(packed: Packed, patch: Patch) -> Packed:
    """Apply only the patch's edits of columns, to arrays that have its users and ties already."""
    columns = dict(packed.columns)
    for name in patch.edits.keys() - {"arcs"}:
        own_keys = tie_keys(packed) if name == "tie_trussness" else columns["slots"]
        places, found = find_keys(own_keys, patch.edits[name].keys)
        if found.any():
            columns[name] = columns[name].copy()
            columns[name].reshape(len(own_keys), -1)[places[found]] = patch.edits[name].values[found]
    return replace(packed, columns=columns)


def tie_keys(packed: Packed) -> Longs:
    """For each tie in each user's list, the key of their two slots. They are in order."""
    slots = packed.columns["slots"]
    return pair_keys(np.repeat(slots, packed.columns["degrees"]), slots[packed.ties.neighbors], directed=True)


def arc_values(packed: Packed, rule: ProbabilityRule) -> Floats:
    """For each tie, the value that a patch has for its outward arc."""
    if not rule.kind.is_relative:
        return packed.outward
    return packed.columns["weights"] if rule.needs_weights else (packed.outward > 0).astype(np.float64)


def find_keys(in_order: Ints | Longs, keys: Ints | Longs) -> tuple[Longs, Bools]:
    """Where each key is or would go, and whether it is there."""
    places = np.searchsorted(in_order, keys)
    found = places < len(in_order)
    found[found] = in_order[places[found]] == keys[found]
    return places, found


def _users(packed: Packed, patch: Patch, staying: Longs, slots: Ints) -> tuple[list[str], dict[str, NDArray[Any]]]:
    """The vocabulary, and the columns of ids, names and keywords."""
    spellings = {fold(spelling): spelling for spelling in (*packed.vocabulary, *patch.spellings)}
    described = list(patch.users.values())
    ids = [user.id for user in described]
    numbers = {keyword: number for number, keyword in enumerate(spellings)}
    added = pack_users(ids, [user.name for user in described], [user.keywords for user in described], numbers)
    # Each user's row, among the old rows followed by the added ones.
    rows = np.pad(staying, (0, len(slots) - len(staying)))
    places, found = find_keys(slots, np.fromiter(patch.users, np.int32, len(described)))
    rows[places[found]] = len(packed) + np.flatnonzero(found)
    columns: dict[str, NDArray[Any]] = {}
    for name, counts in LISTS.items():
        lengths = np.concatenate([packed.columns[counts], added[counts]])
        columns[name] = picked_lists(np.concatenate([packed.columns[name], added[name]]), lengths, rows)
        columns[counts] = lengths[rows]
    columns["id_ranks"] = _id_ranks(packed, staying, [ids[row - len(packed)] for row in rows[len(staying) :].tolist()])
    in_use = np.bincount(columns["keyword_numbers"], minlength=len(numbers))
    vocabulary = sorted(keyword for keyword, number in numbers.items() if in_use[number])
    renumber = np.zeros(len(numbers), np.int32)
    renumber[[numbers[keyword] for keyword in vocabulary]] = np.arange(len(vocabulary))
    columns["keyword_numbers"] = renumber[columns["keyword_numbers"]]
    return [spellings[keyword] for keyword in vocabulary], columns


def _id_ranks(packed: Packed, staying: Longs, new_ids: list[str]) -> Ints:
    by_id = np.array(sorted(range(len(new_ids)), key=new_ids.__getitem__), np.int64)
    position = np.full(len(packed), -1)
    position[staying] = np.arange(len(staying))
    in_order = np.insert(position[packed.columns["by_id"]], packed.look_up(new_ids)[1][by_id], len(staying) + by_id)
    ranks = np.empty(len(staying) + len(new_ids), np.int32)
    ranks[in_order[in_order >= 0]] = np.arange(len(ranks))
    return ranks


def _ties(packed: Packed, patch: Patch, slots: Ints) -> dict[str, NDArray[Any]]:
    """The columns that go by tie, and those that follow from them."""
    edited, arcs = patch.edits.get("arcs", _NO_ARCS)
    keys, values, kept = tie_keys(packed), arc_values(packed, patch.rule).copy(), np.ones(len(packed.outward), np.bool_)
    places, found = find_keys(keys, edited)
    values[places[found]], kept[places[found]] = arcs["value"][found], arcs["tied"][found]
    gaps, new = places[~found], arcs[~found]
    position = np.full(patch.slot_count, -1, np.int32)
    position[slots] = np.arange(len(slots))
    owners, neighbors = (position[end] for end in pair_ends(np.insert(keys, gaps, edited[~found])))
    kept = np.insert(kept, gaps, new["tied"]) & (owners >= 0) & (neighbors >= 0)
    ties = Ties(starts_of(np.bincount(owners[kept], minlength=len(slots))), neighbors[kept])
    values = np.insert(values, gaps, new["value"])[kept]
    outward = patch.rule.probabilities(ties.neighbors, values) if patch.rule.kind.is_relative else values
    return {
        **Adjacency(ties, outward, turned(ties, outward)).columns(),
        "tie_trussness": np.insert(packed.columns["tie_trussness"], gaps, 0)[kept],
        "weights": values if patch.rule.needs_weights else np.empty(0),
    }
