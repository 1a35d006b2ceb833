"""Turn a difference into a patch, unless it is time to compact the index by a full build."""

from rics_neo4j.api.upkeep.staleness import DAMAGED, Stored
from rics_neo4j.refresh.difference import Difference
from rics_neo4j.refresh.mend import mend
from rics_neo4j.store.catalog import Generation
from rics_neo4j.store.client.failures import VanishedError
from rics_neo4j.store.index.hierarchy import wider_bounds
from rics_neo4j.store.write.revise import Refresh

MAX_PATCHES = 2000
MAX_CHANGED = 0.2
"""Of the base's users and ties. Newcomers lie apart from their neighbors in memory, which slows the search."""
MAX_BYTES = 0.25
"""Of the base's bytes, for all patches together."""
MAX_LOOSE = 0.05
"""The share of users whose bounds may be higher than need be."""
_ALWAYS_BYTES, _ALWAYS_LOOSE = 1 << 16, 100
"""So little is no reason to compact even the smallest index."""


class NeedsBuild(Exception):
    """A patch will not do, for the reason given."""


def plan_refresh(generation: Generation, stored: Stored, found: Difference) -> Refresh:
    """Work out all that a refresh writes. Raises `NeedsBuild` if it is time to compact."""
    changes = found.users + found.ties
    if generation.changes + changes > MAX_CHANGED * (generation.users + generation.ties):
        raise NeedsBuild("much of the graph has changed since the last one")
    mended = mend(stored.packed, found.patch, generation.settings)
    data, allowed = mended.patch.to_bytes(), max(MAX_BYTES * generation.bytes, _ALWAYS_BYTES)
    if generation.revision.number >= MAX_PATCHES or generation.patch_bytes + len(data) > allowed:
        raise NeedsBuild("the patches have grown")
    if mended.loose > max(MAX_LOOSE * len(mended.packed), _ALWAYS_LOOSE):
        raise NeedsBuild("the bounds have grown loose")
    users = mended.outgrown
    values = {name: column[users] for name, column in mended.balls.user_bounds(mended.packed).items()}
    try:
        return Refresh(
            mended, data, changes, wider_bounds(stored.entries, mended.packed.columns["places"][users], values)
        )
    except VanishedError as error:
        raise NeedsBuild(DAMAGED) from error
