"""A writer reads its own writes, and nobody else waits for them."""

import rics_neo4j
from rics_neo4j.store.client import bookmarks
from rics_neo4j.store.client.statements import Statement


def test_bookmarks_last_as_long_as_a_writer_and_its_grace(monkeypatch):
    monkeypatch.setattr(bookmarks, "_AFTER_WRITING_SECONDS", 0)
    held = bookmarks.Bookmarks()
    with held.kept():
        manager = held.manager()
        held.forget()
        assert manager is not None and held.manager() is manager
    assert held.manager() is None


def test_a_writer_and_a_newcomer_see_the_same_state(database):
    writer = database._connection
    with writer.as_writer(), rics_neo4j.connect() as newcomer:
        writer.execute(Statement("CREATE (:Mine)"))
        assert writer.state().mark == newcomer._connection.state().mark is not None
