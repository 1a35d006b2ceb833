"""The page, the figure and the other views of an answer. Users' text must stay text in all of them."""

import csv
import io
import itertools
import os
import re
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import pytest
from helpers import spawn

from rics_neo4j import ParameterError
from rics_neo4j.util.escaping import printable

NASTY = {
    "a": "</script><img src=x onerror=window.pwned=1>",
    "b": "=HYPERLINK(1)",
    "c": "\x1b[2J[bold]\u202e\ufffe",
    "d": "$\\frac{$ <b>&amp; 张",
}


LINES_THROUGH_STRANGERS = """() => [...document.querySelectorAll("section:not([hidden]) .arc")].flatMap((line) => {
  const dots = [...line.closest(".network").querySelectorAll(".node")]
    .filter((node) => !line.dataset.ends.split(" ").includes(node.dataset.node))
    .map((node) => node.querySelector("circle").getBoundingClientRect());
  const [length, matrix] = [line.getTotalLength(), line.getScreenCTM()];
  const points = Array.from({length: 300}, (_, i) => line.getPointAtLength(length * i / 299).matrixTransform(matrix));
  const hits = (dot, {x, y}) => Math.hypot(x - dot.x - dot.width / 2, y - dot.y - dot.height / 2) < dot.width / 2;
  return dots.some((dot) => points.some((point) => hits(dot, point))) ? [line.dataset.ends] : [];
})"""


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


@pytest.fixture(params=[390, 1400])
def visit(request, browser):
    """Opens a file offline, at a phone's width and a desktop's. Any error, request or overflow fails the test."""
    page, problems = browser.new_page(offline=True, viewport={"width": request.param, "height": 900}), []
    page.on("pageerror", problems.append)
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))

    def visit(path):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= request.param
        labels = [label.bounding_box() for label in page.locator(".network text:visible").all()]
        assert all(box["x"] >= 0 and box["x"] + box["width"] <= request.param for box in labels)
        for one, other in itertools.combinations(labels, 2):
            assert any(
                a[at] + a[size] <= b[at] + 1
                for a, b in ((one, other), (other, one))
                for at, size in (("x", "width"), ("y", "height"))
            )
        assert page.evaluate(LINES_THROUGH_STRANGERS) == []
        return page

    yield visit
    page.close()
    assert problems == []


@pytest.fixture
def page(hostile, rics, visit, tmp_path):
    rics(*hostile, "--shield", 50, "--report", "r.html")
    return visit(tmp_path / "r.html")


def test_text_stays_text_on_the_page(page):
    assert page.evaluate("[window.pwned, document.images.length, document.querySelectorAll('td b').length]") == [
        None,
        0,
        0,
    ]
    shown = page.locator("section:visible")
    assert all(printable(text) in shown.text_content() for text in NASTY.values())
    assert "\u202e" not in shown.text_content()


def test_the_page_leads_with_the_decision_and_ends_with_the_method(page):
    shown = page.locator("section:visible")
    assert "The best found is " in page.locator("header p").first.inner_text() and "truss" not in page.inner_text(
        "header"
    )
    assert "in 9 runs of 10" in shown.locator(".lead").inner_text() and "best connected" in shown.inner_text()
    assert "together" in page.locator("#joint").inner_text() and "optimal by score" in page.inner_text("footer")
    assert [shown.locator(f".node.{role}").count() for role in ("seed", "path", "target")] == [4, 1, 2]
    assert shown.locator(".tie").count() == 6
    assert sum(map(int, shown.locator(".reach b").all_inner_texts())) == 3


def test_clicks_trace_paths_and_switch_communities(page):
    shown = page.locator("section:visible")
    shown.locator(".node.target", has_text="t1").locator("circle").click()
    assert shown.locator("output").text_content().startswith("t1: ")
    assert shown.locator(".node:not(.faded)").count() == 3
    shown.locator("tbody tr", has_text="HYPERLINK").first.click()
    assert "HYPERLINK" in shown.locator("output").text_content()

    page.get_by_role("button", name="Community 2").click()
    assert "Community 2" in shown.locator("h2").text_content()
    assert sorted(shown.locator(".node.seed title").all_text_contents()) == ["x", "y", "z"]


def add_customers(graph, count):
    network = nx.relabel_nodes(nx.powerlaw_cluster_graph(count, 4, 0.6, seed=1), "c{}@example.org".format)
    nx.set_node_attributes(network, {user: f"Customer {number}" for number, user in enumerate(network)}, "name")
    graph.import_from(network)
    graph.index(node_properties=False)
    return list(network)


def test_a_page_stays_small_and_names_only_those_whom_it_shows(graph, visit, tmp_path):
    customers, path = add_customers(graph, 5900), tmp_path / "r.html"
    for target, fields in (
        (customers[-20:], {"sizes": [3, 5, 8], "k": 3, "shield": 50, "time_limit": 1}),
        (customers[-5000:], {"relaxed": True, "size": 70, "top": 12, "disjoint": True}),
    ):
        answer = graph.query(target=target, explain=True, simulate=50, **fields)
        answer.report(path)
        page, source = visit(path), path.read_text(encoding="utf-8")
        assert len(source.encode()) < 1_500_000 and page.locator("#sizes circle").count() == len(answer.sizes)
        assert sum(int(n.replace(",", "")) for n in page.locator(".reach:visible b").all_inner_texts()) == len(target)
        text = "".join(page.locator("header, section").all_text_contents())
        named = set(re.findall(r"c\d+@example.org|Customer \d+", source))
        assert all(user in text for user in named) and len(named) < 200 * len(page.locator("section").all())
    assert "The first 10 of 12" in page.inner_text("body") and "20 more members" in page.inner_text("body")


