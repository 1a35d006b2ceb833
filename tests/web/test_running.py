"""The server under load, and when a client, Neo4j or it itself goes away."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import httpx
import networkx as nx
import psutil
from helpers import wait_for

import rics_neo4j
from rics_neo4j.web import limits

QUERY = "/api/graphs/g/query"


@contextmanager
def asking(served, asked, job):
    """A client that has sent a query, and hangs up after the block."""
    address, body = httpx.URL(served.url), json.dumps(asked)
    head = f"POST {QUERY}?job={job} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n"
    with socket.create_connection((address.host, address.port)) as connection:
        connection.sendall(f"{head}Authorization: {served.client.headers['authorization']}\r\n\r\n{body}".encode())
        wait_for(lambda: progress(served, job))
        yield connection


def progress(served, job):
    return served.client.get(f"/jobs/{job}").json()["progress"]


def test_a_full_queue_refuses_at_once_and_clients_who_hang_up_free_it(served, hard):
    jobs = range(limits.SEARCHES + limits.WAITING_SEARCHES)
    with ExitStack() as clients:
        for job in jobs:
            clients.enter_context(asking(served, hard, job))
        wait_for(lambda: progress(served, 0).startswith("Searching: best"))
        assert progress(served, limits.SEARCHES) == "Waiting for its turn"
        refused = served.client.post(QUERY, json=hard)
        assert (refused.status_code, refused.headers["retry-after"]) == (429, "1")
        assert served.client.get("/api/graphs/g/users").status_code == 200
    # Had the searches gone on, the ten would take five minutes, which is longer than this waits.
    wait_for(lambda: not any(progress(served, job) for job in jobs))
    assert served.client.post(QUERY, json=hard | {"relaxed": True}).json()["optimal"]


def test_a_search_that_is_stopped_gives_the_best_so_far(served, hard):
    with ThreadPoolExecutor() as pool:
        response = pool.submit(served.client.post, QUERY + "?job=mine", json=hard)
        wait_for(lambda: progress(served, "mine").startswith("Searching: best"))
        served.client.delete("/jobs/mine")
        answer = response.result().json()
    assert answer["communities"] and not answer["optimal"] and "interrupted" in answer["notes"][-1]


def test_sixteen_clients_at_once_get_right_answers_or_a_429(served, graph):
    graph.import_from(nx.powerlaw_cluster_graph(400, 4, 0.6, seed=1))
    graph.index()
    queries = [{"target": [str(n), str(n + 50)], "k": 3, "size": 4, "simulate": 50} for n in range(16)]
    right = [json.loads(json.dumps(graph.query(**asked).to_dict()["communities"])) for asked in queries]
    process, memory, answered = psutil.Process(served.process.pid), [], 0
    with ThreadPoolExecutor(16) as clients:
        for _ in range(6):
            responses = clients.map(lambda asked: served.client.post(QUERY, json=asked), queries)
            for response, expected in zip(responses, right, strict=True):
                assert response.status_code == 429 or response.json()["communities"] == expected
                answered += response.status_code == 200
            memory.append(process.memory_info().rss)
    assert answered >= 60 and memory[-1] < memory[1] + (50 << 20)


def test_it_outlasts_a_restart_of_neo4j_and_stops_cleanly_in_a_search(own_home, start):
    with rics_neo4j.connect() as database:
        database.graph("g").import_from(nx.gnp_random_graph(300, 0.25, seed=1), probability=0.01)
        database.graph("g").index()
    quick = {"target": list(map(str, range(30))), "relaxed": True}
    with start(None) as served:
        before, port = served.client.post(QUERY, json=quick).json()["communities"], own_home.running().port
        own_home.stop()
        with socket.create_server(("127.0.0.1", port)):  # So Neo4j has to move.
            own_home.start()
        assert served.client.post(QUERY, json=quick).json()["communities"] == before
        with asking(served, quick | {"relaxed": False, "k": 6, "size": 25, "time_limit": 60}, "last") as connection:
            served.process.terminate()
            assert connection.recv(100).startswith(b"HTTP/1.1 503")
        assert served.process.wait(30) == 0 and "Traceback" not in served.process.stderr.read()
