"""The routes for people: whole pages, and the fragments that the page's script puts in place."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from urllib.parse import quote

import jinja2
from starlette.responses import HTMLResponse, Response

from rics_neo4j import NotFoundError, ParameterError
from rics_neo4j.files.tables.names import columns_for
from rics_neo4j.model.answer import worth_of
from rics_neo4j.show import report
from rics_neo4j.util.spelling import LABELS, flag_of
from rics_neo4j.web import limits
from rics_neo4j.web.calls import Call, Endpoint, Work
from rics_neo4j.web.changes import changes_between
from rics_neo4j.web.command import command_for
from rics_neo4j.web.downloads import page_of, roster_of
from rics_neo4j.web.form import TIME_LIMIT, Form

_HERE = Path(__file__).parent
_PEOPLE_FOUND, _RISKS_LISTED = 8, 15
_SHARES_OF_THE_SIZE = (0.1, 0.3, 0.5, 0.75, 1.5, 2)
"""Where the curve of sizes has its points, beside the size that was asked for."""


@cache
def _templates() -> jinja2.Environment:
    templates = report.templates().overlay(loader=jinja2.FileSystemLoader([_HERE / "templates", report.PAGE]))
    templates.globals = templates.globals | {"labels": LABELS, "limits": limits, "flag_of": flag_of}
    templates.globals["segment"] = partial(quote, safe="")
    return templates


def _render(template: str, status: int = 200, /, **values: object) -> Response:
    return HTMLResponse(_templates().get_template(template).render(**values), status)


def styles() -> Response:
    sheets = (report.PAGE / "pictures.css", report.PAGE / "report.css", _HERE / "static" / "page.css")
    return Response("".join(path.read_text(encoding="utf-8") for path in sheets), media_type="text/css")


def script() -> Response:
    return Response((_HERE / "static" / "page.js").read_bytes(), media_type="text/javascript")


def problem(message: str, status: int) -> Response:
    return _render("problem.html", status, message=message)


def ask(call: Call) -> Response:
    graphs = call.service.database.status(check=False)
    name = call.arguments.get("graph") or call.service.first_graph
    ready = sorted(graphs, key=lambda status: (status.index is None, status.graph != "default"))
    status = next((status for status in ready if name in (None, status.graph)), None)
    if status is None or status.index is None:
        return _render("unready.html", graphs=graphs, status=status, name=name)
    keywords = call.service.keywords(status)
    return _render("ask.html", graphs=graphs, status=status, keywords=keywords, time_limit=TIME_LIMIT)


def people(call: Call) -> Response:
    text = Form(call).text("person")
    found = call.service.graph(call.path["graph"]).users(text, limit=_PEOPLE_FOUND) if text else []
    return _render("people.html", found=found, text=text)


def target(call: Call) -> Response:
    """How many of the target matched, and which of its file's columns could hold values."""
    form, graph = Form(call), call.service.graph(call.path["graph"])
    asked = form.target() | {"value_column": None}
    match, columns = graph.match(form.only(asked)), tuple[str, ...]()
    if form.text("way") == "target_file":  # Only a shortlist's table is kept with its columns.
        columns = graph.match(form.only({"everyone": True, "shortlist_file": form.files("target")})).shortlist_columns
    choices = {"value_column": form.text("value_column")}
    return _render("matched.html", count=match.target_size, match=match, columns=columns, choices=choices)


def shortlist(call: Call) -> Response:
    form = Form(call)
    match = call.service.graph(call.path["graph"]).match(form.only({"everyone": True} | form.shortlist()))
    columns = match.shortlist_columns
    likely_costs = next((columns[place] for place in columns_for("cost", columns)), "")
    cost_column = form.text("cost_column") if form.text("cost_column") in columns else likely_costs
    choices = {"cost_column": cost_column, "uptake_column": form.text("uptake_column")}
    return _render("matched.html", count=match.candidates, match=match, columns=columns, choices=choices)


def decide(call: Call) -> Response:
    form, service, graph = Form(call), call.service, call.path["graph"]
    query = form.query()
    answer = service.answer(graph, query)
    try:
        before = service.recall(form.text("before")).answer
    except NotFoundError:
        before = None
    changes = before and changes_between(before, answer)
    return _render(
        "decide.html",
        answer=answer,
        tag=service.remember(graph, answer),
        form=form,
        known_names=form.names | {**(before.names if before else {}), **answer.names},
        changes=changes if changes and "groups" not in changes.differences else None,
        command=command_for(graph, form.as_typed(query, answer.query)),
        may_save=service.may_save,
        listed=_RISKS_LISTED,
    )


def sizes(call: Call) -> Response:
    """The curve of sizes, whatever the cost. Unless the answer had a budget, its own figure stands for its size."""
    graph, shown = call.service.recall(call.path["tag"])
    if not shown.communities:
        raise ParameterError("There is no curve without an answer. Ask a question that has one.")
    size, least = len(shown.communities[0].members), max(1, len(shown.query.include))
    known = {size: worth_of(shown.communities[0])} if shown.query.budget is None else {}
    wanted = {round(share * size) for share in _SHARES_OF_THE_SIZE} | {size, size + 1}
    others = sorted(one for one in wanted - known.keys() if least <= one <= limits.MOST["size"])
    curve = call.service.answer(graph, replace(shown.query, sizes=others, explain=False, budget=None))
    worths = {one.size: worth_of(one) for one in curve.sizes if one.rank} | known
    if not worths:
        raise NotFoundError("The search found nobody for any other number. Give it more seconds.")
    return _render("curve.html", answer=shown, worths=dict(sorted(worths.items())), known=known)


def save(call: Call) -> Response:
    call.service.require_saving()
    (graph, answer), form = call.service.recall(call.path["tag"]), Form(call)
    call.service.graph(graph).save(form.text("name"), answer, overwrite=bool(form.text("overwrite")))
    return _render("saved.html", graph=graph, name=form.text("name"))


def compare(call: Call) -> Response:
    graph, graphs = call.service.graph(call.path["graph"]), call.service.database.status(check=False)
    saved = sorted(graph.saved(), key=lambda result: result.saved_at)
    latest = [result.name for result in saved[-2:]]
    names = [call.arguments.get(side, name) for side, name in zip(("first", "second"), latest, strict=False)]
    answers = list(map(graph.read_saved, names)) if len(names) == 2 else []
    return _render(
        "compare.html",
        graphs=graphs,
        status=graph.status(check=False),
        saved=saved,
        names=names,
        answers=answers,
        changes=answers and changes_between(*answers),
        may_save=call.service.may_save,
    )


def _download(ending: str, call: Call) -> Response:
    answer = call.service.recall(call.path["tag"]).answer
    return page_of(answer) if ending == "html" else roster_of(answer, ending)


ENDPOINTS = (
    Endpoint("GET", "/", ask),
    Endpoint("GET", "/graphs/{graph}/compare", compare),
    Endpoint("POST", "/graphs/{graph}/people", people),
    Endpoint("POST", "/graphs/{graph}/target", target),
    Endpoint("POST", "/graphs/{graph}/shortlist", shortlist),
    Endpoint("POST", "/graphs/{graph}/decide", decide, Work.SEARCH),
    Endpoint("POST", "/answers/{tag}/sizes", sizes, Work.SEARCH),
    Endpoint("POST", "/answers/{tag}/save", save),
    Endpoint("GET", "/answers/{tag}/answer.html", partial(_download, "html")),
    Endpoint("GET", "/answers/{tag}/roster.csv", partial(_download, "csv")),
    Endpoint("GET", "/answers/{tag}/roster.xlsx", partial(_download, "xlsx")),
)
