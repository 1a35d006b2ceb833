"""The disk cache only ever saves time."""

import random
import shutil

import pytest
from helpers import index_of
from oracle import EXAMPLE_A, EXAMPLE_B

from rics_neo4j.store.index.cache import GraphCache
from rics_neo4j.util import folders


@pytest.fixture
def cache_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("RICS_HOME", str(tmp_path))
    return folders.home() / "cache"


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_every_changed_byte_and_every_cut_is_noticed(cache_folder):
    packed, cache = index_of(EXAMPLE_A.as_networkx()).packed, GraphCache("key")
    cache.store("generation", packed)
    assert cache.load("generation").pack(0, 6) == packed.pack(0, 6)
    (file,) = files_in(cache_folder)
    whole = file.read_bytes()
    for place in range(len(whole)):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 1 << place % 8]) + whole[place + 1 :]):
            file.write_bytes(damaged)
            assert cache.load("generation") is None


def test_a_full_disk_leaves_no_partial_copy(cache_folder):
    resource = pytest.importorskip("resource")
    packed, limits = index_of(EXAMPLE_A.as_networkx()).packed, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        GraphCache("key").store("generation", packed)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert cache_folder.exists() and not files_in(cache_folder)


def test_answers_stay_right_whatever_becomes_of_the_cache(database, graph, cache_folder):
    graph.import_from(EXAMPLE_B.as_networkx())
    graph.index()
    question, draw = {"center": "q", "radius": 1, "k": 3}, random.Random(1)
    answer = graph.query(**question)
    for _ in range(5):
        assert graph.status().stale is False
        for file in files_in(cache_folder):
            with file.open("r+b") as opened:
                opened.seek(-draw.randint(1, min(1000, file.stat().st_size)), 2)
                opened.write(b"\xff" * 400)
        assert graph.query(**question) == answer  # A handle that was open meanwhile.
        assert database.graph(graph.name).query(**question) == answer
    shutil.rmtree(cache_folder)
    cache_folder.touch()
    assert database.graph(graph.name).query(**question) == answer
