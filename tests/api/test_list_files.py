"""Workbooks with several sheets, money as people write it, and lists with different headings."""

from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest
from file_cases import Known, workbook

from rics_neo4j import DataError, Query
from rics_neo4j.files.users.amount_list import read_amounts
from rics_neo4j.files.users.wanted_column import WantedColumn
from rics_neo4j.show.opening import opening

FEES, SPENDING = [["id", "fee"], ["ann", 5], ["bo", 7], ["cy", 9]], [["id", "spend"], ["ann", 100], ["bo", 200]]


@pytest.fixture
def club(graph, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graph.import_from(nx.DiGraph((user, "t", {"probability": 0.5}) for user in ("ann", "bo", "cy")))
    graph.index()
    return graph


def picked(graph, **question):
    answer = graph.query(**{"target": ["t"], "relaxed": True} | question)
    return {member.id for member in answer.communities[0].members}, answer


def test_opt_outs_count_on_every_sheet(club):
    Path("out.xlsx").write_bytes(workbook(May=[["id"], ["ann"]], Notes=[["Ask Lee"]], June=[["Leavers"], ["bo"]]))
    assert picked(club, exclude_file="out.xlsx")[0] == {"cy"}


def test_the_sheet_that_fits_is_read_and_of_several_the_user_picks(club):
    Path("book.xlsx").write_bytes(workbook(About=[["Our list"]], Spending=SPENDING, Fees=FEES))
    _, answer = picked(club, costs_file="book.xlsx", budget=100)
    assert answer.communities[0].cost == 21 and "sheet 'Fees' was read" in answer.notes[0]
    with pytest.raises(DataError, match=r"sheets that fit: 'Spending', 'Fees'.*book\.xlsx#Spending"):
        picked(club, include_file="book.xlsx")
    assert picked(club, include_file="book.xlsx#spending", size=2)[0] == {"ann", "bo"}
    assert picked(club, exclude_file="book.xlsx#Spending")[0] == {"cy"}
    with pytest.raises(DataError, match="no sheet 'Fee'"):
        picked(club, costs_file="book.xlsx#Fee")


@pytest.fixture
def costs(tmp_path):
    def read(*cells, formats=()):
        book = openpyxl.Workbook()
        for row in [("id", "fee"), *((f"u{n}", cell) for n, cell in enumerate(cells))]:
            book.active.append(row)
        for row, shown in enumerate(formats, 2):
            book.active.cell(row, 2).number_format = shown
        book.save(tmp_path / "fees.xlsx")
        return read_amounts(tmp_path / "fees.xlsx", Known(()), WantedColumn(None), Query(center="x"), "cost").amounts

    return read


@pytest.mark.parametrize(
    ("cells", "amounts"),
    [
        (["1.480,75", "25.300", 1.234], [1480.75, 25300, 1.234]),
        (["1.250.000", "25.300"], [1250000, 25300]),
        (["R$ 1.250,00", "R$ 2.000"], [1250, 2000]),
        (["USD 1,500.00", "$ -", "$2,000", "3 USD"], [1500, 0, 2000, 3]),
        (["₹1,00,000.00", "Rs. 12,34,567"], [100000, 1234567]),
        (["1 250,50 €", "12,- EUR"], [1250.5, 12]),
        (["CHF 1’250.50"], [1250.5]),
    ],
)
def test_money(costs, cells, amounts):
    assert costs(*cells) == amounts


@pytest.mark.parametrize(
    ("cells", "formats", "cause"),
    [
        (["25.300", 7], (), "could mean 25300 or about 25"),
        (["USD 5", "5 €"], (), "in EUR and USD"),
        ([5, 6.5], ('"$"#,##0.00', "#,##0.00 [$€-407]"), "in EUR and USD"),
        (["-$5"], (), "negative"),
        (["1.5k"], (), "not a number"),
        (["5 Mio"], (), "not a number"),
        ([5, None], (), "is missing.*skip_unknown"),
    ],
)
def test_money_that_is_refused(costs, cells, formats, cause):
    with pytest.raises(DataError, match=cause):
        costs(*cells, formats=formats)


def test_currencies_in_a_column_or_in_files_of_their_own_are_not_added_up(club):
    Path("both.csv").write_text("id,fee,currency\nann,5,EUR\nbo,5,usd\n")
    Path("euro.csv").write_text("id,fee\nann,5 €\n")
    Path("dollar.csv").write_text("id,fee\nbo,$5\n")
    for files in ("both.csv", ["euro.csv", "dollar.csv"]):
        with pytest.raises(DataError, match="in EUR and USD"):
            picked(club, costs_file=files)


def test_users_with_a_blank_can_be_left_out(club):
    Path("fees.csv").write_text("id,fee\nann,5\nbo,\ncy,9\n")
    members, answer = picked(club, costs_file="fees.csv", budget=100, skip_unknown=True)
    assert members == {"ann", "cy"} and "blank cost are left out: 'bo'" in answer.notes[0]
    Path("target.csv").write_text("id,spend\nt,4\nbo,\n")
    _, answer = picked(club, target=(), target_file="target.csv", value_column="spend", skip_unknown=True)
    assert answer.query.target_values == {"t": 4, "bo": 0}


def test_a_member_without_a_fee_is_warned_of_at_the_top_and_letter_case_loses_none(club):
    members, answer = picked(club, costs={"ann": 5, "BO": 50}, budget=10)
    assert members == {"ann", "cy"} and answer.unpriced == ("cy",) and "another letter case" in answer.notes[0]
    assert "Warning: 1 of them had no cost" in opening(answer)[0] and "shortlist_file" in opening(answer)[0]


def test_the_id_column_holds_for_the_lists_that_have_it(club):
    Path("target.csv").write_text("id,contact\nann,t\n")
    Path("out.csv").write_text("user,since\nbo,May\n")
    assert picked(club, target=(), target_file="target.csv", exclude_file="out.csv", id_column="contact")[0] == {
        "ann",
        "cy",
    }
    frames = {"target": pd.read_csv("target.csv"), "exclude": pd.read_csv("out.csv")}
    assert picked(club, **frames, id_column="contact")[0] == {"ann", "cy"}
    with pytest.raises(DataError, match="no column 'contract'"):
        picked(club, target=(), target_file="target.csv", exclude_file="out.csv", id_column="contract")


def test_a_probability_of_0_is_a_tie_in_a_query_as_in_a_property(graph):
    summary = graph.attach(ties_query="UNWIND [0, 0.5] AS p RETURN 'a' AS source, toString(p) AS target, p AS value")
    assert summary.ties == 2
