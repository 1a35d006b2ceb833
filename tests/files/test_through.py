"""Two-mode tables: users who are tied by what they share."""

import networkx as nx
import pytest
from file_cases import assert_means, workbook
from helpers import content

import rics_neo4j
from rics_neo4j import DataError, ParameterError
from rics_neo4j.files.layouts import through

PAIRS = "author,paper\nann,P1\nbo,P1\nann,P2\nbo,P2\ncy,P2\ncy,P2\ndee,P3\n"
COUNTED = "ann-bo=0.75 ann-cy=0.5 bo-cy=0.5 dee"


@pytest.mark.parametrize(
    ("data", "column"),
    [
        (PAIRS, "paper"),
        (PAIRS, 2),
        (PAIRS.removeprefix("author,paper\n"), 2),
        ('Our papers\n\ntitle,year,authors\nOn A; or B,2001,ann; bo\nOn C,2002,"ann;bo;cy"\nOn D,2002,dee\n', "Title"),
        ("paper;authors\nP1;ann, bo\nP2;ann, bo, cy\nP3;dee\n", "paper"),
        ("name,clubs\nann,chess|golf\nbo,golf|chess\ncy,golf\ndee,\n", "clubs"),
        (workbook(s=[line.split(",") for line in PAIRS.split()]), "paper"),
    ],
    ids=range(7),
)
def test_each_shared_value_is_one_contact(read, data, column):
    assert_means(read(data, through=column, probability="contacts:0.5")[0], COUNTED)


def test_a_comma_may_be_part_of_a_name_and_a_papers_keywords_are_its_authors(read):
    data = 'paper,field,authors\nP1,genes,"Lee, A.; Ray, B."\nP2,maps,"Lee, A."\n'
    users, _ = content(read(data, through="paper", keyword_columns="field")[0])
    assert users == {"Lee, A.": {"genes", "maps"}, "Ray, B.": {"genes"}}


def test_what_too_many_share_is_refused_or_left_out(read, monkeypatch):
    monkeypatch.setattr(through, "MAX_SHARED_PAIRS", 3)
    with pytest.raises(DataError, match=r"3 share 'P2'.*max_shared"):
        read(PAIRS, through="paper")
    network, summary = read(PAIRS, through="paper", max_shared=2)
    assert_means(network, "ann-bo cy dee")
    assert "left out: 'P2'" in summary.warnings[0]


def test_two_columns_that_share_no_value_get_a_warning(read):
    assert "add `through='paper'`" in read(PAIRS)[1].warnings[0]
    assert not read(PAIRS + "P3,ann\n")[1].warnings


def test_what_cannot_be_read_through_a_column(read):
    with pytest.raises(DataError, match="which column holds the users"):
        read("a,b,paper\nx,y,P1\n", through="paper")
    with pytest.raises(ParameterError, match="has no use"):
        read(PAIRS, through="paper", directed=True)
    with pytest.raises(ParameterError, match="a NetworkX graph is none"):
        rics_neo4j.dry_run(nx.path_graph(2), through="paper")
