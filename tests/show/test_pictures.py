"""The page, the figure and the other views of an answer. Users' text must stay text in all of them."""

import csv
import io
import os
import shutil
from xml.etree import ElementTree

import networkx as nx
import pytest
from helpers import spawn

from rics_neo4j import ParameterError
from rics_neo4j.show.drawing import draw

NASTY = {
    "a": "</script><img src=x onerror=window.pwned=1>",
    "b": "=HYPERLINK(1)",
    "c": "\x1b[2J[bold]\u202e\ufffe",
    "d": "$\\frac{$ <b>&amp; 张",
}


@pytest.fixture
def hostile(graph):
    """A graph whose ids, names and keywords all try to be something else; and the flags of a query on it."""
    network = nx.complete_graph(list(NASTY.values()))
    network.add_edges_from([(NASTY["a"], "relay"), ("relay", "t1"), (NASTY["b"], "t2")])
    nx.add_cycle(network, ["x", "y", "z"])
    network.add_edges_from([("x", "t1")])
    network.add_node("island")
    for text in NASTY.values():
        network.nodes[text].update(name=f"{text}!", keywords=[text])
    graph.import_from(network, probability=0.5)
    graph.index()
    return (
        "query",
        "--graph",
        graph.name,
        "--target",
        "t1,t2,island",
        "-k",
        3,
        "--top",
        2,
        "--disjoint",
        "--simulate",
        50,
    )


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])
        yield browser
        browser.close()


@pytest.fixture
def visit(browser):
    """Opens a file offline. Any error on the page, or request from it, fails the test."""
    page, problems = browser.new_page(offline=True), []
    page.on("pageerror", problems.append)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))

    def visit(path):
        page.goto(path.as_uri())
        return page

    yield visit
    page.close()
    assert problems == []


def test_the_page_works_offline_and_text_stays_text(hostile, rics, visit, tmp_path):
    rics(*hostile, "--report", "r.html")
    page = visit(tmp_path / "r.html")
    assert page.evaluate("[window.pwned, document.images.length, document.querySelectorAll('b').length]") == [
        None,
        0,
        0,
    ]
    shown = page.locator("section:visible")
    assert all(text in shown.text_content() for text in NASTY.values())
    assert "Would activate" in shown.text_content()
    assert page.evaluate("['seed', 'path', 'target'].map(role => cy.nodes(`[role = '${role}']`).length)") == [4, 1, 3]
    assert page.evaluate("cy.edges('.tie').length") == 6

    spot = page.evaluate("cy.nodes('[label = \"t1\"]').renderedPosition()")
    page.locator("#drawing").click(position=spot)
    assert page.locator("#about").text_content().startswith("t1: gets")
    assert page.evaluate("cy.nodes().not('.faded').length") == 3
    shown.locator("tbody tr", has_text="onerror").first.click()
    assert "of the score" in page.locator("#about").text_content()

    page.get_by_role("button", name="Community 2").click()
    assert "Community 2" in page.locator("section:visible h2").text_content()
    assert page.evaluate("cy.nodes('[role = \"seed\"]').map(node => node.data('label')).sort()") == ["x", "y", "z"]


def test_a_target_of_600_does_not_overlap(graph, visit, tmp_path):
    network = nx.complete_graph(["a", "b", "c", "d"])
    network.add_edges_from((seed, f"hub{hub}") for hub, seed in enumerate("abcd" * 5))
    network.add_edges_from((f"hub{0 if user < 400 else user % 20}", f"t{user}") for user in range(600))
    graph.import_from(network, probability=0.5)
    graph.index()
    answer = graph.query(target=[f"t{user}" for user in range(600)], explain=True)
    nodes = list(draw(answer, answer.communities[0]).nodes.values())
    assert len(nodes) == 624
    assert all(
        abs(complex(a.x - b.x, a.y - b.y)) >= (a.size + b.size) / 2 for i, a in enumerate(nodes) for b in nodes[:i]
    )
    assert sum(node.labeled for node in nodes) < 30
    answer.report(tmp_path / "r.html")
    assert visit(tmp_path / "r.html").evaluate("cy.nodes('[role = \"target\"]').length") == 600


