"""A reading needs evidence. Where two are plausible, the import stops or warns, and names the flag that settles it."""

import itertools
import re
import zipfile
from io import BytesIO

import openpyxl
import pandas as pd
import pytest
from file_cases import assert_means, workbook, zipped
from helpers import content

from rics_neo4j import DataError

TIES = {("p", "q"), ("q", "r"), ("s", "p")}
ROSTER = "from,to,lends\n" + "".join(f"{u},{v},{int((u, v) in TIES)}\n" for u, v in itertools.permutations("pqrs", 2))
CLIQUES = "a,b,0\na,c,1\nb,c,0\nx,y,1\nx,z,0\ny,z,1\n"
SURVEY = "id,year,names,site\n1,2,2,1\n2,1,3,1\n3,1,1,1\n1,1,2,2\n2,2,1,2\n"
PAJEK = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
RELATIONS = PAJEK + '*Arcs :1 "esteem"\n1 2\n*Arcs :2 "disesteem"\n2 3\n'
BY_ZEROS = {"probability_column": "lends", "probability": "weighted-cascade"}
GEXF = """<gexf xmlns="http://gexf.net/1.3"><graph><attributes class="node">
<attribute id="0" title="tags" type="liststring"/><attribute id="1" title="age" type="integer"><default/></attribute>
</attributes><nodes><node id="a"><attvalues><attvalue for="0" value='["salt, pepper", tea|time]'/></attvalues></node>
<node id="b"/></nodes><edges><edge source="a" target="b"/></edges></graph></gexf>"""


@pytest.mark.parametrize(
    ("data", "message", "flags", "meaning"),
    [
        (ROSTER, "every pair.*probability_column='lends'", BY_ZEROS, "p>q q>p q>r r>q s>p p>s"),
        (ROSTER.replace(",1", ",yes").replace(",0", ",no"), "every pair", BY_ZEROS, "p>q q>p q>r r>q s>p p>s"),
        ("4 5\n1 2\n2 3\n3 4\n1 3\n2 4\n", "line 1.*skip_rows=1", {"skip_rows": 1}, "1-2 2-3 3-4 1-3 2-4"),
        ("2 3\n7 8\n8 9\n", "line 1.*header=False", {"header": False}, "2-3 7-8 8-9"),
        ("3 3 2\n1 2\n2 3\n", "numbers of users and edges", {"skip_rows": 1}, "1-2 2-3"),
        ("3,2\n1,2,0.5\n2,3,0.25\n", "numbers of users and edges", {"skip_rows": 1}, "1-2=0.5 2-3=0.25"),
        ("from,to,tie\n" + CLIQUES, "every pair", BY_ZEROS | {"probability_column": 3}, "a-c b x-y y-z"),
        (SURVEY, "which columns hold the two ends", {"source_column": 1, "target_column": 3}, "1-2 2-3 1-3"),
        ("from,to,directed\na,b,true\nb,c,false\n", "mixed", {"directed": True}, "a>b b>c"),
        (RELATIONS, "'esteem', 'disesteem'.*opposed.*`relationship`", {"relationship": "Esteem"}, "a>b c"),
        ("from,to,relation\na,b,ally\nb,c,enemy\n", "opposed", {"relationship": ["ally"]}, "a-b c"),
        ("from,to,x\n5,0,0\n6,1,0\n7,1,1\n", "two-mode", {"source_column": 1, "target_column": 2}, "5-0 6-1 7-1"),
    ],
)
def test_what_is_probably_wrong_is_refused_and_a_flag_settles_it(read, data, message, flags, meaning):
    with pytest.raises(DataError, match=message):
        read(data)
    assert_means(read(data, **flags)[0], meaning)


@pytest.mark.parametrize(
    ("data", "flags", "warning", "meaning"),
    [
        ("from,to,kin\na,b,0\nb,c,1\n", {}, "whatever 'kin' says", "a-b b-c"),
        ("from,to,type\na,b,work\nb,c,sport\n", {}, "'work', 'sport'.*`relationship`", "a-b b-c"),
        ("from,to\n\uff17,8\n", {}, "other digits", "\uff17-8"),
        ("2,7\n3,7\n5,7\n", {}, "was read as an edge", "2-7 3-7 5-7"),
        ("3,4\n1,8\n2,6\n6,8\n", {}, "was read as an edge", "3-4 1-8 2-6 6-8"),
        ("from,to,remote\n" + CLIQUES, {}, "whatever 'remote' says", "a-b a-c b-c x-y x-z y-z"),
        ("from,to,met\na,b,0\nb,c,1\n", {"weight_column": "met"}, "ties that pass nothing on", "a-b=0 b-c=1"),
        ("3 2\n2 1\n1 0\n", {}, "was read as an edge", "3-2 2-1 1-0"),
        ("a,b\nb,a\n", {"probability": "contacts:0.5", "header": False}, "both ends", "a-b=0.75"),
        ('*Vertices 3 1\n1 "a"\n2 "x"\n3 "y"\n*Matrix\n0 1\n', {}, "two-mode", "a-y x"),
    ],
)
def test_what_is_probably_right_is_kept_with_a_warning(read, data, flags, warning, meaning):
    network, summary = read(data, **flags)
    assert_means(network, meaning)
    assert re.search(warning, " ".join(summary.warnings))


