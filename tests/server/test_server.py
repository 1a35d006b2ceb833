"""The local server: fetching, starting, finding and stopping it."""

import functools
import hashlib
import http.server
import json
import os
import shutil
import socket
import stat
import threading

import psutil
import pytest
from helpers import spawn

import rics_neo4j
from rics_neo4j.server import jars, maven
from rics_neo4j.server.maven import Jar
from rics_neo4j.server.settings import LINES


def test_its_life_from_a_race_to_a_stop(own_home, rics):
    """The stages share one server, since each start takes long."""
    notes = two_commands_start_one_server(rics)
    record = own_home.running()
    it_listens_on_loopback_alone(record)
    its_password_is_in_one_private_file(own_home, rics, record, notes)
    it_stops(own_home, rics)
    (of_a_killed_import := own_home.folder / "staging-killed").mkdir()
    it_restarts_although_its_pid_and_port_are_taken(own_home, rics, record)
    assert not of_a_killed_import.exists()


def two_commands_start_one_server(rics):
    assert "not running" in rics("db", "status").stdout
    racers = [spawn("status"), spawn("db", "start")]
    notes = "".join(racer.communicate()[1] for racer in racers)
    assert [racer.returncode for racer in racers] == [0, 0]
    assert notes.count("Stop it with: rics db stop") == 1
    return notes


def it_listens_on_loopback_alone(record):
    connections = psutil.Process(record.pid).net_connections("inet")
    assert {(c.laddr.ip.removeprefix("::ffff:"), c.laddr.port) for c in connections} == {("127.0.0.1", record.port)}


def its_password_is_in_one_private_file(own_home, rics, record, notes):
    process = psutil.Process(record.pid)
    assert record.password not in notes + " ".join(process.cmdline()) + rics("db", "status").output
    holders = [
        path for path in own_home.folder.rglob("*") if path.is_file() and record.password.encode() in path.read_bytes()
    ]
    assert [(path.name, stat.S_IMODE(path.stat().st_mode)) for path in holders] == [("server.json", 0o600)]
    assert f"export NEO4J_PASSWORD={record.password}\n" in rics("db", "env").stdout


def it_stops(own_home, rics):
    with rics_neo4j.connect() as database:
        database.migrate()
    assert "Stopped" in rics("db", "stop").stdout
    assert own_home.running() is None


def it_restarts_although_its_pid_and_port_are_taken(own_home, rics, record):
    path = own_home.folder / "server.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"pid": os.getpid()}))
    assert "not running" in rics("db", "stop").stdout
    with socket.create_server(("127.0.0.1", record.port)), rics_neo4j.connect() as database:
        assert own_home.running().port != record.port
        assert database.migrate() == []


@pytest.mark.parametrize(("variable", "value"), [("RICS_NEO4J_VERSION", "4.4.0"), ("RICS_HEAP", "lots")])
def test_a_bad_setting_is_named(own_home, rics, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    assert variable in rics("db", "start", code=2).stderr


@pytest.mark.parametrize("version", LINES)
def test_each_line_has_a_lock_file(version):
    pinned = jars.pinned(version)
    assert ("org.neo4j", "neo4j", version) in {jar[:3] for jar in pinned}
    assert len({jar.filename for jar in pinned}) == len(pinned) > 200
    assert {len(jar.sha256) for jar in pinned} == {64}


@pytest.fixture
def repository(tmp_path, monkeypatch):
    """Two jars in a Maven repository on loopback: their lock lines, and their files."""
    pinned, files = [], []
    for classifier in ("", "linux"):
        data = f"the {classifier} jar".encode() * 100
        pinned.append(Jar("org.example", "thing", "1.0", classifier, hashlib.sha256(data).hexdigest()))
        files.append(tmp_path / "repository/org/example/thing/1.0" / pinned[-1].filename.removeprefix("org.example."))
        files[-1].parent.mkdir(parents=True, exist_ok=True)
        files[-1].write_bytes(data)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path / "repository")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv("RICS_MAVEN_REPOSITORY", f"http://127.0.0.1:{httpd.server_port}")
        (tmp_path / "lib").mkdir()
        yield pinned, files
        httpd.shutdown()


def test_an_interrupted_download_is_completed_and_strays_are_removed(repository, tmp_path):
    pinned, files = repository
    lib = tmp_path / "lib"
    (lib / pinned[0].filename).write_bytes(files[0].read_bytes()[:10])
    (lib / "stray.jar").write_text("would go on the class path")
    (lib / "half-a-cache").mkdir()
    jars.complete(lib, "1.0", pinned)
    assert {path.name: jars.sha256(path) for path in lib.iterdir()} == {jar.filename: jar.sha256 for jar in pinned}
    for file in files:
        file.unlink()
    jars.complete(lib, "1.0", pinned)  # Nothing is fetched twice.


def test_a_jar_with_another_checksum_is_never_kept(repository, tmp_path):
    pinned, files = repository
    files[1].write_text("something else")
    with pytest.raises(rics_neo4j.ServerError, match="pinned SHA-256"):
        jars.complete(tmp_path / "lib", "1.0", pinned)
    assert [path.name for path in (tmp_path / "lib").iterdir()] == [pinned[0].filename]


def test_a_jar_that_is_not_there_is_named(repository, tmp_path):
    pinned, files = repository
    files[1].unlink()
    with pytest.raises(rics_neo4j.ServerError, match=r"Could not fetch org\.example\.thing-1\.0-linux\.jar"):
        jars.complete(tmp_path / "lib", "1.0", pinned)


@pytest.mark.parametrize("script", ["#!/bin/sh\necho ERROR no Java; exit 1", "#!/bin/sh\nexit 0", "#!/no/such/shell"])
def test_a_broken_mvn_gives_way_to_jgo(repository, tmp_path, monkeypatch, script):
    (tmp_path / "mvn").write_text(script)
    (tmp_path / "mvn").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    fetch, address = maven.fetch_with_jgo, os.environ["RICS_MAVEN_REPOSITORY"]
    monkeypatch.delenv("RICS_MAVEN_REPOSITORY")
    monkeypatch.setattr(maven, "fetch_with_jgo", lambda jars, folder, advance, _: fetch(jars, folder, advance, address))
    jars.complete(tmp_path / "lib", "1.0", repository[0])
    assert len(list((tmp_path / "lib").iterdir())) == 2


@pytest.mark.skipif(not shutil.which("mvn"), reason="mvn is not installed")
def test_mvn_fetches_exactly_the_jars_asked_for(tmp_path):
    pinned = jars.pinned("2026.08.1")
    wanted = [next(jar for jar in pinned if jar.classifier), next(jar for jar in pinned if jar.artifact == "neo4j")]
    maven.fetch_with_mvn(wanted, tmp_path, lambda steps: None)
    assert {path.name: jars.sha256(path) for path in tmp_path.iterdir()} == {jar.filename: jar.sha256 for jar in wanted}
