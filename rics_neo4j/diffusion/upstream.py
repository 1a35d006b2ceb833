"""For each user, a bound on the expected number of users whose outbreak would get to them, themselves included.

An outbreak travels along simple paths, and those are walks that never turn straight back. So the sum of the products
over such walks into v is a bound, where it converges. With m(u→v) for the walks that end in that arc,

    m(u→v) = p(u→v) × (upstream(u) − m(v→u))        upstream(v) = 1 + Σ m(u→v).

Solving each pair of opposite arcs leaves one linear equation a user.
"""

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.kernels.arrays import Bools, Floats, Ints, over_lists

_SMALL_GROUP = 32
_MAX_ITERATIONS = 50
_GRID = 1.01
"""The bounds are rounded up to powers of this, so that a solver's last digits have no part in them."""


def upstream_bounds(packed: Packed) -> Floats | None:
    """The bounds by position. None if the sums do not converge, or not soon."""
    from scipy.sparse import csr_array, eye_array
    from scipy.sparse.linalg import bicgstab

    (starts, tails), users = packed.ties, len(packed)
    heads = np.repeat(np.arange(users, dtype=np.int32), np.diff(starts))
    closed, group_sizes = _in_small_closed_groups(packed, heads)
    forth, back = packed.inward * ~closed[heads], packed.outward * ~closed[tails]
    both = forth * back
    if both.max(initial=0.0) >= 1:
        return None
    own = 1 + over_lists(np.add, packed.ties.starts, both / (1 - both))
    passed_on = csr_array((forth / (1 - both) / own[heads], tails, starts), shape=(users, users))
    system, constants = eye_array(users, format="csr") - passed_on, np.where(closed, group_sizes, 1.0) / own
    with np.errstate(all="ignore"):
        guess = bicgstab(system, constants, rtol=0.0, atol=0.1 * constants.min(), maxiter=_MAX_ITERATIONS)[0]
        # The solver is not trusted. Any values that meet the equations with room to spare, and whose m are not
        # negative, exceed the sums over walks of every length, by induction on the length.
        share = float((system @ guess / constants).min())
        if not (share > 0 and guess.min() > 0 and np.all((guess[tails] >= back * guess[heads]) | (forth == 0))):
            return None
    return np.asarray(_GRID ** (1 + np.floor(np.log(guess / share) / np.log(_GRID))))


def _in_small_closed_groups(packed: Packed, heads: Ints) -> tuple[Bools, Ints]:
    """Who is in a small strong component that no arc enters, and the size of each user's component.

    Under weighted cascade, walks can circle there for ever. But only the group's own users are upstream.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    live = packed.inward > 0
    heads, tails = heads[live], packed.ties.neighbors[live]
    arcs = csr_array((np.ones(len(heads), np.bool_), (heads, tails)), shape=(len(packed), len(packed)))
    groups = connected_components(arcs, connection="strong")[1]
    sizes = np.bincount(groups)
    closed = sizes <= _SMALL_GROUP
    closed[groups[heads[groups[heads] != groups[tails]]]] = False
    return closed[groups], sizes[groups]
