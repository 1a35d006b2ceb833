"""Use each dependency once, on the graph of `rics demo`. check_wheel.sh runs this in a scratch folder."""

import functools
import hashlib
import http.server
import io
import socket
import subprocess
import sys
import threading
from contextlib import redirect_stderr
from pathlib import Path
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

import distributed
import networkx as nx
import openpyxl

import rics_neo4j
from rics_neo4j.commands import terminal
from rics_neo4j.server import maven


def files(graph: rics_neo4j.Graph) -> None:
    for name in ("town.csv.gz", "town.graphml", "town.parquet"):
        assert rics_neo4j.dry_run(*graph.export(name)).ties == 1287, name
    nx.write_gml(nx.path_graph(3), "path.gml")
    nx.write_gexf(nx.path_graph(3), "path.gexf")
    Path("path.mtx").write_text("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n")
    book = openpyxl.Workbook()
    for row in (("from", "to"), (1, 2), (2, 3)):
        book.active.append(row)
    book.save("path.xlsx")
    for edges in ("path.xlsx", "path.gml", "path.gexf", "path.mtx", nx.to_pandas_edgelist(nx.path_graph(3))):
        assert rics_neo4j.dry_run(edges).ties == 2


def answers(graph: rics_neo4j.Graph) -> None:
    answer = graph.query(center="ada.berg", explain=True)
    members = len(answer.communities[0].members)
    assert len(answer.to_pandas()) == members < len(answer.to_networkx())
    assert len(answer.to_py2neo().relationships) == members + 1
    answer.plot("plot.png")
    graph.save("smoke", answer)
    assert graph.read_saved("smoke") == answer
    with distributed.LocalCluster(
        1, 1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as dask:
        assert list(graph.batch([answer.query], scheduler=dask.scheduler_address)) == [answer]


def dates_in_words(graph: rics_neo4j.Graph) -> None:
    Path("log.csv").write_text("user,item,time\nada.berg,hat,31 January 2024\n")
    assert graph.backtest("log.csv").exposures > 0


def serving() -> None:
    """Serve the page, and upload a list."""
    command: list[str | Path] = [Path(sys.executable).with_name("rics"), "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            link = server.stdout.readline().split()[-1] if server.stdout else ""
            url, browser = link.partition("/login")[0], build_opener(ProxyHandler({}), HTTPCookieProcessor())
            assert b"Whom should you pick?" in browser.open(link).read()
            assert all(browser.open(f"{url}/{path}").read() for path in ("page.css", "page.js", "openapi.json"))
            part = b'--x\r\nContent-Disposition: form-data; name="%s"%s\r\n\r\n%s\r\n'
            form = part % (b"way", b"", b"target_file") + part % (b"target", b'; filename="a.csv"', b"ada.berg")
            headers = {"Origin": url, "Content-Type": "multipart/form-data; boundary=x"}
            assert b"Drop" in browser.open(Request(f"{url}/graphs/rics-demo/decide", form + b"--x--", headers)).read()
        finally:
            server.terminate()
    assert server.returncode == 0


def progress_bar() -> None:
    with redirect_stderr(io.StringIO()), terminal._bar("Working", 2) as bar:
        bar.advance(1)


def unreachable_server() -> None:
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        try:
            rics_neo4j.connect(f"bolt://127.0.0.1:{closed.getsockname()[1]}")
        except rics_neo4j.ServerError as error:
            assert "Cannot reach" in str(error)


def jgo() -> None:
    jar = maven.Jar("group", "thing", "1", "", hashlib.sha256(b"jar").hexdigest())
    Path("repository/group/thing/1").mkdir(parents=True)
    Path("repository/group/thing/1/thing-1.jar").write_bytes(b"jar")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory="repository")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        maven.fetch_with_jgo([jar], Path.cwd(), lambda steps: None, f"http://127.0.0.1:{server.server_port}")
        server.shutdown()
    assert Path(jar.filename).read_bytes() == b"jar"


if __name__ == "__main__":
    with rics_neo4j.connect() as database:
        files(database.graph("rics-demo"))
        answers(database.graph("rics-demo"))
        dates_in_words(database.graph("rics-demo"))
    serving()
    progress_bar()
    unreachable_server()
    jgo()
    print("Every dependency works.")
