"""An answer as a file: its roster, or its page."""

from starlette.responses import HTMLResponse, Response

from rics_neo4j import Answer
from rics_neo4j.show.report import report_html
from rics_neo4j.show.roster import roster_bytes

ROSTERS = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_APART = "sandbox allow-scripts; default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'"
"""The page has its script inside it. So it gets an origin of its own, from which it cannot call the server."""


def roster_of(answer: Answer, ending: str) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="roster.{ending}"'}
    return Response(roster_bytes(answer, as_workbook=ending == "xlsx"), headers=headers, media_type=ROSTERS[ending])


def page_of(answer: Answer) -> Response:
    headers = {"Content-Security-Policy": _APART, "Content-Disposition": 'inline; filename="answer.html"'}
    return HTMLResponse(report_html(answer), headers=headers)
