"""The local server's version, memory and configuration file."""

import os
import re
from typing import NamedTuple

import psutil

from rics_neo4j.util.errors import ParameterError


class Line(NamedTuple):
    """What differs between the supported lines of Neo4j."""

    main_class: str
    settings: dict[str, str]


DEFAULT_VERSION = "2026.08.1"
# The quiet period is how long a stopping server waits for nothing; without it a stop takes under a second.
LINES = {
    "2026.08.1": Line(
        "org.neo4j.server.Neo4jCommunity",
        {
            "dbms.fleet_manager.enabled": "false",
            "server.fleet_discovery.enabled": "false",
            "internal.dbms.bolt.netty_server_shutdown_quiet_period_duration": "0s",
        },
    ),
    "5.26.30": Line(
        "org.neo4j.server.CommunityEntryPoint",
        {"internal.dbms.bolt.netty_server_shutdown_quiet_period": "0"},
    ),
}

_VARIABLES_OF_JAVA = ("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
_PRIVATE = {
    "server.default_listen_address": "127.0.0.1",
    "server.bolt.enabled": "true",
    "server.http.enabled": "false",
    "server.https.enabled": "false",
    "dbms.security.auth_enabled": "true",
    "dbms.usage_report.enabled": "false",
    "server.bolt.telemetry.enabled": "false",
    "client.allow_telemetry": "false",
}
_SMALL_LOGS = {
    "db.tx_log.preallocate": "false",
    "db.tx_log.rotation.retention_policy": "keep_none",
    "db.tx_log.rotation.size": "64m",
    "db.checkpoint": "VOLUME",
    "db.checkpoint.interval.volume": "256m",
}


def chosen_version(existing: str | None) -> str:
    """`RICS_NEO4J_VERSION`, else the version that made this home's data, else the default."""
    version = os.environ.get("RICS_NEO4J_VERSION") or existing or DEFAULT_VERSION
    if version not in LINES:
        raise ParameterError(
            f"There are no pinned jars for Neo4j {version!r}. Set RICS_NEO4J_VERSION to {' or '.join(LINES)}."
        )
    if existing and version != existing:
        raise ParameterError(
            f"This RICS_HOME holds data of Neo4j {existing}, not {version}. "
            "Unset RICS_NEO4J_VERSION, or use another RICS_HOME."
        )
    return version


def _memory(variable: str, share: int, most_mb: int) -> str:
    size = os.environ.get(variable) or f"{min(most_mb, max(512, psutil.virtual_memory().total // share >> 20))}m"
    if not re.fullmatch(r"[1-9][0-9]*[mg]", size.lower()):
        raise ParameterError(f"{variable} is {size!r}. Give a size such as 512m or 4g.")
    return size.lower()


def java_options() -> list[str]:
    opened = ("java.nio", "java.io", "sun.nio.ch", "java.util.concurrent")
    # The work is long scans and batches, which this collector does fastest. Java refuses to be given two.
    has_collector = any("GC" in os.environ.get(name, "") for name in _VARIABLES_OF_JAVA)
    return [
        *["-XX:+UseParallelGC"] * (not has_collector),
        f"-Xmx{_memory('RICS_HEAP', share=12, most_mb=4096)}",
        *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in opened),
        "--enable-native-access=ALL-UNNAMED",
        "-Dfile.encoding=UTF-8",
    ]


def configuration(version: str, port: int) -> str:
    """The whole of neo4j.conf. Left to its defaults, Neo4j reports usage and announces itself to the network."""
    settings = {
        **_PRIVATE,
        **_SMALL_LOGS,
        **LINES[version].settings,
        "server.bolt.listen_address": f"127.0.0.1:{port}",
        "server.bolt.advertised_address": f"127.0.0.1:{port}",
        "server.memory.pagecache.size": _memory("RICS_PAGECACHE", share=6, most_mb=8192),
    }
    return "# Written by rics at every start; edits are lost.\n" + "".join(f"{k}={v}\n" for k, v in settings.items())
