"""Who may talk to the server."""

import re
import socket

import httpx
import psutil
import pytest

from rics_neo4j.web import api, pages


@pytest.fixture
def stranger(served):
    with httpx.Client(base_url=served.url, trust_env=False) as client:
        yield client


def test_every_route_wants_the_token_but_the_check_of_health(served, stranger):
    assert stranger.get("/healthz").json() == {"status": "ok"}
    routes = [(one.method, re.sub(r"{\w+}", "x", one.path)) for one in (*api.ENDPOINTS, *pages.ENDPOINTS)]
    for method, path in [*routes, ("GET", "/openapi.json"), ("DELETE", "/jobs/x"), ("GET", "/login?key=x")]:
        for headers in ({}, {"Authorization": "Bearer wrong"}, {"Authorization": "Bearer é".encode()}):
            response = stranger.request(method, path, headers=headers)
            assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer"), path


def test_the_link_logs_a_browser_in_without_showing_the_token(served, stranger, database):
    response = stranger.get(served.link)
    assert (response.status_code, response.headers["location"]) == (303, "/")
    assert (
        "HttpOnly" in response.headers["set-cookie"] and "token-of" not in served.link + response.headers["set-cookie"]
    )
    assert stranger.get("/api/graphs").status_code == 200
    assert stranger.post("/api/graphs/g/query", json={}).status_code == 401
    assert stranger.post("/api/graphs/g/query", json={}, headers={"Origin": served.url}).status_code == 422


@pytest.mark.parametrize(
    ("header", "value", "code"),
    [
        ("Host", "rebound.example", "wrong_host"),
        ("Host", "127.0.0.1.example", "wrong_host"),
        ("Host", "192.0.2.1", "wrong_host"),
        ("Host", "[", "wrong_host"),
        ("Origin", "https://other.example", "wrong_origin"),
        ("Origin", "http://127.0.0.1:1", "wrong_origin"),
        ("Origin", "null", "wrong_origin"),
    ],
)
def test_other_hosts_and_origins_are_refused_even_with_the_token(served, header, value, code):
    for method in ("GET", "OPTIONS"):
        response = served.client.request(method, "/openapi.json", headers={header: value})
        assert (response.status_code, response.json()["code"]) == (403, code)
        assert not any(name.startswith("access-control") for name in response.headers)


def test_every_response_has_the_policy(served, stranger, database):
    for response in (
        served.client.get("/"),
        stranger.get("/"),
        stranger.get("/page.js"),
        served.client.get("/api/graphs"),
    ):
        policy = response.headers["content-security-policy"]
        assert "default-src 'none'" in policy and "script-src 'self';" in policy


def test_it_listens_on_loopback_and_makes_a_token_if_given_none(start, server):
    with start(server, "--allow-host", "rics.example", token="") as served:
        token = re.search(r"Bearer (\S{30,})", served.process.stdout.readline())[1]
        sockets = psutil.Process(served.process.pid).net_connections()
        assert [one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN] == ["127.0.0.1"]
        assert served.client.get("/openapi.json").status_code == 401
        headers = {"Authorization": f"Bearer {token}", "Host": "rics.example", "Origin": "https://rics.example"}
        assert served.client.get("/openapi.json", headers=headers).status_code == 200


def test_a_port_that_is_taken_gets_a_clear_error(database, rics):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "Choose another --port" in rics("serve", "--port", taken.getsockname()[1], code=1).stderr
