"""A graph's disk cache: the packed arrays of one revision, and what the last check of the whole graph found.

It only ever saves time. A file that is missing or damaged is fetched again, and a folder that cannot be written is
done without. Kernels do not check their indexes, so nothing in the file is used before its checksum has been.

The file has the checksum of all that follows, the length of the contents, the contents as JSON, and the arrays.
"""

import hashlib
import json
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
import xxhash

from rics_neo4j.index.packed import FORMAT, Columns, Packed
from rics_neo4j.model.revision import Revision
from rics_neo4j.util import folders
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.output import replacing

_CHECKSUM = slice(0, 16)
_LENGTH = slice(16, 24)
_ALIGNMENT = 64

Verdict = Literal["fresh", "stale"]


def _safe(name: str) -> str:
    """A name as part of a path. Names come from the database, and must not steer a path."""
    return hashlib.sha256(name.encode()).hexdigest()[:20]


def _padding(offset: int) -> int:
    return -offset % _ALIGNMENT


def _checksum_for(generation: str) -> xxhash.xxh3_128:
    """The checksum that a cached file has to have.

    With the format in it, a file of another release counts as damaged.
    """
    return xxhash.xxh3_128(f"{FORMAT} {generation}".encode())


class GraphCache:
    def __init__(self, key: str) -> None:
        self._folder = folders.home() / "cache" / _safe(key)

    def load(self, generation: str) -> Packed | None:
        if (stored := self.load_arrays(generation)) is None:
            return None
        columns, contents = stored
        return Packed(columns, contents["vocabulary"], Revision(*contents["revision"]))

    def store(self, generation: str, packed: Packed) -> None:
        self.store_arrays(generation, packed.columns, {"vocabulary": packed.vocabulary, "revision": packed.revision})

    def load_arrays(self, generation: str) -> tuple[Columns, dict[str, Any]] | None:
        try:
            data = np.fromfile(self._file(generation), np.uint8)  # Not mapped, or later damage would reach it.
        except OSError:
            return None
        checksum = _checksum_for(generation)
        checksum.update(data[_CHECKSUM.stop :].data)
        if checksum.digest() != data[_CHECKSUM].tobytes():
            return None
        offset = _LENGTH.stop + int.from_bytes(data[_LENGTH].tobytes(), "little")
        contents, columns = json.loads(data[_LENGTH.stop : offset].tobytes()), {}
        for name, kind, size in contents["columns"]:
            offset += _padding(offset)
            columns[name] = data[offset : offset + size].view(kind)
            offset += size
        return columns, contents

    def store_arrays(self, generation: str, columns: Columns, more: dict[str, Any]) -> None:
        """Write a generation's arrays, with `more` as JSON, and remove those of any other."""
        layout = [(name, column.dtype.str, column.nbytes) for name, column in columns.items()]
        contents = json.dumps({"columns": layout, **more}).encode()
        parts: list[bytes | memoryview] = [len(contents).to_bytes(8, "little"), contents]
        offset = _LENGTH.stop + len(contents)
        for column in columns.values():
            parts += [bytes(_padding(offset)), np.ascontiguousarray(column).data]
            offset += _padding(offset) + column.nbytes
        checksum = _checksum_for(generation)
        for part in parts:
            checksum.update(part)
        with suppress(OSError, RicsError):
            self._make()
            for other in self._folder.iterdir():
                if other.name not in (self._file(generation).name, *get_args(Verdict)):
                    other.unlink(missing_ok=True)
            with replacing(self._file(generation)) as draft, draft.open("wb") as file:
                file.writelines([checksum.digest(), *parts])

    def found(self, verdict: Verdict, mark: str) -> bool:
        """Whether that was the verdict on the index when things stood as `mark` describes them."""
        with suppress(OSError):
            return (self._folder / verdict).read_bytes() == _safe(mark).encode()
        return False

    def note(self, verdict: Verdict, mark: str) -> None:
        with suppress(OSError):
            self._make()
            (self._folder / verdict).write_bytes(_safe(mark).encode())

    def forget(self, verdict: Verdict) -> None:
        with suppress(OSError):
            (self._folder / verdict).unlink()

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _file(self, generation: str) -> Path:
        return self._folder / f"{_safe(generation)}.packed"

    def _make(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
