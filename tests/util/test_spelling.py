"""Messages name parameters in Python, flags on the command line, and keys in a batch."""

import ast
import inspect
import json
import re

import networkx as nx
import pytest
from helpers import commands

import rics_neo4j
from rics_neo4j import DataError, Graph, NotFoundError, ParameterError, Query
from rics_neo4j.util.folders import PACKAGE
from rics_neo4j.util.spelling import Spelling, action, param, spelled_as


def library_nodes():
    """The syntax of all but the command line with its page, and the local server, which has Java's flags."""
    for path in PACKAGE.glob("*/**/*.py"):
        if path.parent.name not in ("commands", "web", "server") and path.name != "spelling.py":
            yield from ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def literal_calls(name):
    calls = (node for node in library_nodes() if isinstance(node, ast.Call) and ast.unparse(node.func) == name)
    return [
        [one.value for one in call.args] for call in calls if all(isinstance(one, ast.Constant) for one in call.args)
    ]


def test_the_library_writes_no_flag_or_command_out():
    texts = [node.value for node in library_nodes() if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    assert [text for text in texts if re.search(r"(?<![\w-])(--[a-z]|-k\b)|`rics (?!db)", text)] == []


def test_every_name_in_a_message_can_be_typed_in_both_places():
    functions = [rics_neo4j.generate, *(function for _, function in inspect.getmembers(Graph, inspect.isfunction))]
    parameters = {name for function in functions for name in inspect.signature(function).parameters}
    flags = {flag for _, command in commands() for one in command.params for flag in (*one.opts, *one.secondary_opts)}
    assert len(literal_calls("param")) > 50
    for name, *value in literal_calls("param"):
        assert name in parameters
        with spelled_as(Spelling.FLAGS):
            assert param(name, *value).split()[0] in flags
    for (name,) in literal_calls("action"):
        owner, method = re.match(r"`(\w+)\.(\w+)", action(name)).groups()
        assert hasattr(getattr(rics_neo4j, owner.title()), method)


def test_a_parameter_is_spelled_as_the_caller_would(rics):
    with pytest.raises(ParameterError, match=r"^`time_limit` must be"):
        Query(center="0", time_limit=0)
    assert "Error: --time-limit must be" in rics("query", "--center", 0, "--time-limit", 0, code=2).stderr


def test_so_is_a_choice_of_values(rics, tmp_path):
    (tmp_path / "edges.csv").write_text("mentor,pupil\na,b\nb,c\n")
    with pytest.raises(DataError, match="`header=True` or `header=False`"):
        rics_neo4j.dry_run("edges.csv")
    assert "--header or --no-header" in rics("import", "edges.csv", "--dry-run", code=1).stderr


def test_so_is_the_next_step(graph, rics):
    graph.import_from(nx.path_graph(3))
    with pytest.raises(NotFoundError, match=r"`graph\.index\(\)`"):
        graph.query(center="0")
    assert f"`rics index --graph {graph.name}`" in rics("query", "--graph", graph.name, "--center", 0, code=1).stderr


def test_so_is_advice_in_a_note(graph, rics):
    graph.import_from(nx.path_graph(3))
    graph.index()
    assert "try `relaxed=True`" in graph.query(target=["0"]).notes[0]
    assert "try --relaxed" in rics("query", "--graph", graph.name, "--target", 0).stderr
    line = rics("batch", "-", "--graph", graph.name, stdin='{"target": ["0"]}').stdout
    assert 'try `"relaxed": true`' in json.loads(line)["notes"][0]


def test_a_users_text_is_never_respelled(graph):
    graph.import_from(nx.path_graph(3))
    graph.index()
    with pytest.raises(NotFoundError, match="no user '--size'"):
        graph.query(center="--size")
