"""Record what a release promises, for tests/test_released.py: `python scripts/record_release.py FOLDER`.

Run it with that release installed, and NEO4J_URI and NEO4J_PASSWORD naming an empty database.
"""

import dataclasses
import inspect
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import neo4j
import networkx as nx
from click.testing import CliRunner

import rics_neo4j
from rics_neo4j.commands import rics

QUESTION: dict[str, Any] = {"target": ["Brujon", "Favourite"], "k": 3, "size": 5, "top": 2}
_RICH_QUESTIONS: dict[str, dict[str, Any]] = {
    "reach": {
        "top": 1,
        "goal": "reach",
        "costs": {"Dahlia": 2.5},
        "budget": 6,
        "compare": True,
        "explain": True,
        "simulate": 9,
    },
    "protect": {
        "top": 1,
        "goal": "protect",
        "sources": ["Babet"],
        "sizes": [3, 4],
        "shield": 9,
        "target_values": {"Brujon": 3},
    },
}


def store_graphs(database: rics_neo4j.Database, driver: neo4j.Driver) -> None:
    """An undirected, a directed and an attached graph, each with a patched index and saved results."""
    network = nx.les_miserables_graph()
    network = network.subgraph(user for user in network if network.degree[user] in range(7, 14))
    likes = {user: ["Jazz", "thé"][: 1 + len(user) % 2] for user in network}
    driver.execute_query(
        "UNWIND $edges AS e MERGE (u:Person {name: e[0]}) MERGE (v:Person {name: e[1]}) "
        "CREATE (u)-[:KNOWS {scenes: e[2]}]->(v) SET u.changed = 1, v.changed = 1",
        edges=list(network.edges(data="weight")),
    )
    database.graph("undirected").import_from(network, likes, probability="scaled")
    database.graph("directed").import_from(network, likes, probability="weighted-cascade")
    database.graph("attached").attach(
        label="Person",
        relationship="KNOWS",
        id_property="name",
        probability_property="scenes",
        probability="scaled",
        updated_property="changed",
    )
    graphs = [database.graph(status.graph) for status in database.status()]
    for graph in graphs:
        graph.index(leaf_size=8, fanout=2)
    driver.execute_query("MATCH (u:RicsUser {id: 'Dahlia'}) SET u.name = 'Miss Dahlia'")
    driver.execute_query(
        "MATCH (u:Person {name: 'Dahlia'}), (v:Person {name: 'Babet'}) "
        "CREATE (u)-[:KNOWS {scenes: 2}]->(v) SET u.changed = 2, v.changed = 2"
    )
    for graph in graphs:
        if not graph.index(if_stale=True).refreshed:
            sys.exit(f"The index of {graph.name} was meant to get a patch.")
        graph.save("best", graph.query(**QUESTION))
        for name, question in _RICH_QUESTIONS.items():
            graph.save(name, graph.query(**QUESTION | question))


def interface() -> list[str]:
    """Every name, parameter, flag and JSON key, one a line. The graphs of `store_graphs` must exist."""
    return sorted({*_python_names(), *_flags(rics, "rics"), *_json_keys()})


def _python_names() -> Iterator[str]:
    for name in rics_neo4j.__all__:
        value = getattr(rics_neo4j, name)
        yield name
        if inspect.isfunction(value) or dataclasses.is_dataclass(value):
            yield from _parameters(name, value)
        if inspect.isclass(value):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
            for method, function in inspect.getmembers(value, inspect.isfunction):
                if not method.startswith("_"):
                    yield from _parameters(f"{name}.{method}", function)


def _parameters(name: str, function: Any) -> Iterator[str]:
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"{name}({place}: {parameter.name}{default})"
        elif parameter.kind is parameter.KEYWORD_ONLY:
            yield f"{name}({parameter.name}{default})"


def _flags(command: click.Command, name: str) -> Iterator[str]:
    yield name
    for parameter in command.params:
        for flag in (*parameter.opts, *parameter.secondary_opts):
            yield f"{name} {flag}"
            yield from (f"{name} {flag} {choice}" for choice in getattr(parameter.type, "choices", ()))
    for word, child in getattr(command, "commands", {}).items():
        yield from _flags(child, f"{name} {word}")


def _json_keys() -> Iterator[str]:
    for line in (
        "evaluate --members Favourite,Dahlia --target Brujon -k 3 --simulate 10",
        "import - --dry-run",
        "index --if-stale",
        "keywords",
        "query --target Brujon -k 3 --explain --verify --simulate 10",
        "query --target Brujon -k 3 --sizes 3,5 --shield 10",
        "query --target Brujon -k 3 --goal reach --budget 5 --compare --explain",
        "results list",
        "results show best",
        "status",
        "users",
    ):
        done = CliRunner().invoke(rics, f"{line} --graph undirected --format json", input="1,2\n2,3\n")
        yield from _keys(json.loads(done.stdout), f"JSON of {line.split()[0]}: ")


def _keys(value: object, path: str) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, path)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield path + key
            if key not in ("chances", "names"):  # Their keys are users.
                yield from _keys(item, f"{path}{key}.")


def _stored(database: rics_neo4j.Database, driver: neo4j.Driver) -> dict[str, Any]:
    def rows(cypher: str) -> list[list[Any]]:
        return [record.values() for record in driver.execute_query(cypher).records]

    return {
        "schema": rows("SHOW CONSTRAINTS YIELD createStatement")
        + rows("SHOW RANGE INDEXES YIELD * WHERE owningConstraint IS NULL RETURN createStatement"),
        "nodes": rows("MATCH (n) RETURN split(elementId(n), ':')[-1], labels(n), properties(n)"),
        "relationships": rows(
            "MATCH (a)-[r]->(b) "
            "RETURN split(elementId(a), ':')[-1], split(elementId(b), ':')[-1], type(r), properties(r)"
        ),
        "answers": [database.graph(one.graph).query(**QUESTION).to_dict() for one in database.status()],
        "saved": {
            graph.name: {result.name: graph.read_saved(result.name).to_dict() for result in graph.saved()}
            for graph in (database.graph(one.graph) for one in database.status())
        },
    }


def _as_json(value: Any) -> dict[str, str]:
    return {"hex": value.hex()} if isinstance(value, bytes) else {"time": value.to_native().isoformat()}


def main(folder: Path) -> None:
    login = os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ["NEO4J_PASSWORD"]
    with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=login) as driver:
        database = rics_neo4j.connect(driver)
        store_graphs(database, driver)
        folder.mkdir(parents=True)
        stored = json.dumps(_stored(database, driver), default=_as_json)
        (folder / "database.json").write_text(stored + "\n", encoding="utf-8")
        (folder / "interface.txt").write_text("\n".join(interface()) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
