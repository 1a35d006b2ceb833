"""A setting that is given and not used is named."""

import pytest

import rics_neo4j
from rics_neo4j.server.local import LocalServer
from rics_neo4j.store.client.address import Address
from rics_neo4j.util.environment import warn_once


@pytest.fixture(autouse=True)
def _forget_warnings():
    warn_once.cache_clear()


def test_settings_that_the_private_server_makes_no_use_of(own_home, monkeypatch, caplog):
    monkeypatch.setenv("NEO4J_URL", "bolt://elsewhere")
    assert Address.resolve(None, None, "secret", None).uri == LocalServer().start().uri
    assert "NEO4J_URL is set, but is not used. Set NEO4J_URI" in caplog.text
    assert "A login is given, but no URI" in caplog.text and "secret" not in caplog.text


def test_a_database_in_the_uri_is_the_one_that_answers(database, server, caplog):
    with pytest.raises(rics_neo4j.ServerError, match="no database 'sales'"):
        rics_neo4j.connect(f"{server[0]}/sales").status()
    with rics_neo4j.connect(f"{server[0]}/neo4j") as named:
        assert named.status() == [] and not caplog.text
    with rics_neo4j.connect(f"{server[0]}/sales", database="neo4j"):
        assert "'sales' in the URI is not used" in caplog.text


def test_a_file_of_settings_with_windows_line_endings(database, server, monkeypatch, caplog):
    for name, value in (("URI", server[0]), ("USERNAME", "neo4j"), ("PASSWORD", server[1]), ("DATABASE", "")):
        monkeypatch.setenv(f"NEO4J_{name}", f"{value}\r")
    with rics_neo4j.connect() as again:
        assert again.status() == []
    assert "NEO4J_PASSWORD ends in a carriage return" in caplog.text and server[1] not in caplog.text
