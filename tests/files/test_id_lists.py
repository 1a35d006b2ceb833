"""Lists of ids, for a target or for exclusion."""

import gzip
import itertools

import pandas as pd
import pytest
from file_cases import Known

from rics_neo4j.files.users.id_list import read_ids
from rics_neo4j.files.users.wanted_column import WantedColumn

IDS = ["007", "Lee, Ann", "Bo Ray"]


@pytest.fixture
def read(tmp_path):
    def read(data, graph=(), id_column=None, **options):
        (tmp_path / "list").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_ids(str(tmp_path / "list"), Known(graph), WantedColumn(id_column), **options)

    return read


@pytest.mark.parametrize(
    "data",
    [
        "007\nLee, Ann\nBo Ray\n",
        '\ufeffid\r\n007\r\n\r\n"Lee, Ann"\r\nBo Ray',
        "name;ID\nx;007\ny;Lee, Ann\nz;Bo Ray\n",
        '007,"Lee, Ann",Bo Ray',
        "Customers of May\n\nid\tspend\n007\t1\nLee, Ann\t2\nBo Ray\t3\n",
        ',who\n0,007\n1,"Lee, Ann"\n2,Bo Ray\n',
        '["007", "Lee, Ann", "Bo Ray"]',
        '{"007": [], "Lee, Ann": ["jazz"], "Bo Ray": null}',
        '[{"age": 1, "id": "007"}, {"id": "Lee, Ann"}, {"id": "Bo Ray"}]',
        gzip.compress(b"007\nLee, Ann\nBo Ray\n", mtime=0),
        pd.DataFrame({"age": [1, 2, 3], "id": IDS}).to_parquet(),
    ],
    ids=itertools.count(),
)
@pytest.mark.parametrize("graph", [(), IDS], ids=["unknown", "known"])
def test_each_way_of_listing(read, data, graph):
    assert read(data, graph).ids == IDS


def test_the_graph_shows_whether_a_line_is_one_id_or_several_cells(read):
    assert read("1 5A F\n2 5B M\n", ["1", "2"]).ids == ["1", "2"]
    assert read("Ann Lee\nBo Ray\n", ["Ann Lee", "Bo"]).ids == ["Ann Lee", "Bo Ray"]


@pytest.mark.parametrize("ids", [["1", "2"], ["a@example.org", "b@example.org"]])
def test_a_word_above_numbers_or_addresses_is_a_header_unless_it_is_a_user(read, ids):
    assert read("\n".join(["Kunde", *ids]), ids).ids == ids
    assert read("\n".join(["Kunde", *ids]), ["Kunde"]).ids == ["Kunde", *ids]


def test_the_column_that_matches_the_graph_is_taken_and_named(read):
    table = "id,E-Mail\n1,ann\n2,BO\n"
    listed = read(table, ["ann", "bo"])
    assert listed.ids == ["ann", "BO"] and "read from 'E-Mail'" in listed.notes[0]
    assert read(table, ["ann", "BO"], id_column="e-mail") == (["ann", "BO"], [], [], {})
    assert "id_column='E-Mail'" in read(table, ["ann", "bo"], id_column="id").hints[0]
    assert read("1,ann\n2,bo\n", id_column=2).ids == read("ann\nbo\n", id_column="e-mail").ids == ["ann", "bo"]
    assert (
        read("account,mail\nA1,a@x\nA2,b@x\n", ["a@x"]).ids == read("A1,a@x\nA2,b@x\n", ["a@x"]).ids == ["a@x", "b@x"]
    )


def test_small_numbers_overrule_a_column_named_id_only_for_an_exclusion(read):
    table, graph = "id,visits\n901,2\n902,3\n", ["1", "2", "3"]
    assert read(table, graph).ids == ["901", "902"] and "id_column='visits'" in read(table, graph).hints[0]
    assert read(table, graph, eager=True).ids == ["2", "3"]


@pytest.mark.parametrize("eager", [False, True])
@pytest.mark.parametrize("header", ["id,referrer\n", "email,buddy\n", "who,referred_by\n", "customer,manager_id\n", ""])
def test_a_name_outranks_a_count_of_matches(read, header, eager):
    listed = read(header + "ann,bob\ngone1,cy\ngone2,dee\n", ["ann", "bob", "cy", "dee"], eager=eager)
    assert listed.ids == ["ann", "gone1", "gone2"] and "are users too" in listed.notes[0]


def test_a_column_of_other_people_is_never_taken_for_the_ids(read):
    assert read("id,referrer\ngone1,cy\ngone2,dee\n", ["cy", "dee"], eager=True).ids == ["gone1", "gone2"]


def test_where_several_columns_fit_there_is_a_warning(read):
    listed = read("Invoice,Client,Sum\n8,3,70\n9,4,80\n", list("123456789"))
    assert (
        listed.ids == ["8", "9"] and listed.notes[0].startswith("Warning") and "id_column='Client'" in listed.notes[0]
    )


def test_guards_come_off_unless_the_graph_has_them(read):
    assert read('id\n\'0042\n\'@ann\n\'=x\n"=""007"""\n\'t Hart\n', ["'=x"]).ids == [
        "0042",
        "@ann",
        "'=x",
        "007",
        "'t Hart",
    ]


@pytest.mark.parametrize("footer", ["Total,30", "(2 rows)", "\nPrinted on 3 May\nConfidential"])
def test_a_footer_is_passed_over_and_named(read, footer):
    listed = read(f"id,spend\nann,10\nbo,20\n{footer}\n", ["ann", "bo"])
    assert listed.ids == ["ann", "bo"] and "footer" in listed.notes[-1]


def test_a_title_that_is_as_wide_as_the_table(read):
    assert read("Report,May\nContact,Email\n1,a@x\n2,b@x\n", ["a@x"]).ids == ["a@x", "b@x"]


def test_a_code_page(read):
    assert read("Иван\n".encode("cp1251"), encoding="cp1251").ids == ["Иван"]
