"""The network as flat arrays in the index's order, and the slices of them that leaves carry as bytes.

Users go by position. Each column below is stored little-endian in one property of every leaf, so
joining a column's bytes over the leaves, in order, gives the whole array.

Kernels are imported only where they are used, so that a new process can load the arrays while it imports numba.
"""

import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.kernels.arrays import Bytes, Floats, Ints, Longs, over_lists, starts_of
from rics_neo4j.model.ids import plain_form
from rics_neo4j.model.keywords import fold
from rics_neo4j.model.revision import BASE, Revision

if TYPE_CHECKING:
    from rics_neo4j.kernels.ties import Ties

FORMAT = 2
READABLE_FORMATS = (1, 2)
UNREACHABLE = 32767
"""The stored hop distance to a pivot that is this far away, or out of reach."""
MAX_TRUSSNESS = 255
"""Trussness and core numbers are stored in a byte, so this stands for itself or more."""

Columns = Mapping[str, NDArray[Any]]

# name: (type, the column that counts its items for each user, if their number varies)
LAYOUT: dict[str, tuple[str, str | None]] = {
    "id_ranks": ("<i4", None),
    "id_lengths": ("<i4", None),
    "id_text": ("u1", "id_lengths"),
    "name_lengths": ("<i4", None),
    "name_text": ("u1", "name_lengths"),
    "keyword_counts": ("<i4", None),
    "keyword_numbers": ("<i4", "keyword_counts"),
    "degrees": ("<i4", None),
    "neighbors": ("<i4", "degrees"),
    "outward": ("<f8", "degrees"),
    "inward": ("<f8", "degrees"),
    "tie_trussness": ("u1", "degrees"),
    "strongest": ("<f8", None),
    "user_trussness": ("u1", None),
    "user_coreness": ("u1", None),
    "user_pivots": ("<i2", None),
    "user_boundary": ("<f8", None),
    # The rest is for refreshes. It is empty in format 1, and where a graph has no use for it.
    "user_support": ("<i4", None),
    "weights": ("<f8", "degrees"),
    "nodes": ("<i8", None),
    "stamps": ("<i8", None),
    "links": ("<i4", None),
}


def checksum(columns: Columns) -> int:
    """A CRC of the stored columns. Kernels do not check their indexes, so damaged arrays must never reach them."""
    crc = 0
    for name, (kind, _) in LAYOUT.items():
        crc = zlib.crc32(np.ascontiguousarray(columns[name], kind).data, crc)
    return crc


def with_derived(columns: Columns) -> dict[str, NDArray[Any]]:
    """The stored columns, and the look-up arrays that follow from them.

    A refresh moves users to other positions. Their `slots` never change, and nor do their `places` in the hierarchy.
    In a base, both are the positions.
    """
    by_id = np.empty(len(columns["id_ranks"]), np.int32)
    by_id[columns["id_ranks"]] = np.arange(len(by_id))
    starts = {f"{counts}_starts": starts_of(columns[counts]) for _, counts in LAYOUT.values() if counts}
    positions = np.arange(len(by_id), dtype=np.int32)
    in_a_base = {"slots": positions, "places": positions, "slot_count": np.array([len(positions)])}
    return {**in_a_base, **columns, **starts, "by_id": by_id}


