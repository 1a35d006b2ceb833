"""How a message names a parameter or a next step: as its reader would type it.

The same limit is `time_limit` in Python and in a line of JSON, and --time-limit on the command line. A message
asks for the name as it is written, so nothing is ever replaced inside users' own text.
"""

import json
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum


class Spelling(Enum):
    PYTHON = "the library"
    FLAGS = "the command line"
    JSON = "the lines of `rics batch`"


current: ContextVar[Spelling] = ContextVar("spelling", default=Spelling.PYTHON)

named_graph: ContextVar[str | None] = ContextVar("named_graph", default=None)
"""The graph that the running command was given. A next step needs it too."""

_OPPOSITES = {"directed": "--undirected", "day_first": "--month-first"}

# By action: the command, and the call in Python.
_ACTIONS = {
    "attach": ("`rics attach`", "`graph.attach()`"),
    "backtest": ("`rics backtest`", "`graph.backtest()`"),
    "choose graph": ("--graph", "`database.graph(name)`"),
    "import": ("`rics import`", "`graph.import_from()`"),
    "index": ("`rics index`", "`graph.index()`"),
    "keywords": ("`rics keywords`", "`graph.keywords()`"),
    "save": ("`rics query --save NAME`", "`graph.save()`"),
    "status": ("`rics status`", "`graph.status()`"),
    "users": ("`rics users`", "`graph.users()`"),
}


@contextmanager
def spelled_as(spelling: Spelling) -> Iterator[None]:
    token = current.set(spelling)
    try:
        yield
    finally:
        current.reset(token)


def param(name: str, value: str | float | bool | None = None) -> str:
    """Spell a parameter as the caller writes it, perhaps with a value: `relaxed=True`, or --relaxed."""
    if current.get() is Spelling.FLAGS:
        return flag_of(name, value)
    if value is None:
        return f"`{name}`"
    if current.get() is Spelling.JSON:
        return f'`"{name}": {json.dumps(value)}`'
    return f"`{name}={value!r}`"


def action(name: str) -> str:
    command, call = _ACTIONS[name]
    if current.get() is Spelling.PYTHON:
        return call
    graph = named_graph.get()
    return command if graph is None or name == "choose graph" else f"{command[:-1]} {flag_of('graph', graph)}`"


def attach_call(fields: Mapping[str, str | bool]) -> str:
    """A whole command, or call, that can be pasted."""
    if current.get() is Spelling.PYTHON:
        return f"graph.attach({', '.join(f'{name}={value!r}' for name, value in fields.items())})"
    return " ".join(["rics attach", *(flag_of(name, value) for name, value in fields.items())])


def flag_of(name: str, value: str | float | bool | None = None) -> str:
    words = name.replace("_", "-")
    if value is False:
        return _OPPOSITES.get(name, f"--no-{words}")
    flag = "-k" if name == "k" else f"--{words}"
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"
