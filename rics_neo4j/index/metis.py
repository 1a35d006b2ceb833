"""Splitting with METIS (Karypis and Kumar 1998).

METIS holds the GIL until it is done, which would block Ctrl-C and the renewal of the lease. So a
large graph goes to a process of its own, which runs this file.
"""

import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from rics_neo4j.kernels.arrays import Ints, Longs
from rics_neo4j.util.errors import RicsError
from rics_neo4j.util.spelling import param

IN_PROCESS_TIES = 1_000_000


def is_installed() -> bool:
    """Whether pymetis is installed. It is not on platforms for which it would have to be compiled."""
    return find_spec("pymetis") is not None


def split(ties: tuple[Longs, Ints], parts: int, **weights: Longs) -> Ints:
    """Partition the users with METIS, and return each one's part.

    `weights` are METIS's own: `vweights` by user, and `eweights` by tie.
    """
    starts, neighbors = ties
    if len(neighbors) <= IN_PROCESS_TIES:
        return _split_here(starts, neighbors, parts, **weights)
    with tempfile.TemporaryDirectory() as folder:
        arguments: dict[str, Any] = {"starts": starts, "neighbors": neighbors, "parts": parts, **weights}
        np.savez(Path(folder, "ties.npz"), **arguments)
        done = subprocess.run([sys.executable, "-P", "-m", __name__, folder], capture_output=True, text=True)
        if done.returncode:
            cause = done.stderr.strip().rpartition("\n")[2] or f"exit code {done.returncode}"
            raise RicsError(f"METIS failed ({cause}). Free some memory, or use {param('partitioner', 'cost-model')}.")
        return np.asarray(np.load(Path(folder, "labels.npy")))


def _split_here(starts: Longs, neighbors: Ints, parts: int, **weights: Longs) -> Ints:
    import pymetis

    adjacency = pymetis.CSRAdjacency(starts, neighbors.astype(np.int64))
    found = pymetis.part_graph(int(parts), adjacency, options=pymetis.Options(seed=1), **weights)
    return np.asarray(found.vertex_part, np.int32)


if __name__ == "__main__":
    np.save(Path(sys.argv[1], "labels.npy"), _split_here(**np.load(Path(sys.argv[1], "ties.npz"))))