@dataclass(frozen=True)
class Packed:
    """All that the search reads. `columns` includes the derived ones; `vocabulary` spells out keyword numbers."""

    columns: Columns
    vocabulary: list[str]
    revision: Revision = BASE

    def __len__(self) -> int:
        return len(self.columns["degrees"])

    @property
    def ties(self) -> "Ties":
        from rics_neo4j.kernels.ties import Ties

        return Ties(self.columns["degrees_starts"], self.columns["neighbors"])

    @property
    def outward(self) -> Floats:
        """For each tie, the probability of the arc to the neighbor; 0 if there is none."""
        return self.columns["outward"]

    @property
    def inward(self) -> Floats:
        """For each tie, the probability of the arc from the neighbor. Not stored where all equal `outward`."""
        return self.columns["inward"] if len(self.columns["inward"]) else self.outward

    @property
    def strongest(self) -> Floats:
        """For each user, the highest probability of an arc that leaves them."""
        return self.columns["strongest"]

    @cached_property
    def highest_probability(self) -> float:
        return float(self.strongest.max(initial=0.0))

    @cached_property
    def strongest_inward(self) -> Floats:
        """For each user, the highest probability of an arc that enters them."""
        starts = self.columns["degrees_starts"]
        return over_lists(np.maximum, starts, self.inward) if len(self.columns["inward"]) else self.strongest

    @cached_property
    def reversed(self) -> "Packed":
        """The same network with every arc turned round. Its stored bounds do not hold."""
        turned = {"outward": self.inward, "inward": self.outward, "strongest": self.strongest_inward}
        return Packed({**self.columns, **turned}, self.vocabulary)

    @cached_property
    def fades(self) -> bool:
        """Whether influence dies out faster than paths multiply.

        It does if the squares of the probabilities into a user add up to at most 1 on average, as they do
        under weighted cascade. A tenth of the probability then reaches at most about a hundred times the users.
        """
        return float(np.einsum("i,i", self.outward, self.outward)) <= len(self)

    @property
    def keyword_lists(self) -> tuple[Longs, Ints]:
        return self.columns["keyword_counts_starts"], self.columns["keyword_numbers"]

    @cached_property
    def keyword_numbers(self) -> dict[str, int]:
        """Each keyword's number, by its folded form."""
        return {fold(keyword): number for number, keyword in enumerate(self.vocabulary)}

    @cached_property
    def odd_ids(self) -> dict[str, list[str]]:
        """By their plain form, the ids that differ from it."""
        odd: dict[str, list[str]] = {}
        for user_id in self.texts("id"):
            if (form := plain_form(user_id)) != user_id:
                odd.setdefault(form, []).append(user_id)
        return odd

    def cohesion(self, structure: str) -> Bytes:
        """For each user, the largest k of a truss, or of a core, that holds them."""
        return self.columns["user_trussness" if structure == "truss" else "user_coreness"]

    def rows(self, column: str) -> NDArray[Any]:
        """A column with several values a user, as a row each."""
        return self.columns[column].reshape(len(self), -1)

    def id_of(self, user: int) -> str:
        return self._items("id_text", user, user + 1).tobytes().decode()

    def name_of(self, user: int) -> str:
        return self._items("name_text", user, user + 1).tobytes().decode()

    def keywords_of(self, user: int) -> list[str]:
        return [self.vocabulary[number] for number in self._items("keyword_numbers", user, user + 1)]

    def texts(self, what: str) -> Iterator[str]:
        """Every user's "id" or "name", by position."""
        text, starts = self.columns[f"{what}_text"].tobytes(), self.columns[f"{what}_lengths_starts"].tolist()
        return (text[starts[user] : starts[user + 1]].decode() for user in range(len(self)))

    def ids_of(self, users: Ints | Longs) -> list[str]:
        text, starts = self.columns["id_text"].data, self.columns["id_lengths_starts"]
        return [
            str(text[a:b], "utf-8") for a, b in zip(starts[users].tolist(), starts[users + 1].tolist(), strict=True)
        ]

    def locate(self, ids: Sequence[str]) -> Ints:
        """The positions of these users; `NOT_FOUND` for an unknown id."""
        return self.look_up(ids)[0]

    def look_up(self, ids: Sequence[str]) -> tuple[Ints, Ints]:
        """The positions of these users as `locate` gives them, and for each id how many users' ids come before it."""
        from rics_neo4j.index.find import find_texts

        encoded = [user_id.encode(errors="surrogatepass") for user_id in ids]
        wanted = np.frombuffer(bytearray().join(encoded), np.uint8)
        wanted_starts = starts_of(np.fromiter(map(len, encoded), np.int32, len(encoded)))
        by_id, text, starts = (self.columns[name] for name in ("by_id", "id_text", "id_lengths_starts"))
        return find_texts(by_id, text, starts, wanted, wanted_starts)

    def positions(self, ids: Sequence[str]) -> Ints:
        """The positions of those of these users who are known."""
        users = self.locate(ids)
        return users[users >= 0]

    def members(self, ids: Sequence[str]) -> tuple[int, ...]:
        """The same as a set that a search could have found."""
        return tuple(sorted(self.positions(ids).tolist()))

    def without(self, users: Ints) -> "Packed":
        """The same network with these users cut off from everyone. Positions and probabilities stay.

        The stored bounds still hold. Trusses, cores, balls and influence can only shrink, and distances only grow.
        """
        present = np.ones(len(self), np.bool_)
        present[users] = False
        kept = present[self.ties.neighbors] & np.repeat(present, self.columns["degrees"])
        starts = np.concatenate([[0], np.cumsum(kept)])[self.ties.starts]
        by_tie = (name for name, (_, counts) in LAYOUT.items() if counts == "degrees" and len(self.columns[name]))
        changed = {name: self.columns[name][kept] for name in by_tie}
        changed |= {"degrees": np.diff(starts).astype(np.int32), "degrees_starts": starts}
        return Packed({**self.columns, **changed, "strongest": self.strongest * present}, self.vocabulary)

    def scaled(self, factor: float) -> "Packed":
        """The network with every probability times `factor`, up to 1. Above 1, its influence bounds do not hold."""
        if factor == 1:
            return self
        changed = {name: np.minimum(self.columns[name] * factor, 1.0) for name in ("outward", "inward", "strongest")}
        return Packed({**self.columns, **changed}, self.vocabulary)

    def in_id_order(self, users: Ints) -> list[int]:
        return list(users[np.argsort(self.columns["id_ranks"][users])].tolist())

    def pack(self, first: int, end: int) -> dict[str, bytes]:
        """The properties of the leaf that covers these positions."""
        return {name: self._items(name, first, end).astype(kind).tobytes() for name, (kind, _) in LAYOUT.items()}

    def _items(self, column: str, first: int, end: int) -> NDArray[Any]:
        if counts := LAYOUT[column][1]:
            starts = self.columns[f"{counts}_starts"]
            return self.columns[column][starts[first] : starts[end]]
        return self.rows(column)[first:end]


def center_bounds(packed: Packed, centers: Ints, target: Ints, value: float, radius: int) -> Floats:
    """For each center, a bound on the score of any set in its ball: the walk's influence rule, for single users.

    `value` is that of the whole target.
    """
    pivots, boundary = packed.rows("user_pivots"), packed.rows("user_boundary")
    if radius > boundary.shape[1]:
        return np.full(len(centers), np.inf)
    own = pivots[centers].astype(np.int32)
    gap = np.maximum(own - pivots[target].max(axis=0), pivots[target].min(axis=0) - own).max(axis=1)
    bounds = boundary[centers, radius - 1] * value * packed.highest_probability ** np.maximum(gap - radius - 1, 0)
    return np.where(gap > radius, bounds, np.inf)
