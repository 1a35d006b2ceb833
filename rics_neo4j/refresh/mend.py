"""Complete a patch with the bounds that its changes have made untrue.

The ties' trussness stays exact, so the search prunes as after a full build. A user's bounds only ever rise, since
lowering one would mean writing to their node.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from rics_neo4j.index.balls import Balls, balls_of
from rics_neo4j.index.bounds import HEADROOM, tightest_bounds
from rics_neo4j.index.cohesion import check_density
from rics_neo4j.index.packed import Packed
from rics_neo4j.index.pivots import mended_distances
from rics_neo4j.kernels.arrays import Bools, Ints, Longs
from rics_neo4j.model.index_settings import IndexSettings
from rics_neo4j.model.network import pair_ends
from rics_neo4j.refresh.apply import find_keys, patched, tie_keys
from rics_neo4j.refresh.patch import Edits, Patch
from rics_neo4j.util.background import in_background, result_of


@dataclass(frozen=True)
class Mended:
    patch: Patch
    packed: Packed
    """With the patch applied."""
    balls: Balls
    outdated: Longs
    """The positions of the users whose node properties are missing or no longer true."""
    outgrown: Longs
    """Those, and any others whom the bounds of the hierarchy may not cover."""
    abandoned: Longs
    """The nodes that were users' and no longer are."""
    loose: int
    """How many users now have a higher trussness or core number than a full build would give them."""


def mend(old: Packed, patch: Patch, settings: IndexSettings) -> Mended:
    """Apply a patch, and add to it every bound that has to rise."""
    old_balls = in_background(partial(balls_of, old, settings))
    new = patched(old, patch)
    check_density(new.ties, new.id_of)
    before, stayed = find_keys(old.columns["slots"], new.columns["slots"])
    before, newcomers = before[stayed], np.flatnonzero(~stayed).astype(np.int32)
    tightest = tightest_bounds(new.ties, new.outward, new.strongest, settings.max_radius)
    stored = new.columns
    boundary = tightest["user_boundary"]
    columns = {
        **{
            name: np.maximum(stored[name], tightest[name])
            for name in ("user_trussness", "user_coreness", "user_support")
        },
        "user_boundary": np.where(boundary > stored["user_boundary"], HEADROOM * boundary, stored["user_boundary"]),
        "user_pivots": mended_distances(new.ties, new.rows("user_pivots"), newcomers, _touched(new, patch)).ravel(),
        "places": _places(new, newcomers),
    }
    edits, outdated = dict(patch.edits), ~stayed
    for name, column in columns.items():
        rows = column.reshape(len(new), -1)
        changed = (rows != new.rows(name)).any(axis=1)
        edits[name] = Edits(stored["slots"][changed].astype(np.int64), rows[changed])
        outdated |= changed & (name in ("user_trussness", "user_boundary", "user_pivots"))
    moved = np.flatnonzero(tightest["tie_trussness"] != stored["tie_trussness"])
    edits["tie_trussness"] = Edits(tie_keys(new)[moved], tightest["tie_trussness"][moved, None])
    new = replace(new, columns={**stored, **columns, "tie_trussness": tightest["tie_trussness"]})
    balls = balls_of(new, settings)
    outdated[stayed] |= _beyond(balls, result_of(old_balls), before) | (
        stored["nodes"][stayed] != old.columns["nodes"][before]
    )
    return Mended(
        replace(patch, edits={name: some for name, some in edits.items() if len(some.keys)}),
        new,
        balls,
        np.flatnonzero(outdated),
        np.flatnonzero(outdated | (columns["user_coreness"] != stored["user_coreness"])),
        old.columns["nodes"][~np.isin(old.columns["nodes"], stored["nodes"])],
        max(int((columns[name] > tightest[name]).sum()) for name in ("user_trussness", "user_coreness")),
    )


def _touched(new: Packed, patch: Patch) -> Ints:
    """The positions of the users at either end of an edited tie."""
    slots = np.unique(pair_ends(patch.edits["arcs"].keys)) if "arcs" in patch.edits else patch.removed[:0]
    return find_keys(new.columns["slots"], slots)[0].astype(np.int32)


def _places(new: Packed, newcomers: Ints) -> Ints:
    """Each user's place in the hierarchy.

    A newcomer shares the place of their least connected neighbor, whose leaf is the likeliest to fit them.
    """
    places, ties = new.columns["places"].copy(), new.ties
    for user in newcomers.tolist():
        neighbors = ties.neighbors[ties.starts[user] : ties.starts[user + 1]]
        if len(placed := neighbors[neighbors < user]):
            places[user] = places[placed[new.columns["degrees"][placed].argmin()]]
    return places


def _beyond(balls: Balls, old: Balls, before: Longs) -> Bools:
    """For each user who stayed, whether their own bits have changed, or their balls have outgrown the old ones."""
    bits, old_bits = balls.bits[: len(before)], old.bits[before]
    gained = (bits & ~old_bits).any(axis=(1, 2)) | (balls.support[: len(before)] > old.support[before]).any(axis=1)
    return np.asarray(gained | (bits[:, 0] != old_bits[:, 0]).any(axis=1))
