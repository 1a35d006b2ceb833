"""The server's jars: pinned by a lock file, fetched once, and checked before every start."""

import hashlib
import os
import shutil
from pathlib import Path

from filelock import FileLock

from rics_neo4j.server import maven
from rics_neo4j.server.maven import Jar
from rics_neo4j.util import folders
from rics_neo4j.util.errors import ServerError
from rics_neo4j.util.progress import log, task

LOCKS = Path(__file__).parent / "locks"


def pinned(version: str) -> list[Jar]:
    """The lock file's lines, each `group:artifact:version:classifier sha256`."""
    lines = (LOCKS / f"{version}.lock").read_text(encoding="utf-8").splitlines()
    return [Jar(*line.replace(" ", ":").split(":")) for line in lines if not line.startswith("#")]


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def ensure(version: str) -> Path:
    """The folder holding exactly the pinned jars of `version`, fetched if need be."""
    folder = folders.shared_cache() / "jars" / version
    if folder.is_dir() and not os.access(folder, os.W_OK):  # As in an image that another user has prepared.
        if {path.name: sha256(path) for path in folder.iterdir()} != {
            jar.filename: jar.sha256 for jar in pinned(version)
        }:
            raise ServerError(
                f"{folder} is incomplete, and cannot be written. Prepare it as its owner, or set RICS_CACHE."
            )
        return folder
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.parent / f"{version}.lock"):
        complete(folder, version, pinned(version))
    return folder


def complete(folder: Path, version: str, jars: list[Jar]) -> None:
    """Fetch whichever of `jars` the folder lacks or holds damaged."""
    missing = _weed(folder, jars)
    if not missing:
        return
    log.info("Fetching %d jars of Neo4j Community %s (GPL-3.0) into %s.", len(missing), version, folder)
    repository = os.environ.get("RICS_MAVEN_REPOSITORY")
    if shutil.which("mvn") and not repository:
        try:
            with task("Fetching Neo4j", len(missing)) as advance:
                maven.fetch_with_mvn(missing, folder, advance)
        except (ServerError, OSError) as error:
            log.warning("%s Fetching without mvn.", error)
        missing = _weed(folder, jars)
    if missing:
        with task("Fetching Neo4j", len(missing)) as advance:
            maven.fetch_with_jgo(missing, folder, advance, repository)
    if wrong := _weed(folder, jars):
        raise ServerError(
            f"{wrong[0].filename} does not have its pinned SHA-256, so it was deleted. Try again; if this "
            "repeats, remove that artifact from your local Maven repository or mirror."
        )


def _weed(folder: Path, jars: list[Jar]) -> list[Jar]:
    """Delete all but the sound jars, since the whole folder goes on the class path. Returns those now missing."""
    checksums = {jar.filename: jar.sha256 for jar in jars}
    for path in folder.iterdir():
        if path.is_dir():
            shutil.rmtree(path)
        elif sha256(path) != checksums.get(path.name):
            path.unlink()
    return [jar for jar in jars if not (folder / jar.filename).exists()]
