"""Compare a network, or the part of it that was read, with an index."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rics_neo4j.index.adjacency import renumbered, ties_of
from rics_neo4j.index.find import NOT_FOUND
from rics_neo4j.index.packed import Columns, Packed
from rics_neo4j.index.users import LISTS, pack_users, picked_lists
from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.network import Network, pair_ends, pair_keys
from rics_neo4j.model.probability import ProbabilityRule
from rics_neo4j.refresh.apply import arc_values, find_keys, tie_keys
from rics_neo4j.refresh.patch import ARC, Description, Edits, Patch


class Difference(NamedTuple):
    patch: Patch
    """Without any bounds yet."""
    users: int
    """How many are new or gone, or have another name or other keywords."""
    ties: int
    """How many are new or gone, or have another value of their own."""

    @property
    def in_content(self) -> bool:
        """Whether any answer could differ. Otherwise the patch has at most what is known of the users' nodes."""
        return bool(self.users or self.ties or self.patch.spellings)


def difference(packed: Packed, network: Network, rule: ProbabilityRule, of_nodes: Columns, unread: Bools) -> Difference:
    """The patch that makes the index hold the network.

    The users at the `unread` positions are known to be as they were, and so are the ties among them. The network has
    everyone else with all their ties. Of the unread it has only the ids, and only of those at such ties.
    """
    positions = packed.locate(network.ids)
    is_new, staying = positions == NOT_FOUND, unread.copy()
    staying[positions[~is_new]] = True
    slot_count = int(packed.columns["slot_count"][0])
    slots = np.where(is_new, slot_count + is_new.cumsum() - 1, packed.columns["slots"][positions]).astype(np.int32)
    was_read = is_new | ~unread[positions]
    known = np.flatnonzero(was_read & ~is_new)
    described = [*np.flatnonzero(is_new).tolist(), *_described_anew(packed, network, known, positions[known]).tolist()]
    users = {int(slots[u]): Description(network.ids[u], network.names[u], network.keywords[u]) for u in described}
    arcs, ties = _arcs(packed, network, rule, slots, unread, staying)
    edits = {"arcs": arcs}
    for name, values in of_nodes.items():
        other = np.flatnonzero(is_new | (was_read & (values != packed.columns[name][positions])))
        edits[name] = Edits(slots[other].astype(np.int64), values[other, None])
    removed, spellings = packed.columns["slots"][~staying], _spellings(packed, network, unread)
    edits = {name: some for name, some in edits.items() if len(some.keys)}
    patch = Patch(rule, slot_count + int(is_new.sum()), removed, users, spellings, edits)
    return Difference(patch, len(users) + len(removed), ties)


def _described_anew(packed: Packed, network: Network, users: Longs, positions: Ints) -> Longs:
    """Those of these users whose name or keywords are not what the index has at their positions."""
    numbers = {keyword: packed.keyword_numbers.get(keyword, NOT_FOUND) for keyword in network.vocabulary}
    now, differs = pack_users([], network.names, network.keywords, numbers), np.zeros(len(users), np.bool_)
    for name in ("name_text", "keyword_numbers"):
        lengths, old_lengths = now[LISTS[name]], packed.columns[LISTS[name]]
        differs |= lengths[users] != old_lengths[positions]
        alike = np.flatnonzero(~differs)
        old = picked_lists(packed.columns[name], old_lengths, positions[alike])
        unequal = picked_lists(now[name], lengths, users[alike]) != old
        differs[np.repeat(alike, lengths[users[alike]])[unequal]] = True
    return users[differs]


def _spellings(packed: Packed, network: Network, unread: Bools) -> list[str]:
    """The spellings of keywords that are new or have changed.

    A keyword has the least of its spellings. That may still be in use wherever an unread user has the keyword.
    """
    old = {fold(spelling): spelling for spelling in packed.vocabulary}
    other = {keyword: spelling for keyword, spelling in network.vocabulary.items() if spelling != old.get(keyword)}
    if not other.keys() & old.keys():
        return list(other.values())
    of_unread = packed.columns["keyword_numbers"][np.repeat(unread, packed.columns[LISTS["keyword_numbers"]])]
    in_use = {fold(packed.vocabulary[number]) for number in np.unique(of_unread)}
    return [spelling for keyword, spelling in other.items() if keyword not in in_use or spelling < old[keyword]]


def _arcs(
    packed: Packed, network: Network, rule: ProbabilityRule, slots: Ints, unread: Bools, staying: Bools
) -> tuple[Edits, int]:
    """The edits of the arcs, and the number of ties that have changed. Those of a removed user go without an edit."""
    keys, values = _arcs_of(network, rule, slots)
    owners = np.repeat(np.arange(len(packed), dtype=np.int32), packed.columns["degrees"])
    neighbors = packed.ties.neighbors
    left = staying[owners] & staying[neighbors]
    compared = left & ~(unread[owners] & unread[neighbors])
    old_keys, old_values = tie_keys(packed)[compared], arc_values(packed, rule)[compared]
    places, found = find_keys(old_keys, keys)
    changed, cut = ~found, np.ones(len(old_keys), np.bool_)
    changed[found], cut[places[found]] = values[found] != old_values[places[found]], False
    arcs = np.zeros(changed.sum() + cut.sum(), ARC)
    arcs["tied"][: changed.sum()], arcs["value"][: changed.sum()] = True, values[changed]
    edited = np.concatenate([keys[changed], old_keys[cut]])
    order, ties = np.argsort(edited), len(np.unique(pair_keys(*pair_ends(edited), directed=False)))
    return Edits(edited[order], arcs[order]), ties + int((~left).sum()) // 2


def _arcs_of(network: Network, rule: ProbabilityRule, slots: Ints) -> tuple[Longs, Floats]:
    """As `tie_keys` and `arc_values`, for a network."""
    weights = np.ones(len(network.sources)) if network.weights is None else network.weights
    valued = replace(network, probabilities=weights) if rule.kind.is_relative else network
    order = np.argsort(slots).astype(np.int32)
    ties, outward, _ = renumbered(valued, ties_of(len(slots), network.sources, network.targets), order)
    owners = np.repeat(slots[order], np.diff(ties.starts))
    return pair_keys(owners, slots[order][ties.neighbors], directed=True), outward
