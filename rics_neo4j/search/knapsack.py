"""The heaviest sets of items within a number of places and a budget: a knapsack with two limits.

A dynamic program takes the items one by one and keeps the partial sets that could still lead to one of the best
(Nemhauser and Ullmann 1969). It prunes by a Lagrangian bound. For any *rate* of 0 or more,

    weight of a set <= rate × budget + the sum of the highest (weight - rate × cost) that have a place.
"""

import math
from typing import NamedTuple

import numpy as np

from rics_neo4j.kernels.arrays import Bools, Floats, Ints, Longs, largest
from rics_neo4j.kernels.heap import Heap, pop, push
from rics_neo4j.kernels.jit import as_int, kernel
from rics_neo4j.search.incumbents import TIE
from rics_neo4j.util.clock import Clock

FIRST_WIDTH = 64
"""How many partial sets the first, quick run keeps. It finds a cutoff for the next."""
MAX_PARTIAL_SETS = 20_000_000
"""Over all items of one run. This bounds the memory."""
_RATE_STEPS = 40
_SHORTLIST_PER_PLACE = 4


class Knapsack(NamedTuple):
    weights: Floats
    costs: Floats
    places: int
    budget: float


class Packings(NamedTuple):
    sets: list[list[int]]
    """The heaviest found, best first. The empty set may be among them."""
    missed: float
    """No better set that was overlooked weighs more. 0 if none can have been."""
    contenders: Ints
    """The items that could be in one of the best sets."""


def places_within(costs: Floats, places: int, budget: float) -> int:
    """How many of the places the budget can fill, if it goes to the cheapest."""
    cheapest = np.partition(costs, places)[:places] if places < len(costs) else costs
    return int(np.searchsorted(np.cumsum(np.sort(cheapest)), budget, side="right"))


def first_that_fit(items: Ints, costs: Floats, places: int, budget: float) -> list[int]:
    """Go through the items in order, and take each for whom there is still a place and enough of the budget."""
    taken: list[int] = []
    while len(taken) < places and len(items := items[costs[items] <= budget]):
        spent = np.cumsum(costs[items[: places - len(taken)]])
        count = int(np.searchsorted(spent, budget, side="right"))
        taken += items[:count].tolist()
        items, budget = items[count:], budget - spent[count - 1]
    return taken


def shortlist(weights: Floats, costs: Floats, items: Ints, count: int) -> Ints:
    """So many of the items that are heaviest, and so many that are heaviest for their cost."""
    heaviest = largest(items, weights, count)
    if not costs[heaviest].any():
        return heaviest
    places = largest(np.arange(len(items), dtype=np.int32), _yields(weights[items], costs[items]), count)
    return np.union1d(heaviest, items[places])


def upper_bound(knapsack: Knapsack) -> float:
    """An upper bound on the weight of any set that fits."""
    items = _usable(knapsack)
    own = _of(knapsack, items)
    return min(_bound_at(own, rate)[0] for rate in (0.0, _best_rate(_of(knapsack, _shortlist(knapsack, items)))))


def good_set(knapsack: Knapsack) -> list[int]:
    """A heavy set, found quickly: the best of filling up in order of weight, of weight by cost, and in between."""
    weights, costs, places, budget = knapsack
    items = _usable(knapsack)
    heaviest = largest(items, weights, places)
    if costs[heaviest].sum() <= budget:
        return list(heaviest.tolist())
    items = _shortlist(knapsack, items)
    rate = _best_rate(_of(knapsack, items))
    merits = (weights[items], _yields(weights[items], costs[items]), weights[items] - rate * costs[items])
    sets = (first_that_fit(items[np.argsort(-merit, kind="stable")], costs, places, budget) for merit in merits)
    return max(sets, key=lambda taken: weights[taken].sum())


