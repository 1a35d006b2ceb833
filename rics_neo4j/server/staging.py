"""A database that is built beside the local server's, and then takes its place.

Renaming the staged data to `incoming` is the one step that decides. Before it, the old database stands. After it, the
next start completes the exchange, however often that is cut short.
"""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

DATABASE = "neo4j"
_PARTS = ("transactions", "databases")


@contextmanager
def staging_home(folder: Path) -> Iterator[Path]:
    """A scratch home inside the server's folder. Raises `filelock.Timeout` if another process has one."""
    with _lock(folder):
        _remove_homes(folder)
        # The name is new each time, since the tool that a killed import started may still be writing.
        with tempfile.TemporaryDirectory(prefix="staging-", dir=folder, ignore_cleanup_errors=True) as name:
            (Path(name) / "conf").mkdir()
            shutil.copy(folder / "conf" / "neo4j.conf", Path(name) / "conf")
            yield Path(name)


def remove_leftovers(folder: Path) -> None:
    """Remove the scratch homes of imports that were killed, unless an import is under way."""
    with suppress(Timeout), _lock(folder):
        _remove_homes(folder)


def _lock(folder: Path) -> FileLock:
    return FileLock(folder / "staging.lock", timeout=0)


def _remove_homes(folder: Path) -> None:
    for home in folder.glob("staging-*"):
        shutil.rmtree(home, ignore_errors=True)


def logged_bytes(folder: Path) -> int:
    """The size of the database's transaction log, which every commit makes longer."""
    return sum(path.stat().st_size for path in (folder / "data" / "transactions" / DATABASE).glob("neostore.*"))


def commit(staged: Path, folder: Path) -> None:
    (staged / "data").rename(folder / "incoming")


def complete_exchange(folder: Path) -> None:
    """Put a committed database in place. The server must not be running."""
    incoming = folder / "incoming"
    for part in _PARTS:
        new, old = incoming / part / DATABASE, folder / "data" / part / DATABASE
        if new.exists():
            if old.exists():
                shutil.rmtree(old)
            new.rename(old)
    shutil.rmtree(incoming, ignore_errors=True)
