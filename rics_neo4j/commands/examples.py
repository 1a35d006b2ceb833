"""Commands that make up networks."""

import os
import shlex
import shutil
import sysconfig
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

import click
import cloup

import rics_neo4j
from rics_neo4j.commands.options import Server, overwrite_option, server_options
from rics_neo4j.util import folders
from rics_neo4j.util.escaping import printable

_DEMO_GRAPH = "rics-demo"
_DEMO = (
    "import edges.csv --users users.csv --actions actions.csv --replace",
    "index",
    "query --center ada.berg --keywords jazz,cooking --size 5 --top 3 --disjoint",
)


@cloup.command()
@click.argument("folder")
@click.option("--users", type=int, metavar="N", help="[default: 50000]")
@click.option(
    "--neighbors", type=int, metavar="N", help="Ring neighbors of a user, half on either side.  [default: 10]"
)
@click.option(
    "--shortcuts", type=float, metavar="P", help="The chance that a ring tie adds a random one.  [default: 0.251]"
)
@click.option("--domain", type=int, metavar="N", help="How many keywords there are.  [default: 20]")
@click.option("--keywords-per-user", type=int, metavar="N", help="[default: 3]")
@click.option(
    "--distribution", type=click.Choice(["uniform", "gaussian", "zipf"]), help="Of the keywords.  [default: uniform]"
)
@click.option("--seed", type=int, metavar="N", help="[default: 0]")
@overwrite_option
def generate(folder: str, **shape: Any) -> None:
    """Write a small-world network, as in the paper, to edges.csv and users.csv in FOLDER."""
    edges, users = rics_neo4j.generate(folder, **{name: value for name, value in shape.items() if value is not None})
    click.echo(printable(f"Wrote {edges} and {users}."))


@cloup.command()
@server_options
def demo(server: Server) -> None:
    """Import a made-up town as the graph rics-demo, learn from its log who follows whom, and ask a question."""
    from rics_neo4j.api.preparing import compile_meanwhile
    from rics_neo4j.api.town import write_town

    compile_meanwhile()
    context = click.get_current_context()
    address = [f"--{name}={value}" for name, value in context.params.items() if value is not None]
    root = context.find_root().command
    assert isinstance(root, click.Group)
    # The commands run in another folder, so that they name the files briefly.
    os.environ.update(RICS_HOME=str(folders.home()), RICS_CACHE=str(folders.shared_cache()))
    with tempfile.TemporaryDirectory() as folder:
        write_town(Path(folder))
        with chdir(folder):
            for line in _DEMO:
                name, *words = shlex.split(f"{line} --graph {_DEMO_GRAPH}")
                click.secho(f"\n$ rics {name} {shlex.join(words)}", bold=True)
                with root.commands[name].make_context(name, [*words, *address], parent=context) as step:
                    step.command.invoke(step)
    click.echo(f"\nTry a query of your own; `rics users --graph {_DEMO_GRAPH}` lists people.")
    click.echo(f"To clean up: rics drop --graph {_DEMO_GRAPH} --yes")
    click.echo(printable(f"To ask in a browser: {shlex.quote(_own_path())} serve --graph {_DEMO_GRAPH}"))


def _own_path() -> str:
    """How to run this command, which may be in a virtual environment that is not on the PATH."""
    beside_python = shutil.which("rics", path=sysconfig.get_path("scripts"))
    return beside_python if beside_python and beside_python != shutil.which("rics") else "rics"


COMMANDS = [generate, demo]