def best_sets(knapsack: Knapsack, top: int, clock: Clock) -> Packings:
    """The `top` heaviest sets of the items that weigh anything. The first run ends even after the deadline."""
    items = _usable(knapsack)
    places = places_within(knapsack.costs[items], knapsack.places, knapsack.budget)
    # Dominance: if so many others weigh no less and cost no more, then `top` of them are outside any set with this
    # item, and each gives a set that is no worse.
    items = items[np.lexsort((-knapsack.weights[items], knapsack.costs[items]))]
    items = items[undominated(knapsack.weights[items], np.zeros(len(items), np.int64), max(1, places + top - 1))]
    rate = _best_rate(_of(knapsack._replace(places=places), items))
    items = items[np.argsort(rate * knapsack.costs[items] - knapsack.weights[items], kind="stable")]
    program = _Program(_of(knapsack._replace(places=places), items), rate, top)
    width, widest = FIRST_WIDTH + top, MAX_PARTIAL_SETS // max(1, len(items))
    missed = program.run(width, Clock())
    while missed and width < widest and not clock.expired:
        width = min(16 * width, widest)
        missed = min(missed, program.run(width, clock))
    return Packings([items[list(taken)].tolist() for taken in program.best], missed, items[program.contenders()])


def _usable(knapsack: Knapsack) -> Ints:
    return np.flatnonzero((knapsack.weights > 0) & (knapsack.costs <= knapsack.budget)).astype(np.int32)


def _of(knapsack: Knapsack, items: Ints) -> Knapsack:
    return knapsack._replace(weights=knapsack.weights[items], costs=knapsack.costs[items])


def _yields(weights: Floats, costs: Floats) -> Floats:
    """Weight for each unit of cost."""
    with np.errstate(over="ignore"):
        return np.asarray(np.divide(weights, costs, out=np.where(weights > 0, np.inf, 0.0), where=costs > 0))


def _shortlist(knapsack: Knapsack, items: Ints) -> Ints:
    return shortlist(knapsack.weights, knapsack.costs, items, _SHORTLIST_PER_PLACE * knapsack.places + 200)


def _bound_at(knapsack: Knapsack, rate: float) -> tuple[float, float]:
    """The Lagrangian bound, and the cost of the items that it counts on."""
    gains = knapsack.weights - rate * knapsack.costs
    counted = largest(np.flatnonzero(gains > 0).astype(np.int32), gains, knapsack.places)
    return rate * knapsack.budget + float(gains[counted].sum()), float(knapsack.costs[counted].sum())


def _best_rate(knapsack: Knapsack) -> float:
    """The rate with the lowest bound. The bound is convex, so the tangents on both sides close in on it."""
    low, (low_bound, low_cost) = 0.0, _bound_at(knapsack, 0.0)
    if low_cost <= knapsack.budget:
        return 0.0
    high = low_bound / knapsack.budget  # From here on, the first term alone is as high as the bound at 0.
    high_bound, high_cost = _bound_at(knapsack, high)
    for _ in range(_RATE_STEPS):
        rate = low + (low_bound - high_bound + (knapsack.budget - high_cost) * (high - low)) / (low_cost - high_cost)
        if not low < rate < high:
            break
        bound, cost = _bound_at(knapsack, rate)
        if cost > knapsack.budget:
            low, low_bound, low_cost = rate, bound, cost
        else:
            high, high_bound, high_cost = rate, bound, cost
    return low if low_bound <= high_bound else high


