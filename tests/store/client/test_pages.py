"""Reading nodes a page at a time."""

import time

import pytest
from proxy import Proxy

import rics_neo4j
from rics_neo4j.store.client.pages import Nodes


@pytest.mark.parametrize(("people", "orders"), [(1000, 31), (10_000, 0)])
def test_a_distant_server_is_read_in_few_round_trips(database, server, cypher, people, orders):
    cypher(f"UNWIND range(1, {people}) AS i CREATE (:Person){', (:Order)' * orders}")
    Nodes(database._connection, "Person").elements()  # So that the server has its plans.
    trips = []
    with Proxy(server[0]) as proxy, rics_neo4j.connect(f"bolt://{proxy.address}") as distant:
        proxy.verdict = lambda data: trips.append(time.sleep(0.3)) if b"$page_label" in data else None
        assert len(set(Nodes(distant._connection, "Person").elements())) == people
    assert 1 < len(trips) < 20
