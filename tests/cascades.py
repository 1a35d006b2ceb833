"""The goals, taken literally: every way that the arcs' coins can fall, with its probability."""

import itertools
import random

import networkx as nx
import numpy as np
from oracle import World


class Cascades:
    """Users are bits, and each array has an item for every draw of the arcs."""

    def __init__(self, world):
        self.bit = {user: 1 << place for place, user in enumerate(world.keywords)}
        arcs = world.edges + [(v, u, p) for u, v, p in world.edges] * (not world.directed)
        uncertain = [arc for arc in arcs if 0 < arc[2] < 1]
        draws = np.arange(2 ** len(uncertain))
        self._chances, self._arcs = np.ones(len(draws)), [(u, v, 1) for u, v, p in arcs if p == 1]
        for place, (u, v, p) in enumerate(uncertain):
            live = draws >> place & 1
            self._chances *= np.where(live, p, 1 - p)
            self._arcs.append((u, v, live))

    def reached(self, query, start, immune=()):
        """The expected value of the target users whom a cascade from `start` gets to."""
        active, before = np.full(len(self._chances), sum(map(self.bit.get, start))), None
        while not np.array_equal(active, before):
            before = active
            for u, v, live in self._arcs:
                active = active | (active & self.bit[u] > 0) * live * self.bit[v] * (v not in immune)
        values = query.target_values or {}
        return sum(values.get(user, 1) * self._chances[active & self.bit[user] > 0].sum() for user in query.target)

    def infected(self, query, immune):
        if query.sources:
            return self.reached(query, query.sources, immune)
        outside = set(self.bit) - set(query.target) or set(self.bit)
        return sum(self.reached(query, [user], immune) for user in outside - set(immune)) / len(outside)

    def worth(self, query, members):
        if query.goal == "reach":
            return self.reached(query, members)
        return self.infected(query, ()) - self.infected(query, members)


def coin_world(seed, users=9, coins=10):
    """A dense little network in which only a few arcs are uncertain, so that all draws can be listed."""
    draw = random.Random(seed)
    ties = [(f"u{u}", f"u{v}") for u, v in nx.gnm_random_graph(users, 2 * users + 1, seed).edges]
    arcs = draw.sample([*ties, *((v, u) for u, v in ties)], 2 * len(ties))
    chances = itertools.chain((draw.uniform(0.1, 0.9) for _ in range(coins)), [1.0] * 6, itertools.repeat(0.0))
    edges = [(u, v, p) for (u, v), p in zip(arcs, chances, strict=False)]
    return World({f"u{user}": [] for user in range(users)}, edges, directed=True)
