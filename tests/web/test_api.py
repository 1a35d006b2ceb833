"""The routes for programs."""

import io
import json

import openpyxl
import pytest
from helpers import dump

from rics_neo4j import Query
from rics_neo4j.show.opening import opening
from rics_neo4j.util.spelling import Spelling, spelled_as

ASKED = {"target": [f"c{n}" for n in range(12)], "relaxed": True, "size": 2}
QUERY = "/api/graphs/g/query"


def failure(response):
    assert response.json()["error"].endswith((".", "?"))
    return response.status_code, response.json()["code"]


def members(response):
    assert response.status_code == 200, response.text
    return [member["id"] for member in response.json()["communities"][0]["members"]]


def test_a_query_gets_a_batch_lines_answer_and_the_opening(api, fans, rics):
    asked = ASKED | {"goal": "reach", "forecast": True}
    ours, theirs = (
        api.post(QUERY, json=asked).json(),
        json.loads(rics("batch", "-", "--graph", "g", stdin=json.dumps(asked)).stdout),
    )
    with spelled_as(Spelling.JSON):
        assert ours.pop("summary") == opening(fans.query(**asked))
    assert ours | {"seconds": 0, "stats": 0} == theirs | {"seconds": 0, "stats": 0}


def test_graphs_users_keywords_matches_and_evaluations(api, fans):
    assert [(one["graph"], one["users"]) for one in api.get("/api/graphs").json()["graphs"]] == [("g", 17)]
    assert [one["id"] for one in api.get("/api/graphs/g/users?text=E&limit=2").json()] == ["fan0'\"<", "fan1"]
    assert {"keyword": "jazz", "users": 5} in api.get("/api/graphs/g/keywords").json()
    match = api.post(
        "/api/graphs/g/match", json={"target": ["c1", "x"], "skip_unknown": True, "keywords": ["jazz"]}
    ).json()
    assert (match["target_size"], match["candidates"], match["unknown"]) == (1, 5, ["x"])
    assert members(api.post("/api/graphs/g/evaluate", json=ASKED | {"members": ["fan4"]})) == ["fan4"]
    assert failure(api.post("/api/graphs/g/evaluate", json=ASKED)) == (422, "invalid_parameter")


def test_it_follows_a_refresh_and_a_name_may_hold_a_slash(api, fans, cypher):
    assert members(api.post(QUERY, json=ASKED)) == ["fan0'\"<", "fan1"]
    cypher("MATCH (u:RicsUser {id: 'fan1'}) DETACH DELETE u")
    fans.index(if_stale=True)
    assert members(api.post(QUERY + "?save=a/b%25", json=ASKED)) == ["fan0'\"<", "fan2"]
    assert members(api.get("/api/graphs/g/results/a%2Fb%25")) == ["fan0'\"<", "fan2"]


