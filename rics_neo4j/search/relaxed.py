"""The best sets when no ties are asked for: the heaviest users, then swaps and drops near rank `size`."""

import heapq
import math
from bisect import bisect_left

from rics_neo4j.arrays import Floats


def best_subsets(weights: Floats, size: int, count: int) -> list[tuple[int, ...]]:
    """The `count` heaviest non-empty sets of at most `size` ranks, given positive weights in falling order.

    Every set arises from the first by moving members one rank down at a time, the last rank moving
    out altogether. No move gains weight, so a best-first search meets the sets in order.
    """
    values = weights.tolist()
    first = tuple(range(min(size, len(values))))
    heap, met = [(-math.fsum(values[: len(first)]), first)], {first}
    found: list[tuple[int, ...]] = []
    while heap and len(found) < count and first:
        ranks = heapq.heappop(heap)[1]
        found.append(ranks)
        unmoved = bisect_left(range(len(ranks)), True, key=lambda i: ranks[i] > i)
        for i in range(max(unmoved - 1, 0), len(ranks)):
            if ranks[i + 1 : i + 2] != (ranks[i] + 1,):
                moved = ranks[:i] + ((ranks[i] + 1,) if ranks[i] + 1 < len(values) else ()) + ranks[i + 1 :]
                if moved and moved not in met:
                    met.add(moved)
                    heapq.heappush(heap, (-math.fsum(values[rank] for rank in moved), moved))
    return found
