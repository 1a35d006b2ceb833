"""Who may talk to the server: the right Host, no other origin, and the token."""

import hmac
import ipaddress
import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.requests import Request

from rics_neo4j import ParameterError
from rics_neo4j.util.errors import listing
from rics_neo4j.web.refusals import Code, Refusal

HEADERS = {
    # The pictures' bars have their widths in style attributes.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "style-src-attr 'unsafe-inline'; connect-src 'self'; img-src data:; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guard:
    def __init__(self, port: int, names: Iterable[str], *, on_loopback: bool) -> None:
        """`names` are those by which clients reach the server, besides its addresses."""
        given = os.environ.get("RICS_TOKEN", "").strip()
        if given and not (given.isascii() and given.isprintable() and " " not in given):
            raise ParameterError(
                "RICS_TOKEN must fit into a header. Use ASCII letters, digits and signs, and no blank."
            )
        self.token, self.token_is_new = given or secrets.token_urlsafe(24), not given
        self.browser_key = hmac.new(self.token.encode(), b"browser", "sha256").hexdigest()[:32]
        """Stands for the token in the link and the cookie, since a token may be a secret that serves elsewhere too."""
        self.cookie = f"rics_{port}"
        self._names, self._on_loopback = {"localhost", *(name.lower() for name in names)}, on_loopback

    def check_place(self, request: Request) -> None:
        """Refuse a request that a page of another site has made a browser send."""
        host = request.headers.get("host", "")
        if not self._is_own(host):
            raise Refusal(
                Code.wrong_host,
                f"This server does not go by the name {listing([host])}. Use the address that it printed, "
                "or start it with --allow-host and that name.",
            )
        origin = request.headers.get("origin")
        if origin is not None and origin.lower() not in (f"{scheme}://{host.lower()}" for scheme in ("http", "https")):
            raise Refusal(Code.wrong_origin, "Pages of other sites may not call this server. Call it from a program.")

    def check_login(self, request: Request) -> None:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and _same(token.strip(), self.token):
            return
        # Browsers name the origin of all but a GET. Without it, the cookie may have been sent for another site.
        is_vouched_for = request.method in ("GET", "HEAD") or "origin" in request.headers
        if not (is_vouched_for and self.is_key(request.cookies.get(self.cookie, ""))):
            raise Refusal(
                Code.unauthorized,
                "You are not logged in. Open the link that `rics serve` printed; or, from a program, "
                "send `Authorization: Bearer TOKEN`.",
            )

    def is_key(self, text: str) -> bool:
        return _same(text, self.browser_key)

    def _is_own(self, host: str) -> bool:
        """Whether a Host header is ours. An address cannot be rebound to us by a stranger, as a name can."""
        with suppress(ValueError):
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or ipaddress.ip_address(name).is_loopback or not self._on_loopback
        return False


def _same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())