class _Program:
    """The dynamic program. The items must be in falling order of weight - rate × cost."""

    def __init__(self, knapsack: Knapsack, rate: float, top: int) -> None:
        self._knapsack, self._rate, self._top = knapsack, rate, top
        self._gains = knapsack.weights - rate * knapsack.costs
        # Summed from the light end, so that the difference of two sums keeps its digits.
        self._gains_from = np.append(np.cumsum(np.maximum(self._gains, 0)[::-1])[::-1], 0.0)
        self.best: dict[tuple[int, ...], float] = {(): 0.0}
        """The heaviest sets so far and their weights, best first."""

    @property
    def _cutoff(self) -> float:
        return next(reversed(self.best.values())) * (1 + TIE) if len(self.best) == self._top else 0.0

    def contenders(self) -> Bools:
        """By item, whether the bound with it in leaves it a chance."""
        places, budget = self._knapsack.places, self._knapsack.budget
        others = self._gains_from[0] - self._gains_from[min(max(places - 1, 0), len(self._gains))]
        return np.asarray(self._rate * budget + others + self._gains >= self._cutoff * (1 - 4 * TIE))

    def run(self, width: int, clock: Clock) -> float:
        """Keep at most `width` partial sets at a time. Returns the highest bound of those given up, or 0."""
        weights, costs, places, budget = self._knapsack
        weight, cost, count, link = np.zeros(1), np.zeros(1), np.zeros(1, np.int64), np.zeros(1, np.int64)
        history = _History()
        leaders, leader_links, missed, cutoff = weight[:0], link[:0], 0.0, self._cutoff
        for item in range(len(weights)):
            last = np.minimum(item + places - count, len(weights))
            bound = weight + self._rate * (budget - cost) + (self._gains_from[item] - self._gains_from[last])
            kept = np.flatnonzero((bound > cutoff) & (count < places))
            # Dominance: `top` others with as many items weigh no less and cost no more, however the set goes on.
            kept = kept[np.lexsort((-weight[kept], cost[kept], count[kept]))]
            kept = kept[undominated(weight[kept], count[kept], self._top)]
            room = 0 if clock.expired else width
            if len(kept) > room:
                kept = kept[np.argsort(-bound[kept], kind="stable")]
                kept, missed = kept[:room], max(missed, float(bound[kept[room]]))
            if not len(kept):
                break
            grown = kept[cost[kept] + costs[item] <= budget]
            weight = np.concatenate([weight[kept], weight[grown] + weights[item]])
            cost = np.concatenate([cost[kept], cost[grown] + costs[item]])
            count = np.concatenate([count[kept], count[grown] + 1])
            link = np.concatenate([link[kept], history.extend(link[grown], item)])
            leaders, leader_links = np.append(leaders, weight[len(kept) :]), np.append(leader_links, link[len(kept) :])
            leading = largest(np.arange(len(leaders), dtype=np.int32), leaders, self._top)
            leaders, leader_links = leaders[leading], leader_links[leading]
            if len(leaders) == self._top:
                cutoff = max(cutoff, float(leaders[-1]) * (1 + TIE))
        found = self.best | {taken: math.fsum(weights[list(taken)]) for taken in history.sets(leader_links)}
        self.best = dict(sorted(found.items(), key=lambda pair: -pair[1])[: self._top])
        return missed if missed > self._cutoff else 0.0


class _History:
    """How each partial set came about: from an earlier one and an item. Link 0 is the empty set."""

    def __init__(self) -> None:
        self._earlier, self._items, self._length = [np.zeros(1, np.int32)], [0], 1

    def extend(self, links: Longs, item: int) -> Longs:
        """The links of these sets with the item added."""
        self._earlier.append(links.astype(np.int32))
        self._items.append(item)
        self._length += len(links)
        return np.arange(self._length - len(links), self._length)

    def sets(self, links: Longs) -> list[tuple[int, ...]]:
        earlier = np.concatenate(self._earlier)
        items = np.repeat(np.array(self._items, np.int32), list(map(len, self._earlier)))
        found = []
        for link in links.tolist():
            taken = []
            while link:
                taken.append(int(items[link]))
                link = earlier[link]
            found.append(tuple(taken))
        return found


@kernel
def undominated(weights: Floats, groups: Longs, depth: int) -> Bools:
    """Which items have fewer than `depth` before them in their group that weigh at least as much."""
    kept = np.zeros(len(weights), np.bool_)
    heaviest, length = Heap(np.empty(len(weights)), np.empty(len(weights), np.int32)), as_int(0)
    for item in range(len(weights)):
        if item and groups[item] != groups[item - 1]:
            length = as_int(0)
        if length == depth and weights[item] > -heaviest.keys[0]:
            length = pop(heaviest, length)
        if length < depth:
            kept[item], length = True, push(heaviest, length, -weights[item], item)
    return kept
