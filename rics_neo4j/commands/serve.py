"""The command that serves the page and the API."""

import click
import cloup
from cloup import option

from rics_neo4j.commands.options import Server, graph_options, option_group


@cloup.command()
@option_group(
    "How it is served",
    option("--port", type=click.IntRange(0, 65535), metavar="N", help="0 takes any that is free.  [default: 8765]"),
    option("--host", metavar="ADDRESS", default="127.0.0.1", show_default=True, help="Where to listen."),
    option("--allow-host", metavar="NAME", multiple=True, help="A further name by which clients reach it."),
    option("--allow-saving", is_flag=True, help="Let clients save answers in Neo4j, and remove them."),
)
@graph_options
def serve(server: Server, port: int | None, host: str, allow_host: tuple[str, ...], allow_saving: bool) -> None:
    """Serve a page to decide on, and an API for applications, until Ctrl-C.

    It prints a link that logs your browser in. Programs send `Authorization: Bearer TOKEN`. RICS_TOKEN sets that
    token; otherwise a new one is made and printed. --graph is the graph that the page opens with.
    """
    from rics_neo4j.web.service import Service
    from rics_neo4j.web.serving import serve_until_stopped

    service = Service(server.database, server.graph_name if server.graph_given else None, may_save=allow_saving)
    serve_until_stopped(service, host, port, allow_host, click.echo)


COMMANDS = [serve]
