"""What a build writes on the users' own nodes."""

import json

import pytest
from oracle import EXAMPLE_A
from proxy import Proxy

import rics_neo4j

PEOPLE = "CREATE (:Person {id: 'a', tags: ['jazz', 'tea', 'golf']})-[:KNOWS]->(:Person {id: 'b', tags: ['chess']})"
ATTACH = [
    "attach",
    "--label",
    "Person",
    "--relationship",
    "KNOWS",
    "--id-property",
    "id",
    "--keywords-property",
    "tags",
]


def people(cypher):
    return [row["p"] for row in cypher("MATCH (p:Person) RETURN p ORDER BY p.id")]


def test_the_properties_are_announced_and_json_takes_them(database, cypher, rics):
    cypher(PEOPLE)
    for said in (rics(*ATTACH).stdout, rics("index").stderr):
        assert "7 properties, named rics_…_default" in said and "--no-node-properties" in said
    assert json.loads(json.dumps(people(cypher))) == people(cypher) and len(people(cypher)[0]) == 9
    assert "7 properties" not in rics(*ATTACH, "--replace", "--no-node-properties").output + rics("index").output


def test_the_next_check_converts_the_bytes_of_an_earlier_release(database, cypher, rics):
    cypher(PEOPLE)
    rics(*ATTACH)
    rics("index", "--bits", 8)
    now = people(cypher)
    for person in now:
        old = {name: bytes(byte % 256 for byte in value) for name, value in person.items() if "bits" in name}
        cypher("MATCH (p:Person {id: $id}) SET p += $old", id=person["id"], old=old)
    cypher("MATCH (g:RicsGraph) REMOVE g.annotated_as_lists")
    indexed = "MATCH (p:Person) RETURN p.rics_bits_default[0] AS byte ORDER BY p.id"
    as_bytes = cypher(indexed)
    assert people(cypher) != now and not database.graph().index(if_stale=True).rebuilt
    assert people(cypher) == now and cypher(indexed) == as_bytes
    assert rics("index", "--if-stale").output == ""


@pytest.mark.parametrize("step", ["replace", "drop"])
def test_an_import_is_cleared_away_without_a_scan_of_all_nodes(graph, server, step):
    graph.import_from(EXAMPLE_A.as_networkx())
    graph.index()
    sent = []
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as database:
        proxy.verdict = sent.append
        own = database.graph(graph.name)
        own.drop() if step == "drop" else own.import_from(EXAMPLE_A.as_networkx(), replace=True)
    assert b"MATCH (u:`RicsUser`)" in b"".join(sent) and b"%|!%" not in b"".join(sent)
