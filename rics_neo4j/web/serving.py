"""Listening on a socket, until a signal says to stop."""

import ipaddress
import signal
import socket
from collections.abc import Callable, Sequence
from types import FrameType

import uvicorn

from rics_neo4j import RicsError
from rics_neo4j.api.preparing import compile_meanwhile
from rics_neo4j.util import progress
from rics_neo4j.util.errors import listing
from rics_neo4j.web.app import App
from rics_neo4j.web.guard import Guard
from rics_neo4j.web.jobs import show_in_job
from rics_neo4j.web.service import Service

USUAL_PORT = 8765
_GRACE_SECONDS = 5


class _Server(uvicorn.Server):
    def __init__(self, app: App) -> None:
        quiet = {"log_config": None, "access_log": False, "server_header": False, "proxy_headers": False}
        plain = {"lifespan": "off", "ws": "none", "interface": "asgi3", "timeout_graceful_shutdown": _GRACE_SECONDS}
        super().__init__(uvicorn.Config(app, **quiet, **plain))  # type: ignore[arg-type]
        self._app = app

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        super().handle_exit(sig, frame)
        self._app.abandon_all()


def serve_until_stopped(
    service: Service, host: str, port: int | None, names: Sequence[str], say: Callable[[str], None]
) -> None:
    with _listening(host, port) as listener, service.database:
        address, port = ipaddress.ip_address(listener.getsockname()[0]), listener.getsockname()[1]
        own_names = [] if address.is_loopback else [socket.gethostname()]
        guard = Guard(port, [host, *names, *own_names], on_loopback=address.is_loopback)
        server = _Server(App(service, guard))
        compile_meanwhile()
        progress.show_with(show_in_job)
        # Uvicorn passes a signal on once it has stopped, and a stop that was asked for is no failure.
        for stop in (signal.SIGINT, signal.SIGTERM):
            signal.signal(stop, server.handle_exit)
        shown = "localhost" if address.is_unspecified else f"[{host}]" if ":" in host else host
        say(f"Open this link to log in: http://{shown}:{port}/login?key={guard.browser_key}")
        if guard.token_is_new:
            say(f"Programs send this header: Authorization: Bearer {guard.token}")
        if not address.is_loopback:
            progress.log.warning("Other machines can reach this server, and nothing is encrypted. Put it behind HTTPS.")
        progress.log.info(
            "%s Stop with Ctrl-C.", "Answers can be saved." if service.may_save else "Nothing is written."
        )
        server.run([listener])


def _listening(host: str, port: int | None) -> socket.socket:
    port = USUAL_PORT if port is None else port
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise RicsError(
            f"Cannot listen on {listing([host])}, port {port}: {cause}. Choose another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # Otherwise each response waits 40 ms for an ACK.
    return listener
