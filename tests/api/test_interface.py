"""The library as an editor, a type checker and `help` see it."""

import compileall
import dataclasses
import doctest
import importlib.metadata
import inspect
import re
import shutil
import subprocess
import sys

import jedi
import networkx as nx
import pytest
from helpers import ROOT

import rics_neo4j
from rics_neo4j import Graph
from rics_neo4j.api import arguments
from rics_neo4j.api.town import write_town
from rics_neo4j.commands import rics as root
from rics_neo4j.util.folders import PACKAGE


def public():
    for name in rics_neo4j.__all__:
        value = getattr(rics_neo4j, name)
        yield name, value
        if inspect.isclass(value):
            methods = inspect.getmembers(value, inspect.isfunction)
            yield from ((f"{name}.{method}", function) for method, function in methods if not method.startswith("_"))


def test_the_top_of_the_package_holds_only_rooms():
    assert sorted(path.name for path in PACKAGE.iterdir() if path.is_file()) == ["__init__.py", "py.typed"]


def test_one_version(rics):
    assert rics("--version").stdout == f"rics, version {rics_neo4j.__version__}\n"
    assert importlib.metadata.version("rics-neo4j") == rics_neo4j.__version__
    assert f"\n## {rics_neo4j.__version__}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def test_every_public_name_has_a_docstring_and_real_types():
    for name, value in public():
        assert value.__doc__ and not value.__doc__.startswith(f"{name}("), name  # A dataclass makes one up.
        if inspect.isfunction(value):
            signature = inspect.signature(value)
            assert "Any" not in str(signature.return_annotation).replace("dict[str, typing.Any]", ""), name
            assert "**" not in str(signature), name


@pytest.mark.parametrize(
    ("listed", "shape"),
    [
        (arguments.ReadArguments, rics_neo4j.ReadOptions),
        (arguments.AttachArguments, rics_neo4j.Attachment),
        (arguments.IndexArguments, rics_neo4j.IndexSettings),
        (arguments.QueryArguments, rics_neo4j.Query),
    ],
)
def test_editors_are_told_of_each_field_and_of_no_other(listed, shape):
    assert listed.__optional_keys__ == {field.name for field in dataclasses.fields(shape)}


@pytest.mark.parametrize(
    ("method", "shape"),
    [("query", "Query"), ("import_from", "ReadOptions"), ("attach", "Attachment"), ("index", "IndexSettings")],
)
def test_an_editor_offers_the_keywords(method, shape):
    code = f"import rics_neo4j\nrics_neo4j.connect().graph().{method}("
    offered = jedi.Script(code, project=jedi.Project(ROOT), environment=jedi.InterpreterEnvironment()).complete()
    assert {f"{field.name}=" for field in dataclasses.fields(getattr(rics_neo4j, shape))} <= {
        one.name for one in offered
    }


@pytest.mark.parametrize(
    ("command", "method"),
    [("import", Graph.import_from), ("attach", Graph.attach), ("index", Graph.index), ("query", Graph.query)],
)
def test_flags_have_the_parameters_names(command, method):
    of_output = {
        "format",
        "report",
        "plot",
        "chances",
        "anonymize",
        "roster",
        "write_gains",
        "save",
        "overwrite",
        "dry_run",
    }
    flags = {
        flag[2:].replace("-", "_") for option in root.commands[command].params for flag in option.opts if "--" in flag
    }
    assert flags - set(inspect.signature(method).parameters) <= of_output | {
        "graph",
        "uri",
        "username",
        "password",
        "database",
    }


def test_weight_column_is_probability_column(tmp_path):
    (path := tmp_path / "edges.csv").write_text("source,target,x,y\na,b,0.25,0.5\n")
    assert rics_neo4j.dry_run(path, weight_column="y") == rics_neo4j.dry_run(path, probability_column="y")
    with pytest.raises(rics_neo4j.ParameterError, match="another name"):
        rics_neo4j.dry_run(path, weight_column="y", probability_column="x")


def test_a_keyword_at_its_default_is_still_given(graph):
    with pytest.raises(rics_neo4j.ParameterError, match="either a Query or"):
        graph.query(rics_neo4j.Query(center="a", size=5), size=10)
    graph.import_from(nx.path_graph(3))
    assert [graph.index(**given).index.settings.pivots for given in ({"pivots": 2}, {}, {"pivots": 5})] == [2, 2, 5]


def test_type_checkers_see_the_public_names():
    imports = re.findall(r"import \w+ as (\w+)", (PACKAGE / "__init__.py").read_text(encoding="utf-8"))
    assert sorted(imports) == rics_neo4j.__all__


def test_the_package_imports_as_bytecode_alone(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "rics_neo4j", ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(copy, legacy=True, quiet=1)
    for source in copy.rglob("*.py"):
        source.unlink()
    code = "import rics_neo4j, rics_neo4j.search.solve; print(rics_neo4j.Query(center=7).center, rics_neo4j.__file__)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == f"7 {copy}/__init__.pyc\n"


def test_the_examples_in_docstrings(database, cypher, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph = database.graph()
    write_town(tmp_path)
    graph.import_from("edges.csv", "users.csv", actions="actions.csv")
    graph.index()
    cypher("CREATE (:Person {email: 'a'})-[:KNOWS]->(:Person {email: 'b'})")
    runner, names = doctest.DocTestRunner(), {"rics_neo4j": rics_neo4j, "database": database, "graph": graph}
    results = {
        name: runner.run(doctest.DocTestParser().get_doctest(value.__doc__, names, name, None, 0))
        for name, value in public()
    }
    assert [name for name, result in results.items() if result.failed] == []
    for name in ("connect", "Graph.import_from", "Graph.attach", "Graph.index", "Graph.query", "Query", "Answer"):
        assert results[name].attempted


PROGRAM = """
import rics_neo4j
graph = rics_neo4j.connect().graph()
score: float = graph.query(center="7", size=5).communities[0].score
graph.query(rics_neo4j.Query(center="7"))
graph.import_from("edges.csv", {"7": ["jazz"]}, replace=True, directed=True)
graph.attach(label="A", relationship=["B"], id_property="c", replace=True)
graph.index(if_stale=True, leaf_size=9)
graph.query(center="7", sise=5)  # wrong
graph.query(center="7", size="5")  # wrong
graph.import_from("edges.csv", directd=True)  # wrong
graph.attach(label="A", relationships="B")  # wrong
graph.index(leaf_sise=9)  # wrong
graph.index().rebilt  # wrong
rics_neo4j.dry_run("edges.csv", header="yes")  # wrong
rics_neo4j.conect()  # wrong
"""


def test_mypy_finds_the_wrong_calls_and_no_others(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", tmp_path / "program.py"], cwd=ROOT, capture_output=True, text=True
    )
    faulted = {int(line.split(":")[1]) for line in done.stdout.splitlines() if ": error:" in line}
    assert faulted == {number for number, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")}


def test_the_repr_of_a_large_answer_fits_on_a_screen(graph):
    graph.import_from(nx.powerlaw_cluster_graph(600, 3, 0.5, seed=1))
    graph.index()
    answer = graph.query(target=range(300), relaxed=True, size=100, top=50, explain=True)
    for value in (answer, answer.communities[0], answer.communities[0].explanation):
        lines = repr(value).splitlines()
        assert len(lines) < 10 and max(map(len, lines)) <= 80
    assert "and 45 more" in repr(answer)