@pytest.mark.parametrize(
    ("data", "meaning"),
    [
        ("from,to,is_directed\na,b,1\nb,c,1\n", "a>b b>c"),
        ("from,to,directed\na,b,FALSE\n", "a-b"),
        ("from,to\n-,-\n1.20E+01,3\n", "12-3"),
        ("caller,callee\na,b\n", "a>b"),
        ("node1,node2,node3,node4\n0,1,0,0\n0,0,1,0\n0,0,0,0\n1,0,0,0\n", "node1>node2 node2>node3 node4>node1"),
        (",giver,taker\n0,a,b\n1,b,c\n", "a-b b-c"),
        ("from,to\n'01,'02\n'@a,'01\n", "01-02 @a-01"),
        ("from,to\na,b\n\nExported on Monday\nPage 1\n", "a-b"),
        ("1,2,x,u\n2,3,x,u,v\n" * 2600 + "3,4,x,u,v,w\n", "1-2 2-3 3-4"),
        ("u.nick,v.nick\nann,bo\ncy,di\ncy,el\n", "ann-bo cy-di cy-el"),
        ('a.name,b.name\n"""a""","""b"""\n"""c""",\n', "a-b c"),
        ("dl n=2\nrow labels:\na b\ncolumn labels:\nb a\ndata:\n0.5 0\n0 0\n", "a>b=0.5"),
        ("dl nr=2 nc=2\nrow labels:\na b\ncol labels:\nx y\ndata:\n1 0\n1 1\n", "a-x b-x b-y"),
        (PAJEK + "*Edges\n1 2 0,25\n2 3 1\n", "a-b=0.25 b-c=1"),
        (PAJEK + "*Edges\n1,2,0.25\n", "a-b=0.25 c"),
        ("nodedef>name,label\n'a,1',x\n'tH,y\nedgedef>node1,node2\n'a,1',b\n", "a,1-b 'tH"),
    ],
    ids=itertools.count(),
)
def test_evidence_in_the_file_settles_it(read, data, meaning):
    assert_means(read(data)[0], meaning)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (",golf,tea,art\nann,2,0,5\nbo,0,1,1\n", "two-mode"),
        ("who,golf,tea\nann,1,0\nbo,0,1\ncy,1,1\n", "two-mode"),
        ("0 1 1 0\n1 0 0 1\n1 1 0 0\n", "not square"),
        ("from,to\na,#NAME?\n", "line 2.*error of a spreadsheet's formula"),
        ("nodedef>name\n" + "'a," * 60_000, "60000 cell"),
        ("nodedef>" + "(," * 60_000, "more than 1,000 columns"),
        ("from,to\n" + ",".join(";".join(f"{e}{n}@x" for n in range(20_000)) for e in "ab"), "each of 20,000"),
    ],
    ids=itertools.count(),
)
def test_what_no_flag_can_mend_is_refused(read, data, message):
    with pytest.raises(DataError, match=message):
        read(data)


def test_a_kind_of_edge_that_is_not_there(read):
    with pytest.raises(DataError, match=r"No edge is of the kind 'trust'.*'esteem'"):
        read(RELATIONS, relationship="trust")


def test_lists_in_gexf_may_be_partly_quoted(read):
    assert sorted(content(read(GEXF)[0])[0]["a"]) == ["salt, pepper", "tea|time"]


@pytest.mark.parametrize("footer", ["\nKey accounts\nDo not share", "Total,,2", "Printed in May"])
def test_a_footer_below_the_users_is_no_user(read, footer):
    network, summary = read("from,to\n1,2\n", f"id,name,tags\n'1,A,x\n'2,B,y\n{footer}\n")
    assert network.ids == ["1", "2"] and network.names == ["A", "B"] and "footer" in " ".join(summary.reading)


def test_a_last_user_without_a_name_is_no_footer(read):
    assert "Cy Ito" in read("from,to\nAnn Lee,Bo\n", "id,tags\nAnn Lee,x\nBo,y\nCy Ito\n")[0].ids


