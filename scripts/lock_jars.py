"""Write the lock file of one Neo4j version: `python scripts/lock_jars.py 2026.08.1`. Needs mvn."""

import sys
import tempfile
from pathlib import Path

from rics_neo4j.server import jars, maven


def lock_lines(version: str, folder: Path) -> list[str]:
    listed = folder / "list.txt"
    maven.run_mvn(version, "dependency:list", f"-DoutputFile={listed}", watch=folder, advance=lambda steps: None)
    maven.fetch_with_mvn(version, folder, lambda steps: None)
    lines = []
    for line in listed.read_text(encoding="utf-8").splitlines():
        if ":jar:" in line:
            group, artifact, _, *classifier, release, _ = line.split()[0].split(":")
            jar = maven.Jar(group, artifact, release, "".join(classifier), "")
            lines.append(f"{':'.join(jar[:4])} {jars.sha256(folder / jar.filename)}\n")
    return sorted(lines)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        header = "# group:artifact:version:classifier sha256. Written by scripts/lock_jars.py.\n"
        text = header + "".join(lock_lines(sys.argv[1], Path(scratch)))
    (jars.LOCKS / f"{sys.argv[1]}.lock").write_text(text, encoding="utf-8")