def test_an_anonymous_page_and_figure_name_nobody(graph, rics, tmp_path):
    customers = add_customers(graph, 200)
    members = ",".join([*customers[:4], customers[-1], "C7@example.org"])
    words = ("evaluate", "--graph", graph.name, "--members", members, "--center", customers[-1], "--target-radius", 1)
    flags = ("--skip-unknown", "--exclude", "gone@example.org", "--simulate", 9, "--shield", 9, "--size", 4)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        rics(*words, *flags, "--report", "r.html", "--plot", "p.svg", "--anonymize")
    for name in ("r.html", "p.svg"):
        source = (tmp_path / name).read_text(encoding="utf-8")
        assert not re.search("example|Customer", source) and "Member 1" in source and "Target 1" in source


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


def test_a_figure_of_sizes_has_the_shield_and_one_community(hostile, graph, tmp_path):
    answer = graph.query(target=["t1", "t2"], relaxed=True, sizes=[1, 2, 3, 4, 5], shield=50, explain=True)
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        answer.plot(tmp_path / "p.svg")
    source = (tmp_path / "p.svg").read_text(encoding="utf-8")
    assert "nobody immune" in source and source.count("Community ") == 1 and "Pick " in source


def test_no_line_runs_through_a_user_who_is_not_on_it(graph, visit, tmp_path):
    """The first member's lines fan out across the column of those on the way. `visit` checks them."""
    arcs = [("a", "t1", 0.9), ("b", "relay", 0.9), ("relay", "t2", 0.9), ("c", "t3", 0.7), ("a", "t2x", 0.1)]
    arcs += [("a", f"u{i}", 0.3) for i in range(9)] + [("c", "r2", 0.5), ("r2", "v", 0.5)]
    network = nx.DiGraph((source, target, {"probability": p}) for source, target, p in arcs)
    graph.import_from(network)
    graph.index()
    target = [user for user in network if not network.out_degree(user)]
    graph.query(target=target, relaxed=True, exclude=["relay", "r2"], explain=True).report(tmp_path / "r.html")
    assert visit(tmp_path / "r.html").locator(".node.path").count() == 2


def test_a_notebook_shows_the_opening_and_pictures(hostile, graph):
    for explain, pictures in ((False, ["ring"]), (True, ["network", "ring"])):
        html = graph.query(target=["t1", "t2"], k=3, explain=explain)._repr_html_()
        assert (
            re.search("<strong>.*(Pick|best found is) ", html)
            and re.findall(r'<svg class="(network|ring)"', html) == pictures
        )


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


@pytest.fixture
def answer(hostile, graph):
    return graph.query(target=["t1", "t2"], k=3, top=2, explain=True)


def test_an_answer_as_a_frame(answer):
    frame = answer.to_pandas()
    assert frame.groupby("rank").influence.sum().tolist() == pytest.approx([c.score for c in answer.communities])
    assert set(frame["id"]) == set(NASTY.values())


def test_an_answer_as_a_networkx_graph(answer):
    network = answer.to_networkx()
    assert [network.nodes[user]["role"] for user in (NASTY["a"], "relay", "t1")] == ["seed", "path", "target"]
    assert network.nodes[NASTY["a"]]["communities"] == [1, 2]
    assert network.edges["relay", "t1"]["probability"] == 0.5


def test_text_stays_text_in_a_notebook(answer):
    assert "&lt;img" in answer._repr_html_()
    assert "<img" not in answer._repr_html_()


def test_a_figure_needs_an_explanation_and_a_page_does_without(hostile, graph, tmp_path):
    answer = graph.query(target=["t1", "t2"], k=3)
    with pytest.raises(ParameterError, match="explain=True"):
        answer.plot(tmp_path / "figure.png")
    answer.report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert 'class="members"' in page and 'class="network"' not in page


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


def test_a_page_about_protection_has_the_list_first_and_each_ones_risk(graph, usual_effort, tmp_path):
    network = nx.DiGraph([("s", "a", {"probability": 1.0}), ("a", "t", {"probability": 0.5})])
    network.add_edge("s", "t", probability=0.2)
    graph.import_from(network)
    graph.index()
    (tmp_path / "target.csv").write_text("id,ward\nt,east\n")
    question = {"target_file": tmp_path / "target.csv", "sources": ["s"], "goal": "protect", "relaxed": True}
    answer = graph.query(**question, explain=True, compare=True)
    (patient,) = answer.communities[0].explanation.reach
    assert (patient.risk, patient.risk_if_immune) == pytest.approx((0.6, 0.2), abs=0.006)
    answer.report(tmp_path / "page.html")
    body = (tmp_path / "page.html").read_text(encoding="utf-8").partition("<body")[2].partition("<script")[0]
    parts = (
        "immunity protects",
        "would prevent about",
        'class="members"',
        "60% → 20%",
        "other choices",
        "were read from",
    )
    places = list(map(body.index, parts))
    assert places == sorted(places) and not re.search("truss|influence|reach best", body)
