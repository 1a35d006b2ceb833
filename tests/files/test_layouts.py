"""Each kind of file is read as it is meant, or refused with the cause. No server is needed."""

import gzip
import random
import zipfile
from contextlib import suppress
from io import BytesIO

import networkx as nx
import openpyxl
import pytest
from file_cases import CASES, DYNAMIC_GEXF, Known, assert_means, graphml, tarred, workbook, zipped
from helpers import content

from rics_neo4j import DataError
from rics_neo4j.files import limits
from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network
from rics_neo4j.files.users.id_list import read_ids
from rics_neo4j.files.users.wanted_column import WantedColumn


@pytest.mark.parametrize("kind", CASES)
def test_each_kind_is_read_as_it_is_meant(read, kind):
    assert_means(read(CASES[kind][0])[0], CASES[kind][1])


@pytest.mark.parametrize(
    ("kind", "flags", "meaning"),
    [
        ("follower and followee", {"directed": True}, "1>2 2>3"),
        ("follower and followee", {"reverse": True}, "2>1 3>2"),
        ("follower and followee", {"directed": False}, "1-2 2-3"),
        ("follower and followee", {"source_column": 1, "target_column": 2}, "1-2 2-3"),
        ("follows", {"directed": True}, "ann>bo cy"),
        ("line list", {"directed": True}, "k1>k2 k3"),
        ("line list", {"source_column": "id", "target_column": "infected_by"}, "k1-k2 k3"),
        ("weights of all 1", {"probability_column": "Weight"}, "a>c=1 b>c=1"),
        ("weights of all 1", {"probability": 0.1}, "a>c=0.1 b>c=0.1"),
        ("zeros", {"probability": 0.1}, "a-b=0.1 c d"),
        ("nominations of any name", {"reverse": True}, "bo>ann cy>ann cy>bo"),
        ("matrix", {"probability": "contacts:0.5"}, "a-b=0.5 c"),
        ("matrix of two", {"directed": False}, "a-b=0.5"),
        ("triples", {"source_column": 1, "target_column": 2}, "a-knows b-knows"),
        ("triples", {"file_format": "adjlist"}, "a-knows b-knows a-b b-c"),
        ("GML, directed on an edge", {"directed": False}, "1-2 2-3"),
        ("Pajek, matrix", {"reverse": True}, "2>1=0.5"),
        ("NodeXL", {"directed": False}, "a-b=0.5 c"),
    ],
)
def test_flags_overrule_detection(read, kind, flags, meaning):
    assert_means(read(CASES[kind][0], **flags)[0], meaning)


@pytest.mark.parametrize(
    ("data", "flags", "said"),
    [
        (CASES["line list"][0], {}, "'infected_by' influences 'id'"),
        (CASES["follows"][0], {"directed": True}, "header suggests the opposite"),
        (CASES["NA among names"][0], {}, "'NA' was read as a user"),
        (CASES["zeros"][0], {}, "2 edge(s) with the value 0"),
        (CASES["weights of all 1"][0], {}, "Every value is 1"),
        (CASES["pandas's floats"][0], {}, "'2.0' read as '2'"),
        (CASES["yEd's groups"][0], {}, "1 edge(s) end at a group"),
        (DYNAMIC_GEXF, {}, "1 edge(s) have a 'Weight' that changes over time. The last value listed was taken"),
        (":START_ID,:END_ID,:TYPE\na,b,FOLLOWS\n", {}, "add `reverse=True`"),
    ],
)
def test_the_summary_says_how_it_was_understood(read, data, flags, said):
    summary = read(data, **flags)[1]
    assert said in " ".join(summary.reading + summary.warnings)


