"""Every answer names the rule that its probabilities came from."""

import json

import pytest
from helpers import content

import rics_neo4j
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network

COUNTS = "source,target,count\na,c,3\nb,c,1\na,c,4\nc,d,5\n"


@pytest.fixture
def counts(tmp_path):
    (tmp_path / "counts.csv").write_text(COUNTS)
    return tmp_path / "counts.csv"


def test_an_arc_gets_its_share_of_the_counts_into_its_target(counts):
    def arcs(**options):
        return content(read_network(counts, None, ReadOptions(probability="share", **options))[0])[1]

    assert arcs(directed=True) == pytest.approx({("a", "c"): 7 / 8, ("b", "c"): 1 / 8, ("c", "d"): 1})
    into_c = {("a", "c"): 7 / 13, ("b", "c"): 1 / 13, ("d", "c"): 5 / 13}
    assert arcs() == pytest.approx(into_c | {("c", user): 1 for user in "abd"})
    counts.write_text("source,target\na,c\nb,c\na,c\n")
    assert arcs(directed=True) == pytest.approx({("a", "c"): 2 / 3, ("b", "c"): 1 / 3})


@pytest.mark.parametrize(("rule", "warns"), [("weighted-cascade", True), (0.1, True), ("share", False)])
def test_a_rule_that_ignores_the_values_warns(database, cypher, counts, rule, warns):
    cypher("CREATE (:P {id: 'a'})-[:R {n: 3}]->(:P {id: 'b'})")
    attach = database.graph("attached").attach
    for summary in (
        rics_neo4j.dry_run(counts, probability=rule),
        attach(label="P", relationship="R", id_property="id", probability_property="n", probability=rule, dry_run=True),
        attach(ties_query="RETURN 'a' AS source, 'b' AS target, 3 AS value", probability=rule, dry_run=True),
    ):
        assert any("ignores the edges' values" in warning for warning in summary.warnings) == warns
    assert not attach(label="P", relationship="R", id_property="id", probability=rule, dry_run=True).warnings


def test_every_form_of_an_answer_names_the_rule_of_its_index(graph, rics, counts, tmp_path):
    graph.import_from(counts, probability="contacts:0.2")
    graph.index()
    graph.import_from(counts, probability="share", replace=True)
    words = ["query", "--graph", graph.name, "--target", "d", "--relaxed"]
    assert json.loads(rics(*words, "--format", "json").stdout)["probability"].startswith("contacts (1 - (1 - 0.2)")
    graph.index()
    outputs = [
        rics(*words, "--report", "page.html", "--plot", "figure.svg").stdout,
        rics(*words, "--format", "csv").stdout,
    ]
    outputs += [(tmp_path / name).read_text(encoding="utf-8") for name in ("page.html", "figure.svg")]
    outputs.append(graph.query(target=["d"], relaxed=True)._repr_html_())
    assert all("share (weight" in output for output in outputs)


def test_a_graph_from_before_rules_were_recorded(database, cypher, counts):
    cypher("CREATE (:P {id: 'a'})-[:R]->(:P {id: 'd'})")
    imported, attached = database.graph("imported"), database.graph("attached")
    imported.import_from(counts, probability="share")
    attached.attach(label="P", relationship="R", id_property="id", probability=0.3)
    for graph in (imported, attached):
        graph.index()
    cypher("MATCH (n:RicsGraph|RicsIndex) REMOVE n.probability")
    assert "did not record the rule" in imported.query(target=["d"]).probability
    assert attached.query(target=["d"]).probability == "0.3 on every edge"


def test_days_give_contacts_their_time_scale(database, cypher, counts):
    days = {"probability": "contacts:0.1", "infectious_days": 2, "log_days": 10}
    arcs = content(read_network(counts, None, ReadOptions(directed=True, **days))[0])[1]
    assert arcs == pytest.approx({("a", "c"): 1 - 0.9**1.4, ("b", "c"): 1 - 0.9**0.2, ("c", "d"): 0.1})
    cypher("CREATE (:P {id: 'c'})-[:R {n: 5}]->(:P {id: 'd'})")
    graph = database.graph("attached")
    graph.attach(label="P", relationship="R", id_property="id", probability_property="n", **days)
    graph.index()
    assert graph.query(target=["d"], relaxed=True).communities[0].score == pytest.approx(0.1)
    for options, assumed in ((days, False), ({"probability": "contacts:0.1"}, True)):
        summary = rics_neo4j.dry_run(counts, **options)
        assert ("as long as the log lasts" in str(summary)) == assumed
    for wrong in ({"log_days": None}, {"probability": "share"}, {"log_days": 0}):
        with pytest.raises(rics_neo4j.ParameterError, match="log_days"):
            rics_neo4j.dry_run(counts, **days | wrong)
