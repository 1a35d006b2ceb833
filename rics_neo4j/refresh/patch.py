"""The difference between two revisions of an index, and its bytes.

A patch names users by slot and ties by the pair of their slots, and no slot is ever given out again. So any run of
patches is one patch, in which the last edit of each key counts.
"""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rics_neo4j.kernels.arrays import Ints, Longs
from rics_neo4j.model.probability import ProbabilityRule

ARC = np.dtype([("tied", "?"), ("value", "<f8")])
"""One direction of a tie. Its value is the weight under a relative rule, and else the probability."""


class Description(NamedTuple):
    id: str
    name: str
    keywords: Sequence[str]


class Edits(NamedTuple):
    keys: Longs
    values: NDArray[Any]


@dataclass(frozen=True)
class Patch:
    rule: ProbabilityRule
    slot_count: int
    """How many slots have been given out, with this patch."""
    removed: Ints
    users: Mapping[int, Description]
    """Those who are new, or have another name or other keywords."""
    spellings: Sequence[str]
    """Of the keywords that are new, or spelled differently."""
    edits: Mapping[str, Edits] = field(default_factory=dict)
    """Of the "arcs", and of columns by their names. Keys by tie are in order, one for each direction."""

    def to_bytes(self) -> bytes:
        header = [self.rule.as_list(), self.slot_count, list(self.users.items()), self.spellings]
        arrays: dict[str, Any] = {"header": np.frombuffer(json.dumps(header).encode(), np.uint8)}
        for name, (keys, values) in self.edits.items():
            arrays |= {f"keys/{name}": keys, f"values/{name}": values}
        file = io.BytesIO()
        np.savez_compressed(file, removed=self.removed, **arrays)
        return file.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Patch":
        arrays = dict(np.load(io.BytesIO(data), allow_pickle=False))
        rule, slot_count, users, spellings = json.loads(arrays["header"].tobytes())
        names = [key.removeprefix("keys/") for key in arrays if key.startswith("keys/")]
        edits = {name: Edits(arrays[f"keys/{name}"], arrays[f"values/{name}"]) for name in names}
        described = {slot: Description(*description) for slot, description in users}
        return cls(ProbabilityRule(*rule), slot_count, arrays["removed"], described, spellings, edits)


def merged(patches: Sequence[Patch]) -> Patch:
    """One patch that does what these do in turn."""
    names = {name for patch in patches for name in patch.edits}
    return Patch(
        patches[-1].rule,
        patches[-1].slot_count,
        np.concatenate([patch.removed for patch in patches]),
        {slot: description for patch in patches for slot, description in patch.users.items()},
        [spelling for patch in patches for spelling in patch.spellings],
        {name: _last_of_each([patch.edits[name] for patch in patches if name in patch.edits]) for name in names},
    )


def _last_of_each(edits: Sequence[Edits]) -> Edits:
    keys, values = (np.concatenate(column)[::-1] for column in zip(*edits, strict=True))
    keys, latest = np.unique(keys, return_index=True)
    return Edits(keys, values[latest])