@pytest.mark.parametrize(
    "users",
    [
        "id,name,age,sex,jazz,tea\na,Ann,1,0,1,1\nb,Bo,30,1,0,1\nc,Cy,40,1,0,\n",
        '"id" "jazz" "tea"\n"1" "a" TRUE TRUE\n"2" "b" NA TRUE\n"3" "c" FALSE FALSE\n',
        ",jazz,tea\na,1,1\nb,0,1\nc,0,0\n",
        "who;jazz;tea\na;yes;x\nb;no;x\nc;no;\n",
        '"id","tags"\n"a","jazz;tea"\n"b","tea"\n"c",NA\n',
        'u.id,u.tags\n"""a""","[jazz,tea]"\n"""b""","[""tea""]"\n"""c""",null\n',
        "id,keywords,active\na,jazz;tea,1\nb,tea,0\n",
        '[{"id": "a", "tags": ["jazz", "tea"]}, {"id": "b", "tags": ["tea"]}]',
        workbook(Edges=[["from", "to"]], People=[["ID", "jazz", "tea"], ["a", True, True], ["b", False, True]]),
        zipped({"users.csv": "a,jazz,tea\nb,tea\n"}),
    ],
    ids=range(10),
)
def test_keywords_in_each_layout(read, users):
    assert content(read("from,to\na,b\nb,c\n", users)[0])[0] == {"a": {"jazz", "tea"}, "b": {"tea"}, "c": set()}


def test_a_stray_value_among_flags_gets_a_warning(read):
    summary = read("a,b\nb,c\n", "id,jazz,tea\na,1,#REF!\nb,1.0E+00,1\nc,0,0\n")[1]
    assert summary.keywords == 1 and "'tea' has '#REF!'" in summary.warnings[0]


def test_a_user_table_by_name_gives_numbered_nodes_their_ids(read):
    nodes = "".join(f'<node id="n{n}"><data key="v">{name}</data></node>' for n, name in enumerate(["ann", "bo"]))
    graph = graphml(nodes + '<edge source="n1" target="n0"/>', '<key id="v" for="node" attr.name="name"/>')
    assert content(read(graph, "name,tags\nann,jazz\n")[0]) == ({"ann": {"jazz"}, "bo": set()}, {("bo", "ann"): 1})
    assert content(read(graph, "id,tags\nn0,jazz\n")[0])[0] == {"n0": {"jazz"}, "n1": set()}


def test_a_workbook_as_a_list_shows_ids_as_excel_does(tmp_path):
    book = openpyxl.load_workbook(BytesIO(workbook(Customers=[["Name", "Customer ID"], ["x", 7], ["y", 12.0]])))
    book.active["B2"].number_format = "000"
    book.save(tmp_path / "list.xlsx")
    assert read_ids(tmp_path / "list.xlsx", Known(()), WantedColumn(None)).ids == ["007", "12"]


def test_an_adjacency_frame():
    graph = nx.DiGraph([(0, 1), (1, 2)])
    assert_means(read_network(nx.to_pandas_adjacency(graph))[0], "0>1 1>2")


def with_sheet(xml):
    parts = zipfile.ZipFile(BytesIO(workbook(Sheet=[["a", "b"]])))
    sheet = f'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{xml}</worksheet>'
    return zipped({name: parts.read(name) for name in parts.namelist()} | {"xl/worksheets/sheet1.xml": sheet})


