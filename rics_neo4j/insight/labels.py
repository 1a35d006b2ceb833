"""From positions to ids."""

from rics_neo4j.index.packed import Packed


class Labels:
    """Gives users' ids, and collects in `names` the display name of everyone it was asked about."""

    def __init__(self, packed: Packed) -> None:
        self.packed = packed
        self.names: dict[str, str] = {}
        self._ids: dict[int, str] = {}
        self._named = len(packed.columns["name_text"]) > 0

    def id_of(self, user: int) -> str:
        if user not in self._ids:
            self._ids[user] = self.packed.id_of(user)
            if self._named and (name := self.packed.name_of(user)):
                self.names[self._ids[user]] = name
        return self._ids[user]
