"""Maven clients: `mvn` where it works, since it honours the user's mirror and proxy, else jgo."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from rics_neo4j.util.errors import ServerError
from rics_neo4j.util.progress import Advance

_POM = """<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>rics</groupId><artifactId>server</artifactId><version>1</version>
  {}
</project>
"""
_COPY = """<build><plugins><plugin>
    <artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version>
    <configuration><artifactItems>{}</artifactItems></configuration>
  </plugin></plugins></build>"""
_ITEM = """<artifactItem>
    <groupId>{0.group}</groupId><artifactId>{0.artifact}</artifactId><version>{0.version}</version>
    <classifier>{0.classifier}</classifier><destFileName>{0.filename}</destFileName>
  </artifactItem>"""


class Jar(NamedTuple):
    """One line of a lock file."""

    group: str
    artifact: str
    version: str
    classifier: str
    sha256: str

    @property
    def filename(self) -> str:
        """Unique among the jars, which the artifact's own name is not."""
        suffix = f"-{self.classifier}" if self.classifier else ""
        return f"{self.group}.{self.artifact}-{self.version}{suffix}.jar"


def run_mvn(project: str, *arguments: str, watch: Path, advance: Advance) -> None:
    """Run `mvn` on a POM with these elements, counting the jars that appear in `watch`."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+", errors="replace") as output:
        Path(folder, "pom.xml").write_text(_POM.format(project), encoding="utf-8")
        command = [shutil.which("mvn") or "mvn", "--batch-mode", "--quiet", *arguments]
        process = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        counted = len(list(watch.glob("*.jar")))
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
            raise ServerError(f"mvn failed: {cause[:300].rstrip('.')}.")


def fetch_with_mvn(jars: list[Jar], folder: Path, advance: Advance) -> None:
    """Ask for each jar by its exact coordinates. Left to work out the dependencies, Maven 3 and 4 disagree."""
    project = _COPY.format("".join(map(_ITEM.format, jars)))
    run_mvn(project, "dependency:copy", f"-DoutputDirectory={folder}", watch=folder, advance=advance)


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
                    "again; behind a Maven mirror, use a working mvn. "
                    "Or set NEO4J_URI to a server that you already have."
                ) from error
            shutil.move(fetched, folder / jar.filename)
        advance(1)
