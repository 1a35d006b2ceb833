"""The docs cover the product, and their examples run."""

import re

import openpyxl
import pages
import pytest
from helpers import ROOT, commands, dump

import rics_neo4j
from rics_neo4j.util.clock import Clock

PAGES = {path.name: path for path in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]}


def text(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language=r"\w+"):
    """Each fenced block, with the file name that follows its language, if any."""
    return re.findall(rf"^```{language} ?([\w.]*)\n(.*?)^```", text(page), re.M | re.S)


def assert_well_above_chance(answer):
    assert answer.baselines.random_share < 0.5 and not answer.baselines.like_chance
    assert answer.forecast is None or answer.forecast.mean < len(answer.target) / 2


@pytest.mark.parametrize(("name", "command"), commands(), ids=[name for name, _ in commands()])
def test_every_command_and_flag_is_documented(name, command):
    manual = text("commands.md") + text("formats.md")
    assert name in manual
    flags = {
        flag for option in command.params for flag in (*option.opts, *option.secondary_opts) if flag.startswith("--")
    }
    assert flags - set(re.findall(r"--[\w-]+", manual)) <= {"--check"}


def test_every_public_name_exists_and_is_documented():
    for name in rics_neo4j.__all__:
        assert getattr(rics_neo4j, name).__name__ == name
        assert re.search(rf"`{name}\b", text("python.md")), name


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for path, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)(.*?)\)", text(page))):
        target = PAGES[page].parent / (path or page)
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub("[`,?]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_examples_of_each_format_import(tmp_path):
    files = {name: body for name, body in blocks("formats.md") if name}
    assert len(files) == 10
    for name, body in files.items():
        (tmp_path / name).write_text(body, encoding="utf-8")
        of_users = name in ("users.csv", "likes.csv", "genres.json", "flags.csv")
        summary = rics_neo4j.dry_run(*[tmp_path / "edges.csv"] * of_users, tmp_path / name)
        assert (summary.users, summary.ties) == (3, 2)
        assert summary.probability == "as given" or name in ("friends.csv", "network.sif")
        assert summary.keywords == 3 or not of_users


@pytest.mark.parametrize(("page", "printed"), [("python.md", "no user 'nobody'"), ("formats.md", "users=3, ties=2")])
def test_python_examples_run(database, tmp_path, monkeypatch, capsys, page, printed):
    monkeypatch.chdir(tmp_path)
    for _, code in blocks(page, "python"):
        exec(code, {})
    assert printed in capsys.readouterr().out


def test_the_readme_shows_real_output_and_the_examples_run(database, rics, capsys, monkeypatch):
    monkeypatch.setattr(Clock, "expired", False)  # On a slow machine, the forecast would have fewer runs.
    output = rics("demo").stdout
    shown = [line for line in blocks("README.md", "text")[0][1].splitlines() if line != "..."]
    assert len(shown) > 5
    assert all(line in output for line in shown)
    exec(blocks("README.md", "python")[0][1], names := {})
    assert "Tara Moreau" in capsys.readouterr().out
    assert_well_above_chance(names["answer"])
    lines = blocks("commands.md", "json")[0][1]
    assert rics("batch", "-", "--graph", "rics-demo", stdin=lines).stdout.count('"optimal": true') == 2


def test_the_walk_through_cypher_scores_as_files_do_and_leaves_no_trace(pristine, cypher, tmp_path):
    def compare_with_files():
        ties = (
            "MATCH (a)-[:POSTED]->()-[:ANSWERS]->()<-[:POSTED]-(b) WHERE NOT (a.bot OR b.bot) RETURN a.login, b.login"
        )
        tags = "MATCH (u {bot: false})-[:POSTED]->()-[:ANSWERS]->()-[:TAGGED]->(t) RETURN u.login, t.name"
        for name, header, query in (("edges", "source,target", ties), ("users", "id,keyword", tags)):
            (tmp_path / name).write_text("\n".join([header, *(",".join(row.values()) for row in cypher(query))]))
        files, site = pristine.graph("files"), pristine.graph("site")
        files.import_from(tmp_path / "edges", tmp_path / "users", directed=True, probability="contacts:0.1")
        files.index()
        question = {"target": ["new", "user7", "user28"], "keywords": "maps,cypher", "k": 3, "top": 5}
        assert len(site.query(**question).communities) == 5
        assert site.query(**question).communities == files.query(**question).communities
        assert site.status().stale is False
        exports = [graph.export(tmp_path / f"{graph.name}.graphml")[0].read_text() for graph in (site, files)]
        assert exports[0] == exports[1]
        files.drop()

    steps = list(pages.steps("cypher.md"))
    data = [shown for words, shown in steps if words == "cypher"]
    for words, shown in steps:
        if words[1] == "drop":
            compare_with_files()
        cypher(shown) if words == "cypher" else pages.run(words, shown)

    def shape():
        nodes, relationships, *schema = dump(cypher)
        known = {node["id"]: str([node["labels"], sorted(node["properties"].items())]) for node in nodes}
        return sorted(known.values()), sorted((known[r["a"]], r["type"], known[r["b"]]) for r in relationships), schema

    left = shape()
    cypher("MATCH (n) DETACH DELETE n")
    for statement in data:
        cypher(statement)
    assert left == shape() and left[2][0] == []


def test_the_tutorial_runs_as_written_and_leaves_no_trace(pristine, cypher, monkeypatch):
    monkeypatch.setattr(Clock, "expired", False)
    for words, shown in pages.steps("tutorial.md"):
        if words == "cypher":
            assert len({row["actor"]["name"] for row in cypher(shown)}) == 5
            assert_well_above_chance(pristine.graph("films").read_saved("ada"))
        else:
            pages.run(words, shown)
    assert cypher("MATCH (a:Actor) RETURN DISTINCT keys(a) AS keys") == [{"keys": ["name"]}]


SHOP = {"target_file": "shop/lapsed.csv", "id_column": "email", "skip_unknown": True, "value_column": "spend"}
SHOP |= {"shortlist_file": "shop/fans.csv", "cost_column": "fee", "size": 50, "budget": 1000}
WARD = {"target_file": "ward/frail.txt", "keywords": "nurse,doctor,porter", "size": 6}


def test_the_walk_throughs_run_as_written_and_end_in_the_best_decision(database, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Clock, "expired", False)  # On a slow machine, a time limit would change the figures.
    for words, shown in pages.steps("walkthroughs.md"):
        pages.run(words, shown)
    header, *guests = openpyxl.load_workbook("guests.xlsx").active.values
    assert header == ("id", "name", "cost", "gain", "phone") and sum(guest[2] for guest in guests) == 1000
    assert_well_above_chance(database.graph("science").query(target_keywords="genomics", size=6, forecast=True))
    # The pages' own comparisons cover every k. That leaves choosing by another goal.
    for name, question, goal, others in (
        ("shop", SHOP, "reach", ["score"]),
        ("ward", WARD, "protect", ["score", "reach"]),
    ):
        graph, question = database.graph(name), question | {"relaxed": True}
        assert_well_above_chance(graph.query(**question, goal=goal, forecast=True))
        for other in others:
            members = [member.id for member in graph.query(**question, goal=other).communities[0].members]
            answer = graph.evaluate(members, **question, goal=goal)
            assert answer.best != answer.communities[0] and answer.best.outcome > answer.communities[0].outcome


def test_the_readmes_three_ways_in(database, cypher, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.csv").write_text("source,target\nann,bo\n")
    (tmp_path / "users.csv").write_text("id,keywords\nann,jazz\n")
    cypher("CREATE (a:Person {email: 'ann'})-[:KNOWS]->(b:Person {email: 'bo'}), (a)-[:WROTE]->()<-[:LIKED]-(b)")
    (tmp_path / "customers.csv").write_text("bo\n")
    steps = [words for words, _ in pages.steps("README.md")]
    for words in steps[:3]:
        pages.run([*words, "--graph", words[1] + words[2]], ["2 users and 1 tie"])
    for words in (steps[0], *steps[3:]):
        pages.run(words, [])
