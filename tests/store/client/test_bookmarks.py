"""A writer reads its own writes, and nobody else waits for them."""

from rics_neo4j.store.client import bookmarks


def test_bookmarks_last_as_long_as_a_writer_and_its_grace(monkeypatch):
    monkeypatch.setattr(bookmarks, "_AFTER_WRITING_SECONDS", 0)
    held = bookmarks.Bookmarks()
    with held.kept():
        manager = held.manager()
        held.forget()
        assert manager is not None and held.manager() is manager
    assert held.manager() is None
