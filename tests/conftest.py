"""Every test that needs Neo4j gets a real one: a container where a Docker engine answers, else the local server.

RICS_NEO4J_VERSION chooses the version. A server named by NEO4J_URI is never touched.
"""

import os
import shutil
from contextlib import contextmanager

import neo4j
import pytest
from click.testing import CliRunner

import rics_neo4j
from rics_neo4j.commands import rics as root_command
from rics_neo4j.goals import choose
from rics_neo4j.influence import exact, refine
from rics_neo4j.search import rounds, solve, strict, subgraph
from rics_neo4j.search.heuristics.neighborhood import Neighborhoods
from rics_neo4j.search.heuristics.restarts import Restarts
from rics_neo4j.server import settings
from rics_neo4j.server.local import LocalServer
from rics_neo4j.server.settings import chosen_version


def pytest_collection_modifyitems(items):
    """Tests that start a server of their own are the longest. At the end, they would leave the other workers idle."""
    items.sort(key=lambda item: "own_home" not in item.fixturenames)


@pytest.fixture(scope="session", autouse=True)
def _own_environment(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("NEO4J_") or name in ("RICS_GRAPH", "RICS_LEASE_SECONDS"):
                patch.delenv(name)
        home = tmp_path_factory.mktemp("home")
        patch.setenv("RICS_HOME", str(home))
        patch.setenv("RICS_HEAP", "512m")
        patch.setenv("RICS_PAGECACHE", "256m")
        # On graphs this small, verifying and optimizing the server's code takes more time than it saves.
        unverified = "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote"
        patch.setenv("JAVA_TOOL_OPTIONS", f"-XX:TieredStopAtLevel=1 -XX:+UseSerialGC {unverified}")
        yield
        LocalServer(home).stop()


def _docker_answers():
    import docker

    try:
        return docker.from_env(timeout=5).ping()
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def _container():
    from testcontainers.neo4j import Neo4jContainer

    container = Neo4jContainer(f"neo4j:{chosen_version(None)}-community", password="rics-tests")
    with container.with_env("NEO4J_dbms_usage__report_enabled", "false"):
        yield container.get_connection_url(), "rics-tests"


@contextmanager
def _local(home):
    local = LocalServer(home)
    try:
        with pytest.MonkeyPatch.context() as patch:
            # Every test empties the database, after which Neo4j would plan each statement again.
            usual = settings.configuration
            patch.setattr(
                settings, "configuration", lambda *given: usual(*given) + "dbms.cypher.min_replan_interval=1h\n"
            )
            record = local.start()
        yield record.uri, record.password
    finally:
        local.stop()


@pytest.fixture(scope="session")
def server(_own_environment, tmp_path_factory):
    """The URI and password of the server that the tests share."""
    with _container() if _docker_answers() else _local(tmp_path_factory.mktemp("server")) as login:
        yield login


@pytest.fixture(scope="session")
def driver(server):
    with neo4j.GraphDatabase.driver(server[0], auth=("neo4j", server[1]), notifications_min_severity="OFF") as driver:
        yield driver


@pytest.fixture
def cypher(driver):
    """Runs a statement, and returns its rows as dicts."""
    return lambda text, **parameters: [record.data() for record in driver.execute_query(text, parameters).records]


@pytest.fixture
def database(server, cypher, monkeypatch):
    """A database without graphs, which commands and child processes also use."""
    monkeypatch.setenv("NEO4J_URI", server[0])
    monkeypatch.setenv("NEO4J_PASSWORD", server[1])
    cypher("MATCH (n) WHERE NOT n:RicsMigration OR n.kept DETACH DELETE n")
    with rics_neo4j.connect() as database:
        yield database


@pytest.fixture
def pristine(database, cypher):
    """As `database`, but as if rics had never written to it."""
    cypher("MATCH (n) DETACH DELETE n")
    for kind, plural in (("CONSTRAINT", "CONSTRAINTS"), ("INDEX", "RANGE INDEXES")):
        for row in cypher(f"SHOW {plural} YIELD name"):
            cypher(f"DROP {kind} `{row['name']}`")
    return database


@pytest.fixture
def graph(database):
    return database.graph("g")  # One name, since some statements hold it, and each new one has to be planned.


@pytest.fixture
def rics(tmp_path, monkeypatch):
    """Runs a command in a scratch folder, and checks its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(*words, code=0, stdin=None):
        result = CliRunner().invoke(root_command, list(map(str, words)), input=stdin, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return run


@pytest.fixture
def own_home(tmp_path, monkeypatch):
    """A home of the test's own, whose server is stopped afterwards."""
    monkeypatch.delenv("NEO4J_URI", raising=False)
    monkeypatch.setenv("RICS_HOME", str(tmp_path / "home"))
    local = LocalServer()
    yield local
    local.stop()


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def tiny_steps(monkeypatch):
    """Make small graphs go through what large ones do: many passes over the target, and searches that pause."""
    monkeypatch.setattr(refine, "FIRST_REGION", 4)
    monkeypatch.setattr(refine, "REGION_PER_TARGET", 1)
    monkeypatch.setattr(refine, "FIRST_BUDGET", 4)
    monkeypatch.setattr(refine, "GROWTH", 2)
    monkeypatch.setattr(refine, "WHOLE_SHARE", 1)
    monkeypatch.setattr(refine, "ROUGH_SAVING", 0.2)
    monkeypatch.setattr(exact, "SMALL_TARGET", 1)
    monkeypatch.setattr(strict, "SCOUTS", 2)
    monkeypatch.setattr(strict, "CROWD", 2)
    monkeypatch.setattr(subgraph, "MANY_TIES", 0)
    monkeypatch.setattr(subgraph, "NEARLY_ALL", 0.5)
    monkeypatch.setattr(rounds, "OPENING_WORK", 10)
    monkeypatch.setattr(rounds, "FIRST_WORK", 10)
    monkeypatch.setattr(solve, "HARD_WORK", 100)


@pytest.fixture
def usual_effort(monkeypatch):
    """Draw no more for the default time limit than for a short one. A short one could run out on a busy machine."""
    monkeypatch.setattr(choose, "SECONDS_OF_USUAL_EFFORT", rics_neo4j.Query.time_limit)


@pytest.fixture
def no_heuristic(monkeypatch):
    """Leave the exact search to find every community itself. On a small graph the heuristic would hide its faults."""
    monkeypatch.setattr(Restarts, "run", lambda *arguments: None)
    monkeypatch.setattr(Neighborhoods, "run", lambda *arguments: None)