REFUSALS = [
    ("visit,age,clinic\n1,2,Elm\n2,3,Oak\n", r"nothing says which.*'visit' \('1'\); 'age'.*`source_column`"),
    ("who,town,met\nann,Elm,bo\nbo,Oak,cy\n", "perhaps `source_column=1` and `target_column=3`"),
    ("id,name,followers\nu1,Ann,10\nu2,Bo,20\n", "nothing says which"),
    ("Source,Target,Type,Id\na,b,Suunnattu,0\n", "Type 'Suunnattu'.*`directed=True`"),
    (",a,b,c,Total\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\n", "looks like an adjacency matrix"),
    (",a,b,c\n,0,0.5,0\n,0.5,0,0.25\n,0,0.25,0\n", "looks like an adjacency matrix"),
    ("a;b\nb;c;d\n", "may be an adjacency list"),
    ("from,to\na,b\nSaved in May,\n", "line 3: 1 cell"),
    ("id,age,infector\nk1,7,\nk2,9,k1\nTotal,16,\n", "row of totals"),
    ("from;to\n1,23457E+17;5\n", "line 2.*rounded by Excel"),
    ('[{"from": {"id": "a"}, "to": {"id": "b"}}]', "entry 1.*a whole record"),
    ("from,to\n1.23456789012346e+17,5\n", "rounded"),
    (workbook(Sheet=[["from", "to"], [123456789012345678, 5]]), "row 2.*rounded by Excel"),
    (workbook(May=[["from", "to"]], June=[["from", "to"]]), "'May', 'June'. Pick one with `sheet`"),
    ('{"ann": ["jazz"]}', "give it as `users`"),
    ("*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not the number of a vertex"),
    ("dl nr=2 nc=3\ndata:\n", "two kinds"),
    ("dl n=2\ndata:\n0 1 1\n", "too few values"),
    (zipped({"a.csv": "", "b.csv": ""}), "holds 2 files: 'a.csv', 'b.csv'"),
    (tarred({".hidden": ""}), "holds no file"),
    ("*Vertices 999999999\n", "far more than it holds"),
    ("dl n=999999999 format=edgelist1\ndata:\n", "far more than it holds"),
    ('{"links": ' + "[" * 200 + "]" * 200 + "}", "nests more than 100"),
    (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a,b")))), "packed more than 3 times"),
    (lambda: zipped({"e": bytes(limits.FREE_EXPANSION + 1)}), "times its size"),
    (lambda: with_sheet(" " * limits.FREE_EXPANSION), "times its size"),
    (with_sheet("<a>" * 200 + "</a>" * 200), "nests more than 100"),
    (with_sheet('<sheetData><row r="999999999999"><c><v>1</v></c></row></sheetData>'), "far more cells"),
]


@pytest.mark.parametrize(("data", "message"), REFUSALS, ids=[message for _, message in REFUSALS])
def test_what_cannot_be_told_is_refused_with_the_cause(read, data, message):
    with pytest.raises(DataError, match=message):
        read(data() if callable(data) else data)


def mutated(data, draw):
    pieces = [b"", b'"', b",", b"\n", b" ", b"0", b"-1", b"9" * 30, b"[", b"{", b"]", b"*", b"NA", b"null", b"\xff"]
    for _ in range(draw.randint(1, 3)):
        at, other = draw.randrange(len(data) + 1), draw.randrange(len(data) + 1)
        piece = draw.choice([draw.choice(pieces), data[other : other + draw.randint(1, 30)]])
        data = data[:at] + piece + data[at + draw.choice([0, 1, 1, 2, 5, 20, len(data)]) :]
    return data


def mutated_file(data, draw):
    """A workbook's parts have checksums, so the damage goes inside one."""
    if isinstance(data, bytes) and b"xl/workbook.xml" in data and draw.random() < 0.7:
        archive = zipfile.ZipFile(BytesIO(data))
        parts = {name: archive.read(name) for name in archive.namelist()}
        name = draw.choice([name for name in parts if "sheet" in name or "workbook" in name or "Strings" in name])
        return zipped(parts | {name: mutated(parts[name], draw)})
    return mutated(data.encode() if isinstance(data, str) else data, draw)


@pytest.mark.parametrize("kind", CASES)
def test_a_mutated_file_gives_a_network_or_a_data_error(read, kind):
    draw = random.Random(kind)
    for _ in range(25):
        data = mutated_file(CASES[kind][0], draw)
        for files in ([data], ["from,to\na,b\n1,2\n", data]):
            with suppress(DataError):
                network = read(*files)[0]
                assert all(network.ids) and ((network.probabilities >= 0) & (network.probabilities <= 1)).all()


def test_a_raw_contact_log_gives_each_end_its_role(tmp_path):
    """Patient 9 only ever stands second. The ward is no role, since a nurse is seen in two."""
    rows = [
        "20 1 2 NUR MED A A",
        "40 2 3 MED NUR A B",
        "60 1 3 NUR NUR B B",
        "80 3 9 NUR PAT A A",
        "100 1 9 NUR PAT A B",
    ]
    (tmp_path / "log.dat").write_text("\n".join(rows).replace(" ", "\t"))
    options = ReadOptions(source_column=2, target_column=3, probability="contacts:0.1")
    users = content(read_network(tmp_path / "log.dat", None, options)[0])[0]
    assert users == {"1": {"NUR"}, "2": {"MED"}, "3": {"NUR"}, "9": {"PAT"}}


def test_tags_at_the_end_of_some_rows_are_no_roles(read):
    network, _ = read("1\t2\tshare\t#tea\n2\t3\tshare\t#tea\t#tea\n3\t1\tshare\t#tea\n3\t4\tshare\t#tea\t#tea\n")
    assert not network.vocabulary
