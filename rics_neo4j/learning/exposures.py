"""Going through a log along the arcs: who acted before whom, and whom an action exposed to its item.

Each pass takes a step for every arc that leaves the user of an action, and works in parts so that its memory is small.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs, starts_of
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.learning.log import Log
from rics_neo4j.model.network import Network, pair_keys

BANDS = 1 << 15
"""Of chances, 256 for each halving: the upper bits of a 32-bit float."""
_STEPS_AT_ONCE = 4_000_000
_MOST_KEPT = 50_000_000


class ArcList:
    """A network's arcs, in order of their ends. An undirected edge is two."""

    def __init__(self, network: Network) -> None:
        self.users = len(network.ids)
        self.sources, self.targets, self.probabilities = network.sources, network.targets, network.probabilities
        if not network.directed:
            sources, targets = np.append(self.sources, self.targets), np.append(self.targets, self.sources)
            order = np.argsort(pair_keys(sources, targets, directed=True))
            self.sources, self.targets = sources[order], targets[order]
            self.probabilities = np.tile(self.probabilities, 2)[order]
        self.out_degrees = np.bincount(self.sources, minlength=self.users)
        self.starts = starts_of(self.out_degrees)

    @cached_property
    def mutual(self) -> Bools:
        """By arc, whether there is one back."""
        keys, back = pair_keys(self.sources, self.targets, directed=True), pair_keys(self.targets, self.sources, True)
        back.sort()
        return np.asarray(back[np.searchsorted(back, keys) % len(back)] == keys)


class CoActions(NamedTuple):
    """Each time that both ends of an arc took up one item: the arc, and their two actions' places in the log."""

    arcs: Ints
    of_sources: Ints
    of_targets: Ints


class Tallies(NamedTuple):
    """Exposures, by the band of their chance."""

    exposures: Longs
    said: Floats
    seen: Longs


class CoActionList:
    """The co-actions of a log, and of its earlier parts. They are found only once, unless they are too many to keep."""

    def __init__(self, arcs: ArcList, log: Log) -> None:
        self.arcs, self._times, self._kept, count = arcs, log.times, list[CoActions](), 0
        for part in _co_actions(arcs, log):
            if (count := count + len(part.arcs)) > _MOST_KEPT:
                self._kept = []
                break
            self._kept.append(CoActions(*map(np.copy, part)))

    def within(self, log: Log) -> Iterator[CoActions]:
        """Those of the log until some time, in parts. Those of one item are in one part."""
        if not self._kept:
            yield from _co_actions(self.arcs, log)
        early = self._times <= log.times.max()
        places = np.cumsum(early, dtype=np.int32) - 1
        for arcs, of_sources, of_targets in self._kept:
            both = early[of_sources] & early[of_targets]
            yield CoActions(arcs[both], places[of_sources[both]], places[of_targets[both]])


def _co_actions(arcs: ArcList, log: Log) -> Iterator[CoActions]:
    action_of = np.full(arcs.users, -1, np.int32)
    for item_starts, steps in _parts(arcs, log):
        found = CoActions(*np.empty((3, steps + 1), np.int32))
        count = _find_co_actions(arcs.starts, arcs.targets, log.users, item_starts, action_of, found)
        yield CoActions(*(column[:count] for column in found))


def tally_exposures(arcs: ArcList, chances: Floats, log: Log, after: float) -> Tallies:
    """Count the exposures by actions later than `after`, if the arcs have these chances."""
    tallies = Tallies(np.zeros(BANDS, np.int64), np.zeros(BANDS), np.zeros(BANDS, np.int64))
    scratch = np.full(arcs.users, np.inf), np.full(arcs.users, -1.0), np.empty(arcs.users, np.int32)
    for item_starts, _ in _parts(arcs, log):
        _tally(arcs.starts, arcs.targets, chances, log.users, log.times, item_starts, after, *scratch, tallies)
    return tallies


def _parts(arcs: ArcList, log: Log) -> Iterator[tuple[Longs, int]]:
    """Runs of items: where each item's actions begin and the last one's end, and how many steps they take."""
    item_starts = np.append(np.flatnonzero(np.diff(log.items, prepend=-1)), len(log.items))
    steps = starts_of(arcs.out_degrees[log.users])[item_starts]
    firsts = np.flatnonzero(np.diff(steps[:-1] // _STEPS_AT_ONCE, prepend=-1)).tolist()
    for first, end in pairwise([*firsts, len(item_starts) - 1]):
        yield item_starts[first : end + 1], int(steps[end] - steps[first])


@kernel
def _find_co_actions(
    starts: Longs, targets: Ints, users: Ints, item_starts: Longs, action_of: Ints, found: CoActions
) -> int:
    """Fill `found`, and return their number. `action_of` has each user's last action among the items so far."""
    count = 0
    for item in range(len(item_starts) - 1):
        first, end = item_starts[item], item_starts[item + 1]
        if end - first == 1:
            continue
        for action in range(first, end):
            action_of[users[action]] = action
        for action in range(first, end):
            for arc in range(starts[users[action]], starts[users[action] + 1]):
                if action_of[targets[arc]] >= first:
                    found.arcs[count], found.of_sources[count] = arc, action
                    found.of_targets[count] = action_of[targets[arc]]
                    count += 1
    return count


@kernel
def _tally(
    starts: Longs,
    targets: Ints,
    chances: Floats,
    users: Ints,
    times: Floats,
    item_starts: Longs,
    after: float,
    acted_at: Floats,
    chance_of: Floats,
    exposed: Ints,
    tallies: Tallies,
) -> None:
    """Add these items' exposures. Between items, `acted_at` is infinite and `chance_of` is -1 for everyone."""
    for item in range(len(item_starts) - 1):
        actions, count = range(item_starts[item], item_starts[item + 1]), 0
        for action in actions:
            acted_at[users[action]] = times[action]
        for action in actions:
            if times[action] <= after:
                continue
            for arc in range(starts[users[action]], starts[users[action] + 1]):
                user = targets[arc]
                if acted_at[user] > times[action]:
                    if chance_of[user] < 0:
                        exposed[count], chance_of[user] = user, 0.0
                        count += 1
                    chance_of[user] += (1 - chance_of[user]) * chances[arc]
        for user in exposed[:count]:
            band = np.float32(chance_of[user]).view(np.int32) >> 15
            tallies.exposures[band] += 1
            tallies.said[band] += chance_of[user]
            tallies.seen[band] += acted_at[user] < np.inf
            chance_of[user] = -1.0
        for action in actions:
            acted_at[users[action]] = np.inf