def test_every_key_for_a_file_or_for_cypher_is_refused(api, fans, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("c1\n")
    keys = [name for name in vars(Query(center="a")) if name.endswith(("_file", "_query"))]
    assert len(keys) == 16
    for key in keys:
        for route in ("query", "evaluate", "match"):
            refused = api.post(f"/api/graphs/g/{route}", json=ASKED | {key: str(secret)})
            assert failure(refused) == (422, "forbidden_key")
    in_a_form = api.post(QUERY, data={"query": json.dumps({"target_file": str(secret)})}, files={"exclude": b"c1"})
    assert failure(in_a_form) == (422, "forbidden_key")
    named_like_it = api.post("/api/graphs/g/match", files={"target": (str(secret), b"c2\nc3\n")})
    assert named_like_it.json()["target_size"] == 2
    assert not set(keys) & set(api.get("/openapi.json").json()["components"]["schemas"]["Query"]["properties"])


def test_lists_arrive_as_uploads(api, fans):
    book = openpyxl.Workbook()
    book.active.append(["fan0'\"<"])
    sheet = book.create_sheet("Fees")
    for row in (("id", "fee"), ("fan1", 9), ("fan2", 3), ("fan3", 2)):
        sheet.append(row)
    book.save(workbook := io.BytesIO())
    asked = {"relaxed": True, "cost_column": "fee", "budget": 5}
    files = [("target", ("list.csv", b"c2\nc3\n")), ("exclude", ("list.csv", b"fan3\n"))]
    files += [("shortlist", ("book.xlsx#Fees", workbook.getvalue()))]
    assert members(api.post(QUERY, data={"query": json.dumps(asked)}, files=files)) == ["fan2"]
    assert failure(api.post(QUERY, files={"target": ("a.pdf", b"%PDF")})) == (422, "invalid_data")
    assert failure(api.post(QUERY, files={"targets": ("a.csv", b"c1")})) == (422, "invalid_parameter")


def test_saved_results_come_as_json_page_and_roster(api, fans):
    assert members(api.post(QUERY + "?save=may", json=ASKED))
    assert failure(api.post(QUERY + "?save=may", json=ASKED)) == (409, "conflict")
    assert members(api.post(QUERY + "?save=may&overwrite=true", json=ASKED | {"size": 3}))
    result = "/api/graphs/g/results/may"
    assert [one["name"] for one in api.get("/api/graphs/g/results").json()] == ["may"]
    assert len(members(api.get(result))) == 3
    page = api.get(result + "/page")
    assert "&lt;img" in page.text and "sandbox" in page.headers["content-security-policy"]
    assert "'=HYPERLINK" in api.get(result + "/roster").text
    assert openpyxl.load_workbook(io.BytesIO(api.get(result + "/roster?format=xlsx").content)).active.max_row == 4
    assert api.delete(result).status_code == 204 and failure(api.get(result)) == (404, "not_found")


def test_nothing_is_written_unless_saving_is_on(start, server, fans, cypher):
    fans.save("may", fans.query(**ASKED))
    before = dump(cypher)
    with start(server) as served:
        assert members(served.client.post(QUERY, json=ASKED))
        assert failure(served.client.post(QUERY + "?save=june", json=ASKED)) == (403, "saving_is_off")
        assert failure(served.client.delete("/api/graphs/g/results/may")) == (403, "saving_is_off")
        assert failure(served.client.post("/answers/0/save")) == (403, "saving_is_off")
    assert dump(cypher) == before


def test_errors_have_a_status_a_code_and_the_usual_message(api, fans):
    for body, expected, words in [
        ("{", (422, "invalid_parameter"), "not JSON"),
        ("[" * 100_000, (422, "invalid_parameter"), "not JSON"),
        ("[]", (422, "invalid_parameter"), "an object"),
        ('{"centre": "c1"}', (422, "invalid_parameter"), "Did you mean 'center'"),
        ('{"center": "c1", "size": NaN}', (422, "invalid_parameter"), "`size`"),
        ('{"center": "\\ud800"}', (422, "invalid_parameter"), "Unicode"),
        ('{"center": "nobody"}', (404, "not_found"), "`rics users --graph g`"),
    ]:
        response = api.post(QUERY, content=body)
        assert failure(response) == expected and words in response.json()["error"]
    assert failure(api.post("/api/graphs/other/query", json=ASKED)) == (404, "not_found")
    assert failure(api.get("/api/nothing")) == (404, "not_found")
    assert failure(wrong := api.get(QUERY)) == (405, "wrong_method") and wrong.headers["allow"] == "POST"
    assert failure(api.post(QUERY, content="x", headers={"Content-Type": "multipart/form-data"})) == (
        400,
        "bad_request",
    )


@pytest.mark.parametrize("beyond", [{"time_limit": 61}, {"simulate": 100_001}, {"shield": 100_001}, {"sizes": [1001]}])
def test_a_query_beyond_a_limit_is_refused_before_anything_is_looked_up(api, beyond):
    assert failure(api.post("/api/graphs/none/query", json=ASKED | beyond)) == (422, "invalid_parameter")
    assert failure(api.post("/api/graphs/none/match", json=ASKED | beyond)) == (422, "invalid_parameter")


def test_a_large_body_is_refused_whether_or_not_it_is_announced(api):
    megabyte = b" " * (1 << 20)
    assert failure(api.post(QUERY, content=megabyte * 9)) == (413, "too_large")
    assert failure(api.post(QUERY, content=(megabyte for _ in range(9)))) == (413, "too_large")


def test_the_schema_describes_each_parameter_from_its_declaration(api):
    properties = api.get("/openapi.json").json()["components"]["schemas"]["Query"]["properties"]
    assert all(one["description"] for one in properties.values())
    assert properties["size"] | {"anyOf": 0} == {
        "anyOf": 0,
        "description": "The most members of a community.",
        "default": 10,
        "minimum": 1,
        "maximum": 1000,
    }
    assert properties["goal"]["enum"] == ["score", "reach", "protect", None]
