"""A graph's disk cache: the packed arrays of its current generation, and a proof that it is fresh.

It only ever saves time. Anything missing or cut short is fetched again, and a folder that cannot be
written is done without.
"""

import hashlib
import json
import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from rics_neo4j.index.packed import Packed
from rics_neo4j.util import folders


def _safe(name: str) -> str:
    """Names come from the database, and must not steer a path."""
    return hashlib.sha256(name.encode()).hexdigest()[:20]


class GraphCache:
    def __init__(self, key: str) -> None:
        self._folder = folders.home() / "cache" / _safe(key)

    def load(self, generation: str) -> Packed | None:
        folder = self._folder / _safe(generation)
        try:
            contents = json.loads((folder / "contents.json").read_text(encoding="utf-8"))
            # Copy-on-write: to numba, a read-only array is another type, for which it would compile again.
            columns = {name: np.asarray(np.load(folder / f"{name}.npy", mmap_mode="c")) for name in contents["columns"]}
            return Packed(columns, contents["vocabulary"])
        except (OSError, ValueError, EOFError):
            return None

    def store(self, generation: str, packed: Packed) -> None:
        """Keep this generation alone. It appears whole, by a rename."""
        with suppress(OSError):
            self.clear()
            self._make()
            draft = Path(tempfile.mkdtemp(dir=self._folder))
            for name, column in packed.columns.items():
                with (draft / f"{name}.npy").open("wb") as file:
                    np.save(file, column)
                    file.flush()
                    os.fsync(file.fileno())  # Else a power cut could leave a file of the right size, full of zeros.
            contents = {"columns": list(packed.columns), "vocabulary": packed.vocabulary}
            (draft / "contents.json").write_text(json.dumps(contents), encoding="utf-8")
            draft.rename(self._folder / _safe(generation))

    def was_fresh(self, generation: str, bookmark: str) -> bool:
        """Whether the generation matched the content when the database stood at this bookmark."""
        with suppress(OSError):
            return bool(bookmark) and (self._folder / "fresh").read_text(encoding="utf-8") == _safe(
                generation + bookmark
            )
        return False

    def mark_fresh(self, generation: str, bookmark: str) -> None:
        with suppress(OSError):
            self._make()
            (self._folder / "fresh").write_text(_safe(generation + bookmark), encoding="utf-8")

    def clear(self) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def _make(self) -> None:
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
