"""From positions to ids."""

from collections.abc import Mapping

from rics_neo4j.index.packed import Packed


class Labels:
    """Gives users' ids, and collects in `names` the display name of everyone it was asked about."""

    def __init__(self, packed: Packed, stand_ins: Mapping[str, str] = {}) -> None:
        """`stand_ins` are names by id, for users who have none in the graph."""
        self.packed, self._stand_ins = packed, stand_ins
        self.names: dict[str, str] = {}
        self._ids: dict[int, str] = {}
        self._named = len(packed.columns["name_text"]) > 0

    def id_of(self, user: int) -> str:
        if user not in self._ids:
            self._ids[user] = self.packed.id_of(user)
            if name := (self._named and self.packed.name_of(user)) or self._stand_ins.get(self._ids[user]):
                self.names[self._ids[user]] = name
        return self._ids[user]
