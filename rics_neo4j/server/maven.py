"""Maven clients: `mvn` where it is installed, since it honours the user's mirror and proxy, else jgo."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from rics_neo4j.util.errors import ServerError
from rics_neo4j.util.progress import Advance

_POM = """<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>rics</groupId><artifactId>server</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{version}</version></dependency>
  </dependencies>
</project>
"""


class Jar(NamedTuple):
    """One line of a lock file."""

    group: str
    artifact: str
    version: str
    classifier: str
    sha256: str

    @property
    def filename(self) -> str:
        """The name under which `mvn` copies this jar."""
        suffix = f"-{self.classifier}" if self.classifier else ""
        return f"{self.group}.{self.artifact}-{self.version}{suffix}.jar"


def run_mvn(version: str, goal: str, *options: str, watch: Path, advance: Advance) -> None:
    """Run a goal on the runtime class path of Neo4j `version`, counting the jars that appear in `watch`."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+", errors="replace") as output:
        Path(folder, "pom.xml").write_text(_POM.format(version=version), encoding="utf-8")
        command = [shutil.which("mvn") or "mvn", "--batch-mode", "--quiet", goal, "-DincludeScope=runtime", *options]
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        counted = 0
        try:
            while process.returncode is None:
                try:
                    process.wait(0.3)
                except subprocess.TimeoutExpired:
                    present = len(list(watch.glob("*.jar")))
                    advance(present - counted)
                    counted = present
        finally:
            process.kill()
        if process.returncode:
            output.seek(0)
            cause = next((line.strip() for line in output if "ERROR" in line), "it gave no reason")
            raise ServerError(
                f"mvn could not fetch Neo4j {version}: {cause[:300]}. Check the network and your Maven settings, "
                "or set NEO4J_URI to a server that you already have."
            )


def fetch_with_mvn(version: str, folder: Path, advance: Advance) -> None:
    options = (f"-DoutputDirectory={folder}", "-Dmdep.prependGroupId=true")
    run_mvn(version, "dependency:copy-dependencies", *options, watch=folder, advance=advance)


def fetch_with_jgo(jars: list[Jar], folder: Path, advance: Advance, repository: str | None = None) -> None:
    """Fetch the jars one by one, from jgo's default repository unless another is named."""
    from jgo.maven import MavenContext

    for jar in jars:
        # jgo writes straight to its final path, so each jar gets an empty cache and arrives here by a rename.
        with tempfile.TemporaryDirectory(dir=folder) as cache:
            remote = {"rics": repository} if repository else None
            maven = MavenContext(repo_cache=Path(cache), local_repos=[], remote_repos=remote)
            component = maven.project(jar.group, jar.artifact).at_version(jar.version)
            try:
                fetched = component.artifact(classifier=jar.classifier, packaging="jar").resolve()
            except (OSError, RuntimeError) as error:
                raise ServerError(
                    f"Could not fetch {jar.filename} ({type(error).__name__}). Check the network and try "
                    "again; behind a Maven mirror, install mvn. Or set NEO4J_URI to a server that you already have."
                ) from error
            shutil.move(fetched, folder / jar.filename)
        advance(1)
