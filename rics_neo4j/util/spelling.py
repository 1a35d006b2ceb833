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
    JSON = "the lines of `rics batch`, and the API"
    PAGE = "the page of `rics serve`"


current: ContextVar[Spelling] = ContextVar("spelling", default=Spelling.PYTHON)

named_graph: ContextVar[str | None] = ContextVar("named_graph", default=None)
"""The graph that the running command was given. A next step needs it too."""

_OPPOSITES = {"directed": "--undirected", "day_first": "--month-first"}

LABELS = {
    "goal": "What should they achieve?",
    "target": "Paste a list",
    "target_file": "Upload a file",
    "target_keywords": "By keyword",
    "center": "Around a person",
    "everyone": "Everyone",
    "shortlist": "Only from a shortlist",
    "shortlist_file": "Only from a shortlist",
    "size": "At most so many people",
    "budget": "A budget of",
    "value_column": "Count each person by",
    "cost_column": "Each one's cost is in",
    "uptake_column": "Each one's chance of taking part is in",
    "id_column": "The ids are in the column",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "keywords": "Pick only people with these keywords",
    "exclude": "Never pick",
    "include": "Keep",
    "sources": "The outbreak starts with",
    "uptake": "Each one's chance of taking part",
    "min_distance": "People in the group may be picked too",
    "k": "Must they know each other?",
    "relaxed": "No, each is approached alone",
    "radius": "All within so many steps of one of them",
    "probability_factor": "If every chance of passing it on were multiplied by",
    "time_limit": "Seconds to search",
    "overwrite": "Replace an answer of this name",
}
"""What the page's form calls each parameter that it has."""
_PARAMETERS_OFF_THE_PAGE = {"actions": "an import with a log of who took up what"}
_ACTIONS_ON_THE_PAGE = {"users": f"the search under “{LABELS['center']}”"}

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
    if current.get() is Spelling.PAGE and name in LABELS:
        return f"“{LABELS[name]}”" + (
            f" ({value})" if isinstance(value, str | int | float) and value is not True else ""
        )
    if current.get() is Spelling.PAGE:
        return _PARAMETERS_OFF_THE_PAGE.get(name) or flag_of(name, value)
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
    if current.get() is Spelling.PAGE and name in _ACTIONS_ON_THE_PAGE:
        return _ACTIONS_ON_THE_PAGE[name]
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
