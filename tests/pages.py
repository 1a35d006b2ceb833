"""Follow a page of the docs as its reader would."""

import re
import shlex
import subprocess
import sys

from click.testing import CliRunner
from helpers import ROOT

from rics_neo4j.commands import rics

_COMMAND = re.compile(r"""^\$ ((?:"[^"]*"|'[^']*'|\\\n|[^\n])*)\n((?:(?!\$ ).*\n)*)""", re.M)


def steps(page):
    """Each block of Cypher, as ("cypher", text); and each command, as (its words, the lines shown below it)."""
    text = (ROOT / page if page == "README.md" else ROOT / "docs" / page).read_text(encoding="utf-8")
    for language, body in re.findall(r"^```(cypher|console)\n(.*?)^```", text, re.M | re.S):
        if language == "cypher":
            yield language, body
        else:
            for command, shown in _COMMAND.findall(body):
                yield shlex.split(command.replace("\\\n", "")), shown.splitlines()


def run(words, shown):
    """Run a command. What it prints must have the lines shown, in order; "..." stands for anything."""
    if words[0] == "python":
        output = subprocess.check_output([sys.executable, ROOT / words[1], *words[2:]], text=True)
    else:
        result = CliRunner().invoke(rics, words[1:], catch_exceptions=False)
        output = result.output
        assert bool(result.exit_code) == any(line.startswith("Error: ") for line in shown), output
    position = 0
    for part in filter(None, (part for line in shown for part in line.split("..."))):
        assert part in output[position:], f"{part!r} is not in:\n{output}"
        position = output.index(part, position) + len(part)
