"""The `rics` command: a thin layer over the public library. No other package imports click."""

import atexit
import gc
import os
import sys
from contextlib import suppress
from typing import Any

import click

from rics_neo4j import __version__
from rics_neo4j.commands import backtest, db, examples, lists, load, manage, query, serve
from rics_neo4j.commands.repeats import warn_of_repeats
from rics_neo4j.commands.terminal import INTERRUPTED, complain, set_up
from rics_neo4j.util.errors import ParameterError, RicsError
from rics_neo4j.util.spelling import Spelling, spelled_as


def _with_notes(message: str, error: BaseException) -> str:
    return " ".join([message, *getattr(error, "__notes__", [])])


class _Group(click.Group):
    """The one place where exceptions become messages and exit codes."""

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, words = super().resolve_command(ctx, args)
        if not ctx.resilient_parsing:
            warn_of_repeats(command, words, ctx)
        return name, command, words

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with spelled_as(Spelling.FLAGS):
                return super().invoke(ctx)
        except RicsError as error:
            complain(_with_notes(str(error), error))
            ctx.exit(2 if isinstance(error, ParameterError) else 1)
        except MemoryError:
            complain("This machine ran out of memory. Close other programs, or use a larger one.")
            ctx.exit(1)
        except BrokenPipeError:  # The reader, such as head, has seen enough.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(1)
        except OSError as error:
            complain(f"{error}. Check that path, its permissions and the free disk space.")
            ctx.exit(1)
        except KeyboardInterrupt as error:
            complain(_with_notes("Interrupted.", error))
            ctx.exit(INTERRUPTED)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="rics")
def rics() -> None:
    """Find the tight-knit communities that most influence a group you want to reach.

    \b
    rics demo                                   see it work
    rics import edges.csv --users users.csv     or: rics attach ...
    rics index
    rics query --center ID --keywords jazz,chess
    rics serve                                  or ask in a browser

    The server is named by NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD and NEO4J_DATABASE. Without a URI, a
    private local one is started.
    """
    set_up()


for _module in (load, manage, query, serve, backtest, lists, examples, db):
    for _command in _module.COMMANDS:
        rics.add_command(_command)


def main() -> None:
    """Run as a process of its own, which may therefore be tuned for a quick start and end."""
    gc.set_threshold(500_000, 20, 100)  # Imports and large networks make many objects, and next to no cycles.
    # No matrix here is large enough for threads, and each of OpenBLAS's spins for a tenth of a second as NumPy loads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    exit_code = 1

    @atexit.register  # The first to be registered runs last.
    def skip_teardown() -> None:
        """Leave the process at once.

        Freeing every module and LLVM's state takes a tenth of a second, and the system frees it all at once.
        """
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(exit_code)

    try:
        rics(prog_name="rics")
    except SystemExit as leaving:
        exit_code = int(leaving.code or 0)
        raise
