"""A file may hold ties of several kinds, such as "likes" and "dislikes". A network has one."""

import re
from collections import Counter
from collections.abc import Sequence

from rics_neo4j.util.errors import DataError, listing
from rics_neo4j.util.spelling import param

_HOSTILE = re.compile(r"dis(?:lik|trust|esteem)|hat(?:e|red)|enem|foe|neg(?:ative|$)|hostil|blam|reject|antagon", re.I)
_MAX_KINDS = 1000


class Relations:
    """Counts the edges of each kind, and keeps those that are `wanted`: by default, all."""

    def __init__(self, wanted: Sequence[str]) -> None:
        self._wanted = {kind.casefold(): kind for kind in wanted}
        self._seen: Counter[str] = Counter()

    def keeps(self, kind: str) -> bool:
        wanted = kind.casefold() in self._wanted
        if wanted or kind in self._seen or len(self._seen) < _MAX_KINDS:
            self._seen[kind] += 1
        return wanted or not self._wanted

    def report(self, reading: list[str], warnings: list[str]) -> None:
        """Say what was merged or left out. Refuses to merge hostile ties with others."""
        kinds = [kind for kind, _ in self._seen.most_common() if kind]
        found = set(map(str.casefold, kinds))
        if missing := [kind for folded, kind in self._wanted.items() if folded not in found]:
            raise DataError(
                f"No edge is of the kind {listing(missing)}. "
                + (
                    f"Give {param('relationship')} some of {listing(kinds, 20)}."
                    if kinds
                    else f"Drop {param('relationship')}."
                )
            )
        if self._wanted:
            left_out = sum(count for kind, count in self._seen.items() if kind.casefold() not in self._wanted)
            reading.append(f"Only {listing(self._wanted.values())} edges are ties; {left_out:,} other(s) are not")
        elif len(found) > 1:
            several = f"The edges are of the kinds {listing(kinds)}"
            if 0 < sum(bool(_HOSTILE.match(kind)) for kind in kinds) < len(kinds):
                raise DataError(
                    f"{several}, which are opposed. Pick those that pass influence on with {param('relationship')}."
                )
            warnings.append(
                f"{several}, and all became ties. To keep only some, name them with {param('relationship')}."
            )
