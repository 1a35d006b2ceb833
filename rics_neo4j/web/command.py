"""A query as the command that asks it."""

import csv
import io
import shlex
from collections.abc import Iterator, Sequence

from rics_neo4j import Query
from rics_neo4j.model.parameters import parameters_of
from rics_neo4j.util.escaping import printable
from rics_neo4j.util.spelling import flag_of


def command_for(graph: str, query: Query) -> str:
    """The command, for a query that has its numbers in files. It is to be run where those files are."""
    return printable(shlex.join(["rics", "query", "--graph", graph, *_words(query)]))


def _words(query: Query) -> Iterator[str]:
    for parameter in parameters_of(Query):
        name, value = parameter.name, getattr(query, parameter.name)
        if value == parameter.default or name == "explain":
            continue
        if name.endswith("_file"):
            yield from (word for path in value for word in (flag_of(name), path))
        elif value is True:
            yield flag_of(name)
        else:
            yield flag_of(name)
            yield _row(value) if isinstance(value, tuple) else str(value).removesuffix(".0" * isinstance(value, float))


def _row(items: Sequence[str]) -> str:
    csv.writer(text := io.StringIO(), lineterminator="").writerow(items)
    return text.getvalue()
