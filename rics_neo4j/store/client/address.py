"""Where a database is, and how to log in."""

import re
from dataclasses import dataclass, field
from typing import Any, Self

from rics_neo4j.util.environment import variable, warn_once
from rics_neo4j.util.errors import ParameterError, listing

_SCHEMES = [f"{base}{tls}" for base in ("bolt", "neo4j") for tls in ("", "+s", "+ssc")]


@dataclass(frozen=True)
class Address:
    uri: str
    username: str
    password: str | None = field(repr=False)
    database: str | None

    @classmethod
    def resolve(cls, uri: str | None, username: str | None, password: str | None, database: str | None) -> Self:
        """Find the server: from the arguments, else the environment, else the local one, started if need be."""
        uri, database = uri or variable("NEO4J_URI"), database or variable("NEO4J_DATABASE")
        username, password = username or variable("NEO4J_USERNAME"), password or variable("NEO4J_PASSWORD")
        if not uri:
            if username or password:
                warn_once("A login is given, but no URI, so the private local server is used. Set NEO4J_URI.")
            from rics_neo4j.server.local import USERNAME, LocalServer

            local = LocalServer().start()
            return cls(local.uri, USERNAME, local.password, database)
        if "@" in uri:  # Not echoed, since it may hold a password.
            raise ParameterError("The URI must not hold a login. Put that in NEO4J_USERNAME and NEO4J_PASSWORD.")
        if uri.partition("://")[0] not in _SCHEMES:
            raise ParameterError(f"The URI must look like bolt://HOST:7687. Its scheme may be {', '.join(_SCHEMES)}.")
        uri, database = _without_path(uri, database)
        return cls(uri, username or "neo4j", password, database)


def _without_path(uri: str, database: str | None) -> tuple[str, str | None]:
    """Take a database off the URI, as in bolt://host/sales. The driver would pass over it."""
    found = re.fullmatch(r"([^/]*//[^/?]*)/([^?]*?)/*(\?.*)?", uri)
    if not found or not found[2]:
        return uri, database
    if "/" in found[2] or database not in (None, found[2]):
        warn_once(f"The path {listing([found[2]])} in the URI is not used. NEO4J_DATABASE names the database.")
    else:
        database = found[2]
    return found[1] + (found[3] or ""), database


def address_of_py2neo(graph: Any, database: str | None) -> Address:
    """Where a `py2neo.Graph` points. py2neo is at its end of life, so the work goes through the official driver."""
    profile = getattr(getattr(graph, "service", None), "profile", None)
    if profile is None or profile.protocol != "bolt":
        raise ParameterError('Only a py2neo.Graph that speaks Bolt will do. Make it with Graph("bolt://HOST:7687").')
    scheme = "neo4j" if getattr(profile, "routing", False) else "bolt"
    tls = ("+s" if profile.verify else "+ssc") if profile.secure else ""
    host = f"[{profile.host}]" if ":" in profile.host else profile.host
    return Address(
        f"{scheme}{tls}://{host}:{profile.port_number}", profile.user, profile.password, database or graph.name
    )
