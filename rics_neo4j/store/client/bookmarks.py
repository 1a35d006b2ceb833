"""Letting reads see this client's own writes, which on a cluster another member may not have yet.

A read that carries a bookmark waits until the server has reached it. After a restore from a backup it never will.
So bookmarks are used only while a writer is at work and just after, and then forgotten.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import neo4j
from neo4j.api import BookmarkManager

_AFTER_WRITING_SECONDS = 2.0
"""Longer than a cluster's members usually lag, and shorter than a restore takes."""


class Bookmarks:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._manager: BookmarkManager | None = None
        self._writers = 0
        self._forget_at = 0.0

    @property
    def are_kept(self) -> bool:
        return self._writers > 0

    def manager(self) -> BookmarkManager | None:
        with self._lock:
            return self._current()

    @contextmanager
    def kept(self) -> Iterator[None]:
        with self._lock:
            self._manager = self._current() or neo4j.GraphDatabase.bookmark_manager()
            self._writers += 1
        try:
            yield
        finally:
            with self._lock:
                self._writers -= 1
                self._forget_at = time.monotonic() + _AFTER_WRITING_SECONDS

    def forget(self) -> None:
        """Drop the bookmarks. A writer at work keeps them all the same, since it must never read an older state."""
        with self._lock:
            self._forget_at = 0.0

    def _current(self) -> BookmarkManager | None:
        return self._manager if self._writers or time.monotonic() < self._forget_at else None
