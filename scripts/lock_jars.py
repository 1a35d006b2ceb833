"""Write the lock file of one Neo4j version: `python scripts/lock_jars.py 2026.08.1`. Needs Maven 3."""

import sys
import tempfile
from pathlib import Path

from rics_neo4j.server import jars, maven

_NEO4J = """<dependencies><dependency>
    <groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{}</version>
  </dependency></dependencies>"""


def lock_lines(version: str, folder: Path) -> list[str]:
    listed = folder / "list.txt"
    arguments = ("dependency:list", "-DincludeScope=runtime", f"-DoutputFile={listed}")
    maven.run_mvn(_NEO4J.format(version), *arguments, watch=folder, advance=lambda steps: None)
    found = []
    for line in listed.read_text(encoding="utf-8").splitlines():
        if ":jar:" in line:
            group, artifact, _, *classifier, release, _ = line.split()[0].split(":")
            found.append(maven.Jar(group, artifact, release, "".join(classifier), ""))
    maven.fetch_with_mvn(found, folder, lambda steps: None)
    return sorted(f"{':'.join(jar[:4])} {jars.sha256(folder / jar.filename)}\n" for jar in found)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        header = "# group:artifact:version:classifier sha256. Written by scripts/lock_jars.py.\n"
        text = header + "".join(lock_lines(sys.argv[1], Path(scratch)))
    (jars.LOCKS / f"{sys.argv[1]}.lock").write_text(text, encoding="utf-8")
