"""The way of a request: past the guard, into a queue, to its handler on a thread, and back with our headers."""

from collections.abc import Awaitable, Callable
from functools import partial

from starlette.requests import ClientDisconnect, Request
from starlette.responses import RedirectResponse, Response
from starlette.routing import Match, Route
from starlette.types import Receive, Scope, Send

from rics_neo4j.files.source.source import uploads
from rics_neo4j.util.progress import log
from rics_neo4j.util.spelling import Spelling, named_graph, spelled_as
from rics_neo4j.web import api, limits, openapi, pages
from rics_neo4j.web.api import json_response
from rics_neo4j.web.calls import Call, Endpoint, Work, read_call, refuse_announced_size
from rics_neo4j.web.guard import HEADERS, Guard
from rics_neo4j.web.jobs import Job, Lane
from rics_neo4j.web.refusals import Code, Refusal
from rics_neo4j.web.service import Service

Handler = Callable[[Request], Awaitable[Response]]

_OPEN_TO_ALL = ("/healthz", "/login", "/page.css", "/page.js")
_MORE_HEADERS = {Code.unauthorized: {"WWW-Authenticate": "Bearer"}, Code.too_many_requests: {"Retry-After": "1"}}


class App:
    """The ASGI application."""

    def __init__(self, service: Service, guard: Guard) -> None:
        self._service, self._guard = service, guard
        self._lanes = {
            Work.SEARCH: Lane(limits.SEARCHES, limits.WAITING_SEARCHES),
            Work.LOOKUP: Lane(limits.LOOKUPS, limits.WAITING_LOOKUPS),
        }
        handlers: list[tuple[str, str, Handler]] = [
            ("GET", "/healthz", _constant(lambda: json_response({"status": "ok"}))),
            ("GET", "/openapi.json", _constant(lambda: json_response(openapi.document()))),
            ("GET", "/page.css", _constant(pages.styles)),
            ("GET", "/page.js", _constant(pages.script)),
            ("GET", "/login", self._log_in),
            ("GET", "/jobs/{job}", self._progress),
            ("DELETE", "/jobs/{job}", self._stop),
            *((one.method, one.path, partial(self._call, one, Spelling.JSON)) for one in api.ENDPOINTS),
            *((one.method, one.path, partial(self._call, one, Spelling.PAGE)) for one in pages.ENDPOINTS),
        ]
        self._routes = [Route(path, handler, methods=[method]) for method, path, handler in handlers]

    def abandon_all(self) -> None:
        for job in [job for lane in self._lanes.values() for job in lane.jobs]:
            job.abandon()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Routes match the path as it was sent, so that a name may hold an escaped slash.
        request = Request({**scope, "path": scope["raw_path"].decode("latin-1")}, receive)
        try:
            response = await self._respond(request)
        except Refusal as refusal:
            response = _response_for(refusal, request)
        except ClientDisconnect:
            return
        except Exception as error:
            log.error("%s %s failed: %r", request.method, request.scope["path"], error)
            response = _response_for(Refusal(Code.internal, "This is a fault of rics. Please report it."), request)
        for name, value in HEADERS.items():
            response.headers.setdefault(name, value)
        await response(scope, receive, send)

    async def _respond(self, request: Request) -> Response:
        self._guard.check_place(request)
        if request.scope["path"] not in _OPEN_TO_ALL:
            self._guard.check_login(request)
        allowed: set[str] = set()
        for route in self._routes:
            match, more = route.matches(request.scope)
            if match is Match.FULL:
                request.scope.update(more)
                response: Response = await route.endpoint(request)
                return response
            allowed |= route.methods or set() if match is Match.PARTIAL else set()
        if not allowed:
            raise Refusal(Code.not_found, "There is no such route. The page is at /, and /openapi.json lists the API.")
        methods = ", ".join(sorted(allowed))
        response = _response_for(Refusal(Code.wrong_method, f"This route takes {methods}. Use one of those."), request)
        response.headers["Allow"] = methods
        return response

    async def _call(self, endpoint: Endpoint, spelling: Spelling, request: Request) -> Response:
        refuse_announced_size(request)
        lane = self._lanes[endpoint.work]
        with lane.place(request.query_params.get("job", "")) as job:
            call = await read_call(request, self._service)
            # Once the body is read, the only message that can follow says that the client has hung up.
            return await lane.run(job, partial(_handle, endpoint, spelling, call), request.receive())

    async def _log_in(self, request: Request) -> Response:
        if not self._guard.is_key(request.query_params.get("key", "")):
            raise Refusal(Code.unauthorized, "This link is out of date. Open the one that `rics serve` printed last.")
        response = RedirectResponse("/", 303)
        response.set_cookie(self._guard.cookie, self._guard.browser_key, httponly=True, samesite="lax")
        return response

    async def _progress(self, request: Request) -> Response:
        return json_response({"progress": next((job.progress for job in self._jobs_named(request)), "")})

    async def _stop(self, request: Request) -> Response:
        for job in self._jobs_named(request):
            job.request()
        return Response(status_code=204)

    def _jobs_named(self, request: Request) -> list[Job]:
        return [job for job in self._lanes[Work.SEARCH].jobs if job.name == request.path_params["job"]]


def _constant(make: Callable[[], Response]) -> Handler:
    async def handler(request: Request) -> Response:
        return make()

    return handler


def _handle(endpoint: Endpoint, spelling: Spelling, call: Call) -> Response:
    uploads.set(call.files)
    named_graph.set(call.path.get("graph"))
    with spelled_as(spelling):
        return call.service.reconnecting(partial(endpoint.handler, call))


def _response_for(refusal: Refusal, request: Request) -> Response:
    """The refusal as JSON; or as a page, where a browser has gone to one."""
    status = refusal.code.status
    if "text/html" in request.headers.get("accept", "") and not request.scope["path"].startswith("/api/"):
        response = pages.problem(str(refusal), status)
    else:
        response = json_response({"error": str(refusal), "code": refusal.code.name}, status)
    response.headers.update(_MORE_HEADERS.get(refusal.code, {}))
    return response
