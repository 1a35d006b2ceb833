"""Lists of ids, for a target or for exclusion."""

import gzip
import itertools

import pandas as pd
import pytest

from rics_neo4j.files.users.id_list import read_ids

IDS = ["007", "Lee, Ann", "Bo Ray"]


@pytest.fixture
def read(tmp_path):
    def read(data, graph=(), **options):
        (tmp_path / "list").write_bytes(data.encode() if isinstance(data, str) else data)
        return read_ids(str(tmp_path / "list"), lambda ids: sum(one in graph for one in ids), **options)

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


def test_another_column_is_suggested_and_never_taken_unasked(read):
    table = "id,E-Mail\n1,ann\n2,bo\n"
    listed = read(table, ["ann", "bo"])
    assert listed.ids == ["1", "2"] and "id_column='E-Mail'" in listed.hints[0]
    assert read(table, ["ann", "bo"], id_column="e-mail") == (["ann", "bo"], [])
    assert read("1,ann\n2,bo\n", id_column=2).ids == read("ann\nbo\n", id_column="e-mail").ids == ["ann", "bo"]


def test_a_header_of_unknown_names_is_told_by_any_of_its_columns(read):
    listed = read("account,mail\nA1,a@x\nA2,b@x\n", ["a@x"])
    assert listed.ids == ["A1", "A2"] and "id_column='mail'" in listed.hints[0]


def test_a_code_page(read):
    assert read("Иван\n".encode("cp1251"), encoding="cp1251").ids == ["Иван"]
