"""The routes for programs. A handler's docstring is its description in the OpenAPI schema."""

from starlette.responses import Response

from rics_neo4j import Answer, ParameterError, Query
from rics_neo4j.model.query import LISTS, keys_in, require_members
from rics_neo4j.show.data import to_json
from rics_neo4j.show.opening import opening
from rics_neo4j.util.checks import check_choice, check_integer, check_name
from rics_neo4j.util.errors import listing
from rics_neo4j.web import limits
from rics_neo4j.web.calls import Call, Endpoint, Work
from rics_neo4j.web.downloads import ROSTERS, page_of, roster_of

UPLOADS = (*LISTS, "costs")
"""The parts of a request that may be files."""
GRAPH = "/api/graphs/{graph}"
RESULT = GRAPH + "/results/{result}"


def json_response(value: object, status: int = 200) -> Response:
    return Response(to_json(value), status, media_type="application/json")


def graphs(call: Call) -> Response:
    """List the graphs."""
    return json_response({"graphs": call.service.database.status(check=False)})


def users(call: Call) -> Response:
    """Find users whose name or id contains a text. Exact matches come first."""
    given = call.arguments.get("limit", "20")
    number = int(given) if given.isdecimal() and len(given) < 9 else given
    limit = check_integer("limit", number, 1, limits.MOST_USERS_FOUND)
    return json_response(call.service.graph(call.path["graph"]).users(call.arguments.get("text", ""), limit=limit))


def keywords(call: Call) -> Response:
    """List a graph's keywords, the most common first."""
    counts = call.service.keywords(call.service.graph(call.path["graph"]).status(check=False))
    return json_response([{"keyword": keyword, "users": count} for keyword, count in counts])


def match(call: Call) -> Response:
    """Read a query's lists and count its target, without a search."""
    limits.check_limits(asked := _query_in(call))
    return json_response(call.service.graph(call.path["graph"]).match(asked))


def query(call: Call) -> Response:
    """Find the communities that most influence a target."""
    return _answer(call, _query_in(call))


def evaluate(call: Call) -> Response:
    """Score the set in `members` against a target, beside the best community."""
    return _answer(call, require_members(_query_in(call)))


def results(call: Call) -> Response:
    """List the saved results."""
    return json_response(call.service.graph(call.path["graph"]).saved())


def result(call: Call) -> Response:
    """Read a saved result."""
    return _with_summary(_saved(call))


def result_page(call: Call) -> Response:
    """Read a saved result as a page that works offline."""
    return page_of(_saved(call))


def result_roster(call: Call) -> Response:
    """Read a saved result as the list to hand over."""
    return roster_of(_saved(call), check_choice("format", call.arguments.get("format", "csv"), ROSTERS))


def remove_result(call: Call) -> Response:
    """Remove a saved result."""
    call.service.require_saving()
    call.service.graph(call.path["graph"]).remove_saved(call.path["result"])
    return Response(status_code=204)


def _query_in(call: Call) -> Query:
    """The query in a request: its body, or its part `query` with its uploads."""
    asked = keys_in(call.body if call.form is None else str(call.form.get("query", "{}")))
    parts = [*call.uploads, *(call.form or ())]
    limits.refuse_forbidden([*asked, *parts])
    if strays := [*(set(call.uploads) - set(UPLOADS)), *(set(call.form or ()) - {"query"})]:
        raise ParameterError(
            f"A form has the text `query`, and files as {listing(UPLOADS)}. Leave out {listing(sorted(strays))}."
        )
    return Query.parse({**asked, **{f"{part}_file": names for part, names in call.uploads.items()}})


def _answer(call: Call, asked: Query) -> Response:
    name, overwrite = call.arguments.get("save"), call.arguments.get("overwrite", "false")
    overwrite = check_choice("overwrite", overwrite, ("true", "false"))
    if name is not None:
        call.service.require_saving()
        check_name("result", name)
    answer = call.service.answer(call.path["graph"], asked)
    if name is not None:
        call.service.graph(call.path["graph"]).save(name, answer, overwrite=overwrite == "true")
    return _with_summary(answer)


def _saved(call: Call) -> Answer:
    return call.service.graph(call.path["graph"]).read_saved(call.path["result"])


def _with_summary(answer: Answer) -> Response:
    return json_response(answer.to_dict() | {"summary": opening(answer)})


ENDPOINTS = (
    Endpoint("GET", "/api/graphs", graphs),
    Endpoint("GET", GRAPH + "/users", users),
    Endpoint("GET", GRAPH + "/keywords", keywords),
    Endpoint("POST", GRAPH + "/match", match),
    Endpoint("POST", GRAPH + "/query", query, Work.SEARCH),
    Endpoint("POST", GRAPH + "/evaluate", evaluate, Work.SEARCH),
    Endpoint("GET", GRAPH + "/results", results),
    Endpoint("GET", RESULT, result),
    Endpoint("DELETE", RESULT, remove_result),
    Endpoint("GET", RESULT + "/page", result_page),
    Endpoint("GET", RESULT + "/roster", result_roster),
)