def rewritten(data, change, rename=lambda name: name):
    archive = zipfile.ZipFile(BytesIO(data))
    return zipped({rename(name): change(archive.read(name)) for name in archive.namelist()})


def test_merged_cells_hold_for_each_of_their_rows(read):
    frame = pd.DataFrame({"source": list("aaab"), "target": list("bcdc"), "weight": [0.5, 0.25, 0.5, 0.125]})
    frame.set_index(["source", "target"]).to_excel(data := BytesIO())
    assert openpyxl.load_workbook(data).active.merged_cells.ranges
    assert_means(read(data.getvalue())[0], "a-b=0.5 a-c=0.25 a-d=0.5 b-c=0.125")


@pytest.mark.parametrize("stored", [b"<v></v>", b"<v>0</v>"])
def test_a_formula_without_a_result_is_refused_where_it_matters(read, stored):
    def book(heading):
        data = workbook(Sheet=[["from", "to", heading], ["a", "b", "=1/2"]])
        return rewritten(data, lambda part: re.sub(rb"<v ?/>|<v></v>", stored, part))

    with pytest.raises(DataError, match=r"row 2.*no stored result.*save it again"):
        read(book("probability"))
    assert "no stored result" in read(book("remark"))[1].warnings[0]


def test_escaped_line_breaks_and_strict_namespaces(read):
    data = workbook(Sheet=[["from", "to"], ["a", "b_x000D_"], ["b", "c"]])
    usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
    for book in (data, rewritten(data, lambda part: re.sub(usual, rb"http://purl.oclc.org/ooxml/\1/", part))):
        assert_means(read(book)[0], "a-b b-c")


def test_a_sheet_of_any_name_keeps_to_the_limit_on_nesting(read):
    def nested(part):
        return part.replace(b"sheet1.xml", b"s.bin").replace(
            b"<sheetData>", b"<a>" * 200 + b"</a>" * 200 + b"<sheetData>"
        )

    with pytest.raises(DataError, match="nests more than"):
        read(rewritten(workbook(Sheet=[["a", "b"]]), nested, lambda name: name.replace("sheet1.xml", "s.bin")))


def test_gexf_values_in_several_blocks_and_of_version_1_0(read):
    head = '<gexf><graph><attributes class="edge"><attribute id="0" title="room" type="string"/>'
    head += '<attribute id="1" title="weight" type="float"/></attributes><nodes><node id="a"/><node id="b"/></nodes>'
    for values in (
        '<attvalue for="0" value="hall"/></attvalues><attvalues><attvalue for="1" value="0.2"/>',
        '<attvalue id="0" value="hall"/><attvalue id="1" value="0.2"/>',
    ):
        edge = f'<edge source="a" target="b"><attvalues>{values}</attvalues></edge>'
        network, summary = read(f"{head}<edges>{edge}</edges></graph></gexf>")
        assert_means(network, "a-b=0.2")
        assert not summary.warnings


def test_a_column_without_a_name_may_come_last(read):
    for data in ("case,infector,ward,\nk1,,east,cough\nk2,k1,east,rash\n", None):
        rows = [["case", "infector", "ward"], ["k1", None, "east", "cough"], ["k2", "k1", "east", "rash"]]
        assert_means(read(data or workbook(cases=rows))[0], "k1>k2")


def test_a_workbooks_main_part_may_have_another_name(read):
    usual = zipfile.ZipFile(BytesIO(workbook(edges=[["from", "to"], ["a", "b"]])))
    parts = {name: usual.read(name).replace(b"workbook.xml", b"workbook2.xml") for name in usual.namelist()}
    with zipfile.ZipFile(renamed := BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name.replace("workbook.xml", "workbook2.xml"), part)
    assert_means(read(renamed.getvalue())[0], "a-b")


def test_users_under_a_header_in_a_comment(read):
    edges = "# source, target\n0,1\n1,2\n"
    users = "# index, name, tags, _pos\n0,Al,rowing,x\n1,Bea,chess,y\n2,Cal,chess,z\n"
    assert content(read(edges, users)[0])[0] == {"0": {"rowing"}, "1": {"chess"}, "2": {"chess"}}
    users = "# index, id, tags\n0,0,folk\n1,2,jazz\n2,9,soul\n"
    with pytest.raises(DataError, match=r"the edges go by the ids in 'index'.*id_column=1"):
        read(edges, users)
    assert content(read(edges, users, id_column=1)[0])[0] == {"0": {"folk"}, "1": {"jazz"}, "2": {"soul"}}