def test_an_empty_answer_has_a_page_and_a_figure(hostile, rics, visit, tmp_path):
    rics(*hostile, "-k", 9, "--report", "r.html", "--plot", "p.svg")
    assert "Lower -k" in visit(tmp_path / "r.html").locator(".note").text_content()
    assert "there is no community" in (tmp_path / "p.svg").read_text()


def test_figures(hostile, rics, tmp_path):
    rics(*hostile, "--plot", "p.png")
    rics(*hostile, "--plot", "p.svg")
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")
    tags = {element.tag.rpartition("}")[2] for element in ElementTree.parse(tmp_path / "p.svg").iter()}
    assert "path" in tags
    assert tags.isdisjoint({"script", "img", "b"})
    assert "must end in .png" in rics(*hostile, "--plot", "edges.csv", code=2).stderr
    assert "Cannot write" in rics(*hostile, "--report", "p.png/r.html", code=1).stderr


def test_text_stays_text_in_the_terminal_and_in_csv(hostile, rics, graph):
    commands = [(*hostile, "--explain"), ("users", "--graph", graph.name), ("keywords", "--graph", graph.name)]
    for words in commands:
        assert "\\x1b[2J[bold]\\u202e" in rics(*words).stdout
        for form in ("table", "json", "csv"):
            output = rics(*words, "--format", form).stdout
            assert not {"\x1b", "\u202e"} & set(output)
        cells = [cell for row in csv.reader(io.StringIO(output)) for cell in row]
        assert "'=HYPERLINK(1)" in cells
        assert not any(cell.startswith("=") for cell in cells)
    assert "\x1b" not in rics("query", "--graph", graph.name, "--center", "\x1b[2J", code=1).stderr


def test_views_in_python(hostile, graph, tmp_path):
    question = {"target": ["t1", "t2"], "k": 3, "top": 2}
    answer = graph.query(**question, explain=True)
    frame = answer.to_pandas()
    assert frame.groupby("rank").influence.sum().tolist() == pytest.approx([c.score for c in answer.communities])
    assert set(frame["id"]) == set(NASTY.values())
    network = answer.to_networkx()
    assert [network.nodes[user]["role"] for user in (NASTY["a"], "relay", "t1")] == ["seed", "path", "target"]
    assert network.nodes[NASTY["a"]]["communities"] == [1, 2]
    assert network.edges["relay", "t1"]["probability"] == 0.5
    assert "&lt;img" in answer._repr_html_()
    assert "<img" not in answer._repr_html_()
    with pytest.raises(ParameterError, match="explain=True"):
        graph.query(**question).report(tmp_path / "r.html")


def test_targets_and_exclusions_from_files(hostile, graph, rics, tmp_path):
    (tmp_path / "t.csv").write_text("name;id\r\nOne;t1\r\nTwo;t2\r\n", encoding="utf-16")
    (tmp_path / "x.txt").write_text("relay\nx\nstranger\n")
    result = rics(
        "query",
        "--graph",
        graph.name,
        "--target-file",
        "t.csv",
        "--exclude-file",
        "x.txt",
        "--relaxed",
        "--format",
        "csv",
    )
    assert {"y", "z"} < {row["id"] for row in csv.DictReader(io.StringIO(result.stdout))}
    assert {"relay", "x", "t1", "t2"}.isdisjoint(row["id"] for row in csv.DictReader(io.StringIO(result.stdout)))
    assert "'stranger'" in result.stderr


def test_redirected_csv_is_utf_8_whatever_the_locale(hostile):
    process = spawn(*hostile, "--format", "csv", env=os.environ | {"PYTHONIOENCODING": "cp1252"}, encoding="utf-8")
    assert "张" in process.communicate()[0]


def test_a_picture_replaces_an_old_one_but_never_an_input(hostile, rics, tmp_path):
    (tmp_path / "old.html").write_text("t1\n")
    (tmp_path / "link.svg").symlink_to("old.html")
    for words in (
        ("--target-file", "old.html", "--report", "./old.html"),
        ("--exclude-file", "link.svg", "--report", "old.html"),
    ):
        assert "is also an input" in rics(*hostile, *words, code=2).stderr
    assert (tmp_path / "old.html").read_text() == "t1\n"
    rics(*hostile, "--report", "old.html")
    assert "Community 1" in (tmp_path / "old.html").read_text(encoding="utf-8")
