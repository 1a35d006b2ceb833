"""A first community around a center. For a size in the hundreds it is hard to beat."""

from rics_neo4j.kernels.arrays import Bytes, Ints
from rics_neo4j.kernels.jit import kernel
from rics_neo4j.kernels.sorting import sort
from rics_neo4j.kernels.ties import Ties
from rics_neo4j.search.cohesion import Rules
from rics_neo4j.search.feasibility import ball_of, largest_community


@kernel
def heaviest_that_fit(ties: Ties, rules: Rules, center: int, slot: Ints, stop: Bytes) -> Ints:
    """The community within the longest run of the ball's heaviest users that leaves it small enough. May be empty."""
    users = ball_of(ties, center, rules.radius)
    sort(users[1:])
    best = users[:0]
    fits, too_many = min(rules.size, len(users)) - 1, len(users) + 1
    while too_many - fits > 1:
        length = min(2 * fits + 1, (fits + too_many) // 2)
        part = largest_community(ties, rules, users[:length], slot, stop)
        if len(part) > rules.size:
            too_many = length
        else:
            fits, best = length, part
    return best
